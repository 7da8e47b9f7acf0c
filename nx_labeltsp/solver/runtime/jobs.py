"""Long jobs written as generators, so that running out of time loses none of their work."""

import math
from collections.abc import Callable, Generator
from typing import Generic, TypeVar

from .limits import Clock

T = TypeVar("T")

Steps = Generator[int, None, T]
"""Yields the work done wherever it can pause, and returns a T. Work is counted in labels."""


class TooMuchWork(Exception):
    """A job has used up its budget."""


class Job(Generic[T]):
    def __init__(self, start: Callable[[], Steps[T]], budget: float) -> None:
        self._start, self._budget = start, budget
        self._steps: Steps[T] | None = None
        self._results: list[T] = []
        self.work = 0

    def finish(self, clock: Clock) -> T:
        """Goes on from where time ran out. Ctrl-C ends a generator, so then it starts again."""
        while not self._results:
            clock.check()
            if self.work > self._budget:
                raise TooMuchWork
            steps, self._steps = self._steps, None
            if steps is None:
                steps, self.work = self._start(), 0
            try:
                self.work += next(steps)
                self._steps = steps
            except StopIteration as end:
                self._results.append(end.value)
        return self._results[0]


def finished(steps: Steps[T], clock: Clock) -> T:
    """For a job that is not worth taking up again."""
    return Job(lambda: steps, math.inf).finish(clock)
