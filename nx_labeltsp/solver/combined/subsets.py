"""Choosing stops: branch-and-cut finds the served sets, and each is a problem of its own."""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.array_types import FlagRows, Ints, Order
from nx_labeltsp.solver.constraints import Constrained, Constraints, Incumbent
from nx_labeltsp.solver.dag import Dag
from nx_labeltsp.solver.deductions import Conflict
from nx_labeltsp.solver.edges.choosing.served_sets import ServedSets
from nx_labeltsp.solver.instance import Best
from nx_labeltsp.solver.paths.skipping import Skipping, suits
from nx_labeltsp.solver.protocol import OrderLabels, Searcher
from nx_labeltsp.solver.runtime.limits import MEMORY_BUDGET, Clock

from .coordinator import Coordinator, serving_all


def _fees_and_room(whole: Constrained, rows: Ints) -> tuple[float, float]:
    """What every order of these stops pays alike; and the most that its weights may add up to."""
    given, tolls = whole.given, whole.tolls
    fees, lost = (np.delete(own, given.group[rows]).tolist() for own in (given.fee, given.load_fee))
    if tolls is not None:
        (fees if tolls.in_cost else lost).extend(tolls.of_stops[rows].tolist())
    room = given.capacity - math.fsum(lost)
    if tolls is not None and not tolls.in_cost:  # the weights are no part of the load
        room = math.inf if room >= 0 else -math.inf
    return math.fsum(fees), room


def _pairs_of_ends(steps: FlagRows) -> list[list[int]]:
    """If only one stop can be first or last, as on an open path. They spare labels a dead end."""
    pairs = []
    for end, way in (steps[0], 1), (steps[:, 0], -1):
        only = end.nonzero()[0].tolist() if end.sum() == 1 else []
        pairs += [[a, b][::way] for a in only for b in range(1, len(steps)) if b != a]
    return pairs


class Subset:
    """The problem of serving exactly these stops.

    Its costs leave out the `fees` for the rest, and may add up to at most `most`.
    """

    def __init__(self, whole: Constrained, stops: Ints) -> None:
        given = whole.given
        self.rows = rows = stops[np.argsort(given.group[stops] > 0, kind="stable")]
        self._by_load = bool(whole.tolls and whole.tolls.in_cost)
        """Every order of these stops costs the same, so its load is what is made least."""
        self.fees, self.most = _fees_and_room(whole, rows)
        row, block = np.full(whole.stops + 1, -1), np.ix_(rows, rows)
        row[rows] = np.arange(len(rows))
        steps = given.cost[block] < np.inf
        np.fill_diagonal(steps, steps[0, 0] and len(rows) == 1)
        cost = np.where(steps, (given.load if self._by_load else given.cost)[block], np.inf)
        pairs = [[a, b] for a, b in row[given.pairs].tolist() if b >= 0 and a != 0]
        if any(a < 0 or b == 0 for a, b in pairs):
            self.most, pairs = -math.inf, []
        pairs += [[1, 2]] * (whole.symmetric and len(rows) > 2)  # see `Constrained.oriented`
        pairs += _pairs_of_ends(steps)
        part = Constraints.none(cost)._replace(
            travel=np.where(steps, given.travel[block], np.inf),
            earliest=given.earliest[rows],
            latest=given.latest[rows],
            pauses=given.pauses[rows],
            pairs=np.array(pairs, np.int64).reshape(-1, 2),
            partners=row[given.partners[rows]],
        )
        self.instance = Constrained(cost, False, whole.integral and not self._by_load, part)

    def searches(self, most: float, clock: Clock) -> Coordinator | None:
        """For its orders of at most this cost, fees included. None if there plainly is none."""
        most -= self.fees
        most = min(self.most, (math.inf if most >= 0 else -math.inf) if self._by_load else most)
        with suppress(Conflict):
            steps = np.isfinite(self.instance.cost)
            if (steps.any(0) & steps.any(1)).all() and self.instance.first_bound() <= most:
                return serving_all(Incumbent(self.instance, most), clock)
        return None

    def top(self, whole: Best) -> Best:
        costs = whole.cost, whole.tie, whole.better
        return Best(None, *(min(cost - self.fees, self.most) for cost in costs))

    def order(self, own: Order) -> Order:
        return self.rows[own].tolist()

    def labels(self, own: list[OrderLabels], top: Best, clock: Clock) -> list[OrderLabels]:
        """The budget is applied before the fees are added, whose rounding would blur it."""

        def read(labels: OrderLabels, choices: Any) -> Order:
            return self.order(labels.read(choices))

        def with_fees(dag: Dag) -> Dag:
            *layers, last = dag.layers
            return Dag([*layers, last._replace(cost=last.cost + self.fees)])

        dags = (one.dag.within(top.tie, clock) if self.most < math.inf else one.dag for one in own)
        kept = zip(dags, own, strict=True)
        return [OrderLabels(with_fees(dag), partial(read, one)) for dag, one in kept if dag]


