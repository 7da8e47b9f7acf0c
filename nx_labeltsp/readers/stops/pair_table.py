"""A table of two stops a row, of which one is served before the other."""

import re

from nx_labeltsp.text import counted, quote

from ..errors import FormatError
from ..node_names import known_as
from ..tables.roles import every_word, role_of, turn_of
from ..tables.rows import check_widths
from .roster import Roster, Stated

_HEAD_THEM = "head the two columns first, then"
_EARLY, _LATE = ("earlier", "before"), ("later", "after")
_BACKWARD = re.compile(
    r"after|predec|preced|previous|prior|prereq|depend|requi|need|follows|wait|by$"
)
"""In an unknown heading, a sign that the order of the columns is not that of the stops."""


def read_pairs(roster: Roster) -> Stated:
    a, b = _columns(roster)
    check_widths([row for row in roster.rows if len(row.cells) <= b], b + 1, roster.spaced)
    backward, known = _direction(roster.heading(a), roster.heading(b))
    a, b = (b, a) if backward else (a, b)
    pairs = list(zip(roster.nodes(a), roster.nodes(b), strict=True))
    reading, doubts = "{} before {}".format(*pairs[0]), []
    if roster.header and not known:
        doubts.append(
            f"{quote(', '.join(roster.header))} is taken for a header, but does not say which stop "
            f"is first; the first row below it is read as {reading}; {_HEAD_THEM}"
        )
    found = f"{counted(len(pairs), 'pair')}, such as {reading},"
    found = found if roster.header else found[:-1]
    return Stated({"before": pairs}, roster.summary(found, roster.unread([a, b])), doubts)


def _columns(roster: Roster) -> list[int]:
    """The two that are headed so, or else the two that name nodes."""
    columns = [column for column in range(max(roster.width, 2)) if not roster.is_index(column)]
    if len(columns) < 3:
        return columns if len(columns) == 2 else [0, 1]
    named = [column for column in columns if roster.share_named(column) >= 0.5]
    headed = [c for c in named if turn_of(roster.heading(c))]
    if len(headed) < 2:
        headed = [c for c in named if c in headed or roster.roles[c] == "stop"]
    if len(headed) == 2:
        return headed
    named = [c for c in named if roster.roles[c] != "other"] if len(named) > 2 else named
    chosen = named[:2] if len(named) > 1 else columns[:2]
    for column in (c for c in columns if c not in chosen and roster.roles[c] != "other"):
        cells = roster.cells(column)
        if cells and (roster.spaced or all(known_as(cell, roster.names) for cell in cells)):
            cause = f"expected 2 cells that name stops, but {roster.called(column)} may too"
            raise FormatError(min(cells.values()), f"{cause}; give a pair a row, or {_HEAD_THEM}")
    return chosen


def _direction(left: str, right: str) -> tuple[bool, bool]:
    """Whether the right column holds the earlier stops, and whether the headings are known."""
    first, second = turn_of(left), turn_of(right)
    known = all(turn_of(heading) or role_of(heading) == "stop" for heading in (left, right))
    said = [every_word(heading) for heading in (left, right)]
    if not (first or second) and {"not", "no"}.isdisjoint(said[0] + said[1]):
        own = ([word for word in one if word not in other] for one, other in (said, said[::-1]))
        first, second = (turn_of(" ".join(words)) for words in own)  # alike but for those words
    if (first in _EARLY and second in _LATE) or (first in _LATE and second in _EARLY):
        return first in _LATE, known
    if not (first and second) and (turn := first or second) in ("earlier", "later"):
        return (turn == "earlier") == bool(second), known
    hints = [{turn_of(word) for word in words} for words in said]
    against = hints[0].intersection(_LATE) and hints[1].intersection(_EARLY)
    along = hints[0].intersection(_EARLY) and hints[1].intersection(_LATE)
    if (
        (first and second)
        or against
        or (any(map(_BACKWARD.match, said[0] + said[1])) and not along)
    ):
        raise FormatError(None, f"the header leaves the order open; {_HEAD_THEM}")
    return False, False
