"""A searched part as links: those shortest paths between its stops that an optimal walk may take.

Visit each stop at whichever of a walk's passes you like, and the order is optimal. So every link
of an optimal walk is a step of an optimal order, and the search has ruled out the others.
"""

from collections import Counter
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from nx_labeltsp.problem.statement import Walk
from nx_labeltsp.solver.array_types import FlagRows, Ints
from nx_labeltsp.solver.runtime.limits import Clock
from nx_labeltsp.solver.walks.links import Links
from nx_labeltsp.solving.legs import ShortestLegs
from nx_labeltsp.solving.proving import Searched

if TYPE_CHECKING:
    from nx_labeltsp.solving.narrow_graph import NarrowGraph


class Unsuited(Exception):
    """Footprints cannot number these walks, or orders of stops do it better."""


class Linking:
    """Nodes are the part's stops. An open path has an extra node 0, and stop i is node i + 1."""

    def __init__(self, part: Searched, undirected: bool, tolerance: float) -> None:
        self.part, self._undirected, self._tolerance = part, undirected, tolerance
        problem = part.model.problem
        self.shift = int(not problem.closed)
        self._legs = ShortestLegs(
            replace(problem, fixed_end=False), [*range(problem.stops)], tolerance, False
        )
        """A link ends at a target, as at any other stop."""
        self._paths: dict[tuple[int, int], Walk] = {}
        self.ways: dict[tuple[int, int], int] = {}
        """For each link, its number of paths."""
        self.links: Links | None = None

    def is_plain(self, steps: FlagRows, clock: Clock) -> bool:
        """Whether the optimal walks are just orders, with one path for each step."""
        model = self.part.model
        legs = ShortestLegs(model.problem, model.slots, self._tolerance, model.one_way)
        # Where it is free, a walk can step back to make an excursion that it had passed by.
        if len(steps) < 3 or not model.problem.arcs.cost.all():
            return False
        for start, row in enumerate(steps):
            clock.check()
            if not all(legs.plain(start, stop) for stop in row.nonzero()[0].tolist()):
                return False
        return True

    def _candidates(self, steps: FlagRows) -> FlagRows:
        """The pairs of stops that may be links: the open steps, and any pair with a fixed end.

        A fixed end has a fixed place in the order, so the steps say nothing of its other passes.
        """
        problem, arcs = self.part.model.problem, self.part.model.problem.arcs
        stops, first = problem.stops, self.part.model.slots.index(0)
        rows = slice(first, first + stops)
        steps = steps[rows, rows].copy()
        for end, fixed in ((0, problem.anchored and problem.fixed_start), (-1, problem.fixed_end)):
            steps[end] |= fixed
            steps[:, end] |= fixed
        # A link is an arc, or else leaves and enters by nodes that are no stops.
        joined = np.zeros((stops + 1, stops + 1), bool)
        joined[arcs.tail.clip(max=stops), arcs.head.clip(max=stops)] = True
        steps &= joined[:-1, :-1] | np.outer(joined[:-1, -1], joined[-1, :-1])
        steps &= np.isfinite(self.part.model.instance.cost[rows, rows])
        return np.triu(steps) if self._undirected else steps

    def link(self, steps: FlagRows, most_links: int, clock: Clock) -> None:
        """Fill `links` and `ways`, given the steps that the search has left open."""
        model, shift, candidates = self.part.model, self.shift, self._candidates(steps)
        stops, first = len(candidates), model.slots.index(0)
        if candidates.sum() > most_links:
            raise Unsuited("there are too many links")
        rows = []
        for a, b in np.argwhere(candidates).tolist():
            clock.check()
            if not self._legs.countable(a, b, clock):
                raise Unsuited("some steps are free, or nearly tie")
            if ways := self._legs.ways(a, b, 1 << a, clock):
                self.ways[a + shift, b + shift] = ways
                rows.append((a + shift, b + shift, 0, 2 if self._undirected else stops))
        cost = [model.instance.cost[first + u - shift, first + v - shift] for u, v, *_ in rows]
        if shift:
            rows += (closing := self._closing(steps))
            self.ways.update({(u, v): 1 for u, v, *_ in closing})
            cost += [0.0] * len(closing)
        u, v, least, most = np.array(rows, np.int64).T.copy()
        once = np.arange(stops + shift) < shift
        self._walk = self.part.walk(self.part.search.best.order or [], clock)
        self.links = Links(u, v, np.array(cost), least, most, once, not self._undirected)

    def _closing(self, steps: FlagRows) -> list[tuple[int, int, int, int]]:
        """The links that join the extra node to an open path's ends, with their limits."""
        model, problem = self.part.model, self.part.model.problem
        extra = [row for row, stop in enumerate(model.slots) if stop is None]
        beside = (steps[extra] | steps.T[extra]).sum(axis=0)[model.slots.index(0) :]
        starts = {stop + 1: int(problem.fixed_start) for stop in model.starts if beside[stop]}
        ends = {stop + 1: int(problem.fixed_end) for stop in model.ends if beside[stop]}
        if self._undirected:
            either = {node: max(starts.get(node, 0), ends.get(node, 0)) for node in starts | ends}
            return [(0, node, least, 1) for node, least in either.items()]
        leaving = [(0, node, least, 1) for node, least in starts.items()]
        return leaving + [(node, 0, least, 1) for node, least in ends.items()]

    def pair(self, a: int, b: int) -> tuple[int, int]:
        return (b, a) if self._undirected and b < a else (a, b)

    def tour_uses(self) -> Ints:
        """The footprint of the part's best walk."""
        part, shift = self.part, self.shift
        stops = [node + shift for node in self._walk if node < part.model.problem.stops]
        uses = Counter(self.pair(*step) for step in pairwise([0] * shift + stops + [0] * shift))
        if not uses.keys() <= self.ways.keys():
            raise Unsuited("the tour has a step of no cost")
        return np.array([uses[link] for link in self.ways])

    def path(self, a: int, b: int, rank: int, clock: Clock) -> Walk:
        """One of a link's paths, without its start, in the whole problem's numbers."""
        if rank or (path := self._paths.get((a, b))) is None:
            start, stop = a - self.shift, b - self.shift
            own = self._legs.path(start, stop, 1 << start, rank, clock)
            path = [self.part.nodes[node] for node in own]
            if not rank:
                self._paths[a, b] = path
        return path


class NarrowLinking:
    """A narrow part as its own edges. Links join forks too, and each has one path."""

    def __init__(self, part: Searched, graph: "NarrowGraph") -> None:
        self.part, self.graph, self.shift = part, graph, graph.shift
        self.ways: dict[tuple[int, int], int] = {}

    def pair(self, a: int, b: int) -> tuple[int, int]:
        return (a, b) if (a, b) in self.graph.paths else (b, a)

    def path(self, a: int, b: int, rank: int, clock: Clock) -> Walk:
        own = self.graph.paths[pair := self.pair(a, b)]
        return [self.part.nodes[node] for node in (own[1:] if pair[0] == a else own[-2::-1])]
