"""The set of answers behind `Tour.cycles`, as walks of node numbers, the tour itself first."""

import threading
from collections.abc import Iterator
from concurrent.futures import Executor
from itertools import islice

from nx_labeltsp.problem.form import Form
from nx_labeltsp.problem.statement import Problem, Walk
from nx_labeltsp.solver.proof import search
from nx_labeltsp.solver.runtime.limits import Clock

from .numbering.by_footprints import ByFootprints
from .numbering.by_orders import ByOrders
from .numbering.head import Head
from .numbering.linking import Unsuited
from .proof import Proof


class Listed:
    """Answers that are all at hand."""

    cheap = True

    def __init__(self, problem: Problem, walks: list[Walk]) -> None:
        self.problem, self.first, self._walks = problem, walks[0], walks
        self.found = len(walks)

    def count(self, clock: Clock) -> int:
        return len(self._walks)

    def walks(self, start: int, clock: Clock) -> Iterator[Walk]:
        return iter(self._walks[start:])

    def holds(self, walk: Walk) -> bool:
        return any(self.problem.same(walk, other) for other in self._walks)


class Optima:
    """Every optimal walk, once one is proven. Methods may raise OutOfTime or MemoryError.

    The walks are numbered by their footprints where that suits, and else by their orders of
    stops. Which it is depends on work done and not on time, so it is the same in every run.
    """

    def __init__(self, proof: Proof, first: Walk, workers: int | Executor) -> None:
        self.problem, self.first = proof.problem, first
        self._proof, self._workers, self._form = proof, workers, Form(proof.problem)
        self._tie = proof.best(first).tie
        self._lock = threading.Lock()
        small = self.problem.stops <= search.TABLE_STOPS
        self._numbered: ByFootprints | ByOrders | None
        """None between the one giving up and the other being ready."""
        if self.problem.revisit and not small:
            self._numbered = ByFootprints(proof, self._tie, workers)
        else:
            self._numbered = ByOrders(proof.whole(Clock(None)), first, workers)
        self._head = Head(proof, first, alone=small or self.cheap)

    @property
    def cheap(self) -> bool:
        return self._numbered is not None and self._numbered.cheap

    @property
    def found(self) -> int:
        """At least this many are known."""
        return max(self._head.found, self._numbered.found if self._numbered else 0)

    def _settled(self, clock: Clock) -> ByFootprints | ByOrders:
        with clock.waiting_for(self._lock):
            if isinstance(self._numbered, ByFootprints):
                try:
                    self._numbered.finish(clock)
                except Unsuited:
                    self._numbered = None
            if self._numbered is None:
                self._numbered = ByOrders(self._proof.whole(clock), self.first, self._workers)
            return self._numbered

    def count(self, clock: Clock) -> int:
        return self._settled(clock).count(clock)

    def walks(self, start: int, clock: Clock) -> Iterator[Walk]:
        """From number `start` on. The head comes first, and trades places with what was there."""
        yield from islice(self._head.walks(clock), min(start, Head.MOST), None)
        places = self._head.places(clock)
        numbered = self._settled(clock)
        for walk in numbered.walks(max(start, len(places)), clock):
            while (place := places.get(self._form.key(walk))) is not None:
                walk = next(numbered.walks(place, clock))
            yield walk

    def holds(self, walk: Walk) -> bool:
        form = self._form
        formed = form.is_answer(walk) or (self.problem.mirrored and form.is_answer(walk[::-1]))
        return formed and form.cost(walk) <= self._tie


class Reopened:
    """The optima of a tour that was unpickled. The search is run again when they are asked for."""

    cheap = False

    def __init__(self, problem: Problem, first: Walk) -> None:
        self.problem, self.first = problem, first
        self._optima: Optima | None = None

    @property
    def found(self) -> int:
        return self._optima.found if self._optima else 1

    def _solved(self, clock: Clock) -> Optima:
        if self._optima is None:
            proof = Proof(self.problem, clock)
            proof.run(clock, workers=1)
            proof.check()
            self._optima = Optima(proof, self.first, workers=1)
        return self._optima

    def count(self, clock: Clock) -> int:
        return self._solved(clock).count(clock)

    def walks(self, start: int, clock: Clock) -> Iterator[Walk]:
        if start == 0:
            yield self.first
        yield from self._solved(clock).walks(max(start, 1), clock)

    def holds(self, walk: Walk) -> bool:
        return self._solved(Clock(None)).holds(walk)


Answers = Listed | Optima | Reopened
