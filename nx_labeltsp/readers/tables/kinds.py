"""Which kind of table a file holds.

The header's words say it, or else the table's shape does. Each kind that is likely is then tried
in turn: the first that reads is the answer, and a second that reads as well gives a warning.
"""

from collections.abc import Iterator
from itertools import groupby

from nx_labeltsp.arrays.reading import Reading
from nx_labeltsp.headings import axes, coordinate_pairs, is_measure

from ..errors import LONG, MAX_NODES, FormatError
from ..keywords import ReadOptions
from .edge_columns import EdgeTable, find_edges
from .edge_table import read_edges
from .layouts import rearranged
from .matrix_names import Matrix, split_names
from .matrix_table import read_matrix
from .notation import is_number, is_word
from .pairs import split_pairs
from .point_table import find_header, read_points
from .rows import Table, TableRow

_READERS = {"matrix": read_matrix, "points": read_points, "edges": read_edges}
_NOUNS = {"matrix": "a distance matrix", "points": "a table of points", "edges": "a list of edges"}

# A row of points without a header has at most a node number, x and y.
_MAX_POINT_NUMBERS = 3


def read_table(table: Table, options: ReadOptions) -> Reading:
    """The graph of a distance matrix, a table of points or a list of edges."""
    table = _without_count(table)
    split = split_pairs(table) if options.format in (None, "points") else None
    if split and (options.format or not find_edges(table).headed):
        reading = read_points(split[0], options)
        return reading.doubting(*(f"{doubt}, or pass format='points'" for doubt in split[1]))
    if options.format in _READERS:
        return _READERS[options.format](table, options)
    readings: dict[str, Reading] = {}
    errors: list[FormatError] = []
    for kind in dict.fromkeys(_likely_kinds(table, options)):
        try:
            readings[kind] = _READERS[kind](table, options)
        except FormatError as error:
            errors.append(error)
    if not readings:
        raise min(errors, key=lambda error: error.is_guess)
    (kind, reading), *others = readings.items()
    return reading.doubting(*(rival(kind, other) for other, _ in others))


def rival(kind: str, other: str) -> str:
    return (
        f"read as {_NOUNS[kind]}, but it may be {_NOUNS[other]}; "
        f"pass format={other!r} if it is, or format={kind!r} if not"
    )


def _without_count(table: Table) -> Table:
    """The table without a first row that only says how many rows of equal length follow."""
    first, *rest = table.body
    if first.filled == [str(len(rest))] and len({len(row.filled) for row in rest}) == 1:
        return Table(table.headings, rest, table.separator)
    return table


def _likely_kinds(table: Table, options: ReadOptions) -> Iterator[str]:
    matrix, edges = split_names(table), find_edges(table)
    shaped = matrix.is_staircase or (matrix.is_square and matrix.is_hollow)
    # Three or more nodes may well include an X and a Y, or a Start and an End.
    names_nodes = bool(matrix.header) and len(matrix.rows) > 2 and (shaped or matrix.is_crossed)
    header = None if names_nodes else find_header(table)
    if header and edges.headed and _repeats_an_axis(header):
        yield "edges"  # with the coordinates of both ends
    elif header and not (edges.headed and _has_length_for_longitude(header) and edges.is_network):
        yield "points"
        if _may_be_edges_too(edges):
            yield "edges"
    elif edges.headed and not matrix.is_crossed and (not names_nodes or _is_plainly_headed(edges)):
        yield "edges"
    else:
        yield from _kinds_by_shape(table, matrix, edges, options)


def _repeats_an_axis(header: TableRow) -> bool:
    found = list(filter(None, axes(header.cells)))
    return len(set(found)) < len(found)


def _has_length_for_longitude(header: TableRow) -> bool:
    """Many languages have one word for both, as in "von, nach, Länge, Breite"."""
    found = zip(header.cells, axes(header.cells), strict=True)
    return any(axis == "longitude" and is_measure(cell) for cell, axis in found)


def _may_be_edges_too(edges: EdgeTable) -> bool:
    """Whether headed points are edges as well. Numbers under "start" and "end" are rather times."""
    if edges.headed:
        return edges.is_network and (_is_plainly_headed(edges) or not edges.is_numbered)
    return edges.header is not None and edges.header.filled[2:] == ["weight"] and edges.is_likely


def _kinds_by_shape(
    table: Table, matrix: Matrix, edges: EdgeTable, options: ReadOptions
) -> Iterator[str]:
    tidied = matrix if (tidy := rearranged(table)) is table else split_names(tidy)
    hollow = len(tidied.rows) > 2 and tidied.is_square and tidied.is_hollow
    is_edges = not hollow and not tidied.is_crossed and edges.is_likely
    if is_edges and options.directed is not None:
        yield "edges"
        return
    if not (is_edges and matrix.header and matrix.row_names):  # those are two of its edges
        yield "matrix" if _is_matrix(matrix, options) else "points"
        if tidied is not matrix and _is_matrix(tidied, options):
            yield "matrix"
    if is_edges:
        yield "edges"


def _is_plainly_headed(edges: EdgeTable) -> bool:
    """Whether the first columns are headed in words that no node would have for a name."""
    first, *_, last = edges.header.filled if edges.header else ("", "")
    plain = first.casefold() in ("from", "source", "origin") or (len(last) > 1 and is_measure(last))
    return edges.ends == (0, 1) and plain


def _is_matrix(matrix: Matrix, options: ReadOptions) -> bool:
    rows = matrix.rows
    if (matrix.header and matrix.row_names) or (options.missing is not None and matrix.is_square):
        return True
    if len(rows) == 2 and matrix.is_square and matrix.is_hollow and not matrix.header:
        if all(is_number(cell) for row in rows for cell in row.filled):
            raise FormatError(
                rows[0].line,
                "this may be two points or a 2 x 2 matrix; pass format='points' or format='matrix'",
            )
        return True
    if len(rows) > 2 and matrix.is_staircase:
        return True
    if matrix.is_square and (matrix.is_hollow or (len(rows) > 2 and matrix.is_indented)):
        return True
    numbers = sorted(sum(map(is_number, row.cells)) for row in rows)
    wide = numbers[len(numbers) // 2] > _MAX_POINT_NUMBERS
    return wide or (matrix.is_square and len(rows) > _MAX_POINT_NUMBERS + 1)


def check_long(sample: Table, options: ReadOptions) -> None:
    """Refuse a table of more than LONG rows by its first ones, unless it may be a list of edges."""
    by_shape = options.format in (None, "json") and _may_begin_edges(find_edges(sample))
    if options.format == "edges" or by_shape:
        return
    raise FormatError(
        None,
        f"over {LONG:,} rows are more than the limit of {MAX_NODES:,} points; use fewer, "
        "or pass format='edges' if they are edges",
    )


def _may_begin_edges(edges: EdgeTable) -> bool:
    """The first rows of a large network need not join up, but its nodes recur."""
    if edges.headed or edges.is_likely:
        return True
    if edges.header and coordinate_pairs(axes(edges.header.cells)):
        return False
    starts, ends = map(set, zip(*edges.pairs, strict=True))
    if edges.is_numbered and len(edges.rows[-1].filled) == 2:  # unless grouped, they are x and y
        grouped = len(list(groupby(start for start, _ in edges.pairs))) < 0.9 * len(edges.rows)
        return grouped and all(u != v for u, v in edges.pairs)  # a grid has (1, 1)
    alike = edges.is_numbered or all(map(is_word, starts | ends))
    return alike and len(starts) < len(edges.rows)
