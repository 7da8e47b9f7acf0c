"""A cost matrix with side constraints, and the one test of whether an order keeps them.

Precedence pairs make the sequential ordering problem (SOP), and time windows the TSPTW. Groups
with fees make the generalised TSP and the profitable tour, and with a capacity, orienteering.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .array_types import Flags, FloatRows, Floats, IntRows, Ints, Order
from .instance import TIE, Best, Instance, Record
from .native.kernels import kernel


class Constraints(NamedTuple):
    """An order serves at most one stop of each group, and begins with one of group 0, its home.

    It leaves at home's `earliest`. Times are never negative, and are compared as they are.
    """

    cost: FloatRows
    """Infinite where there is no edge; and on the diagonal, unless home alone is an order."""
    travel: FloatRows
    """From the start of one stop's service to the arrival at the next. Infinite as `cost` is."""
    earliest: Floats
    latest: Floats
    """Home's is for the return."""
    pauses: FloatRows
    """For each stop, when one window closes and the next opens, and so on; padded with inf."""
    pairs: IntRows
    """Rows (a, b): b is served only after a. Home is in none, unless it is a choice."""
    partners: IntRows
    """For each stop, up to two that must be next to it, on either side; -1 for none."""
    group: Ints
    """Each stop's, from 0 up. Stop 0 is in group 0. A stop that must be served is alone in one."""
    fee: Floats
    """For each group, the cost of leaving it out. Infinite if it must be served, as group 0 is."""
    load: FloatRows
    load_fee: Floats
    capacity: float
    """An order's load, a second sum over its steps and the groups that it leaves out, is at most
    this. It is the length under a budget, or the score that is lost. No fee in it is infinite."""

    @classmethod
    def none(cls, cost: FloatRows) -> "Constraints":
        """Every order is allowed, and serves every stop."""
        stops = len(cost)
        times = np.where(cost < np.inf, 0.0, np.inf), np.zeros(stops), np.full(stops, np.inf)
        order = np.zeros((stops, 0)), np.zeros((0, 2), np.int64), np.full((stops, 2), -1, np.int64)
        groups = np.arange(stops, dtype=np.int64), np.full(stops, np.inf)
        return cls(cost, *times, *order, *groups, times[0], np.zeros(stops), math.inf)

    @property
    def must(self) -> Flags:
        """The stops that every order serves."""
        return (np.isinf(self.fee) & (np.bincount(self.group) == 1))[self.group]

    @property
    def is_timed(self) -> bool:
        return bool(np.isfinite(self.latest).any())


class Tolls(NamedTuple):
    """Of the cost and the load, one sums the weights. The other charges each served stop this,
    half on each of its steps. Without tolls, a load that has a capacity is the weights too."""

    of_stops: Floats
    in_cost: bool


@dataclass(frozen=True)
class Constrained(Instance):
    """`symmetric` says that an order and its reverse are one answer."""

    given: Constraints
    tolls: Tolls | None = None

    @cached_property
    def chooses(self) -> bool:
        """Whether an order may leave out a stop."""
        return not self.given.must.all()

    def weights(self, order: Order) -> Floats:
        if not self.chooses:
            return super().weights(order)
        return np.append(super().weights(order), np.delete(self.given.fee, self.given.group[order]))

    def first_bound(self) -> float:
        least = self.given.fee.copy()
        np.minimum.at(least, self.given.group, self.cost.min(axis=1))
        return math.fsum(least.tolist())

    def no_best(self) -> Best:
        fees = float(self.given.fee.sum(where=np.isfinite(self.given.fee)))
        ceiling = super().no_best().tie + fees * (1 + TIE)
        return Best(None, math.inf, ceiling, ceiling)

    def one_of_each(self, groups: Flags) -> Order:
        """A first order through these groups, by the member of each that has the most edges."""
        group = self.given.group
        rows = np.lexsort((np.isinf(self.cost).sum(axis=1), group))
        rows = rows[np.unique(group[rows], return_index=True)[1][groups]]
        part = Instance(self.cost[np.ix_(rows, rows)], False, self.integral)
        return rows[part.nearest_neighbour()].tolist()

    def oriented(self, order: Order) -> Order:
        """If it is one with its reverse: with the lowest stop but home before the next lowest."""
        places = np.argsort(order[1:])[:2].tolist() if self.symmetric else []
        return order if places == sorted(places) else order[:1] + order[:0:-1]

    def allows(self, order: Order) -> bool:
        return not faults(self.given, np.array(order), np.empty((2, self.stops), np.int64), 1.0)


