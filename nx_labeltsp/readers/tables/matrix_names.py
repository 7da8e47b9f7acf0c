"""Telling a matrix's names, in its header and first column, from its distances."""

import re
from dataclasses import dataclass, replace

from ..errors import FormatError
from .notation import is_gap, is_number, is_word
from .rows import Table, TableRow, counts_up, joined_words

# Fewer numbers than this may run 1, 2, 3 along the top and the side by chance.
_MIN_NUMBERED = 4


@dataclass(frozen=True)
class Matrix:
    """A table taken as a matrix, which it may turn out not to be. `rows` hold no names."""

    header: TableRow | None
    row_names: list[str] | None
    rows: list[TableRow]
    usual_marks: str

    @property
    def lengths(self) -> list[int]:
        return [len(row.filled) for row in self.rows]

    @property
    def is_square(self) -> bool:
        size = len(self.rows)
        return max(self.lengths) == size and all(len(row.cells) >= size for row in self.rows)

    @property
    def is_crossed(self) -> bool:
        """Whether the same names run along the top and down the side."""
        if self.header is None or self.row_names is None or len(self.rows) < 2:
            return False
        return sorted(map(str.lower, self.header.cells)) == sorted(map(str.lower, self.row_names))

    @property
    def is_hollow(self) -> bool:
        """Whether the diagonal holds no distances: zeros and gaps, or one filler such as 999."""
        diagonal = _diagonal(self.rows)
        large = len(diagonal) > 2 and len(set(diagonal)) == 1 and len(diagonal[0]) > 2
        return large or is_filler(diagonal)

    @property
    def is_indented(self) -> bool:
        """Whether each row starts one cell later than the last, as in an upper triangle."""
        return all(any(row.cells[i:]) and not any(row.cells[:i]) for i, row in enumerate(self.rows))

    @property
    def is_staircase(self) -> bool:
        """Whether each row is one cell longer than the last, or one shorter, as in a triangle."""
        steps = sorted(lengths := self.lengths)
        return lengths in (steps, steps[::-1]) and counts_up(list(map(str, steps)))


def is_nothing(cell: str) -> bool:
    """Whether the cell is a gap or a zero, as on a diagonal."""
    return is_gap(cell) or (is_number(cell) and not re.search("[1-9]", cell.lower().split("e")[0]))


def is_filler(cells: list[str]) -> bool:
    """Whether they can only be a diagonal: zeros and gaps, or all one filler such as -1 or 999."""
    filler = len(cells) > 2 and len(set(cells)) == 1 and re.fullmatch(r"-\d.*|9{3,}", cells[0])
    return bool(filler) or all(map(is_nothing, cells))


def split_names(table: Table) -> Matrix:
    """Split the names off a table."""
    headings, rows = table.headings, table.body
    if table.spaced:
        rows = [joined_words(row) if is_word(row.cells[0]) else row for row in rows]
    if _starts_with_numeric_header(rows):
        headings, rows = [rows[0]], rows[1:]
    side = [row.cells[0] for row in rows]
    worded = 2 * sum(map(is_word, side)) > len(side)
    if worded and _first_node_is_alone(headings, rows):
        headings, rows = headings[:-1], [headings[-1], *rows]
        side = [row.cells[0] for row in rows]
    top = headings[-1] if headings else None
    rest = [replace(row, cells=row.cells[1:]) for row in rows]
    if worded or _is_numeric_side(side, top, Matrix(None, side, rest, "")):
        return Matrix(_header_over_names(top, side), side, rest, table.usual_marks)
    return Matrix(_header_alone(top, rows, table.spaced), None, rows, table.usual_marks)


def _diagonal(rows: list[TableRow]) -> list[str]:
    return [row.cell(i) for i, row in enumerate(rows)]


def _starts_with_numeric_header(rows: list[TableRow]) -> bool:
    """Whether a first row that could be data names the columns instead."""
    top, side = rows[0].filled, [row.cells[0] for row in rows[1:]]
    if len(side) < 2:
        return False
    if len(top) == len(side) > 2 and counts_up(top):  # there is no corner cell
        return top == side or all(map(is_nothing, _diagonal(rows[1:])))
    corner, names = top[0], top[1:]
    if sorted(names) != sorted(side) or len(set(side)) < len(side) or any(map(is_gap, side)):
        return False
    if corner:
        return is_word(corner)
    if any(_diagonal(rows)) or not all(map(str.isdigit, side)):
        return any(_diagonal(rows)) or any(map(is_word, side))
    # With an empty diagonal, the top and the side of any symmetric matrix agree.
    if counts_up(side) and len(side) < _MIN_NUMBERED:
        raise FormatError(
            rows[0].line,
            "this row may hold node numbers or distances; start it with a word or with 0 to say so",
        )
    return counts_up(side)


def _first_node_is_alone(headings: list[TableRow], rows: list[TableRow]) -> bool:
    """Whether the last heading is rather the first row of a lower triangle with no diagonal."""
    if not headings or len(headings[-1].filled) != 1:
        return False
    if len(headings) > 1 and headings[-1].cells[0] in headings[-2].cells[:2]:
        return len(headings[-2].filled) > len(rows)
    steps = [len(row.filled) for row in rows] == list(range(2, len(rows) + 2))
    return steps and not is_filler([row.filled[-1] for row in rows])


def _is_numeric_side(side: list[str], top: TableRow | None, rest: Matrix) -> bool:
    """Whether a first column of numbers names the rows."""
    if top and sorted(top.filled[-len(side) :]) == sorted(side):
        return True
    return len(side) > 2 and counts_up(side) and rest.is_square and rest.is_hollow


def _header_over_names(top: TableRow | None, side: list[str]) -> TableRow | None:
    """The column names, without the corner. A row with none of the rows' names is a title."""
    if top is None:
        return None
    if " ".join(top.filled).endswith(" ".join(side)):  # spaces may have split the names
        return replace(top, cells=side)
    known = {name.casefold() for name in side}
    cells = top.filled
    if len(cells) > len(side) or cells[0].casefold() not in known:
        cells = cells[1:]
    shared = sum(cell.casefold() in known for cell in cells)
    return replace(top, cells=cells) if 2 * shared >= len(side) else None


def _header_alone(top: TableRow | None, rows: list[TableRow], spaced: bool) -> TableRow | None:
    """The column names above rows that have none, unless that row is a title."""
    if top is None or len(top.filled) < max(2, *(len(row.filled) for row in rows)):
        return None
    first, *others = top.filled
    sentence = first.istitle() and any(word.islower() for word in others)
    if spaced and (sentence or len(top.filled) > len(rows) + 1):
        return None
    return replace(top, cells=top.filled)
