"""Which way the rows of an edge list run."""

import re
from collections.abc import Collection, Mapping
from typing import Any

from nx_labeltsp.headings import is_measure, words
from nx_labeltsp.text import quote

from ..errors import FormatError
from .edge_columns import EdgeTable

_THERE = set("forward forwards fwd ab ft uv ij there outbound hin aller ida".split())  # noqa: SIM905
_BACK = set(
    """reverse reversed rev r back backward backwards bwd return opposite inbound ba tf vu ji ruck
    zuruck retour vuelta""".split()  # noqa: SIM905
)
_ONE_WAY = {
    **dict.fromkeys(["yes", "y", "true", "t", "1", "ja", "wahr", "oui", "vrai", "sí", "si"], True),
    **dict.fromkeys(["no", "n", "false", "f", "0", "nein", "falsch", "non", "faux", ""], False),
}


def seems_directed(arcs: Mapping[Any, Mapping[str, Any]], measures: Collection[str]) -> bool:
    """Unless no pair is listed both ways, or every pair is and at equal weights."""
    both = [(data, arcs[v, u]) for (u, v), data in arcs.items() if (v, u) in arcs]
    unequal = any(there.get(name) != back.get(name) for there, back in both for name in measures)
    return unequal or 0 < len(both) < len(arcs)


def one_way_rows(edges: EdgeTable) -> tuple[int | None, list[bool] | None]:
    """Any column such as "oneway" or Gephi's "Type", and whether it makes each row one-way."""
    for i, heading in enumerate(edges.header.cells if edges.header else ()):
        name, cells = "".join(words(heading)), [row.cell(i).casefold() for row in edges.rows]
        if set(cells) <= {"directed", "undirected"} and i not in edges.ends:
            return i, [cell == "directed" for cell in cells]
        both = name in ("twoway", "bothways", "bidirectional", "symmetric", "undirected")
        if both or name in ("oneway", "isoneway", "directed", "einbahn", "einbahnstrasse"):
            for cell, row in zip(cells, edges.rows, strict=True):
                if cell not in _ONE_WAY:
                    cause = f"{quote(row.cell(i))} under {quote(heading)} is neither yes nor no"
                    raise FormatError(row.line, f"{cause}; write one of those")
            return i, [_ONE_WAY[cell] != both for cell in cells]
    return None, None


def reverse_columns(columns: Mapping[int, str]) -> dict[int, int]:
    """For each measure that has one, the column of the way back, as "reverse_cost" for "cost"."""
    said = {i: set(_words(name)) for i, name in columns.items()}
    backs = {frozenset(said[j] - _BACK): j for j in said if said[j] & _BACK}
    pairs = {
        i: backs[rest]
        for i in said
        if (rest := frozenset(said[i] - _THERE)) in backs and (is_measure(columns[i]) or not rest)
    }
    return {i: j for i, j in pairs.items() if said[i]}


def is_reverse(heading: str) -> bool:
    return not (_BACK - {"r", "tf"}).isdisjoint(_words(heading))


def _words(heading: str) -> list[str]:
    """With those in brackets, and those run together as in "reversecost"."""
    return words(re.sub(r"(?i)[(\[]|(?<=^r)(?=cost)|(?<=^reverse)(?=cost)", " ", heading))
