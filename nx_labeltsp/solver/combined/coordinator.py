"""The searches of a constrained problem take turns, on one best order and one bound.

The search whose own bound is highest gets most of the work. A heuristic between their steps finds
the good orders.
"""

import math
from collections.abc import Callable
from contextlib import ExitStack
from functools import cached_property

from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.array_types import Order
from nx_labeltsp.solver.constraints import Incumbent
from nx_labeltsp.solver.deductions import deduce
from nx_labeltsp.solver.instance import Best
from nx_labeltsp.solver.paths.rounds import Rounds
from nx_labeltsp.solver.protocol import Lister, OrderLabels, Searcher
from nx_labeltsp.solver.ruin_and_recreate import RuinAndRecreate
from nx_labeltsp.solver.runtime.limits import Clock


class Coordinator:
    """`lister` has the turns to itself while it is quick. Only then are the `searches` made.

    They include it. The first of them leads until each has a bound of its own.
    """

    def __init__(
        self, record: Incumbent, lister: Lister, searches: Callable[[], list[Searcher]]
    ) -> None:
        self.record, self.lister, self._make = record, lister, searches
        self._searches: list[Searcher] = []
        self._spent: list[Searcher] = []
        """Those that can go no further with the present task."""
        self._leader: Searcher = lister
        self._top: Best | None = None
        self._hints: list[Order] = []
        self._improved = record.best, 0.0
        """The best order, and the work that had been done when it was found."""

    @property
    def work(self) -> float:
        return sum(search.work for search in self._searches or [self.lister])

    @cached_property
    def _heuristic(self) -> RuinAndRecreate:
        return RuinAndRecreate(self.record)

    def _next(self) -> Searcher:
        if self.lister.is_quick and not self._spent:
            return self.lister
        self._searches = self._searches or self._make()
        if not (left := [search for search in self._searches if search not in self._spent]):
            raise MemoryError
        hopeful = [search for search in left if not search.is_hopeless] or left
        leader = hopeful[0]
        if all(search.bound > -math.inf for search in hopeful):
            leader = max(hopeful, key=lambda search: search.bound)
        useful = [one for one in left if one in hopeful or one.bound >= self.record.bound]
        self._leader, other = (
            leader,
            min(useful, key=lambda search: (search is leader, search.work)),
        )
        due = tuning.LEAD * (other.work + other.next_work) + tuning.HEAD_START
        return other if due < leader.work else leader

    def prove(self, clock: Clock, in_pair: bool = False) -> None:
        """Afterwards the record's best is optimal, or has no order because none is allowed."""
        with ExitStack() as stack:
            exchange = None
            while self.record.is_open or (self.lister.is_quick and not self.work):  # for its ties
                search = self._next()
                if in_pair and not exchange and self.work >= tuning.ALONGSIDE_AFTER:
                    from .second_worker import heuristic_alongside

                    exchange = stack.enter_context(heuristic_alongside(self.record, clock))
                try:
                    search.improve(clock)
                except MemoryError:
                    self._spent.append(search)
                if exchange:
                    exchange(self._if_new(search.hint))
                elif self.record.is_open and not self.lister.is_quick:
                    self._seek(search.hint, clock)

    def _if_new(self, hint: Order | None) -> Order | None:
        if hint is None or hint in self._hints:
            return None
        self._hints = [hint, *self._hints[:3]]
        return hint

    def _seek(self, hint: Order | None, clock: Clock) -> None:
        """The heuristic's share falls while it finds nothing better."""
        work, best = self.work, self.record.best
        if best is not self._improved[0]:
            self._improved = best, work
        if self._leader.bound == -math.inf and work < tuning.HEURISTIC_AFTER:
            return
        fresh = min(work, 2 * self._improved[1] + tuning.HEURISTIC_PATIENCE)
        due = max(tuning.HEURISTIC_SHARE * fresh, tuning.LEAST_HEURISTIC_SHARE * work)
        due = due if self._leader.bound > -math.inf else tuning.EARLY_HEURISTIC_SHARE * work
        due = (due if best.order else work) - self._heuristic.work
        repaired_before = bool(self._hints)
        if hint := self._if_new(hint):
            due = due if repaired_before else max(due, tuning.FIRST_REPAIR * len(hint) ** 2)
            self._heuristic.run(int(max(due, 1)), clock, hint)
        elif due > tuning.SHORTEST_RUN * work:
            self._heuristic.run(int(due) + 1, clock)

    def at_hand(self, top: Best) -> bool:
        return any(search.at_hand(top) for search in self._searches or [self.lister])

    def within(self, top: Best, clock: Clock, work: float = math.inf) -> list[OrderLabels] | None:
        """As a search's, but step after step. None if that takes more than so much work."""
        if top != self._top:
            self._top, self._spent = top, []
        work += self.work
        while self.work <= work:
            ready = (one for one in self._searches or [self.lister] if one.at_hand(top))
            search = next(ready, None) or self._next()
            try:
                if (found := search.within(top, clock)) is not None:
                    return found
            except MemoryError:
                self._spent.append(search)
        return None


def serving_all(record: Incumbent, clock: Clock) -> Coordinator:
    """Paths from home are strong where the constraints leave few orders, and edges elsewhere.

    Raises `Conflict` where a few stops show that no order is allowed.
    """
    known, instance = deduce(record.instance.given, clock), record.instance
    paths = Rounds(record, known, clock)

    def searches() -> list[Searcher]:
        from nx_labeltsp.solver.edges.sieve.relax_first import RelaxFirst

        if instance.stops < 4 or not instance.cost[known.usable].any():
            return [paths]
        if known.before.sum() > tuning.MANY_ORDERED * instance.stops**2 / 2:
            return [paths, RelaxFirst(record, known, favourite=False)]
        return [RelaxFirst(record, known, favourite=True), paths]

    return Coordinator(record, paths, searches)
