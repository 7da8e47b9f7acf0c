"""Distance matrices, square or triangular."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from nx_labeltsp.arrays.cells import read_cells
from nx_labeltsp.arrays.no_edge import HALF_ZEROS
from nx_labeltsp.arrays.reading import Reading
from nx_labeltsp.text import quote

from ..errors import FormatError, check_size
from ..keywords import ReadOptions
from .layouts import rearranged
from .matrix_names import Matrix, is_filler, is_nothing, split_names
from .notation import NO_EDGE, is_gap, named_nodes, read_numbers
from .roles import title_unit
from .rows import Table, TableRow, check_has_numbers, counts_up


def read_matrix(table: Table, options: ReadOptions) -> Reading:
    """The graph of a matrix whose rows are where edges start, and columns where they end."""
    check_has_numbers(table)
    matrix = split_names(rearranged(table))
    check_size(len(matrix.rows), matrix.rows[-1].line)
    cells = _square(matrix)
    if options.format != "matrix":
        _check_not_numbered(matrix)
    if matrix.header and matrix.row_names:
        cells = cells[:, _column_order(matrix.header, matrix.row_names, matrix.rows)]
    weights = _square_weights(cells, matrix)
    nodes = _nodes(matrix, len(weights))
    reading = matrix_reading({"weight": weights}, nodes, options, matrix.rows[0].line, mixed=True)
    reading = reading.measuring(weight=_unit(table, matrix))
    by_chance = matrix.row_names and not matrix.header and not matrix.is_hollow
    if by_chance and not matrix.is_staircase:
        return reading.doubting(
            "this is read as a matrix, but its diagonal is not zero; add a header if these are "
            "points, or pass format='matrix' if not"
        )
    return reading


def _unit(table: Table, matrix: Matrix) -> str:
    """As the cells, the corner or a title give it."""
    if any(":" in cell for row in matrix.rows[:2] for cell in row.cells):
        return "seconds"
    above = [row for row in table.rows if row.line < matrix.rows[0].line][::-1]
    names = matrix.header.cells if matrix.header else []
    texts = (" ".join(cell for cell in row.filled if cell not in names) for row in above)
    return next(filter(None, map(title_unit, texts)), "")


def matrix_reading(
    tables: dict[str, Any],
    nodes: Sequence[Hashable],
    options: ReadOptions,
    line: int | None,
    **more: Any,
) -> Reading:
    """`read_cells` for a file, in which a half of zeros is refused, where an array's only warns."""
    directed = bool(options.directed)
    reading = read_cells(tables, nodes, options.missing, directed=directed, **more)
    if HALF_ZEROS in reading.doubts:
        raise FormatError(line, HALF_ZEROS)
    return reading


def _square(matrix: Matrix) -> np.ndarray:
    """The cells as a square array, with the short rows of a triangle padded into place."""
    rows, size = matrix.rows, len(matrix.rows)
    if matrix.is_staircase and not (matrix.is_square and matrix.is_hollow):
        if matrix.lengths[0] > matrix.lengths[-1] and not _is_in_place(matrix):
            return np.array([([""] * size + row.filled)[-size:] for row in rows], dtype=object)
    else:
        _check_square(matrix)
    return np.array([(row.filled + [""] * size)[:size] for row in rows], dtype=object)


def _is_in_place(matrix: Matrix) -> bool:
    """Whether rows that grow shorter do so because the graph lacks edges."""
    first = matrix.rows[0].cells[0]
    return matrix.is_square and is_nothing(first) and not is_nothing(matrix.rows[1].cells[0])


def _check_square(matrix: Matrix) -> None:
    size = len(matrix.rows)
    if matrix.header and len(matrix.header.cells) != size:
        columns = len(matrix.header.cells)
        raise FormatError(
            matrix.rows[min(columns, size - 1)].line,
            f"{size} rows under {columns} named columns; give each node one of each, "
            "and put the rows' names first",
        )
    for row in matrix.rows:
        if len(row.filled) > size or len(row.cells) < size:
            raise FormatError(
                row.line,
                f"{len(row.filled)} values in a matrix of {size} rows; give each row one for every "
                "node, or, if these are points, add a header that names the x and y columns",
            )


