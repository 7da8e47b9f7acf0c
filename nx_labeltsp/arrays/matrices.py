"""A square matrix, in any of its usual types, as a graph."""

import math
import numbers
import sys
import warnings
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from decimal import Decimal
from itertools import chain
from typing import Any

import networkx as nx
import numpy as np

from .graph import Adjacency, array_graph
from .headings import axes, coordinate_pairs, end_columns

HOME = "_labeltsp_home"
"""The key in `G.graph` of a matrix's first row, which is home by default in place of node 1."""

GraphOrMatrix = Any
"""A networkx graph; or nested lists, a NumPy array, a DataFrame or a SciPy sparse array."""

Weights = tuple[np.ndarray, np.ndarray]
"""A matrix's values, and which of them are edges."""

_EXACT_IN_FLOATS = 2**53


def as_graph(G: GraphOrMatrix) -> nx.Graph:
    """`G` itself if it is a graph, or else the graph of the matrix that it is."""
    if isinstance(G, nx.Graph):
        return G
    if hasattr(G, "tocoo"):
        graph = _sparse_graph(G)
    else:
        nodes, cells = _frame_cells(G) if is_frame(G) else (None, G)
        values, present = read_weights(cells)
        if is_half_zeros(values, present) and len(values) > 3:
            warnings.warn(
                "Half of the matrix is zeros, and each is an edge of cost 0. If it is a triangle "
                "of distances, pass D + D.T.",
                UserWarning,
                stacklevel=3,
            )
        graph = matrix_graph(nodes or range(len(values)), {"weight": (values, present)})
    graph.graph[HOME] = next(iter(graph), None)
    return graph


def is_frame(value: Any) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.DataFrame)


def matrix_graph(
    nodes: Sequence[Hashable],
    layers: Mapping[str, Weights],
    *,
    directed: bool = False,
    positions: np.ndarray | None = None,
) -> nx.Graph:
    """The read-only graph with a matrix for each attribute; directed too if one is asymmetric."""
    present = np.logical_or.reduce([own for _, own in layers.values()])
    matrices = {
        name: values if (own == present).all() else np.where(own, values.astype(object), math.inf)
        for name, (values, own) in layers.items()
    }
    directed = directed or not all(is_symmetric(*layer) for layer in layers.values())
    complete = np.count_nonzero(present) == len(nodes) * (len(nodes) - 1)
    adjacency = Adjacency(nodes, matrices, None if complete else present)
    return array_graph(adjacency, directed=directed, positions=positions)


def is_symmetric(values: np.ndarray, present: np.ndarray) -> bool:
    return bool((present == present.T).all() and not (present & (values != values.T)).any())


def is_half_zeros(values: np.ndarray, present: np.ndarray) -> bool:
    """Whether zeros fill one side of the diagonal and not the other, as they do by a triangle."""
    zero = present & (values == 0)
    halves = (all(row[:i].all() for i, row in enumerate(side)) for side in (zero, zero.T))
    return sum(halves) == 1


def read_weights(cells: Any) -> Weights:
    """Checked to be square. The values are machine numbers wherever those hold them exactly."""
    if hasattr(cells, "__array__"):
        values = np.asarray(cells)
        if values.ndim == 1 and values.dtype == object:  # rows of their own
            return read_weights(list(values))
        _check_square(values.shape)
    elif isinstance(cells, Sequence) and not isinstance(cells, str | bytes):
        values = _stacked(cells)
    else:
        hint = " For a file, use read_graph." if isinstance(cells, str) else ""
        raise TypeError(
            f"G must be a networkx graph or a square matrix, not {type(cells).__name__}.{hint}"
        )
    if values.dtype.kind not in "biufO":
        raise TypeError(f"A matrix must hold real numbers, not {values.dtype.name}.")
    values, present = _narrowed(values) if values.dtype == object else _numeric(values)
    if np.ma.isMaskedArray(cells):
        present &= ~np.ma.getmaskarray(cells)
    np.fill_diagonal(present, False)
    return values, present


def _check_square(shape: tuple[int, ...]) -> None:
    if len(shape) == 2 and shape[0] == shape[1]:
        return
    hint = "Give it a row and a column for each node."
    if len(shape) == 2 and shape[1] in (2, 3):
        hint = "If the rows are points, pass from_points(rows)."
        hint += " If they are edges, add them to an nx.Graph." * (shape[1] == 3)
    elif len(shape) == 1:
        hint = "For the result of pdist, use scipy.spatial.distance.squareform."
    raise ValueError(f"A matrix must be square, but G has the shape {shape}. {hint}")


def _stacked(rows: Sequence[Any]) -> np.ndarray:
    size = len(rows)
    for i, row in enumerate(rows):
        if isinstance(row, str | bytes | Mapping | set) or not hasattr(row, "__len__"):
            raise ValueError(f"A matrix must be square, but row {i} of G is {row!r:.40}.")
        if len(row) != len(rows[0]):
            raise ValueError(
                f"A matrix must be square, but row {i} of G has {len(row)} values and row 0 has "
                f"{len(rows[0])}. Write None where there is no edge."
            )
    _check_square((size, len(rows[0]) if size else 0))
    if size and all(isinstance(row, np.ndarray) and row.ndim == 1 for row in rows):
        return np.array(rows)
    return np.fromiter(chain.from_iterable(rows), object, size * size).reshape(size, size)


