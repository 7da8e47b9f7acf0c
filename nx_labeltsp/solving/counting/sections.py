"""Number the walks of a piece of path labels, where a walk and its reverse may be one.

A walk and its reverse visit the same stops for a while: the prefix, which may be home alone. Then
they part, and the direction that counts is the one whose next stop is the earlier in the tour. A
section holds the walks with one prefix and one next stop. It takes those whose last leg comes back
by a later stop, and so needs no other change to the labels.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_labeltsp.problem.model import Model
from nx_labeltsp.problem.statement import Walk
from nx_labeltsp.solver.array_types import Order, distinct
from nx_labeltsp.solver.dag import Dag
from nx_labeltsp.solver.edges.ties.pieces import PathPiece
from nx_labeltsp.solver.runtime.limits import Clock
from nx_labeltsp.solver.twins import Groups
from nx_labeltsp.solving.legs import ShortestLegs

Leg = tuple[int, int, int]
"""Two rows of the matrix, and the rows that a path between them may pass, as a bit mask."""


def unordered_pair(rank: int) -> tuple[int, int]:
    """Number `rank` of the pairs (a, b) with a <= b: a way out and a way back, in either order."""
    larger = (math.isqrt(8 * rank + 1) - 1) // 2
    return rank - larger * (larger + 1) // 2, larger


class Direction:
    """Which of a walk and its reverse is listed."""

    def __init__(self, model: Model, tour: Order, twins: Groups) -> None:
        self.model, self.place = model, np.argsort(tour).tolist()
        """Each row's place in the tour. Twins share one, and then go by their numbers."""
        for group in twins:
            for twin in group:
                self.place[twin] = self.place[group[0]]

    def is_backwards(self, walk: Walk) -> bool:
        problem, first = self.model.problem, self.model.slots.index(0)
        stops = [(self.place[first + node], node) for node in walk if node < problem.stops]
        return problem.mirrored and (stops[::-1], walk[::-1]) < (stops, walk)


def _ends(dag: Dag, z: int) -> NDArray[Any]:
    """The stop at which each arc of iteration z starts."""
    if z == 0:
        return np.zeros(len(dag.layers[0].parent), np.int64)
    before = dag.layers[z - 1]
    end = np.empty(before.child.max() + 1, np.int64)
    end[before.child] = before.choice
    return end[dag.layers[z].parent]


