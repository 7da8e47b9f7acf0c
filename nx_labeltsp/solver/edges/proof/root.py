"""The root: a good cycle, a first bound, and the edges worth keeping, before any branching."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.edges.bounds.assignment import assign
from nx_labeltsp.solver.edges.bounds.pricing import Prices, narrowed, price, step_scores
from nx_labeltsp.solver.edges.bounds.sparse import bound_sparsely
from nx_labeltsp.solver.edges.bounds.tightening import Exchange, tighten
from nx_labeltsp.solver.edges.bounds.trees import priced_by_trees
from nx_labeltsp.solver.edges.regions import ABSENT, Duals, Region
from nx_labeltsp.solver.edges.tours.scout import Scout
from nx_labeltsp.solver.instance import Best, Record
from nx_labeltsp.solver.runtime.limits import Clock
from nx_labeltsp.solver.runtime.log import log, phase
from nx_labeltsp.solver.twins import Groups

from .examining import examine, label
from .partner import Partner


class Root:
    region: Region
    """It holds every cycle that can tie with the best."""

    def __init__(self, record: Record, twins: Groups, clock: Clock) -> None:
        self._record, self._instance, self._twins = record, record.instance, twins
        self._clock, self._stops = clock, record.instance.stops
        self.scout = Scout(record, clock)
        self._partner: Partner | None = None
        self._exchange: Exchange | None = None
        self._latest: Region | None = None
        self._pricings = 0

    def regions(self, in_pair: bool = False) -> list[Region]:
        """Regions that hold every cycle that can tie with the best. Two threads may seek them."""
        if not in_pair or self._stops * (2 - self._instance.symmetric) < tuning.PARTNER_NODES:
            return self._by_stages()
        self._partner = partner = Partner(self._record, self._clock)
        with partner.working():
            self._clock = partner.clock
            regions = self._by_stages()
        if partner.closed is None:
            return regions
        log.info("%s, by the second worker", self._record)
        return [partner.closed]

    def _by_stages(self) -> list[Region]:
        """Each may be the last."""
        record = self._record
        by_trees = self._instance.symmetric and self._stops <= tuning.MOST_BY_TREES
        stages = {
            "first tour": self._start,
            **({"spanning trees": self._by_trees} if by_trees else {}),
            "subtour cuts": self._cut_subtours,
            "parity cuts": self._cut_by_parity,
        }
        for name, stage in stages.items():
            with phase(name):
                stage()
            record.raise_bound(self.region.bound)
            log.info("%s, with %d edges between stops left", record, len(self.region.u))
            if not self._is_open:
                return [self.region]
        self._exchange = self._exchange or self._breed_at_times
        with phase("further cuts and labels"):
            alone = self._partner is None
            parts, record.best = examine(
                self.region, record.best, self._clock, *self._listeners, alone
            )
        log.info("%s, at the root", record)
        return parts

    @property
    def _is_open(self) -> bool:
        return self.region.bound <= self._record.best.better

    @property
    def _listeners(self) -> tuple[Callable[[float], None], Exchange | None]:
        return self._record.raise_bound, self._exchange

    def _breed_at_times(self, priced: Region, best: Best) -> Best:
        """An `Exchange` with no partner. A long root may mean that the best cycle is poor."""
        self._latest, self._record.best, self._pricings = priced, best, self._pricings + 1
        if self._pricings in tuning.ROOT_BREEDS_AFTER:
            self.breed(tuning.BROOD, self._clock)
        return self._record.best

    def breed(self, cycles: int, clock: Clock) -> None:
        """By the newest prices."""
        region = self._latest or self.region
        self.scout.favour(step_scores(region, price(region, clock), self._record.best), clock)
        self.scout.breed(cycles, clock)

    def _start(self) -> None:
        """The first region lacks the edges that are plainly too dear."""
        record, instance, clock, found = self._record, self._instance, self._clock, None
        if not instance.symmetric:
            record.raise_bound((found := assign(instance.cost, clock)).bound)
            record.beyond_assignment = True
            self.scout.patch(found.after, clock)
            loose = record.best.cost - record.bound > tuning.LOOSE * abs(record.bound)
            if loose and self._stops > tuning.MOST_KICKED:
                self.scout.orient(clock)
        if record.is_open:
            self.scout.kick(self._stops // 10, clock)
        large = self._stops >= tuning.LARGE and record.is_open
        sparse = self._without_all_edges() if large else None
        clock.check()
        region = Region.whole(instance, self._twins)
        if found is not None:
            prices = np.append(found.leaving, found.entering)
            region = replace(region, duals=Duals(prices, region.duals.cuts))
        elif sparse is not None:
            region = replace(region, cuts=sparse.cuts, duals=sparse.duals)
        clock.check()
        region = narrowed(region, price(region, clock), record.best)
        clock.check()
        region = region.seeded(self.scout.near.steps(self.scout.order))
        self.region = replace(region, bound=max(region.bound, record.bound))

    def _without_all_edges(self) -> Region | None:
        """A bound and good cycles, for as long as it takes if no proof could begin in time.

        Returns the region of the LP on a few edges. With symmetric costs, its cuts and prices are
        a good start.
        """
        record, cost, clock, region = self._record, self._instance.cost, self._clock, None
        if record.best.order:
            cost = cost if self._instance.symmetric else np.minimum(cost, cost.T)
            near, share = self.scout.near.after, clock.share(tuning.BOUND_SHARE)
            with phase("a bound from few edges"):
                region = bound_sparsely(cost, near, record.best.order, share, record.raise_bound)
            del cost
            if region and self._instance.symmetric:
                record.beyond_assignment = True
                self.scout.favour(step_scores(region, price(region, clock), record.best), clock)
        cycles, lp_seconds = tuning.SMALL_BROOD, tuning.LP_SECONDS * self._stops**2
        while record.is_open and (cycles == tuning.SMALL_BROOD or clock.remaining < lp_seconds):
            clock.check()
            self.scout.breed(cycles, clock, share=1.0)
            cycles = min(3 * cycles, tuning.LARGE_BROOD)
        return region

    def _by_trees(self) -> None:
        """On a small symmetric graph, spanning trees give nearly the LP's prices, far sooner.

        If those fall short, the LP starts with the dearer half of their cuts. All would slow it.
        """
        record, first = self._record, self.region
        if not record.best.order:
            return
        self.region = priced_by_trees(first, self._instance.cost, record.best)
        if self._favour(prices := price(self.region, self._clock)):
            self.scout.kick(self._stops**2 // 200, self._clock)
        self._label(prices)
        if self._is_open:
            region = self.region
            dear = region.duals.cuts.argsort().argsort() >= len(region.cuts) // 2
            cuts = region.cuts.take(dear & (region.cuts.lengths > 2))
            duals = Duals(first.duals.nodes, np.zeros(len(cuts)))
            absent = np.full_like(region.columns, ABSENT)
            region = replace(region, cuts=cuts, duals=duals, columns=absent)
            self.region = region.seeded(self.scout.near.steps(self.scout.order))

    def _cut_subtours(self) -> None:
        stops, prices = self._stops, self._tighten(tuning.SUBTOURS_ONLY)
        self._record.beyond_assignment = True
        self._exchange = self._partner.exchange if self._partner else None
        small = stops <= tuning.MOST_BY_SMALL_BROOD
        if self._partner and self._is_open and not small:  # cut while it breeds
            self._partner.exchange(self.region, self._record.best)
            self._tighten(tuning.FIRST_PARITY)
            self._record.best = self._record.best.or_better(self._partner.first_brood())
            self._narrow(price(self.region, self._clock))
            return
        if self._favour(prices):
            if stops <= tuning.MOST_KICKED:
                self.scout.kick(stops // 2, self._clock)
            if stops > tuning.MOST_KICKED or not self._worth_a_beam(prices):
                self.scout.breed(tuning.SMALL_BROOD if small else tuning.BROOD, self._clock)
        self._label(prices)

    def _cut_by_parity(self) -> None:
        prices, record = self._tighten(tuning.FIRST_PARITY), self._record
        undecided = prices.undecided(self.region, record.best)
        if self._favour(prices) and undecided > tuning.LABEL_READY:
            far = self._stops > tuning.MOST_BY_SMALL_BROOD and undecided > tuning.FAR_FROM_LABELS
            self.scout.breed(tuning.LARGE_BROOD if far else tuning.BROOD, self._clock)
        self._narrow(prices)

    def _tighten(self, effort: tuning.Effort) -> Prices:
        record = self._record
        bounded = tighten(self.region, record.best, effort, self._clock, *self._listeners)
        self.region, record.best = bounded.region, bounded.best
        return bounded.prices

    def _worth_a_beam(self, prices: Prices) -> bool:
        most = tuning.WORTH_LABELS if self._stops <= tuning.FEW_STOPS else tuning.WORTH_A_BEAM
        return prices.undecided(self.region, self._record.best) <= most

    def _narrow(self, prices: Prices) -> None:
        if self.region.bound <= self._record.best.tie:
            self.region = narrowed(self.region, prices, self._record.best)

    def _label(self, prices: Prices) -> None:
        """Narrow the region, and then try a beam of labels if few edges are undecided."""
        self._narrow(prices)
        record, clock = self._record, self._clock
        if self._is_open and self._worth_a_beam(prices := price(self.region, clock)):
            self.region, record.best = label(self.region, prices, record.best, clock, early=True)

    def _favour(self, prices: Prices) -> bool:
        """Steer the scout, unless no better cycle is left; True if it was."""
        if is_open := max(self.region.bound, prices.bound) <= self._record.best.better:
            self.scout.favour(step_scores(self.region, prices, self._record.best), self._clock)
        return is_open
