"""The search for one optimal walk: on the whole problem, or on each of its parts."""

import math
import random
from concurrent.futures import Executor
from functools import cached_property
from itertools import pairwise

import numpy as np

from nx_labeltsp.problem.form import Form
from nx_labeltsp.problem.model import Model
from nx_labeltsp.problem.parts import Bridge, Part, Parts, is_integral, split
from nx_labeltsp.problem.shortest_paths import ShortestPaths
from nx_labeltsp.problem.statement import Problem, Walk
from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.array_types import Order
from nx_labeltsp.solver.edges.proof import search
from nx_labeltsp.solver.instance import TIE, Best, Instance
from nx_labeltsp.solver.runtime.limits import Clock, OutOfTime
from nx_labeltsp.solver.runtime.log import log

from .on_edges import OnEdges


def check_limit(limit: str | None) -> None:
    if limit:
        raise OutOfTime if limit == "time" else MemoryError


def _finished(
    new: search.Search, known: Order, clock: Clock, workers: int | Executor
) -> search.Search:
    new.best = new.best.or_better(new.instance.best(known))
    new.run(clock, workers)
    check_limit(new.limit)
    return new


class Searched:
    """A part with its model and search."""

    def __init__(self, part: Part, clock: Clock) -> None:
        self.nodes, self.model = part.nodes, Model(part.problem, clock)
        self.search = search.Search(self.model.instance, self.model.alike)
        self.on_edges = OnEdges(self.model)

    def run(self, clock: Clock, workers: int | Executor) -> None:
        """A second run starts from what the first one found."""
        if (earlier := self.search).limit is not None:
            self.search = search.Search(self.model.instance, self.model.alike)
            self.search.best, self.search.bound = earlier.best, earlier.bound
        self.search.first_proof = self.on_edges.at_once
        self.search.other_proof = self.on_edges.later
        self.search.run(clock, workers)

    def within(self, total: float, clock: Clock, workers: int | Executor) -> search.Search:
        """The search again, keeping all that ties when this is part of a walk of that cost.

        Floats tie by the whole cost. So every cycle is made to pay the rest of it at home.
        """
        instance, best = self.model.instance, self.search.best
        cost, rest = instance.cost.copy(), (1.001 * total - best.cost) / 2
        cost[0] += rest
        cost[:, 0] += rest
        again = search.Search(Instance(cost, instance.symmetric, False), self.model.alike)
        return _finished(again, best.order or [], clock, workers)

    def walk(self, order: Order, clock: Clock | None = None) -> Walk:
        """In the part's own numbers."""
        model = self.model
        walk = model.walk(model.stops_of(model.oriented(order)), clock)
        return model.without_loops(walk) if model.problem.revisit else walk


