"""A square matrix, in any of its usual types, as a graph."""

import math
import sys
from collections import Counter
from collections.abc import Hashable
from typing import Any

import networkx as nx
import numpy as np

from nx_labeltsp.headings import axes, coordinate_pairs, end_columns

from .cells import check_square, in_seconds, is_edge, read_cells
from .no_edge import check_missing, graph_doubts, is_stand_in
from .reading import Reading, extent

HOME = "_labeltsp_home"
"""The key in `G.graph` of a matrix's first row, which is home by default in place of node 1."""

GraphOrMatrix = Any
"""A networkx graph; or nested lists, a NumPy array, a DataFrame or a SciPy sparse array."""


def as_graph(G: GraphOrMatrix, missing: Any = None, *, warn: bool = True) -> nx.Graph:
    """`G` itself if it is a graph, or else the graph of the matrix that it is."""
    check_missing(missing)
    if isinstance(G, nx.Graph):
        if missing is not None:
            raise TypeError("missing is for a matrix. From a graph, remove the edges instead.")
        return G
    if hasattr(G, "tocoo"):
        reading = _read_sparse(G, missing)
    else:
        nodes, cells = _frame_cells(G) if is_frame(G) else (None, G)
        reading = read_cells({"weight": cells}, nodes, missing)
    if warn:
        reading.warn("G")
    reading.graph.graph[HOME] = next(iter(reading.graph), None)
    return reading.graph


def is_frame(value: Any) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.DataFrame)


def _frame_cells(frame: Any) -> tuple[list[Hashable], np.ndarray]:
    """A frame's labels, and its values with the columns in the order of the rows."""
    if frame.columns.nlevels > frame.index.nlevels and len(frame.columns.unique(0)) == 1:
        return _frame_cells(frame.droplevel(0, axis=1))  # pivot puts the values' name on top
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
    check_square(frame.shape)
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
    return len(frame) > 2 and all(not is_edge(cell) or in_seconds(cell) == 0 for cell in diagonal)


def _read_sparse(matrix: Any, missing: Any) -> Reading:
    """The stored entries are the edges, zeros included. Repeated ones add up, as in SciPy."""
    check_square(matrix.shape)
    if matrix.dtype.kind not in "biuf":
        raise TypeError(f"A matrix must hold real numbers, not {matrix.dtype.name}.")
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    if getattr(matrix, "blocksize", (1, 1)) != (1, 1) and missing != math.inf:
        entries.eliminate_zeros()  # they pad the blocks
    kept = (entries.row != entries.col) & (entries.data < np.inf)
    kept &= ~is_stand_in(entries.data, missing)
    rows, columns, values = (a[kept].tolist() for a in (entries.row, entries.col, entries.data))
    edges = dict(zip(zip(rows, columns, strict=True), values, strict=True))
    symmetric = all(edges.get((v, u)) == value for (u, v), value in edges.items())
    G = nx.empty_graph(matrix.shape[0], nx.Graph if symmetric else nx.DiGraph)
    G.add_weighted_edges_from((u, v, value) for (u, v), value in edges.items())
    doubts = graph_doubts(G, "weight", "", sparse=True) if missing is None else []
    return Reading(G, extent(G), tuple(doubts))
