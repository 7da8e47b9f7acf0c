"""Searches of a sparse graph. SciPy has them too, but takes longer to import than most solves."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .array_types import ArcRows, FloatRows, Floats, Ints, Nodes
from .native.kernels import kernel


class Digraph(NamedTuple):
    """Arcs `start[a]` to `start[a + 1]` leave node a."""

    start: Ints
    head: Nodes
    cost: Floats

    @classmethod
    def of(cls, nodes: int, tail: NDArray[Any], head: NDArray[Any], cost: Floats) -> "Digraph":
        """Each node's arcs keep their order."""
        turn = tail.argsort(kind="stable")
        start = tail[turn].searchsorted(np.arange(nodes + 1))
        return cls(start, head[turn].astype(np.int32), cost[turn])

    def reversed(self) -> "Digraph":
        nodes = len(self.start) - 1
        return Digraph.of(nodes, self.head, np.arange(nodes).repeat(np.diff(self.start)), self.cost)


class Heap(NamedTuple):
    """A binary heap of nodes, least key first. `place` is -1 for a node that is not in it."""

    nodes: Ints
    place: Ints

    @classmethod
    def empty(cls, nodes: int) -> "Heap":
        return cls(np.empty(nodes, np.int64), np.full(nodes, -1, np.int64))


@kernel
def _promote(heap: Heap, size: int, key: Floats, node: int) -> int:
    """Add a node, or move it up since its key fell. Returns the new size."""
    place = heap.place[node]
    if place < 0:
        place, size = size, size + 1
    while place and key[heap.nodes[(place - 1) >> 1]] > key[node]:
        above = heap.nodes[(place - 1) >> 1]
        heap.nodes[place], heap.place[above], place = above, place, (place - 1) >> 1
    heap.nodes[place], heap.place[node] = node, place
    return size


@kernel
def _pop(heap: Heap, size: int, key: Floats) -> int:
    """Remove and return the first node, which leaves `size`."""
    first, last, place = heap.nodes[0], heap.nodes[size], 0
    while 2 * place + 1 < size:
        below = 2 * place + 1
        below += below + 1 < size and key[heap.nodes[below + 1]] < key[heap.nodes[below]]
        node = heap.nodes[below]
        if key[node] >= key[last]:
            break
        heap.nodes[place], heap.place[node], place = node, place, below
    heap.nodes[place], heap.place[last] = last, place
    heap.place[first] = -1
    return first


@kernel
def dijkstra(graph: Digraph, first: int, distances: FloatRows, before: ArcRows, heap: Heap) -> None:
    """Row i is the tree from node `first + i`. Distances start infinite; no cost is negative."""
    for row in range(len(distances)):
        distance = distances[row]
        distance[first + row] = 0.0
        size = _promote(heap, 0, distance, first + row)
        while size:
            size -= 1
            node = _pop(heap, size, distance)
            for arc in range(graph.start[node], graph.start[node + 1]):
                head, through = int(graph.head[arc]), distance[node] + graph.cost[arc]
                if through < distance[head]:
                    distance[head], before[row, head] = through, node
                    size = _promote(heap, size, distance, head)


def shortest_trees(graph: Digraph, sources: range) -> tuple[FloatRows, ArcRows]:
    """For each source, every node's distance, and the node before it on a shortest path."""
    shape = len(sources), len(graph.start) - 1
    distances, before = np.full(shape, np.inf), np.full(shape, -1, np.int32)
    dijkstra(graph, sources.start, distances, before, Heap.empty(shape[1]))
    return distances, before


@kernel
def descend_first(graph: Digraph, order: Ints, parent: Ints, next_arc: Ints) -> int:
    """Depth first from node 0, whose `parent` alone is not -1. Returns how many it reached."""
    node, reached = 0, 1
    while node or next_arc[0] < graph.start[1]:
        if next_arc[node] == graph.start[node + 1]:
            node = parent[node]
            continue
        head = graph.head[next_arc[node]]
        next_arc[node] += 1
        if parent[head] < 0:
            parent[head], order[reached] = node, head
            node, reached = head, reached + 1
    return reached


def depth_first(graph: Digraph) -> tuple[Ints, Ints]:
    """The nodes that node 0 reaches, in depth-first order; and each node's parent."""
    nodes = len(graph.start) - 1
    order, parent = np.zeros(nodes, np.int64), np.full(nodes, -1, np.int64)
    parent[0] = 0
    return order[: descend_first(graph, order, parent, graph.start.copy())], parent