class BySets:
    """A `Lister`."""

    is_quick, next_work, is_hopeless = False, 0.0, False

    def __init__(self, record: Incumbent) -> None:
        self._record, self._sets = record, ServedSets(record, self._settle)
        self._inner = 0.0
        self.bound = -math.inf
        self._top: Best | None = None
        self._found: dict[bytes, list[OrderLabels]] = {}
        """For each set that is done."""
        self._nbytes, self._complete = 0, False
        self._coming: tuple[Clock, Iterator[Ints]] | None = None

    @property
    def work(self) -> float:
        return self._sets.work + self._inner

    @property
    def hint(self) -> Order | None:
        return self._sets.hint

    def improve(self, clock: Clock) -> None:
        self._sets.improve(clock)
        self.bound = self._sets.bound

    def _settle(self, stops: Ints, clock: Clock) -> None:
        part = Subset(self._record.instance, stops)
        if searches := part.searches(self._record.best.better, clock):
            try:
                searches.prove(clock)
            finally:
                self._inner += searches.work
                if searches.record.best.order:
                    self._record.offer(part.order(searches.record.best.order))
        self._inner += 1000

    def at_hand(self, top: Best) -> bool:
        return self._complete and top == self._top

    def _served(self, top: Best, clock: Clock) -> Iterator[Ints]:
        """The best order's set comes first, since it is known."""
        first = np.sort(top.order or [])
        yield first
        yield from (
            one for one in self._sets.within(top.tie, clock) if not np.array_equal(one, first)
        )

    def within(self, top: Best, clock: Clock) -> list[OrderLabels] | None:
        if top != self._top:
            self._top, self._found, self._coming = top, {}, None
            self._nbytes, self._complete = 0, False
        if self._nbytes > MEMORY_BUDGET:
            raise MemoryError
        coming, self._coming = self._coming, None  # if this is interrupted, the sets begin again
        sets = coming[1] if coming and coming[0] is clock else self._served(top, clock)
        new = (stops for stops in sets if stops.tobytes() not in self._found)
        if self._complete or (stops := next(new, None)) is None:
            self._complete = True
            return self._so_far()
        part, found = Subset(self._record.instance, stops), []
        if searches := part.searches(top.tie, clock):
            found = part.labels(searches.within(own := part.top(top), clock) or [], own, clock)
        self._inner += 1000 + (searches.work if searches else 0)
        self._found[stops.tobytes()], self._coming = found, (clock, sets)
        self._nbytes += sum(labels.dag.nbytes for labels in found)
        return None

    def _so_far(self) -> list[OrderLabels]:
        return [labels for found in self._found.values() for labels in found]

    def some(self, top: Best, clock: Clock) -> list[OrderLabels]:
        return self._so_far() if top == self._top else []

    def each(self, top: Best, clock: Clock) -> Iterator[Order]:
        for stops in self._served(top, clock):
            part = Subset(self._record.instance, stops)
            if searches := part.searches(top.tie, clock):
                yield from map(part.order, searches.lister.each(part.top(top), clock))


def choosing(record: Incumbent) -> Coordinator:
    sets = BySets(record)
    given, searches = record.instance.given, list[Searcher]([sets])
    if suits(given):
        many = np.isfinite(given.latest).mean() > tuning.MANY_TIMED
        searches.insert(not many, Skipping(record))
    return Coordinator(record, sets, lambda: searches)
