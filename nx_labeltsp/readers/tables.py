"""Which kind of table a file holds."""

import networkx as nx

from .cells import Table, split_table
from .errors import FormatError, check_size
from .labels import Matrix, find_labels
from .matrices import read_matrix
from .notation import is_number
from .points import find_header, read_bare_points, read_headed_points

# A row of points without a header has at most a node number, x and y.
_MAX_POINT_NUMBERS = 3


def read_table(lines: list[str]) -> nx.Graph | nx.DiGraph:
    """The graph of a distance matrix or of a table of coordinates."""
    table = _without_count(split_table(lines))
    matrix = find_labels(table)
    header = find_header(table)
    # Three or more nodes may well include an X and a Y.
    shaped = matrix.is_staircase or (matrix.is_square and matrix.is_hollow)
    if header and not (matrix.header and len(matrix.rows) > 2 and shaped):
        return read_headed_points(table, header)
    if _is_matrix(matrix):
        check_size(len(matrix.rows), matrix.rows[-1].line)
        return read_matrix(matrix)
    return read_bare_points(table)


def _without_count(table: Table) -> Table:
    """The table without a first row that only says how many rows of equal length follow."""
    first, *rest = table.body
    if first.filled == [str(len(rest))] and len({len(row.filled) for row in rest}) == 1:
        return Table(table.headings, rest, table.separator)
    return table


def _is_matrix(matrix: Matrix) -> bool:
    rows = matrix.rows
    if matrix.header and matrix.row_names:
        return True
    if len(rows) == 2 and matrix.is_square and matrix.is_hollow and not matrix.header:
        if all(is_number(cell) for row in rows for cell in row.filled):
            raise FormatError(
                rows[0].line,
                "this may be two points or a 2 x 2 matrix; add a header of x, y or of node names",
            )
        return True
    if len(rows) > 2 and matrix.is_staircase:
        return True
    if matrix.is_square and (matrix.is_hollow or (len(rows) > 2 and matrix.is_indented)):
        return True
    numbers = sorted(sum(map(is_number, row.cells)) for row in rows)
    wide = numbers[len(numbers) // 2] > _MAX_POINT_NUMBERS
    return wide or (matrix.is_square and len(rows) > _MAX_POINT_NUMBERS + 1)
