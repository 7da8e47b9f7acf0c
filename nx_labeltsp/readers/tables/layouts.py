"""Matrices as people lay them out, rewritten with names first, no remarks, and - for no edge.

Each rearrangement gives None unless the whole table has its shape.
"""

from dataclasses import replace

from nx_labeltsp.headings import words

from .matrix_names import is_nothing
from .notation import MISSING_WORDS, is_number, is_word
from .rows import MOST_TITLES, Table, TableRow, counts_up, joined_words
from .triangles import LEAST_NODES, REMARKS, are_titles, fitted, has_number, squared, with_names


def rearranged(table: Table) -> Table:
    """The table in the standard layout. It is the same object if nothing had to change."""
    rows = _with_gaps(_without_filler(table.rows))
    named = rows
    if table.spaced and is_word(rows[-1].filled[-1]):
        named = [joined_words(row) for row in rows]
    found = (
        squared(rows, named)
        or _names_below(rows)
        or _without_last_text(named)
        or _without_inner_text(rows)
    )
    return table if not found and rows is table.rows else Table.of(found or rows, table.separator)


def _without_filler(rows: list[TableRow]) -> list[TableRow]:
    """Dashes for a word such as X all down the diagonal, whose first would pass for a heading."""
    filler = rows[-1].filled[-1]
    for start in (0, 1):  # without names, and with
        size = len(rows[-1].filled) - start
        if not LEAST_NODES <= size <= len(rows) or not is_word(filler):
            continue
        body = list(enumerate(rows[-size:], start))
        if all(row.cell(i) == filler for i, row in body) and not counts_up(rows[-size].filled[1:]):
            dashed = (TableRow(r.line, [*r.cells[:i], "-", *r.cells[i + 1 :]]) for i, r in body)
            return [*rows[:-size], *dashed]
    return rows


def _with_gaps(rows: list[TableRow]) -> list[TableRow]:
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


def _names_below(rows: list[TableRow]) -> list[TableRow] | None:
    """A square or a lower triangle with its header at its foot."""
    names, size = rows[-1].filled, len(rows[-1].filled)
    if not LEAST_NODES <= size < len(rows) or not all(map(is_word, names)):
        return None
    body = rows[-size - 1 : -1]
    fits = all(len(row.filled) <= size and is_nothing(row.cell(i)) for i, row in enumerate(body))
    if not fits or not are_titles(rows[: -size - 1]) or not any(map(has_number, body)):
        return None
    return with_names(names, [fitted(row.cells, size) for row in body], [row.line for row in body])


def _without_inner_text(rows: list[TableRow]) -> list[TableRow] | None:
    """Columns of remarks between the names and the distances."""
    for top, header in enumerate(rows[:-LEAST_NODES][:MOST_TITLES]):
        body = rows[top + 1 :]
        first = len(header.filled) - len(body)
        if first > 1 and set(header.filled[first:]) == {row.cells[0] for row in body}:
            if any(is_number(cell) for row in body for cell in row.cells[1:first]):
                return None
            return [replace(row, cells=row.cells[:1] + row.cells[first:]) for row in rows[top:]]
    return None


def _without_last_text(rows: list[TableRow]) -> list[TableRow] | None:
    """A square with columns of text after it: its names if it has none yet, and remarks."""
    for top in range(min(MOST_TITLES, len(rows) - LEAST_NODES + 1)):
        body, size = rows[top:], len(rows) - top
        header = rows[top - 1] if top else TableRow(0, [])
        side = [row.cells[0] for row in body]
        start = int(set(side) == set(header.cells[1 : size + 1]) or all(map(is_word, side)))
        end = start + size
        diagonal = [row.cell(start + i) for i, row in enumerate(body)]
        hollow = all(map(is_nothing, diagonal)) or (size > 3 and len(set(diagonal)) == 1)
        last, columns = [row.cell(end) for row in body], header.cells[:size]
        if not (hollow or set(columns) == set(last)) or not are_titles(rows[: max(top - start, 0)]):
            continue
        remarks = bool(REMARKS.intersection(words(" ".join(header.cells[end:]))))
        extra = [cell for row in body for cell in row.cells[end:] if cell]
        if not remarks and 2 * sum(map(is_word, extra)) <= len(extra):
            continue
        square = [fitted(row.cells[start:], size) for row in body]
        if not any(is_number(cell) for row in square for cell in row):
            continue
        above = [replace(row, cells=row.cells[:end]) for row in rows[:top] if any(row.cells[:end])]
        if not start and not remarks and all(last) and len(set(last)) == size:
            if set(columns) == set(last):
                start, side, above[-1] = 1, last, TableRow(header.line, ["", *columns])
            elif len(header.filled) < size:
                start, side = 1, last
        named = zip(body, side, square, strict=True)
        return above + [TableRow(row.line, [name] * start + cells) for row, name, cells in named]
    return None
