"""Path labels: K - 1 iterations, one label for each (visited set, end stop), ties kept.

A guide says which extensions are worth making. Sets are Python integers and so are the numbers
of ways, which lets these labels serve walks and twins at any size.
"""

from array import array
from typing import Protocol

import numpy as np

from nx_labeltsp.solver.array_types import Order
from nx_labeltsp.solver.dag import Dag, Layer
from nx_labeltsp.solver.instance import Best
from nx_labeltsp.solver.runtime.limits import Clock

WORK_OF_A_LABEL = 6
"""Work is counted in moves looked at, about 2 microseconds each. A label costs this many."""


class TooManyLabels(Exception):
    """The labels outgrew their cap. `args[0]`, where given, is the path of a promising one."""


class Guide(Protocol):
    slack: float

    def moves(self, visited: int, end: int) -> list[tuple[int, float, float]]:
        """(next stop, cost, penalty). No tied cycle's penalties add up to more than `slack`."""


class Legs(Protocol):
    """What the solver needs to know when a step between stops is a shortest path."""

    def ways(self, start: int, stop: int, visited: int, clock: Clock) -> int:
        """The paths from `start` to `stop` that pass through no stop outside `visited`.

        Where they cannot be counted, only whether there is any.
        """

    def plain(self, start: int, stop: int) -> bool:
        """Whether there is one path only, with no stop on the way."""


def label_paths(
    guide: Guide,
    best: Best,
    earlier: list[int],
    allowed: tuple[int, ...],
    legs: Legs | None,
    work: float,
    clock: Clock,
) -> Dag | None:
    """The orders that tie with `best` and visit each stop after its `earlier` one; and some dearer.

    `allowed[z]`, where there is one, is the set of stops that iteration z may go to.
    The orders come sorted by the stops' places in the best order. None when there are none.
    """
    assert best.order is not None
    place = {stop: number for number, stop in enumerate(best.order)}
    tolerance = best.tolerance
    labels: dict[tuple[int, int], list] = {
        (1, 0): [0, 0.0, 0.0]
    }  # (visited, end): number, cost, penalty
    layers: list[Layer] = []
    for z in range(len(best.order)):
        onward = allowed[z] if z < len(allowed) else -1
        extended: dict[tuple[int, int], list] = {}
        arcs, costs, all_ways = array("i"), array("d"), list[int]()
        for (visited, end), (parent, spent, penalty) in labels.items():
            clock.check()
            moves = guide.moves(visited, end)
            if len(labels) > 1 and (work := work - WORK_OF_A_LABEL - len(moves)) < 0:
                raise TooManyLabels(_path_to(min(labels.values(), key=lambda v: v[2])[0], layers))
            for stop, cost, more in sorted(moves, key=lambda move: place[move[0]]):
                if penalty + more > guide.slack or not visited >> earlier[stop] & 1:
                    continue
                if not onward >> stop & 1:
                    continue
                ways = 1 if legs is None else legs.ways(end, stop, visited, clock)
                if not ways:
                    continue
                key, total = (visited | 1 << stop, stop), spent + cost
                label = extended.setdefault(key, [len(extended), total, penalty + more])
                if total < label[1]:
                    label[1:] = total, penalty + more
                if total <= label[1] + tolerance:
                    arcs.extend((parent, label[0], stop))
                    costs.extend((cost, total))
                    all_ways.append(ways)
        if not extended:
            return None
        parents, children, stops = np.array(arcs).reshape(-1, 3).T
        step, totals = np.array(costs).reshape(-1, 2).T
        least = np.array([label[1] for label in extended.values()])
        weights = None if legs is None else np.array(all_ways, object)
        layer = Layer(parents, children, stops, step, weights)
        layers.append(layer.take(totals <= least[children] + tolerance))
        labels = extended
    return Dag.trimmed(layers)


def _path_to(label: int, layers: list[Layer]) -> Order:
    path = []
    for layer in reversed(layers):
        arc = (layer.child == label).argmax()
        label = layer.parent[arc]
        path.append(int(layer.choice[arc]))
    return [0, *path[::-1]]
