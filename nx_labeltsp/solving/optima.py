"""The set of answers behind `Tour.cycles`, as walks of node numbers, the tour itself first."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Protocol, TypeAlias

from nx_labeltsp.problem.form import Form
from nx_labeltsp.problem.statement import Problem, Walk
from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.runtime.limits import Clock, OutOfTime
from nx_labeltsp.solver.runtime.log import log

from .counting.by_orders import ByOrders
from .counting.head import Head
from .counting.linking import Unsuited
from .proving import Proof

if TYPE_CHECKING:
    from .counting.by_footprints import ByFootprints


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
        return any(self.problem.same(other, walk) for other in self._walks)


Numbering: TypeAlias = "ByFootprints | ByOrders"


def ways_to_count(
    proof: Proof, first: Walk, workers: int | Executor
) -> list[tuple[str, Callable[[Clock], Numbering]]]:
    """In the order in which they are tried. Each but the last may find that it is `Unsuited`.

    1. By footprints, for walks through more stops than the table takes. A block's walks are counted
       for all its footprints at once by strands, or for each alone (`walks.circuits.per_block`).
       They lie on the graph's own edges if it is narrow, else on links between stops.
    2. By orders. They come from the table's labels, else from frontier labels, else from path
       labels or, on few stops, a tally (`ties.queue`).
       With revisits each stands for some walks, which are counted from the
       labels (`counting.sections`), or listed if steps are free or nearly tie.

    Which one answers depends on work done and not on time, so it is the same in every run.
    """

    def by_footprints(clock: Clock, narrow: bool) -> Numbering:
        from .counting.by_footprints import ByFootprints

        return ByFootprints(proof, proof.best(first).tie, workers, narrow)

    ways: list[tuple[str, Callable[[Clock], Numbering]]] = []
    if proof.problem.revisit and proof.problem.stops > tuning.TABLE_STOPS:
        ways.append(("the graph's edges", partial(by_footprints, narrow=True)))
        ways.append(("footprints", partial(by_footprints, narrow=False)))
    return [*ways, ("orders", lambda clock: ByOrders(proof.whole(clock), first, workers))]


class Optima:
    """Every optimal walk, once one is proven. Methods may raise OutOfTime or MemoryError."""

    def __init__(self, proof: Proof, first: Walk, workers: int | Executor) -> None:
        self.problem, self.first = proof.problem, first
        self._form, self._tie = Form(proof.problem), proof.best(first).tie
        self._lock = threading.Lock()
        self._ways, self._settled_on = ways_to_count(proof, first, workers), False
        self._numbered: Numbering | None = None
        """The way that is being tried. Orders are set up at once, since they may be cheap."""
        if len(self._ways) == 1:
            self._numbered = self._ways[0][1](Clock(None))
        small = self.problem.stops <= tuning.TABLE_STOPS
        self._head = Head(proof, first, alone=small or self.cheap)

    @property
    def cheap(self) -> bool:
        return self._numbered is not None and self._numbered.cheap

    @property
    def found(self) -> int:
        """At least this many are known."""
        return max(self._head.found, self._numbered.found if self._numbered else 0)

    def _settled(self, clock: Clock) -> Numbering:
        with clock.waiting_for(self._lock):
            while self._numbered is None or not self._settled_on:
                name, start = self._ways[0]
                log.info("ties by %s", name)
                self._numbered = self._numbered or start(clock)
                try:
                    self._numbered.finish(clock)
                    self._settled_on = True
                except Unsuited as reason:
                    log.info("%s do not suit: %s", name, reason)
                    self._numbered, self._ways = None, self._ways[1:]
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


class Answers(Protocol):
    """A set of answers, of which `first` is number 0."""

    first: Walk

    @property
    def problem(self) -> Problem: ...
    @property
    def cheap(self) -> bool: ...
    @property
    def found(self) -> int: ...
    def count(self, clock: Clock) -> int: ...
    def walks(self, start: int, clock: Clock) -> Iterator[Walk]: ...
    def holds(self, walk: Walk) -> bool: ...


def first_walks(answers: Answers, most: int, clock: Clock) -> tuple[list[Walk], bool]:
    """As many of the first `most` as there is time for, and whether that is all of them."""
    walks: list[Walk] = []
    try:
        for walk in answers.walks(0, clock):
            if len(walks) == most:
                return walks, False
            walks.append(walk)
    except (OutOfTime, MemoryError):
        return walks, False
    return walks, True
