"""The legs between stops, when nodes may repeat.

An optimal walk first reaches the stops in an optimal order of the shortest-path matrix. A leg may
pass only through nodes that are not stops or are already visited, so each walk belongs to one
order, and a leg's number of ways depends on the visited set alone.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from nx_labeltsp.problem.shortest_paths import ShortestPaths
from nx_labeltsp.problem.statement import Problem, Walk
from nx_labeltsp.solver.instance import ROUNDING
from nx_labeltsp.solver.runtime.limits import Clock

MOST_REMEMBERED = 1_500_000
"""Nodes of legs, and numbers of ways, that are kept: about 400 MB."""


class _Leg(NamedTuple):
    """Every tied shortest path between two stops."""

    before: dict[int, list[tuple[int, float]]]
    """For each node, nearest the start first: (a node before it, that arc's excess cost)."""
    stops: int
    """The stops on the way, as a bit mask."""
    countable: bool
    """It has no cycle, and no path dearer than rounding explains."""
    ways: dict[int, int]
    tables: dict[int, dict[int, int]]
    """By the stops that are blocked: the ways to the end, and the ways to every node."""


class ShortestLegs:
    """The solver numbers stops by their rows in its matrix; `_Leg`s use the problem's numbers."""

    def __init__(self, problem: Problem, slots: list[int | None], tolerance: float, one_way: bool):
        self._stops = problem.stops
        self._paths = ShortestPaths(problem.arcs)
        self._slots, self._first = slots, slots.index(0)
        self._tolerance = tolerance
        self._rounding = ROUNDING * (problem.arcs.kind == "float" and not problem.arcs.are_whole())
        """Paths tie within this share of their own length, even where the optimum is 0."""
        self._forwards_only = one_way and problem.anchored
        self._target = problem.fixed_end << (problem.stops - 1)
        self._legs: dict[tuple[int, int], _Leg] = {}
        self._arcs_in: dict[tuple[int, int], list[tuple[int, float]]] = {}
        self._remembered = 0

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_legs": {}, "_arcs_in": {}, "_remembered": 0}

    def _tight(self, start: int, node: int) -> list[tuple[int, float]]:
        """The arcs into `node` that a tied shortest path from `start` can take."""
        if (known := self._arcs_in.get((start, node))) is None:
            distance, incoming = self._paths.tree(start)[0], self._paths.incoming
            arcs = slice(incoming.start[node], incoming.start[node + 1])
            tails = incoming.head[arcs]
            excess = distance[tails] + incoming.cost[arcs] - distance[node]
            excess[excess <= self._rounding * distance[node]] = 0
            tied = excess <= self._tolerance
            known = list(zip(tails[tied].tolist(), excess[tied].tolist(), strict=True))
            self._remember(1 + len(known) // 4)
            self._arcs_in[start, node] = known
        return known

    def _remember(self, entries: int) -> None:
        self._remembered += entries
        if self._remembered > MOST_REMEMBERED:
            self._legs, self._arcs_in, self._remembered = {}, {}, 0

    def _leg(self, start: int, stop: int, clock: Clock) -> _Leg:
        if (leg := self._legs.get((start, stop))) is None:
            before, waiting = {}, [stop]
            while waiting:
                if (node := waiting.pop()) not in before:
                    clock.check()
                    before[node] = self._tight(start, node)
                    waiting += (other for other, _ in before[node])
            distance = self._paths.tree(start)[0]
            before = {node: before[node] for node in sorted(before, key=distance.item)}
            rounding = self._tolerance * 1e-4
            countable = all(
                excess <= rounding and distance[other] < distance[node]
                for node, arcs in before.items()
                for other, excess in arcs
            )
            stops = sum(1 << node for node in before if node < self._stops and node != stop)
            self._remember(1 + len(before) // 2)
            leg = self._legs[start, stop] = _Leg(before, stops, countable, {}, {})
        return leg

    def _blocked(self, visited: int) -> int:
        """The stops that a leg must keep out of. A target is reached last, and so may be passed."""
        return ~(visited >> self._first | self._target)

    def _is_blocked(self, node: int, blocked: int) -> bool:
        return node < self._stops and bool(blocked >> node & 1)

    def ways(self, start: int, stop: int, visited: int, clock: Clock) -> int:
        a, b = self._slots[start], self._slots[stop]
        if a is None or b is None:
            return int(start != 0 or stop == 1 or not self._forwards_only)
        blocked = self._blocked(visited)
        if (leg := self._legs.get((a, b))) is None:
            if all(self._is_blocked(node, blocked) for node, _ in self._tight(a, b)):
                return 0
            leg = self._leg(a, b, clock)
        blocked &= leg.stops
        if blocked not in leg.ways:
            self._remember(1)
            if leg.countable:
                leg.ways[blocked] = self._count(leg, a, blocked)[b]
            else:
                leg.ways[blocked] = int(b in self._reachable(leg, a, blocked, set()))
        return leg.ways[blocked]

    def _count(self, leg: _Leg, start: int, blocked: int) -> dict[int, int]:
        """For each node of a leg, the paths to it from the start that pass no blocked stop."""
        ways = {start: 1}
        for node, arcs in leg.before.items():
            if node != start and not self._is_blocked(node, blocked):
                ways[node] = sum(ways.get(other, 0) for other, _ in arcs)
        return ways

    def countable(self, start: int, stop: int, clock: Clock) -> bool:
        """Whether `ways` counts this leg's paths. If not, only listing them tells."""
        a, b = self._slots[start], self._slots[stop]
        return a is None or b is None or self._leg(a, b, clock).countable

    def path(self, start: int, stop: int, visited: int, rank: int, clock: Clock) -> Walk:
        """Number `rank` of the paths that `ways` counts, without its start."""
        a, b = self._slots[start], self._slots[stop]
        if a is None or b is None:
            return [] if b is None else [b]
        leg = self._leg(a, b, clock)
        if (blocked := self._blocked(visited) & leg.stops) not in leg.tables:
            self._remember(1 + len(leg.before) // 4)
            leg.tables[blocked] = self._count(leg, a, blocked)
        ways, path = leg.tables[blocked], [b]
        while path[-1] != a:
            for node, _ in leg.before[path[-1]]:
                if rank < ways.get(node, 0):
                    break
                rank -= ways.get(node, 0)
            path.append(node)
        return path[-2::-1]

    def _reachable(self, leg: _Leg, start: int, blocked: int, avoid: set[int]) -> set[int]:
        reached, size = {start}, 0
        while len(reached) > size:  # one pass is enough, but for cycles
            size = len(reached)
            for node, arcs in leg.before.items():
                passable = node not in avoid and not self._is_blocked(node, blocked)
                if passable and any(other in reached for other, _ in arcs):
                    reached.add(node)
        return reached

    def plain(self, start: int, stop: int) -> bool:
        a, node = self._slots[start], self._slots[stop]
        if a is None or node is None:
            return True
        while len(arcs := self._tight(a, node)) == 1:
            node = arcs[0][0]
            if node < self._stops:
                return node == a
        return False

    def _paths_of(
        self, start: int, stop: int, blocked: int, spare: float, clock: Clock
    ) -> Iterator[tuple[Walk, float]]:
        """Each path that repeats no node, without its start, and the excess still to spare."""
        leg = self._leg(start, stop, clock)
        blocked &= leg.stops
        usable = self._reachable(leg, start, blocked, set())
        path, branches = [stop], [(iter(leg.before[stop]), spare)]
        while branches:
            arcs, spare = branches[-1]
            node, excess = next(arcs, (-1, 0.0))
            if node < 0:
                clock.check()
                del path[-1], branches[-1]
            elif node not in usable or (not leg.countable and excess > spare):
                continue
            elif node == start:
                yield path[::-1], spare - excess
            elif leg.countable or node in self._reachable(leg, start, blocked, set(path)):
                path.append(node)
                branches.append((iter(leg.before[node]), spare - excess))

    def walks(self, stops: list[int], spare: float, clock: Clock) -> Iterator[Walk]:
        """Every walk that first reaches the stops in this order, and costs at most `spare` more."""
        steps, blocked = [], ~self._target
        for a, b in pairwise(stops):
            blocked &= ~(1 << a)
            steps.append((a, b, blocked))
        walk = stops[:1]
        choosing = [(self._paths_of(*steps[0], spare, clock), 1)]
        while choosing:
            paths, length = choosing[-1]
            path, spare = next(paths, ([], 0.0))
            walk[length:] = path
            if not path:
                choosing.pop()
            elif len(choosing) == len(steps):
                yield list(walk)
            else:
                choosing.append((self._paths_of(*steps[len(choosing)], spare, clock), len(walk)))
