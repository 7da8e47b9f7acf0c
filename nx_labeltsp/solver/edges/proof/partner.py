"""A second worker at the root: a thread that breeds and labels while the first one adds cuts.

Kernels and HiGHS release the GIL. The threads share only regions and cycles, which never change.
"""

import threading
from concurrent import futures
from contextlib import suppress

from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.edges.bounds.pricing import narrowed, price, step_scores
from nx_labeltsp.solver.edges.regions import Region
from nx_labeltsp.solver.edges.tours.scout import Scout
from nx_labeltsp.solver.instance import Best, Record
from nx_labeltsp.solver.runtime.limits import Clock, OutOfTime

from .examining import label


class Overtaken(Exception):
    """The partner has ended the proof."""


class Partner:
    """A context. On leaving it the thread has ended, and the record has all that it found."""

    def __init__(self, record: Record, clock: Clock) -> None:
        self._record, self._own, self._outer = record, Record(record.instance), clock
        self._own.best = record.best
        self.clock = Clock(clock.remaining, self._tick)
        """For the first worker. It raises `Overtaken`."""
        self.closed: Region | None = None
        """The root's region, once it is known to hold no better cycle."""
        self._latest: Region | None = None
        self._best, self._leaving = record.best, False
        self._posted, self._bred = threading.Event(), threading.Event()

    def __enter__(self) -> "Partner":
        self._thread = futures.ThreadPoolExecutor(1)
        self._job = self._thread.submit(self._work)
        return self

    def __exit__(self, *error: object) -> None:
        self._leaving = True
        self._posted.set()
        self._thread.shutdown()
        self._record.best = self._record.best.or_better(self._own.best)
        self._record.raise_bound(self._own.bound)
        self._job.result()

    def exchange(self, region: Region, best: Best) -> Best:
        """Hand over the root's region with its newest prices. Returns the best cycle of both."""
        self._latest, self._best = region, best
        self._posted.set()
        return best.or_better(self._own.best)

    def first_brood(self) -> Best:
        """Wait for it, after the first exchange."""
        while not self._bred.wait(0.02) and not self._job.done():
            self.clock.check()
        return self._own.best

    def _tick(self) -> None:
        self._outer.running()
        if self.closed is not None:
            raise Overtaken

    def _check_if_wanted(self) -> None:
        if self._leaving:
            raise OutOfTime

    def _work(self) -> None:
        own, clock = self._own, Clock(self._outer.remaining, self._check_if_wanted)
        scout, turn = None, 0
        with suppress(OutOfTime, MemoryError):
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