class Incumbent(Record):
    """A record that takes allowed orders only. Every search of a problem reads and raises it."""

    instance: Constrained

    def __init__(self, instance: Constrained, most: float = math.inf) -> None:
        """An order that costs more than `most` is of no interest."""
        self._most = most
        super().__init__(instance)
        if self.best.order is None and most < self.best.tie:
            self.best = Best(None, math.inf, most, most)

    def offer(self, order: Order) -> None:
        if self.instance.allows(order) and self.instance.cost_of(order) <= self._most:
            super().offer(self.instance.oriented(order))


@kernel
def service_begins(given: Constraints, stop: int, arrival: float) -> float:
    """The rule of time. It is in time unless it is after the stop's `latest`."""
    time = max(arrival, given.earliest[stop])
    for pause in range(0, given.pauses.shape[1], 2):
        if time > given.pauses[stop, pause]:
            time = max(time, given.pauses[stop, pause + 1])
    return time


@kernel
def time_lost(given: Constraints, order: Ints) -> float:
    """The sum of the delays, if each late stop were served at its latest after all."""
    time, lost = given.earliest[order[0]], 0.0
    for place in range(len(order)):
        stop = order[place + 1 if place + 1 < len(order) else 0]
        if given.travel[order[place], stop] < np.inf:
            time = service_begins(given, stop, time + given.travel[order[place], stop])
        if time > given.latest[stop]:
            lost, time = lost + (time - given.latest[stop]), given.latest[stop]
    return lost


@kernel
def _wrong_choices(given: Constraints, order: Ints, served: Ints) -> int:
    """Groups that are served twice or wrongly left out, and a load that is too high."""
    count, load = int(given.group[order[0]] != 0), 0.0
    for group in range(len(given.fee)):
        served[group] = 0
    for place in range(len(order)):
        served[given.group[order[place]]] += 1
        load += given.load[order[place - 1], order[place]]
    for group in range(len(given.fee)):
        count += served[group] > 1 or (served[group] == 0 and given.fee[group] == np.inf)
        load += 0.0 if served[group] else given.load_fee[group]
    return count + (load > given.capacity)


@kernel
def faults(given: Constraints, order: Ints, room: IntRows, fine: float) -> float:
    """0 if the order is allowed. Else the time lost, plus `fine` for each other fault.

    `room` has two rows. The first gets each stop's place, or the number of stops if it has none.
    """
    count, last, place_of = 0, len(order) - 1, room[0]
    if len(order) < len(place_of) or len(given.fee) < len(place_of) or given.capacity < np.inf:
        count = _wrong_choices(given, order, room[1])
        for stop in range(len(place_of)):
            place_of[stop] = len(place_of)
    for place in range(len(order)):
        stop, before = order[place], order[place - 1 if place else last]
        after = order[place + 1 if place < last else 0]
        place_of[stop] = place
        count += given.cost[stop, after] == np.inf
        for side in range(2):
            partner = given.partners[stop, side]
            count += partner >= 0 and partner != before and partner != after
    for pair in range(len(given.pairs)):
        a, b = place_of[given.pairs[pair, 0]], place_of[given.pairs[pair, 1]]
        count += a > b
    return time_lost(given, order) + fine * count
