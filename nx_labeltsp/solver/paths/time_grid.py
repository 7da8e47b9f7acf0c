"""A bound on the way home where stops may be left out: a state-space relaxation on a grid of times.

A relaxed path knows only its stop and, rounded down, its time. So it may serve a group again,
though not after just one other (Christofides, Mingozzi and Toth, 1981). It earns a Lagrangian price
for each visit, and all the prices are charged to it beforehand. An order serves a group once, or
pays a fee that is at least its price. So no order costs less than the cheapest such path.
"""

import math
from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import FloatRows, Floats, IntRows, Ints
from nx_labeltsp.solver.constraints import Constraints, service_begins
from nx_labeltsp.solver.deductions import LENIENCE
from nx_labeltsp.solver.native.kernels import kernel

TICKS_PER_STOP, MOST_STEPS = 25, 3_000_000
"""Of the grid; and its ticks times the stops squared, which are priced in a few milliseconds."""

DEFLECTION, PATIENCE, SHORTER = 0.7, 6, 0.6
"""The share of the last direction that is kept; and the stride shrinks after so many failures."""


class Grid(NamedTuple):
    tick: float
    deadline: Floats
    """For each stop, the latest start of service that leaves time to get home."""
    steps: FloatRows
    prices: Floats
    to_go: FloatRows
    """`[tick, 2 * stop]` is the cheapest way home; the next column, that by another group."""
    onward: IntRows
    """The next stop on each of those."""
    cyclic: bool
    """Whether a step may end in the tick in which it began."""


@kernel
def tick_of(given: Constraints, grid: Grid, time: float) -> int:
    return int(min((time - given.earliest[0]) / grid.tick, len(grid.to_go) - 1))


@kernel
def way_home(given: Constraints, grid: Grid, behind: int, stop: int, tick: int) -> int:
    """The column of the cheapest one that does not go straight back to the group behind."""
    onward = grid.onward[tick, 2 * stop]
    return 2 * stop + (onward > 0 and given.group[onward] == given.group[behind])


@kernel
def _begins(given: Constraints, grid: Grid, tick: int, stop: int, onward: int) -> float:
    now = max((given.earliest[0] + tick * grid.tick) / LENIENCE, given.earliest[stop])
    return service_begins(given, onward, now + given.travel[stop, onward])


@kernel
def _price_node(given: Constraints, grid: Grid, tick: int, stop: int) -> bool:
    """Returns whether it became cheaper."""
    least, second, first_to, second_to = np.inf, np.inf, 0, 0
    for onward in range(len(grid.steps)):
        value = grid.steps[stop, onward]
        time = _begins(given, grid, tick, stop, onward) if value < np.inf else np.inf
        if value == np.inf or time > grid.deadline[onward]:
            continue
        if onward:
            then = max(tick_of(given, grid, time), tick)
            value -= grid.prices[given.group[onward]]
            value += grid.to_go[then, way_home(given, grid, stop, onward, then)]
        apart = given.group[onward] != given.group[first_to]
        if value < least:
            second, second_to = (least, first_to) if apart else (second, second_to)
            least, first_to = value, onward
        elif value < second and apart:
            second, second_to = value, onward
    cheaper = least < grid.to_go[tick, 2 * stop] or second < grid.to_go[tick, 2 * stop + 1]
    grid.to_go[tick, 2 * stop], grid.to_go[tick, 2 * stop + 1] = least, second
    grid.onward[tick, 2 * stop], grid.onward[tick, 2 * stop + 1] = first_to, second_to
    return cheaper


