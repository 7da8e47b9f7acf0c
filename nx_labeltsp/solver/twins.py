"""Interchangeable stops. Labels visit them in one order, and the others follow by permuting."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .arrays import FloatRows, Order
from .instance import Instance
from .limits import Clock

MOST_TRIES = 16
"""Groups that a stop is compared with. In a regular graph all look alike, and none are twins."""


@dataclass(frozen=True)
class Twins:
    """Groups of stops, any two of which can trade places in any cycle at no cost.

    With `one_way`, only one direction of each cycle is wanted. Reversing a cycle swaps which of
    two given stops comes first, so the direction is chosen by fixing that: for the first two
    twins where there are any, else for stops 1 and 2.
    """

    groups: list[list[int]]
    one_way: bool

    def earlier(self, stops: int) -> list[int]:
        """For each stop, one that labels must visit before it; home where there is none."""
        earlier = [0] * stops
        for group in self.groups or ([[1, 2]] if self.one_way and stops > 2 else []):
            for before, stop in pairwise(group):
                earlier[stop] = before
        return earlier

    @property
    def permutations(self) -> int:
        every = math.prod(math.factorial(len(group)) for group in self.groups)
        return every // 2 if self.one_way and self.groups else every

    def permuted(self, order: Order, rank: int) -> Order:
        """Permutation number `rank`, whose digits say where each twin is inserted."""
        swap: dict[int, int] = {}
        for number, group in enumerate(self.groups):
            settled = 2 if self.one_way and number == 0 else 1
            places = []
            for choices in range(len(group), settled, -1):
                rank, back = divmod(rank, choices)
                places.append(choices - 1 - back)
            shuffled = group[:settled]
            for stop in group[settled:]:
                shuffled.insert(places.pop(), stop)
            swap.update(zip(group, shuffled, strict=True))
        return [swap.get(stop, stop) for stop in order]


def find_groups(
    instance: Instance, alike: Callable[[int, int], bool] | None, clock: Clock
) -> list[list[int]]:
    """The groups of twins, home aside. `alike` is a further test that a pair must pass."""
    cost = _without_tolls(instance)
    similar: dict[int, list[list[int]]] = {}
    for stop in range(1, instance.stops):
        key = hash(np.sort(cost[stop]).tobytes() + np.sort(cost[:, stop]).tobytes())
        groups = similar.setdefault(key, [])
        clock.check()
        for group in groups[-MOST_TRIES:]:
            if _can_swap(cost, group[0], stop) and (alike is None or alike(group[0], stop)):
                group.append(stop)
                break
        else:
            groups.append([stop])
    return sorted(group for groups in similar.values() for group in groups if len(group) > 1)


def _without_tolls(instance: Instance) -> FloatRows:
    """Costs less what every cycle pays at each stop, so that weights like u + v show twins."""
    cost = instance.cost
    leaving, arriving = cost[:, 0].copy(), cost[0].copy()
    leaving[0] = arriving[0] = 0
    if instance.integral and np.isfinite(leaving + arriving).all():
        return cost - leaving[:, None] - arriving
    return cost


def _can_swap(cost: FloatRows, a: int, b: int) -> bool:
    if cost[a, 0] != cost[b, 0]:  # the quick way out
        return False
    swapped = np.arange(len(cost))
    swapped[[a, b]] = b, a
    return np.array_equal(cost[a], cost[b, swapped]) and np.array_equal(
        cost[:, a], cost[swapped, b]
    )
