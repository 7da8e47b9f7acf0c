"""What to warn of in an edge list."""

import re
import unicodedata
from collections.abc import Hashable

from nx_labeltsp.headings import is_constraint, is_measure, words
from nx_labeltsp.text import quote

from .directions import is_reverse
from .edge_columns import EdgeTable
from .notation import is_number
from .rows import unread_columns

_QUALIFIERS = {"unit", "units", "currency", "status"}
_ACCENT = re.compile("[\u0300-\u036f]")


def unread_limits(edges: EdgeTable, unused: dict[int, str], has_directions: bool) -> list[str]:
    """The columns that limit a route, may be the way back, or say that the weights are unalike.

    Where the rows say which are one-way, only numbers can tell more of the way back.
    """

    def matters(i: int, name: str) -> bool:
        cells = {row.cell(i).casefold() for row in edges.rows}
        back = is_reverse(name) and (not has_directions or any(map(is_number, cells)))
        return (
            back or is_constraint(name) or (len(cells) > 1 and bool(_QUALIFIERS & {*words(name)}))
        )

    return unread_columns({i: n for i, n in unused.items() if matters(i, n)}, edges.rows)


def way_back_doubts(name: str, others: list[str]) -> list[str]:
    """Beside two-way weights, another column of that measure, or of none, may be the way back."""
    said = [set(filter(is_measure, words(heading))) for heading in (name, *others)]
    alike = [
        other
        for other, measures in zip(others, said[1:], strict=True)
        if (measures == said[0] and "total" not in words(name)) or other.startswith("column ")
        if not is_reverse(other)
    ]
    return [
        f"{quote(name)} is read for both ways, but {quote(other)} may be the way back; head it "
        f"{quote('reverse ' + name)} if it is, or pass format='edges' if not"
        for other in alike[:1]
    ]


def blank_doubts(edges: EdgeTable, columns: set[int]) -> list[str]:
    pairs = zip(edges.rows, edges.pairs, strict=True)
    blank = [row.line for row, (u, v) in pairs if u != v and not all(map(row.cell, columns))]
    advice = "fill it in, or pass missing=inf if that is right"
    return [f"line {line} has no weight, so is read as no edge; {advice}" for line in blank[:1]]


def spelling_doubts(names: list[str]) -> list[str]:
    """A name typed a second way would be one more stop."""
    first: dict[Hashable, str] = {}
    for name in names:
        if (known := first.setdefault(_however_typed(name), name)) != name:
            return [
                f"{quote(known)} and {quote(name)} are read as two nodes; "
                "spell them alike, or pass format='edges' if they are two"
            ]
    return []


def _however_typed(name: str) -> Hashable:
    """The name without its case, width, accents, invisible marks, spacing and leading zeros."""
    letters = unicodedata.normalize("NFKD", name.casefold() if len(name) > 2 else name)
    text = "".join(c for c in letters if unicodedata.category(c) != "Cf" and not _ACCENT.match(c))
    if whole := re.fullmatch(r"\+?0*(\d+?)(\.0)?", text):
        return whole[1]
    return re.sub(r"(?<=[^\W\d])[ ._'\u2019-]+(?=\w)|\.$", "", text)
