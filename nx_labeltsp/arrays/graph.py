"""Read-only graphs whose weights stay in arrays, with no dictionary for each edge.

As in networkx's own views, each is a frozen `nx.Graph` or `nx.DiGraph` over an adjacency that is
worked out on demand. So every algorithm takes it, and its copies are ordinary graphs.
"""

from collections.abc import Hashable, ItemsView, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NoReturn

import networkx as nx
import numpy as np

from .distances import METRICS

MOST_KEPT = 1000
"""Points whose distances are computed once and kept, in 8 MB. Look-ups are then much quicker."""


@dataclass(frozen=True, eq=False)
class Distances:
    """The matrix of distances between points, computed where it is indexed."""

    points: np.ndarray
    metric: str

    @cached_property
    def _kept(self) -> np.ndarray:
        return METRICS[self.metric](self.points[:, None], self.points)

    @property
    def T(self) -> "Distances":
        return self

    def __getitem__(self, index: tuple[Any, Any]) -> Any:
        if len(self.points) <= MOST_KEPT:
            return self._kept[index]
        return METRICS[self.metric](self.points[index[0]], self.points[index[1]])


class Adjacency(Mapping[Hashable, "_AdjacencyRow"]):
    """`layers` has a square matrix for each edge attribute.

    `present` says which pairs are edges, and is None if all are. The diagonal never is.
    """

    def __init__(
        self,
        nodes: Sequence[Hashable],
        layers: Mapping[str, np.ndarray | Distances],
        present: np.ndarray | None,
    ) -> None:
        self.nodes, self.layers, self.present = list(nodes), layers, present
        self.number = {node: i for i, node in enumerate(nodes)}

    def __getitem__(self, node: Hashable) -> "_AdjacencyRow":
        return _AdjacencyRow(self, self.number[node])

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self.nodes)

    def __len__(self) -> int:
        return len(self.nodes)

    def reversed(self) -> "Adjacency":
        layers = {name: layer.T for name, layer in self.layers.items()}
        return Adjacency(self.nodes, layers, None if self.present is None else self.present.T)

    def joined(self, row: int) -> np.ndarray:
        """For each node, whether an edge leads to it from the node of this row."""
        joined = np.ones(len(self), bool) if self.present is None else self.present[row].copy()
        joined[row] = False
        return joined

    def edges(self, row: int, first: int = 0) -> Iterator[tuple[Hashable, dict[str, Any]]]:
        """The neighbours from the `first` node on, each with a new dictionary of attributes."""
        heads = self.joined(row)[first:].nonzero()[0] + first
        (name, values), *more = ((key, a[row, heads].tolist()) for key, a in self.layers.items())
        data = [{name: value} for value in values]
        for name, values in more:
            for attributes, value in zip(data, values, strict=True):
                attributes[name] = value
        return zip(map(self.nodes.__getitem__, heads.tolist()), data, strict=True)


class _AdjacencyRow(Mapping[Hashable, "_Attributes"]):
    def __init__(self, adjacency: Adjacency, row: int) -> None:
        self._all, self._row = adjacency, row

    def __contains__(self, node: object) -> bool:
        column, present = self._all.number.get(node, self._row), self._all.present
        return column != self._row and (present is None or bool(present[self._row, column]))

    def __getitem__(self, node: Hashable) -> "_Attributes":
        if node not in self:
            raise KeyError(node)
        cell = self._row, self._all.number[node]
        return _Attributes({name: _item(layer[cell]) for name, layer in self._all.layers.items()})

    def __iter__(self) -> Iterator[Hashable]:
        return map(self._all.nodes.__getitem__, self._all.joined(self._row).nonzero()[0].tolist())

    def __len__(self) -> int:
        if self._all.present is None:
            return len(self._all) - 1
        return int(np.count_nonzero(self._all.joined(self._row)))

    def items(self) -> "_Items":
        return _Items(self)

    def copy(self) -> dict[Hashable, dict[str, Any]]:
        """networkx's converters take the adjacency for a dict."""
        return dict(self._all.edges(self._row))


class _Items(ItemsView[Hashable, "_Attributes"]):
    """Takes a whole row of weights at once."""

    _mapping: _AdjacencyRow

    def __iter__(self) -> Iterator[tuple[Hashable, "_Attributes"]]:
        edges = self._mapping._all.edges(self._mapping._row)
        return ((node, _Attributes(data)) for node, data in edges)


class _Attributes(dict[str, Any]):
    """Refuses a change, which would be lost. Its copies are plain dictionaries."""

    def _refuse(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise nx.NetworkXError("This graph's edges are read-only. Change a copy: nx.Graph(G).")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


def _item(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value


def array_graph(
    adjacency: Adjacency, *, directed: bool = False, positions: np.ndarray | None = None
) -> nx.Graph:
    """The read-only graph over an adjacency, which is symmetric unless `directed`."""
    G = nx.DiGraph() if directed else nx.Graph()
    G._node = {node: {} for node in adjacency}
    if positions is not None:
        for data, position in zip(G._node.values(), positions.tolist(), strict=True):
            data["pos"] = tuple(position)
    G._adj = adjacency
    if directed:
        G._pred = adjacency.reversed()
    return nx.freeze(G)


def points_graph(nodes: Sequence[Hashable], points: np.ndarray, metric: str) -> nx.Graph:
    """The complete graph on points, which are also its "pos"."""
    adjacency = Adjacency(nodes, {"weight": Distances(points, metric)}, None)
    G = array_graph(adjacency, positions=points)
    if metric == "great_circle":  # a copy has only this to say that they are degrees
        G.graph["crs"] = "EPSG:4326"
    return G


def arrays_of(G: nx.Graph) -> Adjacency | None:
    """The arrays behind a graph, if it has them."""
    return G._adj if isinstance(G._adj, Adjacency) else None


def mutable(G: nx.Graph) -> nx.Graph:
    """An ordinary graph: `G` itself, or a copy if its weights are in arrays."""
    if (adjacency := arrays_of(G)) is None:
        return G
    H = type(G)()
    H.graph.update(G.graph)
    H.add_nodes_from(G.nodes(data=True))
    # add_edges_from checks both ends and copies the attributes of each of millions of edges.
    # Filling the adjacency as it would is several times quicker.
    incoming = H._pred if H.is_directed() else H._adj
    for row, (u, outgoing) in enumerate(H._adj.items()):
        for v, data in adjacency.edges(row, 0 if H.is_directed() else row):
            outgoing[v] = incoming[v][u] = data
    return H