@kernel
def price_grid(given: Constraints, grid: Grid, visits: Ints) -> int:
    """Fill it in, and count a cheapest path's visits to each group. Returns the nodes priced."""
    work, stops = 0, len(grid.steps)
    for tick in range(len(grid.to_go) - 1, -1, -1):
        now, again = (given.earliest[0] + tick * grid.tick) / LENIENCE, True
        for column in range(2 * stops):
            grid.to_go[tick, column] = np.inf
        while again:
            again = False
            for stop in range(1, stops):
                if (
                    tick_of(given, grid, given.earliest[stop]) <= tick
                    and now <= grid.deadline[stop]
                ):
                    again, work = _price_node(given, grid, tick, stop) or again, work + 1
            again &= grid.cyclic or tick == len(grid.to_go) - 1
    _price_node(given, grid, 0, 0)
    stop, column, tick = 0, 0, 0
    for _ in range(len(grid.to_go) + stops):
        onward = grid.onward[tick, column]
        visits[given.group[onward]] += 1
        if not onward:
            break
        tick = max(tick_of(given, grid, _begins(given, grid, tick, stop, onward)), tick)
        stop, column = onward, way_home(given, grid, stop, onward, tick)
    return work


class GridPrices:
    """For a sum of `steps`, and of the `fees` of the groups that are left out."""

    def __init__(
        self, given: Constraints, steps: FloatRows, fees: Floats, deadline: Floats
    ) -> None:
        self._given, stops = given, len(steps)
        ticks = max(2, min(TICKS_PER_STOP * stops, MOST_STEPS // stops**2))
        horizon = deadline.max(where=deadline < np.inf, initial=0.0) - given.earliest[0]
        tick = max(horizon, 0.0) * 1.001 / (ticks - 1) or 1.0
        apart = (given.group[:, None] != given.group) & (given.cost < np.inf)
        apart[0, 0] = given.cost[0, 0] < np.inf
        steps = np.where(apart, steps, np.inf)
        # A step that may take no tick must not gain, or a path could go round for ever.
        brief = given.travel[1:] < 1.001 * (tick + given.earliest[0] * (LENIENCE - 1))
        circling = steps[1:].min(axis=0, where=brief | np.isinf(deadline), initial=np.inf)
        self._most = fees.copy()
        np.minimum.at(self._most, given.group, circling)
        prices = np.where(fees < np.inf, fees / 2, 0.0).clip(max=self._most)
        prices[0] = self._most[0] = 0
        tables = np.empty((ticks, 2 * stops)), np.zeros((ticks, 2 * stops), np.int64)
        cyclic = bool((brief & apart[1:])[:, 1:].any())
        self.grid = Grid(tick, deadline, steps, prices, *tables, cyclic)
        """At the best prices so far."""
        self.bound, self.work = -math.inf, 0.0
        self._trial, self._direction = prices.copy(), np.zeros(len(fees))
        self._stride, self._failures = 1.0, 0

    def error(self, size: float) -> float:
        """The most that rounding adds to the bound of an order whose terms are of this size."""
        size += float(np.abs(self.grid.prices).sum())
        return 8 * len(self.grid.steps) * math.ulp(1.0) * size

    def _value(self, prices: Floats) -> tuple[float, Ints]:
        visits = np.zeros(len(prices), np.int64)
        nodes = price_grid(self._given, self.grid._replace(prices=prices), visits)
        self.work += 100 + nodes * len(self.grid.steps) / 150
        return float(prices.sum() + self.grid.to_go[0, 0]), visits

    def climb(self, target: float, changes: int) -> None:
        """Subgradient steps, of a length that aims at this bound."""
        for _ in range(changes):
            value, visits = self._value(self._trial)
            self._failures = 0 if value > self.bound else self._failures + 1
            if value > self.bound:
                self.bound, self.grid.prices[:] = value, self._trial
            elif self._failures % PATIENCE == 0:
                self._stride *= SHORTER
            slope = (1 - visits) * ((self._trial < self._most) | (visits > 1))
            self._direction = DEFLECTION * self._direction + (1 - DEFLECTION) * slope
            if value >= target or not slope.any():
                break
            norm = max(float(self._direction @ self._direction), float(slope @ slope) / 4)
            change = self._stride * (target - value) / norm * self._direction
            self._trial = np.minimum(self._trial + change, self._most)
        self._value(self.grid.prices)
