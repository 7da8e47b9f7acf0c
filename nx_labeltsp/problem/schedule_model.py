"""A constrained problem as the solver's constraints."""

import networkx as nx
import numpy as np

from nx_labeltsp.solver.array_types import Order
from nx_labeltsp.solver.constraints import Constraints
from nx_labeltsp.solver.instance import Instance
from nx_labeltsp.solver.runtime.limits import Clock

from .model import Model
from .refusals import check_pairs, impossible
from .statement import Problem, Walk
from .ticks import with_times


class ScheduleModel(Model):
    """Every edge has a direction here. An open path has one extra row, which comes first."""

    def __init__(self, problem: Problem, clock: Clock) -> None:
        super().__init__(problem, clock)
        self._first, self._clock = self.slots.index(0), clock
        if problem.closed and problem.stops == 1:
            self.instance = Instance(np.zeros((1, 1)), False, True)

    def answer(self, order: Order) -> Walk:
        return self.stops_of(order) if self.problem.stops > 1 else [0]

    def constraints(self) -> Constraints:
        """Raises if a single pair can never hold."""
        problem, cost, first = self.problem, self.instance.cost, self._first
        check_pairs(problem)
        pairs = [*problem.pairs]
        pairs += [(0, b) for b in range(1, problem.stops) if problem.fixed_start]
        pairs += [(a, problem.stops - 1) for a in range(problem.stops - 1) if problem.fixed_end]
        rows = np.array(pairs, np.int64).reshape(-1, 2) + first
        partners = np.full((len(cost), 2), -1, np.int64)
        for a, b in problem.required.pairs if problem.required.either_way else ():
            for stop, other in (a + first, b + first), (b + first, a + first):
                partners[stop, int(partners[stop, 0] >= 0)] = other
        return with_times(Constraints.none(cost), problem, first, self._clock)._replace(
            pairs=rows[rows[:, 0] > 0],
            partners=partners,
        )

    def impossible(self, rows: list[int]) -> nx.NetworkXError:
        """`rows` are those of a `Conflict`, or none if only the search showed it."""
        return impossible(self.problem, [row - self._first for row in rows], self.between)
