"""Arcs straight from a graph's arrays, with no Python object for each edge."""

from fractions import Fraction
from functools import cached_property
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from nx_labeltsp.arrays.graph import arrays_of

from .weights import EXACT_BELOW, HUGE, Arcs, Weight

MOST_PASSED = 10_000
"""Nodes of a matrix, or points, that walks may pass through. Listing their arcs takes 2 GB."""


class MatrixArcs(Arcs):
    """Held as the matrix that the solver takes, and listed only if the lists are asked for.

    `order` is the order of each node's arcs in those lists.
    """

    _matrix: NDArray[np.float64]
    _order: NDArray[np.int32]

    def __init__(
        self, matrix: NDArray[np.float64], order: NDArray[np.int32], unit: Fraction, kind: str
    ) -> None:
        vars(self).update(_matrix=matrix, _order=order, unit=unit, kind=kind)

    @cached_property
    def listed(self) -> Arcs:
        start = np.append(0, np.isfinite(self._matrix).sum(axis=1).cumsum())
        head, cost = np.empty(start[-1], np.int32), np.empty(start[-1])
        for row, low, high in zip(self._matrix, start, start[1:], strict=False):
            head[low:high] = heads = self._order[np.isfinite(row[self._order])]
            cost[low:high] = row[heads]
        return Arcs(start, head, cost, self.unit, self.kind)

    def __getattr__(self, name: str) -> Any:
        if name in ("start", "head", "cost"):
            return getattr(self.listed, name)
        raise AttributeError(name)

    def matrix(self) -> NDArray[np.float64]:
        return self._matrix

    def between(self, a: int, b: int) -> float:
        return float(self._matrix[a, b])

    def along(self, walk: list[int]) -> NDArray[np.float64]:
        return self._matrix[walk[:-1], walk[1:]]

    def are_whole(self) -> bool:
        return all((row == row.round()).all() for row in self._matrix)


def matrix_arcs(G: nx.Graph, nodes: list[Any], weight: Weight, revisit: bool) -> Arcs | None:
    """As `read_arcs`, a row at a time so that nothing else as large is made.

    None where the weights need that closer look: Python's own numbers, and extreme or bad ones.
    """
    if (arrays := arrays_of(G)) is None:
        return None
    if len(nodes) > MOST_PASSED:
        raise ValueError(
            f"Walks could pass through {len(nodes):,} nodes, which have too many edges to hold. "
            f"Pass revisit=False, or use at most {MOST_PASSED:,} nodes."
        )
    if not isinstance(weight, str) or weight not in arrays.layers:
        return None
    layer, rows = arrays.layers[weight], np.array([arrays.number[node] for node in nodes])
    if (kind := layer[rows[:1], rows[:1]].dtype.kind) == "O":
        return None
    matrix, whole, factor = np.empty((len(rows), len(rows))), True, 0
    for costs, row in zip(matrix, rows, strict=True):
        joined = arrays.joined(row)[rows]
        costs[:] = layer[row, rows]
        costs[~joined] = np.inf
        own = costs[joined]
        largest = np.abs(own).max(initial=0)
        if largest >= (HUGE if kind == "f" else EXACT_BELOW) or (revisit and (own < 0).any()):
            return None
        whole = whole and largest < EXACT_BELOW and (kind != "f" or (own == own.round()).all())
        if whole and factor != 1:
            factor = int(np.gcd.reduce(own.astype(np.int64), initial=factor))
    unit = factor if whole and factor else 1
    if unit > 1:
        matrix /= unit
    order = rows.argsort().astype(np.int32)  # the graph's own, which settles tied shortest paths
    arcs = MatrixArcs(matrix, order, Fraction(unit), "float" if kind == "f" else "int")
    return arcs.listed if revisit else arcs
