"""The path search where stops may be left out, under windows: orienteering with time windows.

Sweeps of labels, each wider and under better prices, until one has room for them all.
"""

import math
from collections.abc import Generator, Iterator
from typing import Any

import numpy as np

from nx_labeltsp.solver.array_types import Order
from nx_labeltsp.solver.constraints import Constraints, Incumbent
from nx_labeltsp.solver.dag import MOST_ARCS, Dag, Layer
from nx_labeltsp.solver.deductions import closure, deadlines, shortest_times
from nx_labeltsp.solver.instance import Best, tolerance
from nx_labeltsp.solver.pareto import ARCS, EXTENDED, LABELS, WORK, LabelTable, ParetoLabels
from nx_labeltsp.solver.protocol import OrderLabels
from nx_labeltsp.solver.runtime.limits import Clock
from nx_labeltsp.solver.runtime.log import log

from . import steering
from .skipping_kernels import BITS, SkipLimits, SkipRoom, SkipRules, extend_or_skip
from .time_grid import GridPrices


def suits(given: Constraints) -> bool:
    """Its labels begin at one home, and know nothing of partners."""
    plain = (given.group == 0).sum() == 1 and (given.partners < 0).all()
    return given.is_timed and bool(plain) and len(given.group) <= steering.MOST_TO_SKIP


def _order(choices: Any) -> Order:
    return [0, *(int(stop) for stop in choices if stop)]


