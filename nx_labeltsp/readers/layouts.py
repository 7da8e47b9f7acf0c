"""Matrices as people lay them out, rearranged to have their names first and nothing but gaps.

Each rearrangement gives None unless the whole table has its shape.
"""

from dataclasses import replace

from nx_labeltsp.arrays.headings import words

from .cells import MOST_TITLES, Row, Table, counts_up, joined_words
from .labels import is_nothing
from .notation import MISSING_WORDS, is_number, is_word

Cells = list[list[str]]

_REMARKS = {"note", "notes", "remark", "remarks", "comment", "comments", "bemerkung", "remarque"}
_LEAST_NODES = 3


def rearranged(table: Table) -> Table:
    """The table itself if there is nothing to do."""
    rows = _with_gaps(_without_filler(table.rows))
    named = rows
    if table.spaced and is_word(rows[-1].filled[-1]):
        named = [joined_words(row) for row in rows]
    found = _offset_headers(rows) or _names_on_diagonal(named) or _without_last_text(named)
    return table if not found and rows is table.rows else Table.of(found or rows, table.separator)


def _without_filler(rows: list[Row]) -> list[Row]:
    """Dashes for a word such as X all down the diagonal, whose first would pass for a heading."""
    filler, size = rows[-1].filled[-1], len(rows[-1].filled)
    body = rows[-size:]
    if (
        not _LEAST_NODES <= size <= len(rows)
        or not is_word(filler)
        or counts_up(body[0].filled[1:])
    ):
        return rows
    if any(row.cell(i) != filler for i, row in enumerate(body)):
        return rows
    return rows[:-size] + [
        replace(row, cells=[*row.cells[:i], "-", *row.cells[i + 1 :]]) for i, row in enumerate(body)
    ]


def _with_gaps(rows: list[Row]) -> list[Row]:
    """Dashes for words such as NA, except among names: there is a town of Nan."""
    if all(MISSING_WORDS.isdisjoint(map(str.lower, row.cells)) for row in rows):
        return rows

    def is_name(cell: str) -> bool:
        return is_word(cell) and cell.lower() not in MISSING_WORDS

    side = int(any(is_name(row.cells[0]) for row in rows[1:][-max(2, len(rows[-1].cells) - 1) :]))
    changed = []
    for row in rows:
        first = side
        if not any(map(is_number, row.cells)) and any(map(is_name, row.cells[side:])):
            first = len(row.cells)  # a header
        gaps = ["-" if cell.lower() in MISSING_WORDS else cell for cell in row.cells[first:]]
        changed.append(replace(row, cells=row.cells[:first] + gaps))
    return changed


def _offset_headers(rows: list[Row]) -> list[Row] | None:
    """A mileage triangle that has no row for its first town and no column for its last.

    Or the other way round, if it is an upper triangle.
    """
    for top, header in enumerate(rows[:-2][:MOST_TITLES]):
        body = rows[top + 1 :]
        side, size = [row.cells[0] for row in body], len(body)
        columns, corner = header.filled[-size:], header.filled[:-size]
        if len(columns) < size or len(corner) > 1 or len(set(side)) < size or not all(columns):
            continue
        numbered = any(map(is_number, side)) and (not corner or is_number(corner[0]))
        if numbered or not any(map(_has_number, body)) or not _are_titles(rows[:top]):
            continue
        cells, lines = [row.filled[1:] for row in body], [row.line for row in body]
        if _is_shifted(columns, side) and (square := _below_diagonal(cells)):
            return _named([columns[0], *side], square, [header.line, *lines])
        if _is_shifted(side, columns) and (square := _above_diagonal(cells)):
            return _named([*side, columns[-1]], square, [*lines, header.line])
    return None


def _is_shifted(earlier: list[str], later: list[str]) -> bool:
    """As A, B, C and B, C, D."""
    first, second = ([name.casefold() for name in names] for names in (earlier, later))
    return first[1:] == second[:-1] and first[0] not in second