def is_countable(dag: Dag, legs: ShortestLegs, clock: Clock) -> bool:
    rows = len(dag.layers)
    steps = [_ends(dag, z) * rows + layer.choice for z, layer in enumerate(dag.layers)]
    used = distinct(np.concatenate(steps)).tolist()
    return all(legs.countable(step // rows, step % rows, clock) for step in used)


class _Ending(NamedTuple):
    """Ways home from the last new stop."""

    legs: list[Leg]
    twins: tuple[int, int] | None
    """Two twins whose numbers decide the direction, so that half their permutations count."""
    walks: int
    """With the permutations."""


class _Section(NamedTuple):
    dag: Dag
    """Its last arcs stand for the endings."""
    prefix: list[Leg]
    """With the leg to the next stop."""
    label: int
    """Where that leads."""
    endings: dict[int, list[_Ending]]


Counts = Callable[[Dag], list[NDArray[Any]]]
"""`Dag.walks`, behind a cache that all the pieces share."""


class Sections:
    def __init__(
        self,
        piece: PathPiece,
        legs: ShortestLegs,
        direction: Direction,
        counts: Counts,
        tolerance: float,
        clock: Clock,
    ) -> None:
        self._dag, self._twins, self._legs = piece.dag, piece.twins, legs
        self._model, self._place, self._tolerance = direction.model, direction.place, tolerance
        self._counts = counts
        self._last = _ends(self._dag, len(self._dag.layers) - 1).tolist()
        self._line: list[Leg] = []
        """The prefix that holds every stop, if there is one: a walk out and back."""
        if self._model.problem.mirrored:
            self._sections = list(self._by_prefixes(clock))
        else:
            endings = {end: [self._ending([(end, 0, -1)], None, clock)] for end in self._last}
            self._sections = [self._section([], 0, endings)]
        self._starts = [0]
        for section in self._sections:
            clock.check()
            onward = counts(section.dag)[len(section.prefix)][section.label]
            self._starts.append(self._starts[-1] + self._ways(section.prefix, clock) * onward)
        out = self._ways(self._line, clock) if self._line else 0
        self.count: int = self._starts[-1] + out * (out + 1) // 2

    def _ways(self, legs: list[Leg], clock: Clock) -> int:
        return math.prod(self._legs.ways(*leg, clock) for leg in legs)

    def _ending(self, legs: list[Leg], twins: tuple[int, int] | None, clock: Clock) -> _Ending:
        permutations = self._twins.permutations // (2 if twins else 1)
        return _Ending(legs, twins, self._ways(legs, clock) * permutations)

    def _section(
        self, prefix: list[Leg], label: int, endings: dict[int, list[_Ending]]
    ) -> _Section:
        walks = {end: sum(ending.walks for ending in ways) for end, ways in endings.items()}
        dag = self._dag.ending(np.array([walks[end] for end in self._last], object))
        return _Section(dag, prefix, label, endings)

    def _by_prefixes(self, clock: Clock) -> Iterator[_Section]:
        """A section for each prefix and next stop that some walk of the right direction has."""
        place, layers = self._place, self._dag.layers
        prefixes: list[tuple[Order, int]] = [([0], 0)]
        for prefix, label in prefixes:
            if len(prefix) == len(layers):
                self._line = _links(prefix)
                continue
            returns = {end: self._returns(end, prefix, clock) for end in set(self._last)}
            for arc in self._dag.arcs_from(len(prefix) - 1, label):
                clock.check()
                layer = layers[len(prefix) - 1]
                stop, child = int(layer.choice[arc]), int(layer.child[arc])
                if not self._ways(out := _links([*prefix, stop]), clock):
                    continue
                if self._model.problem.closed and any(stop in by for by in returns.values()):
                    prefixes.append(([*prefix, stop], child))
                endings = {
                    end: [
                        self._ending(legs, (stop, by) if place[by] == place[stop] else None, clock)
                        for by, legs in ways.items()
                        if by != stop and place[by] >= place[stop]
                    ]
                    for end, ways in returns.items()
                }
                if any(endings.values()):
                    yield self._section(out, child, endings)

    def _returns(self, end: int, prefix: Order, clock: Clock) -> dict[int, list[Leg]]:
        """The shortest paths home that end along the prefix, by the stop before it."""
        if not self._model.problem.closed:
            return {end: [(end, 0, -1)]}
        cost = self._model.instance.cost
        to_stop = np.where(np.arange(len(cost)) == end, 0.0, cost[end])
        home = to_stop + cost[:, prefix[-1]] + math.fsum(cost[b, a] for a, b in pairwise(prefix))
        tied = (home <= cost[end, 0] + self._tolerance).nonzero()[0].tolist()
        ways = {
            by: [(end, by, -1)] * (by != end) + _links([by, *prefix[::-1]])
            for by in tied
            if by not in prefix
        }
        return {by: legs for by, legs in ways.items() if self._ways(legs, clock)}

    def _along(self, legs: list[Leg], rank: int, clock: Clock) -> Walk:
        walk = []
        for leg in legs:
            rank, digit = divmod(rank, self._legs.ways(*leg, clock))
            walk += self._legs.path(*leg, digit, clock)
        return walk

    def walk(self, rank: int, clock: Clock) -> Walk:
        if rank >= self._starts[-1]:
            ways = unordered_pair(rank - self._starts[-1])
            out, back = ([0, *self._along(self._line, way, clock)] for way in ways)
            return out + back[-2::-1]
        number = bisect_right(self._starts, rank) - 1
        section = self._sections[number]
        prefix, label, onward = section.prefix, section.label, self._counts(section.dag)
        rank, digit = divmod(rank - self._starts[number], self._ways(prefix, clock))
        walk = [0] * self._model.problem.closed + self._along(prefix, digit, clock)
        end, visited = prefix[-1][1] if prefix else 0, sum(1 << leg[1] for leg in prefix) + 1
        for z, layer in enumerate(self._dag.layers[len(prefix) : -1], len(prefix)):
            assert layer.ways is not None
            for arc in self._dag.arcs_from(z, label):
                if rank < (walks := layer.ways[arc] * onward[z + 1][layer.child[arc]]):
                    break
                rank -= walks
            rank, digit = divmod(rank, layer.ways[arc])
            stop, label = int(layer.choice[arc]), int(layer.child[arc])
            walk += self._legs.path(end, stop, visited, digit, clock)
            end, visited = stop, visited | 1 << stop
        for ending in section.endings[end]:
            if rank < ending.walks:
                break
            rank -= ending.walks
        rank, digit = divmod(rank, self._ways(ending.legs, clock))
        walk += self._along(ending.legs, digit, clock)
        twins, first = self._twins, self._model.slots.index(0)
        swap = twins.rising(*ending.twins, rank) if ending.twins else twins.permutation(rank)
        return [swap.get(first + node, first + node) - first for node in walk]


def _links(stops: Order) -> list[Leg]:
    """Legs between these stops that pass no other."""
    return [(a, b, 1 << a) for a, b in pairwise(stops)]
