"""A constrained problem as the solver's constraints."""

import networkx as nx
import numpy as np

from nx_labeltsp.solver.array_types import Flags, FloatRows, Order
from nx_labeltsp.solver.constraints import Constraints
from nx_labeltsp.solver.instance import Instance
from nx_labeltsp.solver.runtime.limits import Clock
from nx_labeltsp.text import listing

from .choices import Choices
from .form import Form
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

    def _spared(self) -> Flags:
        if not self.problem.chooses:
            return super()._spared()
        return ~np.array([*map(Choices(self.problem).must, range(self.problem.stops))])

    def answer(self, order: Order) -> Walk:
        stops = self.stops_of(order)
        return stops[:1] if len(set(stops)) == 1 else stops

    def constraints(self) -> Constraints:
        """With the weights as costs, and no groups. Raises if a single pair can never hold."""
        problem, cost, first = self.problem, self.instance.cost, self._first
        check_pairs(problem)
        pairs = [*problem.pairs]
        if problem.chooses:
            cost = self._for_choosing(cost.copy())
            pairs = [pair for pair in pairs if pair[1] not in problem.homes]
        else:
            pairs += [(0, b) for b in range(1, problem.stops) if problem.fixed_start]
            pairs += [(a, problem.stops - 1) for a in range(problem.stops - 1) if problem.fixed_end]
        rows = np.array(pairs, np.int64).reshape(-1, 2) + first
        partners = np.full((len(cost), 2), -1, np.int64)
        for a, b in problem.required.pairs if problem.required.either_way else ():
            for stop, other in (a + first, b + first), (b + first, a + first):
                partners[stop, int(partners[stop, 0] >= 0)] = other
        return with_times(Constraints.none(cost), problem, first, self._clock)._replace(
            pairs=rows if problem.homes else rows[rows[:, 0] > 0],
            partners=partners,
        )

    def _for_choosing(self, cost: FloatRows) -> FloatRows:
        """Home alone is a tour, and a stop that is never served has no edge."""
        homes = Form(self.problem).starts if self.problem.closed else []
        cost[homes, homes] = 0
        choices = Choices(self.problem)
        if both := sorted(choices.barred & choices.pinned):
            raise nx.NetworkXError(
                f"{listing([repr(name) for name in self.problem.named(both)], 12)} must all be "
                "served, as ends of the path or of required edges, but a group allows only one."
            )
        barred = [self._first + stop for stop in choices.barred]
        cost[barred] = cost[:, barred] = np.inf
        return cost

    def impossible(self, rows: list[int]) -> nx.NetworkXError:
        """`rows` are those of a `Conflict`, or none if only the search showed it."""
        return impossible(self.problem, [row - self._first for row in rows], self.between)