def _check_not_numbered(matrix: Matrix) -> None:
    numbered = counts_up([row.cell(0) for row in matrix.rows]) and not matrix.is_hollow
    if numbered and not matrix.is_staircase and not matrix.header and not matrix.row_names:
        raise FormatError(
            matrix.rows[0].line,
            "the first column may hold node numbers or distances; add a header, or pass "
            "format='matrix'",
        )


def _column_order(header: TableRow, names: list[str], rows: list[TableRow]) -> list[int]:
    """For each row, the column that bears its name."""
    named_nodes(names, [row.line for row in rows])
    columns = header.cells
    key = str if sorted(columns) == sorted(names) else str.casefold
    index = {key(name): i for i, name in enumerate(columns)}
    for name, row in zip(names, rows, strict=True):
        if key(name) not in index:
            raise FormatError(row.line, f"no column is headed {quote(name)}; use the same names")
    order = [index[key(name)] for name in names]
    if sorted(order) != list(range(len(columns))):
        raise FormatError(
            header.line, f"{len(columns)} columns for {len(names)} rows; give each node one of each"
        )
    return order


def _square_weights(cells: np.ndarray, matrix: Matrix) -> np.ndarray:
    """A triangle is mirrored. Its other half is empty or dashes: infinity is no edge that way."""
    below = all(NO_EDGE.issuperset(row[i + 1 :]) for i, row in enumerate(cells))
    triangle = below or all(NO_EDGE.issuperset(row[:i]) for i, row in enumerate(cells))
    if triangle and _lacks_diagonal(matrix, cells):
        check_size(len(cells) + 1, matrix.rows[-1].line)
        weights = np.full((len(cells) + 1,) * 2, None)
        inner = weights[1:, :-1] if below else weights[:-1, 1:]
        inner[:] = _weights(cells, matrix)
    else:
        weights = _weights(np.where(np.eye(len(cells), dtype=bool), "", cells), matrix)
    lower = np.tri(len(weights), dtype=bool)
    return np.where(lower if below else ~lower, weights, weights.T) if triangle else weights


def _lacks_diagonal(matrix: Matrix, cells: np.ndarray) -> bool:
    """Whether a triangle's long side holds distances, so that it has one more node than rows."""
    diagonal = cells.diagonal().tolist()
    zeros = sum(map(is_nothing, diagonal))
    if is_filler(diagonal):
        return False
    if matrix.header and (len(matrix.header.cells) > len(diagonal) or len(set(diagonal)) == 1):
        return len(matrix.header.cells) > len(diagonal)
    if matrix.header or matrix.row_names or len(set(diagonal)) == 1 or 2 * zeros > len(diagonal):
        raise FormatError(
            matrix.rows[0].line,
            "cannot tell whether this triangle includes its diagonal; write a diagonal of zeros",
        )
    return True


def _weights(cells: np.ndarray, matrix: Matrix) -> np.ndarray:
    """The cells as Python numbers, so that integers of any size stay exact; None for gaps."""
    lines: dict[str, int] = {}
    for row, texts in zip(matrix.rows, cells, strict=True):
        lines.update({text: row.line for text in texts if text not in lines})
    numbers = {text: line for text, line in lines.items() if not is_gap(text)}
    values = read_numbers(numbers, matrix.usual_marks)
    return np.array([[values.get(text) for text in texts] for texts in cells], dtype=object)


def _nodes(matrix: Matrix, size: int) -> Sequence[Hashable]:
    if matrix.row_names:
        return named_nodes(matrix.row_names, [row.line for row in matrix.rows])
    if matrix.header is None:
        return range(1, size + 1)
    names, line = matrix.header.cells, matrix.header.line
    if len(names) != size:
        raise FormatError(line, f"{len(names)} names for {size} nodes; give each node one")
    return named_nodes(names, [line] * size)
