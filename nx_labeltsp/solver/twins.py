"""Interchangeable stops. Orders visit them in turn, and permuting gives the other orders."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from . import tuning
from .array_types import FlagRows, FloatRows, Order
from .instance import Instance
from .runtime.limits import Clock

Groups = list[list[int]]

Alike = Callable[[int, int], bool]
"""A further test that twins must pass."""


MOST_TRIES = 16
"""Groups that a stop is compared with. In a regular graph all look alike, and none are twins."""


@dataclass(frozen=True)
class Twins:
    """Groups of stops, any two of which can trade places in any cycle at no cost.

    With `one_way`, only one direction of each cycle is wanted. Reversing a cycle swaps which of
    two given stops comes first, so the direction is chosen by fixing that: for the first two
    twins where there are any, else for stops 1 and 2.
    """

    groups: Groups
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
        swap = self.permutation(rank)
        return [swap.get(stop, stop) for stop in order]

    def permutation(self, rank: int) -> dict[int, int]:
        """Permutation number `rank`. The digits of the number say where each twin is inserted."""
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
        return swap

    def rising(self, a: int, b: int, rank: int) -> dict[int, int]:
        """Number `rank` of the permutations that give twin `a` a lower stop than twin `b`."""
        (group,) = (group for group in self.groups if a in group)
        led = [a, b, *(stop for stop in group if stop not in (a, b))]
        others = [other for other in self.groups if other is not group]
        swap = Twins([led, *others], one_way=True).permutation(rank)
        return swap | dict(zip([swap[stop] for stop in led], group, strict=True))


def find_groups(instance: Instance, alike: Alike | None, clock: Clock) -> Groups:
    """The groups of twins, home aside; none when they are too few to matter."""
    clock.check(grace=0.5)
    cost = _less_node_prices(instance)
    bits = (cost + 0.0).view(np.int64)  # sums of these do not depend on the order
    keys = list(zip(bits.sum(axis=0).tolist(), bits.sum(axis=1).tolist(), strict=True))
    similar: dict[tuple[int, int], Groups] = {}
    for stop in range(1, instance.stops):
        groups = similar.setdefault(keys[stop], [])
        for group in groups[-MOST_TRIES:]:
            clock.check(grace=0.5)
            if _can_swap(cost, group[0], stop) and (alike is None or alike(group[0], stop)):
                group.append(stop)
                break
        else:
            groups.append([stop])
    found = sorted(group for groups in similar.values() for group in groups if len(group) > 1)
    return found if Twins(found, False).permutations >= tuning.TWINS_WORTHWHILE else []


def chained(cost: FloatRows, groups: Groups, symmetric: bool) -> FlagRows:
    """The edges that an order can take if it visits each group in turn."""
    usable = np.isfinite(cost)
    for group in groups:
        inside = usable[group[0], group[1]]
        usable[np.ix_(group, group)] = False
        usable[group[:-1], group[1:]] = inside
        usable[group[1:], group[:-1]] = inside and symmetric
    return usable


def in_turn(order: Order, groups: Groups) -> Order:
    """The same cycle with twins swapped, so that it visits each group in turn."""
    members = [iter(group) for group in groups]
    turn = {stop: members[number] for number, group in enumerate(groups) for stop in group}
    return [next(turn[stop]) if stop in turn else stop for stop in order]


def _less_node_prices(instance: Instance) -> FloatRows:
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
