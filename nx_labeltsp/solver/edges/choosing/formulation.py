"""The integer program of the orders of three stops or more, with most of time and pairs relaxed.

Its variables are 0 or 1: first a y for each stop, then an x for each edge. A stop has degree 2 y
(Fischetti, Salazar and Toth, 1997 and 1998).
"""

import math

import numpy as np

from nx_labeltsp.solver.array_types import Flags, FloatRows, Floats, Ints
from nx_labeltsp.solver.constraints import Constrained, Constraints

EPSILON = float(np.finfo(float).eps)


class Formulation:
    """The rows are degrees, groups, pairs and knapsacks. Each is at most, or `equal` to, `most`."""

    def __init__(self, instance: Constrained) -> None:
        given, self.stops = instance.given, instance.stops
        self.group, self.needed = given.group, np.isinf(given.fee)
        self.directed = directed = _directed(given)
        usable, sums = _usable(given), _limited_sums(given)
        both_ways = ~(directed[:, None] | directed)
        self.u, self.v = u, v = np.where(both_ways, np.triu(usable | usable.T), usable).nonzero()
        fee = np.where(self.needed, 0.0, given.fee)
        self.fees = fee[fee != 0]
        """An order pays them all, and serving a stop earns its group's back."""
        self.cost = np.append(-fee[self.group], given.cost[u, v])
        whole = np.append(self.cost, given.cost.diagonal()[given.cost.diagonal() < np.inf])
        self.grain = float(np.gcd.reduce(whole.astype(np.int64))) or 1.0 if instance.integral else 0
        """Every order costs a multiple of this, unless it is 0."""

        self.knapsacks, room = np.zeros((len(sums), len(self.cost))), np.zeros(len(sums))
        for row, (steps, left_out, limit) in enumerate(sums):
            on_edges = np.where(both_ways, np.minimum(steps, steps.T), steps)[u, v]
            values = np.append(-left_out[self.group], on_edges)
            size = self.stops * np.abs(on_edges).max(initial=0) + np.abs(left_out).sum()
            # Orders are tested by sums of floats, which may come out low.
            limit += 4 * self.stops * EPSILON * (size + abs(limit)) - left_out.sum()
            unit = typical(values)
            self.knapsacks[row], room[row] = values / unit, limit / unit

        stops, (a, b) = np.arange(self.stops), given.pairs.T
        self.entered = np.where(directed, self.stops + directed.cumsum() - 1, stops)
        """The row of the edges into each stop. That of the edges out has the stop's own number."""
        degrees, shared = self.stops + directed.sum(), np.bincount(self.group) > 1
        members = shared[self.group].nonzero()[0]
        of_member = degrees + shared.cumsum()[self.group[members]] - 1
        of_pair = degrees + shared.sum() + np.arange(len(a))
        self._row = np.concatenate((stops, self.entered, of_member, of_pair, of_pair))
        self._stop = np.concatenate((stops, stops, members, b, a))
        self._sign = np.repeat([-1.0, 1.0, -1.0], [2 * self.stops, len(members) + len(a), len(a)])
        counts = [degrees, shared.sum(), len(a)]
        self.most = np.append(np.repeat([0.0, 1.0, 0.0], counts), room)
        self.equal = np.arange(len(self.most)) < degrees
        self.equal[of_member] = self.needed[self.group[members]]

    def matrix(self, variables: Ints) -> FloatRows:
        """The rows' entries, for all the stops or else for some edges."""
        matrix = np.zeros((len(self.most), len(variables)))
        if len(variables) and variables[0] < self.stops:
            np.add.at(matrix, (self._row, self._stop), self._sign)
        else:
            edges, columns = variables - self.stops, np.arange(len(variables))
            matrix[self.u[edges], columns] = matrix[self.entered[self.v[edges]], columns] = 1
        matrix[len(matrix) - len(self.knapsacks) :] = self.knapsacks[:, variables]
        return matrix

    def on_stops(self, duals: Floats) -> Floats:
        """What the rows other than knapsacks charge each stop."""
        return np.bincount(self._stop, self._sign * duals[self._row]).astype(float)

    def rounded_up(self, bound: float) -> float:
        if not self.grain or math.isinf(bound):
            return bound
        return -(-bound // self.grain) * self.grain


def typical(values: Floats) -> float:
    """A power of two, so that dividing by it is exact, near the lower quartile of the sizes."""
    sizes = np.abs(values[values != 0])
    quartile = np.partition(sizes, len(sizes) // 4)[len(sizes) // 4] if len(sizes) else 1.0
    return math.ldexp(1.0, max(-1000, min(math.frexp(quartile)[1], 950)))


def _directed(given: Constraints) -> Flags:
    """The stops whose edges have a direction: none, or home's as on an open path, or all."""
    uneven, away = given.cost != given.cost.T, given.group != 0
    if given.capacity < math.inf:
        uneven |= (given.load != given.load.T) & (given.cost < np.inf)
    return np.ones_like(away) if uneven[away][:, away].any() else ~away & uneven.any()


def _usable(given: Constraints) -> np.ndarray:
    """The arcs between groups that are neither too late nor too heavy on their own."""
    usable = (given.cost < np.inf) & (given.group[:, None] != given.group)
    usable &= given.earliest[:, None] + given.travel <= given.latest
    if given.load.min(initial=0, where=usable) >= 0 and given.load_fee.min() >= 0:
        usable &= given.load <= given.capacity
    return usable


def _limited_sums(given: Constraints) -> list[tuple[FloatRows, Floats, float]]:
    """What each step adds, what each group that is left out adds, and the limit."""
    sums, home = [], given.group == 0
    if given.capacity < math.inf:
        sums.append((given.load, given.load_fee * np.isfinite(given.fee), given.capacity))
    if (latest := given.latest[home].max()) < math.inf:
        # Moving half of each visit's length to the step before it changes no cycle's sum, and
        # makes the two directions alike.
        both = np.isfinite(given.travel + given.travel.T) & ~home
        times = np.where(both & ~home[:, None], given.travel, 0.0)
        half = (times - times.T).sum(axis=1) / (2 * both.sum(axis=1) + 2)
        day = (given.latest - given.earliest)[home].max()
        day += 4 * len(home) * EPSILON * (latest + np.abs(half).max())
        sums.append((given.travel - half[:, None] + half, np.zeros(len(given.fee)), day))
    return sums
