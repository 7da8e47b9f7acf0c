"""The serial start of the search: a good cycle, a first bound, and the edges worth keeping."""

from dataclasses import replace
from typing import Protocol

import numpy as np

from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.bounds.assignment import Assignment, assign
from nx_labeltsp.solver.bounds.pricing import Prices, narrowed, price
from nx_labeltsp.solver.bounds.tightening import tighten
from nx_labeltsp.solver.bounds.trees import priced_by_trees, tree_bounds
from nx_labeltsp.solver.instance import Best, Instance
from nx_labeltsp.solver.regions import BASIC, Duals, Region
from nx_labeltsp.solver.runtime.limits import Clock
from nx_labeltsp.solver.runtime.log import log, phase
from nx_labeltsp.solver.tours.scout import Scout
from nx_labeltsp.solver.twins import Groups

from .examining import examine, label


class Record(Protocol):
    """Where results go as soon as they are found, since the clock may run out at any moment."""

    instance: Instance
    best: Best
    bound: float
    beyond_assignment: bool
    twins: Groups

    def raise_bound(self, bound: float) -> None: ...


class Root:
    region: Region
    """It holds every cycle that can tie with the best."""

    def __init__(self, record: Record, clock: Clock) -> None:
        self._record, self._instance = record, record.instance
        self._assignment: Assignment | None = None
        if not self._instance.symmetric:
            self._assignment = assign(self._instance.cost, clock)
            record.raise_bound(self._assignment.bound)
            record.beyond_assignment = True
        self._scout = Scout(self._instance, record.best, clock)

    def breed(self, cycles: int, clock: Clock) -> None:
        self._record.best = self._scout.breed(cycles, self._record.best, clock, tuning.TOUR_SHARE)

    def _kick(self, kicks: int, clock: Clock) -> None:
        self._record.best = self._scout.kick(
            kicks, self._record.best, clock.share(tuning.TOUR_SHARE)
        )

    def regions(self, clock: Clock) -> list[Region]:
        """Regions that hold every cycle that can tie with the best. Each stage may be the last."""
        record, instance = self._record, self._instance
        by_trees = instance.symmetric and instance.stops <= tuning.MOST_BY_TREES
        stages = {
            "first tour": self._start,
            **({"spanning trees": self._by_trees} if by_trees else {}),
            "subtour cuts": self._cut_subtours,
            "first labels": self._label,
            "parity cuts": self._cut_by_parity,
        }
        for name, stage in stages.items():
            with phase(name):
                stage(clock)
            record.raise_bound(self.region.bound)
            self._report()
            if self.region.bound > record.best.better:
                return [self.region]
        with phase("further cuts and labels"):
            parts, record.best = examine(self.region, record.best, clock, record.raise_bound)
        self._report()
        return parts

    def _report(self) -> None:
        record, edges = self._record, len(self.region.u)
        log.info(
            "best %.10g, root bound %.10g, %d edges left", record.best.cost, record.bound, edges
        )

    def _start(self, clock: Clock) -> None:
        record, stops = self._record, self._instance.stops
        if self._assignment is not None:
            record.best = self._scout.patch(self._assignment.after, record.best, clock)
            if stops > tuning.MOST_KICKED and record.best.cost - record.bound > tuning.LOOSE * abs(
                record.bound
            ):
                record.best = self._scout.orient(
                    tuning.SMALL_BROOD, record.best, clock, tuning.TOUR_SHARE
                )
        if record.bound <= record.best.better:
            self._kick(stops // 2, clock)
        if stops >= tuning.LARGE and record.bound <= record.best.better:
            self._without_the_lp(clock)
        self.region = self._first_region(clock)

    def _without_the_lp(self, clock: Clock) -> None:
        record, instance = self._record, self._instance
        if record.best.order:
            cost = (
                instance.cost if instance.symmetric else np.minimum(instance.cost, instance.cost.T)
            )
            for bound in tree_bounds(cost, self._scout.near.after, record.best.cost, clock):
                record.raise_bound(bound)
            del cost
        cycles = tuning.SMALL_BROOD
        while record.bound <= record.best.better:
            in_vain = clock.remaining < tuning.LP_SECONDS * instance.stops**2
            if cycles > tuning.BROOD and not in_vain:
                break
            clock.check()
            record.best = self._scout.breed(cycles, record.best, clock, 1.0)
            cycles = min(3 * cycles, tuning.LARGE_BROOD)

    def _by_trees(self, clock: Clock) -> None:
        """On a small symmetric graph, spanning trees give nearly the LP's prices, far sooner."""
        record, instance = self._record, self._instance
        if not record.best.order:
            return
        whole, self.region = self.region, priced_by_trees(self.region, instance.cost, record.best)
        prices = price(self.region, clock)
        if prices.bound <= record.best.better:
            self._favour(prices, clock)
            self._kick(instance.stops, clock)
        self._narrow(prices)
        if self.region.bound <= record.best.better:
            self._label(clock)
        record.raise_bound(self.region.bound)
        if self.region.bound <= record.best.better:
            self.region = whole  # an LP would be slowed by so many cuts

    def _cut_subtours(self, clock: Clock) -> None:
        stops, prices = self._instance.stops, self._tighten(tuning.SUBTOURS_ONLY, clock)
        self._record.beyond_assignment = True
        if self.region.bound <= self._record.best.better:
            self._favour(prices, clock)
            if stops <= tuning.MOST_KICKED:
                self._kick(stops + stops**2 // 50, clock)
            if stops > tuning.MOST_KICKED or not self._worth_a_beam(prices):
                self.breed(tuning.SMALL_BROOD, clock)
        self._narrow(prices)

    def _label(self, clock: Clock) -> None:
        record, prices = self._record, price(self.region, clock)
        if self._worth_a_beam(prices):
            self.region, record.best = label(
                self.region, prices, record.best, tuning.FIRST_BEAM, True, clock
            )

    def _cut_by_parity(self, clock: Clock) -> None:
        prices = self._tighten(tuning.FIRST_PARITY, clock)
        if self.region.bound <= self._record.best.better:
            self._favour(prices, clock)
            if self._undecided(prices) > tuning.LABEL_READY:
                self.breed(tuning.BROOD, clock)
        self._narrow(prices)

    def _tighten(self, effort: tuning.Effort, clock: Clock) -> Prices:
        record = self._record
        self.region, prices, record.best, _ = tighten(
            self.region, record.best, effort, clock, record.raise_bound
        )
        return prices

    def _undecided(self, prices: Prices) -> float:
        return prices.undecided(self.region, self._record.best)

    def _worth_a_beam(self, prices: Prices) -> bool:
        few = self._instance.stops <= tuning.FEW_STOPS
        return self._undecided(prices) <= (tuning.WORTH_LABELS if few else tuning.WORTH_A_BEAM)

    def _narrow(self, prices: Prices) -> None:
        if self.region.bound <= self._record.best.tie:
            self.region = narrowed(self.region, prices, self._record.best)

    def _first_region(self, clock: Clock) -> Region:
        """Less the edges that are plainly too dear, and with near neighbours in the LP."""
        clock.check()
        region = Region.whole(self._instance, self._record.twins)
        if (found := self._assignment) is not None:
            prices = np.append(found.leaving, found.entering)
            region = replace(region, duals=Duals(prices, region.duals.cuts))
        clock.check()
        region = narrowed(region, price(region, clock), self._record.best)
        clock.check()
        region = region.seeded(self._scout.near.steps(self._scout.order))
        return replace(region, bound=max(region.bound, self._record.bound))

    def _favour(self, prices: Prices, clock: Clock) -> None:
        """Reduced costs, unlike distances, see the edges that join clusters and which way to go."""
        region, stops = self.region, self._instance.stops
        score, head = np.full((stops, stops), np.inf), region.v - region.shape.entry
        used = np.minimum(prices.reduced, 0) - prices.slack(self._record.best)
        score[region.u, head] = np.where(region.columns >= BASIC, used, prices.reduced)
        if self._instance.symmetric:
            score[head, region.u] = score[region.u, head]
        self._scout.favour(score, clock)
