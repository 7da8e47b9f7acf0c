"""A column with both coordinates in each cell, such as "48.85, 2.35", split into two."""

import re
from dataclasses import replace

from nx_labeltsp.arrays.places import LATITUDE_FIRST, as_pair, pair_axes
from nx_labeltsp.headings import PLANE, axes, coordinate_pairs

from ..errors import FormatError
from .angles import is_angle
from .notation import is_number
from .rows import MOST_TITLES, Table, TableRow, cell_text, usual_width

_ANGLES = re.compile(r"(\d.{0,30}?[NS]),? (\d.{0,30}[EWO])")


def is_pair(cell: str) -> bool:
    return bool(_halves(cell))


def split_pairs(table: Table) -> tuple[Table, list[str]] | None:
    """The table under a header that names the two axes, and any warnings.

    None unless just one column holds pairs, and no others are headed as coordinates.
    """
    tail = (row for row in reversed(table.rows[-MOST_TITLES:]) if any(map(is_pair, row.cells)))
    last = next(tail, TableRow(0, []))
    if len(held := [i for i, cell in enumerate(last.cells) if is_pair(cell)]) != 1:
        return None
    column, sample = held[0], as_pair(last.cells[held[0]])
    top = _first_row(table.rows, column)
    rows, above = table.rows[top:], table.rows[top - 1] if top else TableRow(0, [])
    headed = len(above.cells) >= len(last.filled) and bool(above.cell(column))
    header = above if headed else TableRow(rows[0].line - 1, [""] * usual_width(rows))
    if coordinate_pairs(axes(header.cells)) or any(is_number(row.cell(column)) for row in rows):
        return None
    pairs = [pair for row in rows if (pair := as_pair(row.cell(column)))]
    try:
        order, doubts = pair_axes(pairs, header.cell(column)) if pairs else (LATITUDE_FIRST, [])
    except ValueError as error:
        raise FormatError(None, str(error)) from None
    if order == PLANE and sample and sample.style != "wkt" and any(map(is_number, last.cells[1:])):
        return None  # such as opening hours, beside the real coordinates or weights
    if top and not headed:
        doubts.append(f"line {above.line} is read as a title, but may be a point; add a header")

    def spliced(row: TableRow, halves: list[str]) -> TableRow:
        return replace(row, cells=[*row.cells[:column], *halves, *row.cells[column + 1 :]])

    body = [spliced(row, _halves(row.cell(column)) or [row.cell(column)] * 2) for row in rows]
    return Table([spliced(header, list(order))], body, ","), doubts


def _first_row(rows: list[TableRow], column: int) -> int:
    """Of data: the one after the header, or else the first with numbers in the column."""
    first = next(i for i, row in enumerate(rows) if is_pair(row.cell(column)))
    for i, row in enumerate(rows[:first]):
        if len(row.filled) >= len(rows[first].filled) and row.cell(column):
            return i if re.search(r"\d[.,]? -?\d|\d\.\d", row.cell(column)) else i + 1
    return first


def _halves(cell: str) -> list[str]:
    if pair := as_pair(cell):
        return [] if is_number(cell) else [cell_text(pair.first), cell_text(pair.second)]
    found = _ANGLES.fullmatch(cell)
    return list(found.groups()) if found and all(map(is_angle, found.groups())) else []
