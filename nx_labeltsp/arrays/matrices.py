"""A square matrix, in any of its usual types, as a graph."""

import sys
import warnings
from collections import Counter
from collections.abc import Hashable
from typing import Any

import networkx as nx
import numpy as np

from nx_labeltsp.headings import axes, coordinate_pairs, end_columns

from .cells import check_square, is_edge, read_cells
from .no_edge import HALF_ZEROS

HOME = "_labeltsp_home"
"""The key in `G.graph` of a matrix's first row, which is home by default in place of node 1."""

GraphOrMatrix = Any
"""A networkx graph; or nested lists, a NumPy array, a DataFrame or a SciPy sparse array."""


def as_graph(G: GraphOrMatrix) -> nx.Graph:
    """`G` itself if it is a graph, or else the graph of the matrix that it is."""
    if isinstance(G, nx.Graph):
        return G
    if hasattr(G, "tocoo"):
        graph = _sparse_graph(G)
    else:
        nodes, cells = _frame_cells(G) if is_frame(G) else (None, G)
        graph, _, doubts = read_cells({"weight": cells}, nodes, None)
        if HALF_ZEROS in doubts and len(graph) > 3:
            warnings.warn(f"{HALF_ZEROS}. For a triangle, pass D + D.T.", UserWarning, stacklevel=3)
    graph.graph[HOME] = next(iter(graph), None)
    return graph


def is_frame(value: Any) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.DataFrame)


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
    return len(frame) > 2 and all(not is_edge(cell) or cell == 0 for cell in diagonal)


def _sparse_graph(matrix: Any) -> nx.Graph:
    """The stored entries are the edges, zeros included. Repeated ones add up, as in SciPy."""
    check_square(matrix.shape)
    if matrix.dtype.kind not in "biuf":
        raise TypeError(f"A matrix must hold real numbers, not {matrix.dtype.name}.")
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    cells = zip(entries.row.tolist(), entries.col.tolist(), entries.data.tolist(), strict=True)
    edges = {(u, v): value for u, v, value in cells if u != v and is_edge(value)}
    symmetric = all(edges.get((v, u)) == value for (u, v), value in edges.items())
    G = nx.empty_graph(matrix.shape[0], nx.Graph if symmetric else nx.DiGraph)
    G.add_weighted_edges_from((u, v, value) for (u, v), value in edges.items())
    return G