def _below_diagonal(cells: Cells) -> Cells | None:
    """The square, larger by one, that has this lower triangle below its diagonal."""
    size = len(cells)
    if any(len(row) > size or not all(map(is_nothing, row[i:])) for i, row in enumerate(cells, 1)):
        return None
    return [[*_fitted(row, i), "0", *[""] * (size - i)] for i, row in enumerate([[], *cells])]


def _above_diagonal(cells: Cells) -> Cells | None:
    size = len(cells)
    if all(len(row) == size - i for i, row in enumerate(cells)):  # pushed to the left
        cells = [[""] * i + row for i, row in enumerate(cells)]
    if any(len(row) > size for row in cells):
        return None
    turned = _below_diagonal([_fitted(row, size)[::-1] for row in reversed(cells)])
    return turned and [row[::-1] for row in reversed(turned)]


def _names_on_diagonal(rows: list[Row]) -> list[Row] | None:
    """As in a road atlas. An upper triangle may be pushed to the left, so that names come first."""
    size = len(rows[-1].filled)
    if size > 1:
        cells = [row.filled for row in rows[-size:]]
    else:
        while (
            size < len(rows)
            and _has_number(above := rows[-size - 1])
            and len(above.filled) == size + 1
        ):
            size += 1
        cells = [[""] * i + row.filled for i, row in enumerate(rows[-size:])]
    if not _LEAST_NODES <= size <= len(rows) or not _are_titles(rows[:-size]):
        return None
    if not all(i < len(row) <= size and is_word(row[i]) for i, row in enumerate(cells)):
        return None
    names = [row[i] for i, row in enumerate(cells)]
    if len(set(names)) < size:  # a filler such as X
        return None
    square = [_fitted([*row[:i], "0", *row[i + 1 :]], size) for i, row in enumerate(cells)]
    return _named(names, square, [row.line for row in rows[-size:]])


def _without_last_text(rows: list[Row]) -> list[Row] | None:
    """A square with columns of text after it: its names if it has none yet, and remarks."""
    for top in range(min(MOST_TITLES, len(rows) - _LEAST_NODES + 1)):
        body, size = rows[top:], len(rows) - top
        header = rows[top - 1] if top else Row(0, [])
        side = [row.cells[0] for row in body]
        start = int(set(side) == set(header.cells[1 : size + 1]) or all(map(is_word, side)))
        end = start + size
        diagonal = [row.cell(start + i) for i, row in enumerate(body)]
        hollow = all(map(is_nothing, diagonal)) or (size > 3 and len(set(diagonal)) == 1)
        last, columns = [row.cell(end) for row in body], header.cells[:size]
        if not (hollow or set(columns) == set(last)) or not _are_titles(
            rows[: max(top - start, 0)]
        ):
            continue
        remarks = bool(_REMARKS.intersection(words(" ".join(header.cells[end:]))))
        extra = [cell for row in body for cell in row.cells[end:] if cell]
        if not remarks and 2 * sum(map(is_word, extra)) <= len(extra):
            continue
        square = [_fitted(row.cells[start:], size) for row in body]
        if not any(is_number(cell) for row in square for cell in row):
            continue
        above = [replace(row, cells=row.cells[:end]) for row in rows[:top] if any(row.cells[:end])]
        if not start and not remarks and all(last) and len(set(last)) == size:
            if set(columns) == set(last):
                start, side, above[-1] = 1, last, Row(header.line, ["", *columns])
            elif len(header.filled) < size:
                start, side = 1, last
        named = zip(body, side, square, strict=True)
        return above + [Row(row.line, [name] * start + cells) for row, name, cells in named]
    return None


def _has_number(row: Row) -> bool:
    return any(map(is_number, row.cells))


def _are_titles(rows: list[Row]) -> bool:
    return all(sum(map(is_number, row.cells)) < 2 for row in rows)


def _fitted(cells: list[str], size: int) -> list[str]:
    return (cells + [""] * size)[:size]


def _named(names: list[str], square: Cells, lines: list[int]) -> list[Row]:
    rows = (Row(line, [name, *row]) for line, name, row in zip(lines, names, square, strict=True))
    return [Row(lines[0], ["from", *names]), *rows]