class Skipping:
    """A `Searcher`."""

    hint, next_work, is_hopeless = None, 0.0, False

    def __init__(self, record: Incumbent) -> None:
        self._record, given = record, record.instance.given
        shortest, direct = shortest_times(given), np.zeros(given.cost.shape, bool)
        direct[tuple(given.pairs.T)] = True
        before, deadline = closure(direct, Clock(None))[0], deadlines(given, shortest)
        deadline[before[before.diagonal()].any(axis=0)] = -np.inf  # on or after a circle of pairs
        self._by_load = bool(given.load_fee.any())
        sums = given.cost, given.load
        steps, other = sums[::-1] if self._by_load else sums
        fees = np.where(given.fee < np.inf, given.load_fee, np.inf) if self._by_load else given.fee
        self._refund = -float(other.min(axis=1, initial=0.0).sum())
        """The most that the sum which has no bound can yet fall by."""
        self._prices, self._swept = GridPrices(given, steps, fees, deadline), 0.0
        by_group = given.group.argsort(kind="stable")
        rest = fees, np.ascontiguousarray(shortest), before, by_group
        self._rules = SkipRules(given, self._prices.grid, self._by_load, *rest)
        self._width, self.bound = steering.SKIPPING_WIDTH, -math.inf
        tolls = record.instance.tolls
        self._keeps_ties = not (tolls and tolls.in_cost)
        """Orders that only tie in their scores are countless, and never wanted."""
        self._steps: Iterator[None] | None = None
        self._found: tuple[Best, list[OrderLabels]] | None = None
        self._going: tuple[Best, Clock, Iterator[None]] | None = None

    @property
    def work(self) -> float:
        return self._prices.work + self._swept

    def improve(self, clock: Clock) -> None:
        self._steps = self._steps or self._rounds(None, clock)
        next(self._steps, None)

    def at_hand(self, top: Best) -> bool:
        return self._found is not None and self._found[0] == top

    def within(self, top: Best, clock: Clock) -> list[OrderLabels] | None:
        if self._found is None or self._found[0] != top:
            going, self._going = self._going, None  # if this is interrupted, the round begins again
            going = going if going and going[:2] == (top, clock) else None
            going = going or (top, clock, self._rounds(top, clock))
            next(going[2], None)
            self._going = going
        return self._found[1] if self._found and self._found[0] == top else None

    def _raise_bound(self, bound: float) -> None:
        size = abs(bound) + abs(self._record.best.tie) + 2 * self._record.instance.cancelling
        if bound == math.inf:
            self._record.raise_bound(bound)
        elif not self._by_load:
            self._record.raise_bound(bound := bound - self._prices.error(size))
            self.bound = max(self.bound, bound) if self._swept else self.bound

    def _rounds(self, top: Best | None, clock: Clock) -> Iterator[None]:
        """For the orders up to `top`; without it, for the best."""
        record, prices, given = self._record, self._prices, self._rules.given
        while True:
            while (
                prices.work
                <= steering.PRICING_SHARE * self._swept
                + steering.FIRST_PRICING * len(given.group) ** 2
            ):
                clock.check()
                best = record.best.cost if record.best.order else record.best.tie
                prices.climb(given.capacity if self._by_load else best, steering.CHANGES)
                self._raise_bound(prices.bound)
                yield
            dag, dropped = yield from self._sweep(top, clock)
            found = [OrderLabels(dag, _order)] if dag else []
            if top is None:
                for labels in found:
                    record.offer(labels.read(labels.dag.cheapest()))
                self._raise_bound(dropped)
            log.info("sweep of width %d that leaves stops out: %s", self._width, record)
            if dropped == math.inf:
                self._found = (top or record.best, found) if top or self._keeps_ties else None
                return
            if self._width >= steering.WIDEST_SKIPPING:
                raise MemoryError
            self._width *= steering.SKIPPING_GROWTH
            yield

    def _limits(self, top: Best | None) -> SkipLimits:
        instance, best = self._record.instance, top or self._record.best
        most, slack = best.better, -math.ulp(0)
        if top or self._keeps_ties:
            most, size = best.tie, abs(best.tie) + 2 * instance.cancelling
            slack = best.tolerance + 2 * tolerance(size, size) * (not instance.integral)
        limits, error = (most, instance.given.capacity), self._prices.error
        bounded, other = limits[::-1] if self._by_load else limits
        bounded += error(abs(bounded) + 2 * instance.cancelling)
        other += self._refund + error(abs(other) + 2 * self._refund)
        return SkipLimits(bounded, other, slack)

    def _sweep(
        self, top: Best | None, clock: Clock
    ) -> Generator[None, None, tuple[Dag | None, float]]:
        """The paths that got home, and a bound on those that there was no room for."""
        given, width, dropped = self._rules.given, self._width, np.full(1, np.inf)
        stops, layers, arcs = len(given.group), [], 0
        labels = ParetoLabels.empty(1, 1 + stops // BITS, 2)
        labels.node[:], labels.cost[:], labels.state[:] = 0, 0, 0
        labels.resources[:] = given.earliest[0], 0
        for _ in range(stops):
            limits, old = self._limits(top), labels
            size = min(steering.MOVES_PER_LABEL * width, len(old.cost) * stops) + 1
            table, new = (
                LabelTable.empty(size, 2 * size),
                ParetoLabels.empty(size, old.state.shape[1], 2),
            )
            room = SkipRoom(table, np.empty(size), np.empty(2 * size), dropped)
            while table.used[EXTENDED] < len(old.cost):
                clock.check()
                extend_or_skip(self._rules, limits, old, new, room)
            self._swept += 150 + table.used.item(WORK) / 30
            alive = (new.node[: table.used[LABELS]] >= 0).nonzero()[0]
            alive = alive[room.bound[alive].argsort(kind="stable")]
            dropped[0] = room.bound[alive[width:]].min(initial=dropped[0])
            labels, number = new.take(alive[:width]), np.full(size, -1, np.int32)
            number[alive[:width]] = np.arange(len(labels.cost))
            (parent, child, stop), step = (
                table.arcs[: table.used[ARCS]].T,
                room.step[: table.used[ARCS]],
            )
            near = old.cost[parent] + step - new.cost[child] <= max(limits.slack, 0)
            kept = (near & (number[child] >= 0)).nonzero()[0]
            layers.append(Layer(parent[kept], number[child[kept]], stop[kept], step[kept]))
            if (arcs := arcs + len(kept)) > 3 * MOST_ARCS:
                raise MemoryError
            if not len(kept) or (top and dropped[0] < np.inf):
                return None, dropped.item(0)
            yield
        return Dag.trimmed(layers), dropped.item(0)
