"""What the rearrangements of a matrix share."""

from .cells import Row
from .notation import is_number

Cells = list[list[str]]

LEAST_NODES = 3
"""Fewer have too little shape to tell a layout by."""

REMARKS = {"note", "notes", "remark", "remarks", "comment", "comments", "bemerkung", "remarque"}


def has_number(row: Row) -> bool:
    return any(map(is_number, row.cells))


def are_titles(rows: list[Row]) -> bool:
    return all(sum(map(is_number, row.cells)) < 2 for row in rows)


def fitted(cells: list[str], size: int) -> list[str]:
    return (cells + [""] * size)[:size]


def with_names(names: list[str], square: Cells, lines: list[int]) -> list[Row]:
    rows = (Row(line, [name, *row]) for line, name, row in zip(lines, names, square, strict=True))
    return [Row(lines[0], ["from", *names]), *rows]
