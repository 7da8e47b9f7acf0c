"""A path to a near one of some wanted nodes, by Dijkstra's method, stopped at the first sight."""

import numpy as np

from .array_types import Flags, Floats, Ints
from .native.kernels import kernel
from .traversal import Digraph, Heap, _pop, _promote


@kernel
def first_sighted(
    graph: Digraph, node: int, wanted: Flags, distance: Floats, before: Ints, met: Ints, heap: Heap
) -> int:
    """The nearest wanted neighbour of the first node to have one, or -1.

    `distance` comes and goes infinite, and the heap empty, so the work is only that of the search.
    """
    distance[node], met[0], count, found = 0.0, node, 1, -1
    size = _promote(heap, 0, distance, node)
    while size and found < 0:
        size -= 1
        node = _pop(heap, size, distance)
        for arc in range(graph.start[node], graph.start[node + 1]):
            head, through = int(graph.head[arc]), distance[node] + graph.cost[arc]
            if through < distance[head]:
                if distance[head] == np.inf:
                    met[count], count = head, count + 1
                distance[head], before[head] = through, node
                size = _promote(heap, size, distance, head)
                if wanted[head] and (found < 0 or through < distance[found]):
                    found = head
    for other in met[:count]:
        distance[other], heap.place[other] = np.inf, -1
    return found


class Nearest:
    def __init__(self, graph: Digraph) -> None:
        nodes = len(graph.start) - 1
        self._graph, self.wanted = graph, np.zeros(nodes, bool)
        self._before, met = np.empty((2, nodes), np.int64)
        self._room = np.full(nodes, np.inf), self._before, met, Heap.empty(nodes)

    def path_from(self, node: int) -> list[int] | None:
        """The nodes after this one, up to a wanted one, which then is wanted no more."""
        if (found := first_sighted(self._graph, node, self.wanted, *self._room)) < 0:
            return None
        self.wanted[found], path = False, [int(found)]
        while (earlier := self._before.item(path[-1])) != node:
            path.append(earlier)
        return path[::-1]
