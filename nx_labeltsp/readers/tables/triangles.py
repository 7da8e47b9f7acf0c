"""Road-atlas triangles, rewritten as squares with a header and a first column of names."""

from collections.abc import Iterator
from dataclasses import replace

from nx_labeltsp.headings import words

from .matrix_names import is_nothing
from .notation import is_number, is_word
from .rows import MOST_TITLES, TableRow

Cells = list[list[str]]

LEAST_NODES = 3
"""Fewer have too little shape to tell a layout by."""

REMARKS = {"note", "notes", "remark", "remarks", "comment", "comments", "bemerkung", "remarque"}


def squared(rows: list[TableRow], joined: list[TableRow]) -> list[TableRow] | None:
    """None unless the rows are a triangle. `joined` is `rows` with names of several words whole."""
    return (
        _offset_headers(rows)
        or _offset_headers(_without_remarks(rows))
        or _names_on_diagonal(joined)
        or _names_after_diagonal(joined)
    )


def _offset_headers(rows: list[TableRow]) -> list[TableRow] | None:
    """A mileage triangle that has no row for its first town and no column for its last.

    Or the other way round, if it is an upper triangle.
    """
    for top, header in enumerate(rows[:-2][:MOST_TITLES]):
        body = rows[top + 1 :]
        if abs(len(header.filled) - len(body)) > 2 or not are_titles(rows[:top]):
            continue
        for trimmed in _trimmed(header, body):
            if found := _offset(*trimmed):
                return found
    return None


def _trimmed(header: TableRow, body: list[TableRow]) -> Iterator[tuple[TableRow, list[TableRow]]]:
    """As it is, then without a row or column that holds nothing, where its match is left out."""

    def without(column: int) -> list[TableRow]:
        return [replace(r, cells=r.cells[:column] + r.cells[column + 1 :]) for r in (header, *body)]

    yield header, body
    names, first, last = header.filled, body[0], body[-1]
    if is_number(last.cells[0]):  # rather points under a header of numbers
        return
    if len(names) == len(body) + 2:
        for column, row in ((len(names) - 1, last), (1, first)):
            if names[column] == row.cells[0] and all(is_nothing(r.cell(column)) for r in body):
                top, *rest = without(column)
                yield top, rest
    if len(names) == len(body) > 2 and not {first.cells[0], last.cells[0]} <= set(names):
        if first.cells[0] == names[1] and all(map(is_nothing, first.cells[1:])):
            yield header, body[1:]
        if last.cells[0] == names[-1] and all(map(is_nothing, last.cells[1:])):
            yield header, body[:-1]


def _offset(header: TableRow, body: list[TableRow]) -> list[TableRow] | None:
    side, size = [row.cells[0] for row in body], len(body)
    columns, corner = header.filled[-size:], header.filled[:-size]
    if len(columns) < size or len(corner) > 1 or len(set(side)) < size or not all(columns):
        return None
    numbered = any(map(is_number, side)) and (not corner or is_number(corner[0]))
    if numbered or not any(map(has_number, body)):
        return None
    cells, lines = [row.filled[1:] for row in body], [row.line for row in body]
    if _is_shifted(columns, side) and (square := _below_diagonal(cells)):
        return with_names([columns[0], *side], square, [header.line, *lines])
    if _is_shifted(side, columns) and (square := _above_diagonal(cells)):
        return with_names([*side, columns[-1]], square, [*lines, header.line])
    return None


def _without_remarks(rows: list[TableRow]) -> list[TableRow]:
    """Without the last column, if it holds words and no number, and is not a node's."""
    last = max(len(row.filled) for row in rows) - 1
    cells = [row.cell(last) for row in rows if row.cell(last)]
    said = sum(map(is_word, cells)) > 1 or REMARKS.intersection(words(cells[0]))
    if not said or any(map(is_number, cells)) or any(row.cells[0] == cells[0] for row in rows):
        return []
    return [replace(row, cells=row.cells[:last]) for row in rows if any(row.cells[:last])]


def _is_shifted(earlier: list[str], later: list[str]) -> bool:
    """As A, B, C and B, C, D."""
    first, second = ([name.casefold() for name in names] for names in (earlier, later))
    return first[1:] == second[:-1] and first[0] not in second


def _below_diagonal(cells: Cells) -> Cells | None:
    """The square, larger by one, that has this lower triangle below its diagonal."""
    size = len(cells)
    if any(len(row) > size or not all(map(is_nothing, row[i:])) for i, row in enumerate(cells, 1)):
        return None
    return [[*fitted(row, i), "0", *[""] * (size - i)] for i, row in enumerate([[], *cells])]


def _above_diagonal(cells: Cells) -> Cells | None:
    size = len(cells)
    if all(len(row) == size - i for i, row in enumerate(cells)):  # pushed to the left
        cells = [[""] * i + row for i, row in enumerate(cells)]
    if any(len(row) > size for row in cells):
        return None
    turned = _below_diagonal([fitted(row, size)[::-1] for row in reversed(cells)])
    return turned and [row[::-1] for row in reversed(turned)]


def _names_on_diagonal(rows: list[TableRow]) -> list[TableRow] | None:
    """As in a road atlas. An upper triangle may be pushed to the left, so that names come first."""
    size = len(rows[-1].filled)
    if size > 1:
        cells = [row.filled for row in rows[-size:]]
    else:
        for above in reversed(rows[:-1]):
            if not has_number(above) or len(above.filled) != size + 1:
                break
            size += 1
        cells = [[""] * i + row.filled for i, row in enumerate(rows[-size:])]
    if not LEAST_NODES <= size <= len(rows) or not are_titles(rows[:-size]):
        return None
    if not all(i < len(row) <= size and is_word(row[i]) for i, row in enumerate(cells)):
        return None
    names = [row[i] for i, row in enumerate(cells)]
    if len(set(names)) < size:  # a filler such as X
        return None
    square = [fitted([*row[:i], "0", *row[i + 1 :]], size) for i, row in enumerate(cells)]
    return with_names(names, square, [row.line for row in rows[-size:]])


def _names_after_diagonal(rows: list[TableRow]) -> list[TableRow] | None:
    """A lower triangle with its zeros, and each name where its row ends."""
    size = len(rows[-1].filled) - 1
    if not LEAST_NODES <= size <= len(rows) or not are_titles(rows[:-size]):
        return None
    cells = [row.filled for row in rows[-size:]]
    if not all(
        len(r) == i + 2 and is_nothing(r[i]) and is_word(r[-1]) for i, r in enumerate(cells)
    ):
        return None
    square = [fitted(row[:-1], size) for row in cells]
    return with_names([row[-1] for row in cells], square, [row.line for row in rows[-size:]])


def has_number(row: TableRow) -> bool:
    return any(map(is_number, row.cells))


def are_titles(rows: list[TableRow]) -> bool:
    return all(sum(map(is_number, row.cells)) < 2 for row in rows)


def fitted(cells: list[str], size: int) -> list[str]:
    return (cells + [""] * size)[:size]


def with_names(names: list[str], square: Cells, lines: list[int]) -> list[TableRow]:
    rows = (
        TableRow(line, [name, *row]) for line, name, row in zip(lines, names, square, strict=True)
    )
    return [TableRow(lines[0], ["from", *names]), *rows]
