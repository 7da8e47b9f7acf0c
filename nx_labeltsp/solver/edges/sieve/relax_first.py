"""The edge search on a constrained problem: solve it without its constraints, and work upwards.

The plain optimum is a bound. Above it, one *band* of costs after another is labelled, as for a
ranking, and sifted. The first band with an allowed order holds the optimum and all its ties.
"""

import math
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.array_types import Order
from nx_labeltsp.solver.constraints import Incumbent
from nx_labeltsp.solver.deductions import Deduced
from nx_labeltsp.solver.edges.bounds.pricing import narrowed, price
from nx_labeltsp.solver.edges.bounds.tightening import tighten
from nx_labeltsp.solver.edges.proof.branching import in_two
from nx_labeltsp.solver.edges.proof.search import Search
from nx_labeltsp.solver.edges.ranking.bands import thresholds
from nx_labeltsp.solver.edges.ranking.by_regions import priced_whole
from nx_labeltsp.solver.edges.regions import Region
from nx_labeltsp.solver.edges.ties.resolving import labelled
from nx_labeltsp.solver.instance import Best, tolerance
from nx_labeltsp.solver.protocol import OrderLabels
from nx_labeltsp.solver.runtime.limits import MEMORY_BUDGET, Clock, OutOfTime
from nx_labeltsp.solver.runtime.log import log

from .relaxed import Relaxed
from .sifting import Crowded, Sieve


@dataclass
class _Sifted:
    """The allowed orders up to `high` are in `found`, or else in a region that is still to do."""

    high: float
    slack: float
    regions: list[Region]
    found: list[OrderLabels] = field(default_factory=list)
    work: float = 0.0