class Proof:
    """`cost` and `bound` are true at every moment, so it may end at any."""

    def __init__(self, problem: Problem, clock: Clock, parts: Parts | None = None) -> None:
        self.problem, size = problem, len(problem.nodes)
        stops = problem.stops
        grace = 0.0 if parts else 1.0  # for a first walk; parts are given only to count
        if parts is None and stops > tuning.TABLE_STOPS and size <= tuning.NODES_PER_STOP * stops:
            parts = self._split()
        self.is_split = parts is not None
        self.parts: list[Bridge | Searched] = []
        """Each after the one that it hangs from."""
        for part in parts or [Part(list(range(size)), problem)]:
            if self.parts:
                clock.check(grace=grace)
            self.parts.append(part if isinstance(part, Bridge) else Searched(part, clock))
        self.searched = [part for part in self.parts if isinstance(part, Searched)]
        bridges = (part for part in self.parts if isinstance(part, Bridge))
        self._crossings = math.fsum(bridge.there + bridge.back for bridge in bridges)
        if self.is_split:
            log.info(
                "proof by blocks: %d, of which %d need a search",
                len(self.parts),
                len(self.searched),
            )
        self._whole = None if self.is_split else self.searched[0]

    @cached_property
    def undirected(self) -> bool:
        """Whether every walk can be reversed at the same cost."""
        return self.problem.undirected or ShortestPaths(self.problem.arcs).symmetric

    def start_from(self, walk: Walk) -> None:
        """No part's best is dearer than the order in which this walk reaches its stops."""
        place = {node: step for step, node in enumerate(dict.fromkeys(walk))}
        for part in self.searched:
            model, stops = part.model, range(part.model.problem.stops)
            order = model.order_of(sorted(stops, key=lambda stop: place[part.nodes[stop]]))
            part.search.best = part.search.best.or_better(model.instance.best(order))

    def _split(self) -> Parts | None:
        return split(self.problem, self.undirected) if self.problem.revisit else None

    def by_parts(self, clock: Clock, workers: int | Executor) -> "Proof":
        """A finished proof, made again part by part if there are parts."""
        if (parts := self._split()) is None:
            return self
        proof = Proof(self.problem, clock, parts)
        proof.run(clock, workers)
        proof.check()
        return proof

    def run(self, clock: Clock, workers: int | Executor) -> None:
        """Small parts first. None takes all the time while others have yet to be searched."""
        if self.problem.stops == 1:
            return
        parts = sorted(self.searched, key=lambda part: part.model.problem.stops)
        for part in parts:
            part.run(clock if part is parts[-1] else clock.share(0.5), workers)
        for part in parts[:-1]:
            if part.search.limit == "time" and clock.running():
                part.run(clock, workers)

    @property
    def limit(self) -> str | None:
        """What ended a search before its proof: "time" or "memory"."""
        return next((part.search.limit for part in self.searched if part.search.limit), None)

    def check(self) -> None:
        check_limit(self.limit)

    @property
    def cost(self) -> float:
        return self._crossings + math.fsum(part.search.best.cost for part in self.searched)

    @property
    def bound(self) -> float:
        searches = (part.search for part in self.searched)
        bounds = (np.ceil(s.bound) if s.instance.integral else s.bound for s in searches)
        return self._crossings + math.fsum(bounds)

    def best(self, walk: Walk) -> Best:
        """The thresholds that this optimal walk sets for the whole problem."""
        if not self.is_split:
            return self.searched[0].search.best
        return Best.of(walk, np.array([self.cost]), is_integral(self.problem))

    def walk(self) -> Walk | None:
        """The best that was found."""
        if self.problem.stops == 1:
            return [0]
        if any(part.search.best.order is None for part in self.searched):
            return None
        walks = self.walks()
        for part in self.searched:
            if part.model.paths is not None:
                part.model.paths.forget()
        return self.joined(walks, None) if self.is_split else walks[0]

    def walks(self, clock: Clock | None = None) -> list[Walk]:
        """The best walk round each part."""
        return [
            [*part.nodes, part.nodes[0]]
            if isinstance(part, Bridge)
            else [part.nodes[node] for node in part.walk(part.search.best.order or [], clock)]
            for part in self.parts
        ]

    def joined(self, walks: list[Walk], chance: random.Random | None) -> Walk:
        """One walk with the steps of all these, by Hierholzer's method; with `chance`, any one."""
        exits: dict[int, list[int]] = {}
        for walk in walks:
            for head, tail in pairwise(walk[::-1]):
                exits.setdefault(tail, []).append(head)
        for onward in exits.values():
            if chance and len(onward) > 1:
                chance.shuffle(onward)
        trail, done = walks[0][:1], []
        while trail:
            if onward := exits.get(trail[-1], []):
                trail.append(onward.pop())
            else:
                done.append(trail.pop())
        return Form(self.problem).without_loops(done[::-1]) if self._may_loop else done[::-1]

    @cached_property
    def _may_loop(self) -> bool:
        """Whether some arc is too light to tell from none."""
        return bool(self.problem.arcs.cost.min() <= 2 * TIE * self.cost)

    def whole_model(self, clock: Clock) -> Model:
        return self._whole.model if self._whole else Model(self.problem, clock)

    def whole(self, clock: Clock) -> Searched:
        """A finished search of the whole problem, which is made now if only parts were searched."""
        if self._whole is None:
            whole = Searched(Part(list(range(len(self.problem.nodes))), self.problem), clock)
            known = whole.model.order_of(self.joined(self.walks(clock), None))
            _finished(whole.search, known, clock, workers=1)
            self._whole = whole
        return self._whole
