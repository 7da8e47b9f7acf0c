"""A cost matrix, and what it means for two costs to tie."""

import math
from dataclasses import dataclass

import numpy as np

from .arrays import FloatRows, Floats, Order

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
    def of(cls, order: Order, weights: Floats, integral: bool) -> "Best":
        cost = math.fsum(weights.tolist())
        if integral:
            return cls(order, cost, cost, cost - 1)
        size = float(np.abs(weights).sum())
        slack = tolerance(cost, size)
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

    def best(self, order: Order) -> Best:
        weights = self.cost[order, order[1:] + order[:1]]
        if np.isinf(weights).any():
            return Best(None, math.inf, -math.inf, -math.inf)
        return Best.of(order, weights, self.integral)

    def cost_of(self, order: Order) -> float:
        return math.fsum(self.cost[order, order[1:] + order[:1]].tolist())

    def no_best(self) -> Best:
        """No cycle yet. The thresholds lie above any cycle, so that a bound can rule out all."""
        dearest = np.abs(self.cost).max(axis=1, where=np.isfinite(self.cost), initial=0.0)
        ceiling = float(dearest.sum()) * (1 + TIE)
        return Best(None, math.inf, ceiling, ceiling)

    def nearest_neighbour(self) -> Order:
        """A first order, in O(K^2). It takes a missing edge where it is stuck."""
        left = np.arange(1, self.stops)
        order = [0]
        while len(left):
            nearest = int(self.cost[order[-1]].take(left).argmin())
            order.append(int(left[nearest]))
            left[nearest] = left[-1]
            left = left[:-1]
        return order
