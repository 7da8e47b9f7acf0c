"""Where a table of edges has its header, its rows, and the two columns that name their ends."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import networkx as nx

from nx_labeltsp.headings import are_placeholders, end_columns, is_measure

from .notation import is_number, is_word
from .rows import MOST_TITLES, Table, TableRow, counts_up, is_numbering, usual_width

_FEW_ROWS = 12
_FLOAT = re.compile(r"\d{1,15}\.0+|\d\.\d+e\+(0\d|1[0-4])", re.ASCII)


@dataclass(frozen=True)
class EdgeTable:
    """A table taken as a list of edges, which it may turn out not to be."""

    header: TableRow | None
    rows: list[TableRow]
    ends: tuple[int, int]
    headed: bool = False
    """Whether the header's words name the ends."""

    @cached_property
    def pairs(self) -> list[tuple[str, str]]:
        """Each row's ends. pandas and numpy write node 7 as 7.0 beside floats."""
        pairs = [(row.cell(self.ends[0]), row.cell(self.ends[1])) for row in self.rows]
        if all(_FLOAT.fullmatch(n) and float(n).is_integer() for pair in pairs for n in pair):
            return [(str(int(float(u))), str(int(float(v)))) for u, v in pairs]
        return pairs

    @cached_property
    def is_numbered(self) -> bool:
        return all(name.isdecimal() for pair in self.pairs for name in pair)

    @cached_property
    def is_network(self) -> bool:
        """Whether the two columns hold one set of names, and the rows join them all up.

        Coordinates, or names beside their countries, seldom do that by chance.
        """
        names = {name for pair in self.pairs for name in pair}
        if min(len(names) - self.is_numbered, len(self.rows)) < 2 or any(
            not n or (is_number(n) and not n.isdigit()) for n in names
        ):
            return False
        loops = [row for (u, v), row in zip(self.pairs, self.rows, strict=True) if u == v]
        long_form = len(loops) == len(names) and not any(r.cell(2).strip("0.,") for r in loops)
        if loops and self.is_numbered and not self.headed and not (long_form and loops[0].cell(2)):
            return False
        starts, ends = map(set, zip(*self.pairs, strict=True))
        in_order = is_numbering(names)
        worded = all(map(is_word, names)) and len(self.rows[-1].filled) <= max(self.ends) + 2
        shared = 3 * len(starts & ends) >= len(names)
        return (shared or in_order or worded) and nx.is_connected(nx.Graph(self.pairs))

    @cached_property
    def is_likely(self) -> bool:
        """Whether its shape alone makes it a list of edges. Numbers need more than names do.

        Small whole coordinates can form a network, and so can a broken matrix.
        """
        width, few = len(self.rows[-1].filled), len(self.rows) <= _FEW_ROWS
        if not self.is_numbered:
            slip = width == 2 and any(map(is_number, self.pairs[-1]))  # as 1O among points
            return not slip and self.is_network
        if len(self.rows) < 3 or (self.header and width == 2) or not self.is_network:
            return False
        if width > 3:
            return self.header is not None or len(self.rows) > 3 * width
        starts, ends = zip(*self.pairs, strict=True)
        degrees = Counter(starts + ends)
        as_points = width == 2 or is_numbering(starts)
        if as_points and min(degrees.values()) < 2 and not is_numbering(degrees):
            return False
        if width == 2:  # programs list a node's edges together, or follow a path
            fresh = [b[0] for a, b in pairwise(self.pairs) if b[0] not in a]
            return few or len(fresh) == len(set(fresh))
        if not few and len(set(starts)) == len(starts):  # as in rows of number, x, y
            tree = len({(len(u), u) < (len(v), v) for u, v in self.pairs}) == 1
            return tree or len(set(ends)) > 0.85 * len(ends)
        return True


def find_edges(table: Table) -> EdgeTable:
    """The ends are the columns that the header names; else two of names; else the first two."""
    return _headed(table) or _by_place(table)