def _numeric(values: np.ndarray) -> Weights:
    if values.dtype.kind == "f":
        values = values.astype(float) if values.itemsize > 8 else values
        return values, values < np.inf
    return values, np.ones(values.shape, bool)


def _narrowed(values: np.ndarray) -> Weights:
    """Python's numbers as machine numbers, unless that would change one. Integers stay so."""
    kinds = set(map(type, values.flat))
    if all(issubclass(kind, int | float | np.integer | np.floating | None) for kind in kinds):
        try:
            floats, present = _numeric(values.astype(float))
        except OverflowError:
            pass
        else:
            np.fill_diagonal(present, False)
            np.copyto(floats, 0.0, where=~present)
            if not any(issubclass(kind, numbers.Integral) for kind in kinds):
                return floats, present
            if max(floats.max(), -floats.min()) < _EXACT_IN_FLOATS:
                pairs = zip(values, present, strict=True)
                whole = not any(
                    issubclass(kind, float | np.floating)
                    for row, edges in pairs
                    for kind in set(map(type, row[edges]))
                )
                return floats.astype(np.int64) if whole else floats, present
    present = np.fromiter(map(_is_edge, values.flat), bool).reshape(values.shape)
    np.fill_diagonal(present, False)
    for cell in values[present]:
        if not isinstance(cell, numbers.Real | Decimal | np.bool_):
            raise TypeError(
                f"The matrix holds {cell!r:.40}, which is not a number. "
                "Write None or inf where there is no edge."
            )
    return np.where(present, values, 0), present


def _is_edge(cell: Any) -> bool:
    if isinstance(cell, Decimal):
        return not cell.is_nan() and cell != math.inf
    if isinstance(cell, float | np.floating):
        return bool(cell < math.inf)
    return cell is not None and cell is not getattr(sys.modules.get("pandas"), "NA", None)


def _frame_cells(frame: Any) -> tuple[list[Hashable], np.ndarray]:
    """A frame's labels, and its values with the columns in the order of the rows."""
    rows, columns = frame.index.tolist(), frame.columns.tolist()
    if len(columns) == len(rows) + 1 and all(isinstance(n, str) for n in frame.iloc[:, 0]):
        raise ValueError(
            f"A matrix must be square, but G has names in its column {columns[0]!r}. Make them "
            "its index with set_index. For a frame of points, use from_points."
        )
    order = _column_order(rows, columns) if len(rows) == len(columns) else None
    if order is None and (len(rows) != len(columns) or not _is_hollow(frame)):
        if coordinate_pairs(axes(columns)):
            raise ValueError("G holds points, not a square matrix. Pass from_points(G).")
        if end_columns(columns):
            raise ValueError("G holds edges, not a square matrix. Use nx.from_pandas_edgelist.")
    _check_square(frame.shape)
    for labels in (rows, columns):
        if len(set(labels)) < len(labels):
            twice = Counter(labels).most_common(1)[0][0]
            raise ValueError(f"The label {twice!r} is in G more than once. Rename or drop one.")
    plain = list(range(len(rows)))  # what pandas gives where there are no labels
    if order is None and plain not in (rows, columns):
        stray = next(row for row in rows if row not in columns)
        raise ValueError(f"G has a row {stray!r} but no such column. Use the same labels for both.")
    uniform = len(set(frame.dtypes)) <= 1 and all(isinstance(t, np.dtype) for t in frame.dtypes)
    values = frame.to_numpy() if uniform else frame.astype(object).to_numpy()
    nodes = columns if order is None and rows == plain else rows
    return nodes, values if order in (None, plain) else values[:, order]


def _column_order(rows: list[Any], columns: list[Any]) -> list[int] | None:
    """For each row, the column of its name. read_csv leaves a header's numbers as text."""
    for key in (lambda label: label, lambda label: str(label).strip()):
        place = {key(label): i for i, label in enumerate(columns)}
        if place.keys() == set(map(key, rows)) and len(place) == len(rows):
            return [place[key(label)] for label in rows]
    return None


def _is_hollow(frame: Any) -> bool:
    """Whether the diagonal is as a matrix of three or more nodes has it."""
    diagonal = [frame.iat[i, i] for i in range(len(frame))]
    return len(frame) > 2 and all(not _is_edge(cell) or cell == 0 for cell in diagonal)


def _sparse_graph(matrix: Any) -> nx.Graph:
    """The stored entries are the edges, zeros included. Repeated ones add up, as in SciPy."""
    _check_square(matrix.shape)
    if matrix.dtype.kind not in "biuf":
        raise TypeError(f"A matrix must hold real numbers, not {matrix.dtype.name}.")
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    cells = zip(entries.row.tolist(), entries.col.tolist(), entries.data.tolist(), strict=True)
    edges = {(u, v): value for u, v, value in cells if u != v and _is_edge(value)}
    symmetric = all(edges.get((v, u)) == value for (u, v), value in edges.items())
    G = nx.empty_graph(matrix.shape[0], nx.Graph if symmetric else nx.DiGraph)
    G.add_weighted_edges_from((u, v, value) for (u, v), value in edges.items())
    return G