class RelaxFirst:
    """A `Searcher`. Unless it is the `favourite`, it begins with little work."""

    def __init__(self, record: Incumbent, known: Deduced, favourite: bool) -> None:
        self._record, self._favourite = record, favourite
        self._allowed = tuning.LONG_TRY if favourite else tuning.SHORT_TRY
        self._relaxed = Relaxed(record.instance, known)
        self._sieve = Sieve(self._relaxed, known)
        self._plain, self._solved = Search(self._relaxed.instance, None), False
        self._out_of_time = False
        self._whole: Region | None = None
        self._band: _Sifted | None = None
        self._reach, self._last_work = tuning.FIRST_REACH, math.inf
        self.work, self.bound = 0.0, -math.inf

    @property
    def hint(self) -> Order | None:
        """The best cycle of the plain problem."""
        return self._plain.best.order and self._relaxed.orders(self._plain.best.order)[0]

    @property
    def next_work(self) -> float:
        band = self._band
        if band is None:
            retry = math.inf if self._out_of_time else min(self._allowed, 4 * self.work)
            return 0.0 if self._solved else retry
        return max(tuning.BAND_GROWTH * band.work, 0 if self._favourite else tuning.LATE_BANDS)

    @property
    def is_hopeless(self) -> bool:
        band, best, least = self._band, self._record.best, self._plain.best.cost
        if self._solved and not self._favourite and self.bound < self._record.bound:
            return True
        if band is None or band.work < tuning.HOPELESS_BAND * (1 if best.order else 10):
            return self._out_of_time
        return band.high - least < tuning.HOPELESS_SHARE * (best.cost - least)

    def improve(self, clock: Clock) -> None:
        record, band = self._record, self._band
        if not self._solved:
            self._solve_plain(clock.share(tuning.PLAIN_SHARE))
            for order in self._relaxed.orders(self._plain.best.order or [0]) if self.hint else ():
                record.offer(order)
            return self._raise_bound(self._plain.bound)
        if band is None or not band.regions:
            band = self._begin(self._next_high(clock), record.best, clock)
        band.high = min(band.high, record.best.tie)
        for labels in self._step(band, clock):
            record.offer(labels.read(labels.dag.cheapest()))
        if not band.regions:
            log.info("sifted the cycles up to %.10g: %s", band.high, record)
            self._raise_bound(math.nextafter(band.high, math.inf))

    def at_hand(self, top: Best) -> bool:
        return self._covers(top) and not (self._band and self._band.regions)

    def within(self, top: Best, clock: Clock) -> list[OrderLabels] | None:
        if not self._solved:
            self._solve_plain(clock)
            return None
        band = self._band if self._band and self._covers(top) else self._begin(top.tie, top, clock)
        band.high = top.tie
        self._step(band, clock)
        return None if band.regions else band.found

    def _raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)
        self._record.raise_bound(bound)

    def _solve_plain(self, clock: Clock) -> None:
        """It cannot be resumed, so each try gets more work than all before it."""
        if self._plain.limit:  # a try ends in silence when time runs out
            clock.check()
        plain, metered = Search(self._relaxed.instance, None), clock.metered(self._allowed)
        plain.best, plain.bound = self._plain.best, self._plain.bound
        with suppress(OutOfTime):
            plain.run(metered, workers=1)
        self._plain, self._solved = plain, plain.limit is None
        self.work += metered.work
        self._out_of_time = plain.limit == "time" and metered.work <= self._allowed
        if metered.work > self._allowed:
            self._allowed *= 4
        log.info("without the constraints: %s", plain)
        if plain.limit == "memory":
            raise MemoryError

    def _slack(self, top: Best, high: float) -> float:
        """A path that is dearer than another by more than this is on no order that is wanted."""
        instance = self._record.instance
        size = abs(high) + 2 * instance.cancelling
        return max(top.tie - top.cost, 0.0) + (
            0 if instance.integral else 4 * tolerance(size, size)
        )

    def _covers(self, top: Best) -> bool:
        band, least = (
            self._band,
            top.tie - (top.cost if self._record.instance.integral else top.better),
        )
        return band is not None and band.high >= top.tie and band.slack >= least

    def _region(self, clock: Clock) -> Region:
        if self._whole is None:
            best, metered = self._plain.best, clock.metered()
            whole = priced_whole(self._relaxed.instance, best, metered)
            self._whole = tighten(whole, best, tuning.AT_THE_ROOT, metered).region
            self.work += metered.work
        return self._whole

    def _next_high(self, clock: Clock) -> float:
        """Labels grow steeply with the edges that a band leaves undecided, so those set its top."""
        band, tie = self._band, self._record.best.tie
        if band is None:
            return min(self._plain.best.tie, tie)
        steep = band.work > tuning.BAND_GROWTH * self._last_work or band.work > tuning.LONG_BAND
        growth = tuning.SLOW_REACH if steep else tuning.QUICK_REACH
        prices, self._last_work = price(self._region(clock), clock), band.work
        highs = prices.bound + np.sort(np.abs(prices.reduced))
        least = int(highs.searchsorted(band.high + self._record.instance.integral)) + 1
        edges = max(self._reach * growth * len(self._relaxed.stop), least)
        self._reach = edges / len(self._relaxed.stop)
        high, later = highs.take([int(edges), int(edges * growth**0.5)], mode="clip").tolist()
        high = max(high, 2 * band.high - prices.bound) if edges >= len(highs) else high
        return tie if tie <= later or high <= band.high else min(high, tie)

    def _begin(self, high: float, top: Best, clock: Clock) -> _Sifted:
        plain = self._plain
        if not self._relaxed.is_siftable:
            raise MemoryError
        if plain.best.order is None or high < plain.best.better:
            regions = []
        elif high <= plain.best.tie and plain.aside is not None and not plain.twins:
            regions = plain.aside[::-1]
        else:
            whole, limits = self._region(clock), self._thresholds(high)
            regions = [narrowed(whole, price(whole, clock, limits.tie - whole.bound), limits)]
        self._band = _Sifted(high, self._slack(top, high), regions)
        return self._band

    def _thresholds(self, high: float) -> Best:
        best = self._plain.best
        return best if high <= best.tie else thresholds(self._relaxed.instance, best, high)

    def _step(self, band: _Sifted, clock: Clock) -> list[OrderLabels]:
        """Sift a region, or else split it. Nothing changes if this is interrupted."""
        if not band.regions:
            return []
        region, top, metered = band.regions[-1], self._thresholds(band.high), clock.metered()
        beam = tuning.SIEVE_BEAM // (tuning.CROWDED_SHARE if region.depth else 1)
        found, parts, sifted = None, [], self._sieve.work
        if bounded := labelled(region, top, [max(beam, 1)], metered):
            region, dag = replace(bounded.region, labels=None), bounded.region.labels
            try:
                if dag is None:
                    raise Crowded
                margin = band.slack if not self._record.instance.integral else 0
                found = self._sieve.sift(region, dag, band.high + margin, band.slack, clock)
            except Crowded:
                log.debug("a region of the band is split")
                bounded = tighten(region, top, tuning.BELOW_THE_ROOT, metered)._replace(best=top)
                parts = in_two(bounded, on_sets=False) if bounded.region.bound <= top.tie else []
                parts = [narrowed(part, bounded.prices, top) for part in parts]
        work = metered.work + self._sieve.work - sifted
        new = [found] if found else []
        if sum(labels.dag.nbytes for labels in band.found) > MEMORY_BUDGET:
            raise MemoryError
        band.regions[-1:], band.found = parts[::-1], band.found + new
        band.work, self.work = band.work + work, self.work + work
        return new
