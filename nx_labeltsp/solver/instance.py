"""A cost matrix, and what it means for two costs to tie."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .array_types import FlagRows, FloatRows, Floats, Ints, Order
from .native.kernels import kernel

TIE = 1e-9
"""Float costs tie within this share of the cost."""

ROUNDING = 1e-12
"""And within this share of the weights' sizes, for costs that cancel to nearly nothing."""

PROOF_GAP = 1e-11
"""A float optimum is proven to this share: far inside a tie, and outside rounding error."""


def tolerance(cost: float, size: float) -> float:
    """How far a float may lie above `cost` and tie; `size` sums the absolute weights."""
    return max(TIE * abs(cost), ROUNDING * size)


@dataclass(frozen=True)
class Best:
    """The best cycle so far, and the two thresholds that it sets."""

    order: Order | None
    cost: float
    tie: float
    """The highest cost that ties. A region whose bound is above it is discarded."""
    better: float
    """The highest cost that improves. A region whose bound is above it is put aside."""

    @classmethod
    def of(cls, order: Order, weights: Floats, integral: bool, noise: float = 0.0) -> "Best":
        """`noise` is the least tolerance: see `Instance.noise`."""
        cost = math.fsum(weights.tolist())
        if integral:
            return cls(order, cost, cost, cost - 1)
        size = float(np.abs(weights).sum())
        slack = max(tolerance(cost, size), noise)
        better = min(cost - min(slack, PROOF_GAP * size), math.nextafter(cost, -math.inf))
        return cls(order, cost, cost + slack, better)

    @property
    def tolerance(self) -> float:
        return self.tie - self.cost if self.order else 0.0

    def or_better(self, other: "Best") -> "Best":
        return other if other.cost < self.cost else self


@dataclass(frozen=True)
class Instance:
    """`cost[i, j]` is infinite where there is no edge, and on the diagonal.

    When `integral`, the costs are whole numbers whose sums are exact in float64.
    """

    cost: FloatRows
    symmetric: bool
    integral: bool

    @property
    def stops(self) -> int:
        return len(self.cost)

    @cached_property
    def cancelling(self) -> float:
        """The most by which the sizes of a cycle's weights can add up to more than its cost."""
        return -2 * float(self.cost.min(axis=1, initial=0.0).sum())

    @cached_property
    def noise(self) -> float:
        """A cycle whose weights cancel ties with one whose weights are all 0, despite rounding.

        It stays far below every weight, so that a huge one that no good cycle takes makes no ties.
        """
        if self.integral or not self.cancelling:
            return 0.0
        return min(ROUNDING * self.cancelling, TIE * float(np.abs(self.cost[self.cost != 0]).min()))

    def weights(self, order: Order) -> Floats:
        """What its cost is the sum of."""
        return self.cost[order, order[1:] + order[:1]]

    def best(self, order: Order) -> Best:
        weights = self.weights(order)
        if np.isinf(weights).any():
            return Best(None, math.inf, -math.inf, -math.inf)
        return Best.of(order, weights, self.integral, self.noise)

    def cost_of(self, order: Order) -> float:
        return math.fsum(self.weights(order).tolist())

    def first_bound(self) -> float:
        """Each stop is left by its cheapest edge."""
        return math.fsum(self.cost.min(axis=1).tolist())

    def no_best(self) -> Best:
        """No cycle yet. The thresholds lie above any cycle, so that a bound can rule out all."""
        dearest = np.abs(self.cost).max(axis=1, where=np.isfinite(self.cost), initial=0.0)
        ceiling = float(dearest.sum()) * (1 + TIE)
        return Best(None, math.inf, ceiling, ceiling)

    def nearest_neighbour(self) -> Order:
        """A first order, in O(K^2). It takes a missing edge where it is stuck."""
        order = np.arange(self.stops)
        go_to_nearest(self.cost, order)
        if self.cost_of(order.tolist()) < math.inf or not (forced := self._forced()).any():
            return order.tolist()
        # Again, with forced edges first. Those that lead home are kept for the end.
        last: Order = []
        if forced[:, 0].sum() > self.symmetric:
            stop, free = 0, np.arange(self.stops) > 0
            while (earlier := forced[:, stop] & free).any():
                last.append(stop := int(earlier.argmax()))
                free[stop] = False
        order = np.delete(np.arange(self.stops), last)
        # Where it is stuck, it does not jump to the middle of a run of them.
        jump = np.where(forced.sum(axis=0) > self.symmetric, np.inf, np.finfo(float).max)
        go_to_nearest(np.where(forced, -np.inf, np.minimum(self.cost, jump)), order)
        return order.tolist() + last[::-1]

    def _forced(self) -> FlagRows:
        """The edges of stops that have no choice, such as required edges and a path's ends."""
        joined, needed = np.isfinite(self.cost), 1 + self.symmetric
        return joined & ((joined.sum(axis=0) <= needed) | (joined.sum(axis=1) <= needed)[:, None])


class Record:
    """The best cycle and the bound. They are true at every moment, so a search may end at any."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.best = instance, instance.no_best()
        self.offer(instance.nearest_neighbour())
        self.bound = instance.first_bound()
        self.beyond_assignment = False
        """Whether the bound is known to be at least the assignment bound."""

    def __str__(self) -> str:
        return f"best {self.best.cost:.10g}, bound {self.bound:.10g}"

    @property
    def is_open(self) -> bool:
        """Whether a better cycle may exist."""
        return self.bound <= self.best.better

    def offer(self, order: Order) -> None:
        self.best = self.best.or_better(self.instance.best(order))

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, min(bound, self.best.cost))


@kernel
def go_to_nearest(cost: FloatRows, order: Ints) -> None:
    for place in range(1, len(order)):
        row, nearest = cost[order[place - 1]], place
        for other in range(place + 1, len(order)):
            nearest = other if row[order[other]] < row[order[nearest]] else nearest
        order[place], order[nearest] = order[nearest], order[place]
