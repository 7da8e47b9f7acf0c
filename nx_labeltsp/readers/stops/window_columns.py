"""Which columns of a table hold its windows and its service: by heading, or else by position."""

from typing import NamedTuple

from nx_labeltsp.headings import is_constraint
from nx_labeltsp.text import listing

from ..errors import FormatError
from ..tables.moments import has_date, is_clocked, length_of_time, since_midnight, spans
from ..tables.notation import is_number, read_numbers
from ..tables.roles import every_word, role_of
from ..tables.rows import check_widths
from .roster import Roster

HEAD_THEM = "the columns stop, earliest, latest and perhaps service; head them so"


class WindowColumns(NamedTuple):
    ends: list[tuple[int | None, int | None]]
    """Of the earliest and the latest time of each of a row's windows."""
    whole: list[int]
    """Those with both ends in one cell."""
    service: int | None
    date: int | None
    guessed: bool
    """Whether the role of some column is not from its heading."""

    @property
    def times(self) -> list[int]:
        return [c for pair in self.ends for c in pair if c is not None] + self.whole


def find_columns(roster: Roster) -> WindowColumns:
    found: dict[str | None, list[int]] = {}
    for column, role in enumerate(roster.roles):
        if column != roster.stop_column and not roster.is_index(column):
            found.setdefault(_by_content(roster, column, role), []).append(column)
    earliest, latest, whole, service, dates, unknown = (
        found.get(role, []) for role in ("earliest", "latest", "window", "service", "date", None)
    )
    if not roster.header and not whole:
        return _by_position(roster, [c for c in range(roster.width) if c != roster.stop_column])
    unknown = [column for column in unknown if _holds_times(roster, column)]
    count = len(unknown)
    if not service:
        hinted = [c for c in unknown if "service" in map(role_of, every_word(roster.heading(c)))]
        if len(hinted) == 1 and (len(unknown) + len(earliest + latest) + 2 * len(whole)) != 2:
            service = [unknown.pop(unknown.index(hinted[0]))]
    if not whole and not (earliest and latest):
        _place_ends(roster, earliest, latest, unknown, service)
    elif not roster.header and len(unknown) == 1:
        service = [unknown.pop()]
    uneven = earliest and latest and len(earliest) != len(latest)
    if uneven or not _are_alike(roster, earliest, latest) or len(service) > 1 or len(dates) > 1:
        raise FormatError(None, f"two columns have one meaning; expected {HEAD_THEM}")
    if not (earliest or latest or whole or service):
        raise FormatError(None, f"expected {HEAD_THEM}")
    nothing = [None] * len(earliest or latest)
    ends = list(zip(earliest or nothing, latest or nothing, strict=True))
    guessed = bool(roster.header) and len(unknown) < count
    return WindowColumns(ends, whole, min(service, default=None), min(dates, default=None), guessed)


def _by_content(roster: Roster, column: int, role: str | None) -> str | None:
    """A column of 08:00-12:00 needs no heading, unless that may be when the stop is shut."""
    cells = roster.cells(column)
    if role == "service" and cells and not any(cell[:1].isdigit() for cell in cells):
        return role if any(map(is_number, cells)) else "other"  # as Express, or Standard
    if role == "date":
        clocks = any(":" in c and not has_date(c) for c in roster.cells(*range(roster.width)))
        return role if clocks and any(map(has_date, cells)) else "other"
    if role == "window" and cells and not any(map(spans, cells)):
        return None
    is_whole = bool(cells) and all(map(spans, cells))
    if is_whole and (not roster.header or role_of(f"{roster.heading(column)} hours") == "window"):
        return "window"
    return role


def _holds_times(roster: Roster, column: int) -> bool:
    cells = roster.cells(column)
    timed = (is_number(c) or is_clocked(c) or spans(c) or length_of_time(c) for c in cells)
    return 2 * sum(map(bool, timed)) > len(cells)


def _is_clocked(roster: Roster, column: int) -> bool:
    return any(map(is_clocked, roster.cells(column)))


def _by_position(roster: Roster, columns: list[int]) -> WindowColumns:
    """Nothing tells which of its cells a short row lacks."""
    check_widths([row for row in roster.rows if len(row.cells) < 3], 3, roster.spaced)
    if len(columns) > 3 or roster.stop_column != 0:
        raise FormatError(None, f"expected {HEAD_THEM}")
    return WindowColumns([(1, 2)], [], 3 if len(columns) == 3 else None, None, False)


def _place_ends(
    roster: Roster, earliest: list[int], latest: list[int], unknown: list[int], service: list[int]
) -> None:
    """Move the unknown columns to the roles that their places and their values leave them."""
    known = earliest + latest
    clocked = [column for column in known + unknown if _is_clocked(roster, column)]
    ends = [column for column in unknown if column in clocked or not clocked]
    if not ends:
        return
    if not known and len(ends) == 1 and (end := _qualified(roster.heading(ends[0]))):
        (earliest if end == "earliest" else latest).append(unknown.pop(unknown.index(ends[0])))
        return
    if len(known) == len(ends) == 1 and (ends[0] > known[0]) == bool(earliest):
        pair = sorted(known + ends)
    elif not known and len(ends) == 1 and all(map(spans, roster.cells(ends[0]))):
        pair = [ends[0], ends[0]]
    elif not known and (len(ends) == 2 or (len(ends) == 3 and not service)):
        pair = ends[1::-1] if _falls(roster, *ends[:2]) else ends[:2]
        if not service and unknown == [*ends[:2], max(ends[:2]) + 1]:
            service.append(unknown.pop())
    else:
        names = listing(list(map(roster.called, ends)))
        raise FormatError(None, f"cannot tell what is in {names}; expected {HEAD_THEM}")
    earliest[:], latest[:] = pair[:1], pair[1:]
    unknown[:] = [column for column in unknown if column not in pair]


def _qualified(heading: str) -> str | None:
    """The role of a plain word after words that have no bearing on time, as "hard deadline"."""
    *others, last = every_word(heading) or [""]
    turning = any(role_of(word) or word in ("not", "no", "never") for word in others)
    return role_of(last) if last in ("deadline", "due", "ready") and not turning else None


def _falls(roster: Roster, left: int, right: int) -> bool:
    """Whether the left time is after the right one in every row that has both."""
    cells = roster.cells(left, right)
    value = read_numbers({c: n for c, n in cells.items() if is_number(c)}, roster.usual_marks)
    value |= {c: t.total_seconds() for c in cells if (t := since_midnight(c)) is not None}
    both = [(row.cell(left), row.cell(right)) for row in roster.rows]
    falling = [value[a] > value[b] for a, b in both if a in value and b in value]
    return bool(falling) and all(falling)


def _are_alike(roster: Roster, *roles: list[int]) -> bool:
    """Whether each role's columns differ only in a number, as "open 1" and "open 2" do."""
    return all(len({tuple(every_word(roster.heading(c))) for c in role}) < 2 for role in roles)


def may_matter(roster: Roster, column: int, has_service: bool) -> bool:
    """Whether a column that is not read could be about time, or limit the route otherwise."""
    if is_constraint(roster.heading(column)):
        return True
    if roster.roles[column] == "date":
        return len(roster.cells(column)) > 1
    timed = roster.roles[column] in (None, "window") and _holds_times(roster, column)
    return timed and (not has_service or _is_clocked(roster, column))
