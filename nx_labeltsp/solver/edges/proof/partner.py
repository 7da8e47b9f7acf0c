"""A second worker at the root: a thread that breeds and labels while the first one adds cuts.

The threads share only regions and cycles, which never change.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.edges.bounds.pricing import narrowed, price, step_scores
from nx_labeltsp.solver.edges.regions import Region
from nx_labeltsp.solver.edges.tours.scout import Scout
from nx_labeltsp.solver.instance import Best, Record
from nx_labeltsp.solver.runtime.limits import Clock
from nx_labeltsp.solver.runtime.threads import alongside

from .examining import label


class Overtaken(Exception):
    """The partner has ended the proof."""


class Partner:
    def __init__(self, record: Record, clock: Clock) -> None:
        self._record, self._own, self._outer = record, Record(record.instance), clock
        self._own.best = record.best
        self.clock = Clock(clock.remaining, self._tick)
        """For the first worker. It raises `Overtaken`."""
        self.closed: Region | None = None
        """The root's region, once it is known to hold no better cycle."""
        self._latest: Region | None = None
        self._best = record.best
        self._posted, self._bred = threading.Event(), threading.Event()

    @contextmanager
    def working(self) -> Iterator[None]:
        """Afterwards the thread has ended, and the record has all that it found."""
        try:
            with (
                alongside(self._work, self._outer, self._posted) as self._ended,
                suppress(Overtaken),
            ):
                yield
        finally:
            self._record.best = self._record.best.or_better(self._own.best)
            self._record.raise_bound(self._own.bound)

    def exchange(self, region: Region, best: Best) -> Best:
        """Hand over the root's region with its newest prices. Returns the best cycle of both."""
        self._latest, self._best = region, best
        self._posted.set()
        return best.or_better(self._own.best)

    def first_brood(self) -> Best:
        """Wait for it, after the first exchange."""
        while not self._bred.wait(0.02) and not self._ended.is_set():
            self.clock.check()
        return self._own.best

    def _tick(self) -> None:
        self._outer.running()
        if self.closed is not None:
            raise Overtaken

    def _work(self, clock: Clock) -> None:
        own, scout, turn = self._own, None, 0
        while self.closed is None and self._posted.wait():
            self._posted.clear()
            clock.check()
            assert self._latest is not None
            region, own.best = self._latest, own.best.or_better(self._best)
            prices = price(region, clock)
            if prices.bound <= own.best.better:
                near = prices.undecided(region, own.best) <= tuning.WORTH_LABELS
                if (turn in tuning.PARTNER_BREEDS_AFTER) if near else (scout is None):
                    scout = scout or Scout(own, clock)
                    scout.favour(step_scores(region, prices, own.best), clock)
                    scout.breed(tuning.BROOD, clock)
                    turn += near
                elif near:
                    self._label(narrowed(region, prices, own.best), clock)
                    turn += 1
            self._bred.set()

    def _label(self, region: Region, clock: Clock) -> None:
        own, prices = self._own, price(region, clock)
        region, own.best = label(region, prices, own.best, clock)
        own.raise_bound(region.bound)
        if region.bound > own.best.better:
            self.closed = region
