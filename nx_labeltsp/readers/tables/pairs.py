"""A column with both coordinates in each cell, such as "48.85, 2.35", split into two."""

import re
from dataclasses import replace

from nx_labeltsp.arrays.places import as_pair, pair_axes
from nx_labeltsp.headings import axes, coordinate_pairs

from .angles import is_angle
from .notation import is_number
from .rows import MOST_TITLES, Row, Table, cell_text

_ANGLES = re.compile(r"(\d.{0,30}?[NS]),? (\d.{0,30}[EWO])")


def is_pair(cell: str) -> bool:
    return bool(_halves(cell))


def split_pairs(table: Table) -> tuple[Table, list[str]] | None:
    """The table under a header that names the two axes, and any warnings.

    None unless just one column holds pairs, and no others are headed as coordinates.
    """
    held = [i for i, cell in enumerate(table.rows[-1].cells) if is_pair(cell)]
    if len(held) != 1:
        return None
    column = held[0]
    top = next(i for i, row in enumerate(table.rows) if is_pair(row.cell(column)))
    width = len(table.rows[top].filled)
    above = enumerate(table.rows[: min(top, MOST_TITLES)])
    headed = [i for i, row in above if len(row.filled) >= width and row.cell(column)][:1]
    top = headed[-1] + 1 if headed else top
    rows = table.rows[top:]
    header = table.rows[top - 1] if headed else Row(rows[0].line - 1, [""] * width)
    if coordinate_pairs(axes(header.cells)) or any(is_number(row.cell(column)) for row in rows):
        return None
    pairs = [pair for row in rows if (pair := as_pair(row.cell(column)))]
    order, doubts = pair_axes(pairs, header.cell(column)) if pairs else (("lat", "lon"), [])

    def spliced(row: Row, halves: list[str]) -> Row:
        return replace(row, cells=[*row.cells[:column], *halves, *row.cells[column + 1 :]])

    body = [spliced(row, _halves(row.cell(column)) or [row.cell(column)] * 2) for row in rows]
    return Table([spliced(header, list(order))], body, ","), doubts


def _halves(cell: str) -> list[str]:
    if pair := as_pair(cell):
        return [] if is_number(cell) else [cell_text(pair.first), cell_text(pair.second)]
    found = _ANGLES.fullmatch(cell)
    return list(found.groups()) if found and all(map(is_angle, found.groups())) else []
