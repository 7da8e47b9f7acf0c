"""The two things that a run may use up: time and memory."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

MEMORY_BUDGET = 2 * 2**30
"""Bytes for each of the things that can grow: the table, the regions, the kept labels."""

WORK_PER_CHECK = 500
"""Microseconds between two checks of the clock, as is usual in the edge search."""


class OutOfTime(Exception):
    """The clock ran out. Whoever holds the state of the run catches this."""


class Clock:
    """A deadline that long loops check. `tick` is called at each check, to show progress."""

    def __init__(self, seconds: float | None, tick: Callable[[], None] | None = None) -> None:
        self._tick = tick
        self.restart(seconds)

    def restart(self, seconds: float | None) -> None:
        self._deadline = time.monotonic() + (math.inf if seconds is None else seconds)

    @property
    def remaining(self) -> float:
        return self._deadline - time.monotonic()

    def running(self, grace: float = 0.0) -> bool:
        if self._tick is not None:
            self._tick()
        return self.remaining + grace > 0

    def check(self, grace: float = 0.0) -> None:
        if not self.running(grace):
            raise OutOfTime

    def share(self, fraction: float) -> "Clock":
        """A clock for a phase that may take only this much of what remains."""
        return Clock(self.remaining * fraction, self._tick)

    def charge(self, work: float) -> None:
        """For work between checks that is far more than usual: see `MeteredClock`."""

    def metered(self, most: float = math.inf) -> "MeteredClock":
        return MeteredClock(self.remaining, self._tick, most)

    def reserve(self, seconds: float) -> None:
        """Hold back time for work that must follow the search."""
        self._deadline -= seconds

    @contextmanager
    def waiting_for(self, lock: "threading.Lock") -> Iterator[None]:
        """Hold a lock, unless time runs out while another thread has it."""
        while not lock.acquire(timeout=0.1):
            self.check()
        try:
            yield
        finally:
            lock.release()


class MeteredClock(Clock):
    """Counts work, in about microseconds and the same in every run, by its checks and charges.

    A check after more than `most` raises OutOfTime.
    """

    def __init__(self, seconds: float, tick: Callable[[], None] | None, most: float) -> None:
        def count() -> None:
            self.work += WORK_PER_CHECK
            if self.work > most:
                raise OutOfTime
            if tick is not None:
                tick()

        super().__init__(seconds, count)
        self.work = 0.0

    def charge(self, work: float) -> None:
        self.work += work
