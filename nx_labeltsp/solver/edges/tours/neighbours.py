"""The few steps at each stop that are worth trying."""

from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import FlagRows, FloatRows, IntRows, Order
from nx_labeltsp.solver.runtime.limits import Clock

ROWS_PER_CHECK = 256


class Neighbours(NamedTuple):
    """For each stop, those that are good to come from and to go on to, the best first."""

    before: IntRows
    after: IntRows

    @classmethod
    def by(cls, score: FloatRows, symmetric: bool, count: int, clock: Clock) -> "Neighbours":
        after = _least_in_rows(score, count, clock)
        return cls(after if symmetric else _least_in_rows(score.T, count, clock), after)

    def steps(self, order: Order) -> FlagRows:
        """A matrix that flags these steps, and those of an order."""
        stops = len(order)
        flags, every = np.zeros((stops, stops), bool), np.arange(stops)[:, None]
        flags[self.before, every] = flags[every, self.after] = True
        flags[order, np.roll(order, -1)] = True
        return flags


def _least_in_rows(score: FloatRows, count: int, clock: Clock) -> IntRows:
    """The columns of each row's least entries, never its own."""
    stops, count = len(score), min(count, len(score) - 1)
    blocks = []
    for first in range(0, stops, ROWS_PER_CHECK):
        clock.check(grace=0.5)
        rows = np.arange(first, min(first + ROWS_PER_CHECK, stops))[:, None]
        # Each row is read from its own column on, so that ties do not all go to the same stops.
        twice = np.tile(score[first : first + ROWS_PER_CHECK], 2)
        windows = np.lib.stride_tricks.sliding_window_view(twice, stops - 1, axis=1)
        turned = windows[rows[:, 0] - first, rows[:, 0] + 1]
        nearest = (rows + 1 + turned.argpartition(count - 1)[:, :count]) % stops
        blocks.append(nearest[rows - first, score[rows, nearest].argsort(kind="stable")])
    return np.concatenate(blocks)