def _headed(table: Table) -> EdgeTable | None:
    for top, header in enumerate(table.rows[:-1][:MOST_TITLES]):
        rows = table.rows[top + 1 :]
        if any(map(is_number, header.cells)):
            continue
        if len(rows[0].filled) == len(header.cells) + 1 and _is_index(rows):  # as R writes it
            header = replace(header, cells=["", *header.cells])
        if table.spaced and len(header.cells) != len(rows[0].cells):
            continue
        found = [EdgeTable(header, rows, ends, True) for ends in end_columns(header.cells)]
        if table.spaced:  # not a title such as "From Ash to Elm"
            found = [edges for edges in found if abs(edges.ends[0] - edges.ends[1]) == 1]
        found = [edges for edges in found[:4] if _is_header(header, edges)]
        if found:
            return next((edges for edges in found if edges.is_network), found[0])
    return None


def _is_header(row: TableRow, edges: EdgeTable) -> bool:
    """Whether the row heads the edges. It does not if its words are nodes, as Start may be."""
    if not _holds_a_node(row, edges) or any(row.cells == other.cells for other in edges.rows):
        return True
    names = {name for pair in edges.pairs for name in pair}
    others = [cell for i, cell in enumerate(row.cells) if i not in edges.ends]
    return any(map(is_measure, others)) and names.isdisjoint(others)


def _by_place(table: Table) -> EdgeTable:
    rows, header = table.rows, None
    width = usual_width(rows[-MOST_TITLES:])
    spare = width > 3 or (width == 3 and all(map(is_word, rows[-1].cells[1:3])))
    indexed = spare and any(_is_index(rows[top:]) for top in range(min(MOST_TITLES, len(rows) - 2)))
    ends = (1, 2) if indexed or (width > 2 and rows[0].cells[:2] == ["", "0"]) else (0, 1)
    worded = [i for i in range(width) if all(is_word(row.cell(i)) for row in rows[-2:])]
    if len(worded) == 2 and not table.spaced and (worded[0] > ends[0] or width == 3):
        ends = worded[0], worded[1]
    for _ in range(min(MOST_TITLES, len(rows) - 1)):
        first, rest = rows[0], EdgeTable(None, rows[1:], ends)
        if _is_count(first, len(rest.rows), width):
            header = None
        elif _is_above_edges(first, rest, width):
            header = first if len(first.filled) == width else None
        else:
            break
        rows = rest.rows
    names = header.filled[not header.cells[0] :] if header else []
    if header and (counts_up(names) or are_placeholders(names) or names[-1:] == ["0"]):
        cells = [*[""] * (ends[1] + 1), "weight", *header.filled[ends[1] + 2 :]]
        header = TableRow(header.line, cells[:width])
    return EdgeTable(header, rows, ends)


def _is_index(rows: list[TableRow]) -> bool:
    return len(rows) > 1 and counts_up([row.cells[0] for row in rows])


def _is_count(row: TableRow, edges: int, width: int) -> bool:
    """Whether it gives the number of edges, perhaps after the number of nodes."""
    cells = row.filled
    return len(cells) < width and all(map(str.isdigit, cells)) and cells[-1] == str(edges)


def _is_above_edges(row: TableRow, rest: EdgeTable, width: int) -> bool:
    """Whether it is a title or a header: it is unlike the last row, and names no node."""
    last = rest.rows[-1].filled
    numbers = row.filled[not row.cells[0] :]
    if len(row.filled) == width and numbers == [*map(str, range(len(numbers)))]:  # from pandas
        floats = all("." in other.cell(width - 1) for other in rest.rows)
        return not row.cells[0] or not rest.is_numbered or (floats and width > 2)
    if [cell.removeprefix("level_") for cell in row.cells] in (["", "", "0"], ["0", "1", "0"]):
        return not row.cells[0].isdigit()  # pandas again, of a stacked matrix
    unlike = len(row.filled) != width or any(
        is_word(cell) and is_number(below) for cell, below in zip(row.cells, last, strict=False)
    )
    titled = unlike and any(map(is_word, row.cells)) and sum(map(is_number, row.cells)) < 2
    return (titled or are_placeholders(row.filled)) and not _holds_a_node(row, rest)


def _holds_a_node(row: TableRow, edges: EdgeTable) -> bool:
    own = {row.cell(i) for i in edges.ends} - {""}
    return any(u in own or v in own for u, v in edges.pairs)
