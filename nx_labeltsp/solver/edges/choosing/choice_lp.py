"""The LP on HiGHS, with every stop, the edges that pricing has called for, and the cuts of late.

The LP only proposes duals. `price` turns any duals into a bound, as `bounds.pricing` does.
"""

import copy
import math
from typing import Any, NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import Flags, FloatRows, Floats, Ints
from nx_labeltsp.solver.edges.bounds.relaxation import ITERATIONS_PER_CHECK, OPTIONS
from nx_labeltsp.solver.edges.bounds.support import NEARLY, Support
from nx_labeltsp.solver.runtime.highs import INFEASIBLE, OPTIMAL, UNFINISHED, Highs
from nx_labeltsp.solver.runtime.limits import Clock

from .formulation import EPSILON, Formulation, typical
from .inequalities import Inequalities, charge_cuts, make_sparse

IDLE_CUT, IDLE_EDGE = 4, 30
"""Solutions in a row in which a cut was slack, or an edge unused, before it leaves the LP."""

ENTRIES = 2**20
"""Columns pass through a dense matrix, about so many entries at a time."""


class Priced(NamedTuple):
    bound: float
    variables: Ints
    reduced: Floats
    """What an order pays above the bound for taking each, or if negative, for leaving it."""


class ChoiceLP:
    def __init__(self, form: Formulation, edges: Ints) -> None:
        self.form, self.work = form, 0
        self.columns = np.append(np.arange(form.stops), edges)
        """The variable of each."""
        self.cuts = Inequalities.excluding(np.zeros((0, form.stops), bool))
        usual = typical(form.cost[self.columns])
        fee = typical(form.fees.max(initial=usual)[None])
        self._unit = min(max(usual / 64, fee / 2**29), usual * 2**10)
        """Large enough that the fees are not clipped, as long as the edges still tell."""
        self.x, self.value = np.zeros(0), -math.inf
        self._build()

    def _build(self) -> None:
        form, columns, cuts = self.form, self.columns, self.cuts
        self._highs = Highs(OPTIONS)
        least, nothing = np.where(form.equal, form.most, -np.inf), np.zeros((len(form.most), 0))
        self._highs.addRows(len(least), least, form.most, *_sparse(nothing))
        self.columns, self.cuts = columns[:0], cuts.take(np.zeros(len(cuts.most), bool))
        self._idle_columns, self._idle_cuts = np.zeros((2, 0), np.int64)
        self._bounds = np.zeros((2, 0), bool)
        self.add_columns(columns[: form.stops])
        self.add_columns(columns[form.stops :])
        self.add_cuts(cuts.take(np.ones(len(cuts.most), bool)))

    def copy(self) -> "ChoiceLP":
        other = copy.copy(self)
        other._build()
        if (basis := self._highs.getBasis()).valid:
            other._highs.setBasis(basis)
        return other

    def _ends(self, variables: Ints) -> tuple[Ints, Ints]:
        edges = variables - self.form.stops
        return self.form.u[edges], self.form.v[edges]

    def add_columns(self, variables: Ints) -> None:
        most = max(self.form.stops, ENTRIES // (len(self.form.most) + len(self.cuts.most)))
        for first in range(0, len(variables), most):
            self._add_columns(variables[first : first + most])

    def _add_columns(self, variables: Ints) -> None:
        count, matrix = len(variables), self.form.matrix(variables)
        if len(self.cuts.most):
            matrix = np.concatenate((matrix, self.cuts.on_edges(*self._ends(variables))))
        most = 1e9 * self._unit  # HiGHS gives up on much more, and any duals are valid
        cost = self.form.cost[variables].clip(-most, most) / self._unit
        self._highs.addCols(count, cost, np.zeros(count), np.ones(count), *_sparse(matrix.T))
        self.columns = np.append(self.columns, variables)
        self._idle_columns = np.append(self._idle_columns, np.zeros(count, np.int64))
        self._bounds = np.append(self._bounds, np.repeat([[False], [True]], count, 1), axis=1)

    def add_cuts(self, cuts: Inequalities) -> None:
        if not (count := len(cuts.most)):
            return
        ends = self._ends(self.columns[self.form.stops :])
        make_sparse(cuts, *ends)
        matrix = _sparse(np.concatenate((cuts.on_stops, cuts.on_edges(*ends)), axis=1))
        self._highs.addRows(count, np.full(count, -np.inf), cuts.most, *matrix)
        self.cuts = Inequalities.joined(self.cuts, cuts)
        self._idle_cuts = np.append(self._idle_cuts, np.zeros(count, np.int64))

    def drop_idle(self) -> None:
        if (self._idle_cuts > 2 * IDLE_CUT).any():
            idle = self._idle_cuts > IDLE_CUT
            rows = idle.nonzero()[0] + len(self.form.most)
            self._highs.deleteRows(len(rows), rows.astype(np.int32))
            self.cuts, self._idle_cuts = self.cuts.take(~idle), self._idle_cuts[~idle]
        self._idle_columns[: self.form.stops] = 0
        if (self._idle_columns > 2 * IDLE_EDGE).any():
            idle = self._idle_columns > IDLE_EDGE
            self._highs.deleteCols(idle.sum(), idle.nonzero()[0].astype(np.int32))
            self.columns, self._idle_columns = self.columns[~idle], self._idle_columns[~idle]
            self._bounds = self._bounds[:, ~idle]

    def lacking(self, variables: Flags) -> Ints:
        variables = variables.copy()
        variables[self.columns] = False
        return variables.nonzero()[0]

    def restrict(self, lower: Flags, upper: Flags) -> None:
        self.add_columns(self.lacking(lower))
        bounds = np.array([lower[self.columns], upper[self.columns]])
        changed = (bounds != self._bounds).any(axis=0).nonzero()[0].astype(np.int32)
        if len(changed):
            self._highs.changeColsBounds(len(changed), changed, *bounds[:, changed].astype(float))
        self._bounds = bounds

    def _run(self, iterations: int, clock: Clock) -> str:
        clock.check()
        self._highs.setOptionValue("simplex_iteration_limit", iterations)
        status = self._highs.outcome()
        done = max(self._highs.getInfoValue("simplex_iteration_count")[1], 0)
        self.work += 300 + (done + 10) * (10 + self._highs.getNumNz() // 300)
        return status

    def solve(self, clock: Clock) -> tuple[str, Floats | None]:
        """HiGHS's status, and its duals; or if there is no solution, a ray that should show it."""
        status = UNFINISHED
        for _ in range(20 + self.form.stops):  # far more than any LP that is not cycling needs
            if status == UNFINISHED:
                status = self._run(ITERATIONS_PER_CHECK, clock)
        if status != OPTIMAL:
            return status, self._highs.ray() if status == INFEASIBLE else None
        solution = self._highs.getSolution()
        self.x, self.value = np.array(solution.col_value), self._objective()
        slack = np.array(solution.row_value[len(self.form.most) :]) < self.cuts.most - NEARLY
        self._idle_cuts = (self._idle_cuts + 1) * slack
        unused = (self.x < NEARLY) & (np.array(solution.col_dual) != 0)
        self._idle_columns = (self._idle_columns + 1) * unused
        return status, np.array(solution.row_dual) * self._unit

    def _objective(self) -> float:
        return self._highs.getObjectiveValue() * self._unit + self.form.fees.sum()

    def support(self) -> Support:
        used = (self.x[self.form.stops :] > NEARLY).nonzero()[0] + self.form.stops
        return Support(self.form.stops, *self._ends(self.columns[used]), self.x[used])

    def probe(self, column: int, iterations: int, clock: Clock) -> Floats:
        """Guesses at the value with a free column at 0, and at 1."""
        basis, values = self._highs.getBasis(), np.zeros(2)
        try:
            for side in (0, 1):
                self._highs.changeColBounds(column, side, side)
                infeasible = self._run(iterations, clock) == INFEASIBLE
                values[side] = math.inf if infeasible else self._objective()
                self._highs.setBasis(basis)
        finally:
            self._highs.changeColBounds(column, 0, 1)
        return values

    def price(self, duals: Floats, lower: Flags, upper: Flags, with_costs: bool) -> Priced:
        """Without costs, a bound above 0 shows that there is no order."""
        form, cuts, rows = self.form, self.cuts, len(self.form.most)
        signed = np.minimum(duals, 0.0)
        signed[:rows][form.equal] = duals[:rows][form.equal]
        # On this grid the charges are exact, but for the knapsacks'.
        sets = np.append(np.ones(rows), np.frexp(cuts.marks.max(axis=1) | 1)[1])
        grid = math.ldexp(1.0, max(math.frexp(np.abs(signed) @ sets)[1] - 49, -1074))
        signed = (signed / grid).round() * grid
        edges = upper[form.stops :].nonzero()[0]
        variables = np.append(np.arange(form.stops), edges + form.stops)
        u, v, ends = form.u[edges], form.v[edges], np.zeros(form.stops)
        charges = np.append(form.on_stops(signed), np.zeros(len(edges)))
        start = u.searchsorted(np.arange(form.stops + 1))
        charge_cuts(cuts, signed[rows:], start, v, charges, ends)
        charges[form.stops :] += (ends + signed[: form.stops])[u] + (ends + signed[form.entered])[v]
        size = 0.0
        for dual, row in zip(signed[rows - len(form.knapsacks) :], form.knapsacks, strict=False):
            more = dual * row[variables]
            size += np.abs(more).max() + np.abs(charges).max()
            charges += more
        cost = form.cost[variables] * with_costs
        reduced = cost - charges
        taken = lower[variables] | (upper[variables] & (reduced < 0))
        paid = signed * np.append(form.most, cuts.most)
        terms = np.concatenate((form.fees * with_costs, paid, cost[taken], -charges[taken]))
        bound = math.fsum(terms.tolist())
        margin = EPSILON * (4 * form.stops * size + np.abs(paid).sum() + 4 * abs(bound))
        self.work += 150 + len(variables) * (20 + int(np.count_nonzero(signed[rows:])) // 8) // 1000
        return Priced(bound - float(margin), variables, reduced)


def _sparse(matrix: FloatRows) -> tuple[Any, ...]:
    """Line by line, as HiGHS takes it. It refuses huge entries, and warns of tiny ones."""
    line, place = (np.abs(matrix) > 1e-8).nonzero()
    starts = line.searchsorted(np.arange(len(matrix))).astype(np.int32)
    return len(line), starts, place.astype(np.int32), matrix[line, place].clip(-1e12, 1e12)
