"""The few steps at each stop that are worth trying."""

from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import FlagRows, FloatRows, Floats, IntRows, Order
from nx_labeltsp.solver.native.kernels import kernel
from nx_labeltsp.solver.runtime.limits import Clock

ROWS_PER_CHECK = 256


class Neighbours(NamedTuple):
    """For each stop, those that are good to come from and to go on to, the best first."""

    before: IntRows
    after: IntRows

    @classmethod
    def by(cls, score: FloatRows, symmetric: bool, count: int, clock: Clock) -> "Neighbours":
        after = _least(score, False, count, clock)
        return cls(after if symmetric else _least(score, True, count, clock), after)

    def steps(self, order: Order) -> FlagRows:
        """A matrix that flags these steps, and those of an order."""
        stops = len(order)
        flags, every = np.zeros((stops, stops), bool), np.arange(stops)[:, None]
        flags[self.before, every] = flags[every, self.after] = True
        flags[order, np.roll(order, -1)] = True
        return flags


@kernel
def keep_least(score: FloatRows, inward: bool, first: int, near: IntRows, kept: Floats) -> None:
    """Each row is read from its own column on, so that ties do not all go to the same stops."""
    stops, count = len(score), len(kept)
    for row in range(len(near)):
        stop = other = first + row
        for seen in range(stops - 1):
            other = other + 1 if other + 1 < stops else 0
            value = score[other, stop] if inward else score[stop, other]
            if seen < count or value < kept[count - 1]:
                place = min(seen, count - 1)
                while place and value < kept[place - 1]:
                    kept[place], near[row, place] = kept[place - 1], near[row, place - 1]
                    place -= 1
                kept[place], near[row, place] = value, other


def _least(score: FloatRows, inward: bool, count: int, clock: Clock) -> IntRows:
    """The places of each row's least entries, or of each column's; never its own."""
    near = np.empty((len(score), min(count, len(score) - 1)), np.int64)
    for first in range(0, len(score), ROWS_PER_CHECK):
        clock.check(grace=0.5)
        rows = near[first : first + ROWS_PER_CHECK]
        keep_least(score, inward, first, rows, np.empty(near.shape[1]))
    return near
