"""A constrained problem without its pairs and windows, as a plain matrix for the edge search."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nx_labeltsp.solver.array_types import Order
from nx_labeltsp.solver.constraints import Constrained
from nx_labeltsp.solver.deductions import Deduced
from nx_labeltsp.solver.instance import TIE, Instance
from nx_labeltsp.solver.required_edges import enforced


@dataclass(frozen=True)
class _Lenient(Instance):
    """Its floats tie more widely, so that its ties include those of any order that is one."""

    @cached_property
    def noise(self) -> float:
        size = 0.0 if self.integral else abs(self.cost_of(self.nearest_neighbour()))
        return max(super().noise, 3 * TIE * size if size < math.inf else 0.0)


class Relaxed:
    """Every allowed order is a cycle of `instance`, at the same cost.

    The edge search is far quicker on a symmetric matrix. Where only home's steps are not, as on an
    open path, the return gets a row of its own, joined to row 0 by a required edge.
    """

    def __init__(self, problem: Constrained, known: Deduced) -> None:
        cost, stops, partners = problem.cost, problem.stops, known.given.partners
        tied, side = (partners > np.arange(stops)[:, None]).nonzero()
        required = list(zip(tied.tolist(), partners[tied, side].tolist(), strict=True))
        either_way = np.array_equal(cost, cost.T)
        hinged = not either_way and partners[0, 0] < 0
        hinged = hinged and np.array_equal(cost[1:, 1:], cost[1:, 1:].T)
        self.back = stops if hinged else 0
        """The row at which an order ends."""
        self.is_siftable = either_way or hinged or not required
        """False if its cycles may part partners, which the sieve would not notice."""
        matrix = np.where(known.usable, cost, np.inf)
        if hinged:
            matrix = np.pad(matrix, (0, 1), constant_values=np.inf)
            matrix[:, stops], matrix[:, 0] = matrix[:, 0], np.inf
            matrix[0, stops] = 0
            required.append((0, stops))
        middles: list[tuple[int, int]] = []
        if either_way or hinged:
            matrix = np.minimum(matrix, matrix.T)
            matrix, middles = enforced(matrix, required, True) if required else (matrix, [])
        self.instance: Instance = _Lenient(matrix, either_way or hinged, problem.integral)
        self.stop = np.array([*range(stops), *[0] * hinged, *[-1] * len(middles)])
        """At each row; -1 in the middle of a required edge."""
        self.middles = np.array(middles, np.int64).reshape(-1, 2)
        """For each of the last rows, the two that it lies between."""

    def orders(self, cycle: Order) -> list[Order]:
        """The one or two that a cycle of `instance` stands for."""
        rows = [row for row in cycle if self.stop[row] >= 0]
        ways = [rows, rows[:1] + rows[:0:-1]] if self.instance.symmetric else [rows]
        return [way[:-1] for way in ways if way[-1] == self.back] if self.back else ways
