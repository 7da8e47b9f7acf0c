"""A region's LP on HiGHS: degree rows, cuts, and the few edges that pricing has called for.

The LP only proposes duals. `pricing` turns them into bounds.
"""

import math
from dataclasses import replace
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

from nx_labeltsp.solver.arrays import Floats, Ints
from nx_labeltsp.solver.cuts import Cuts
from nx_labeltsp.solver.regions import ABSENT, IN, OUT, Duals, Region
from nx_labeltsp.solver.runtime.highs import Highs
from nx_labeltsp.solver.runtime.limits import Clock

from .separation import Support

Status = highspy.HighsModelStatus

OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "simplex_scale_strategy": 0,  # every coefficient is 1, 2 or 3
    "simplex_dual_edge_weight_strategy": 1,  # Devex: steepest edge is dear to restart
}

TYPICAL_COST = 100.0
"""Costs are scaled to about this, far above HiGHS's absolute tolerances of 1e-7."""

ITERATIONS_PER_CHECK = 400

_PLACES = np.array([highspy.HighsBasisStatus(number) for number in range(5)], object)


class Relaxation:
    def __init__(self, region: Region, clock: Clock) -> None:
        self._region, self._clock = region, clock
        self._nodes = nodes = region.shape.nodes
        self.cuts = region.cuts
        self.edges = np.zeros(0, np.int64)
        """The region's edge for each column."""
        edges = ((region.columns != ABSENT) | (region.fixed == IN)).nonzero()[0]
        # Costs go in less the node prices, so that a large common part cannot drown the rest.
        sizes = np.abs(self._shifted(edges))
        typical = float(np.median(sizes[sizes > 0])) if sizes.any() else TYPICAL_COST
        self._scale = min(TYPICAL_COST / typical, 1e300)
        self._highs = highs = Highs(OPTIONS)
        lower = np.append(np.full(nodes, 2.0), self.cuts.least)
        upper = np.append(np.full(nodes, 2.0), np.full(len(self.cuts), np.inf))
        nothing = np.zeros(len(lower), np.int32)
        highs.addRows(len(lower), lower, upper, 0, nothing, nothing[:0], lower[:0])
        self.add_edges(edges)
        if region.rows is not None:
            basis = highspy.HighsBasis()
            basis.col_status = _PLACES[region.columns[edges].clip(0)].tolist()
            basis.row_status = _PLACES[region.rows].tolist()
            basis.alien = False
            highs.setBasis(basis)
        self.value = -math.inf
        self.x: Floats = np.zeros(0)
        self._row_duals = np.append(np.zeros(nodes), region.duals.cuts * self._scale)

    @property
    def unit(self) -> float:
        """The cost that HiGHS sees as 1."""
        return 1 / self._scale

    def _shifted(self, edges: Ints) -> Floats:
        region, prices = self._region, self._region.duals.nodes
        return region.cost[edges] - prices[region.u[edges]] - prices[region.v[edges]]

    def add_edges(self, edges: Ints) -> None:
        region, count = self._region, len(edges)
        u, v, fixed = region.u[edges], region.v[edges], region.fixed[edges]
        crossings = self.cuts.crossings(u, v)
        cut, column = crossings.nonzero()
        values = np.append(np.ones(2 * count), crossings[cut, column].astype(float))
        rows = np.concatenate((u, v, cut + self._nodes))
        column = np.concatenate((np.arange(count), np.arange(count), column))
        entries = column.argsort(kind="stable")
        most = 1e10 / self._scale  # HiGHS gives up on much more, and any duals are valid
        cost = self._shifted(edges).clip(-most, most) * self._scale
        bounds = (fixed == IN).astype(float), (fixed != OUT).astype(float)
        matrix = _compressed(column[entries], count, rows[entries], values[entries])
        self._highs.addCols(count, cost, *bounds, *matrix)
        self.edges = np.append(self.edges, edges)

    def add_cuts(self, cuts: Cuts) -> None:
        crossings = cuts.crossings(self._region.u[self.edges], self._region.v[self.edges])
        cut, column = crossings.nonzero()
        matrix = _compressed(cut, len(cuts), column, crossings[cut, column].astype(float))
        self._highs.addRows(len(cuts), cuts.least, np.full(len(cuts), np.inf), *matrix)
        self.cuts = Cuts.joined(self.cuts, cuts)
        self._row_duals = np.append(self._row_duals, np.zeros(len(cuts)))

    def drop_slack_cuts(self) -> Cuts:
        """Remove, and return, the cuts that the last solution has room to spare in."""
        crossings = np.array(self._highs.getSolution().row_value[self._nodes :])
        slack = crossings > self.cuts.least + 1e-4
        rows = slack.nonzero()[0] + self._nodes
        self._highs.deleteRows(len(rows), rows.astype(np.int32))
        self._row_duals = np.delete(self._row_duals, rows)
        dropped, self.cuts = self.cuts.take(slack), self.cuts.take(~slack)
        return dropped

    def _run(self, iterations: int) -> Any:
        self._clock.check()
        self._highs.setOptionValue("simplex_iteration_limit", iterations)
        return self._highs.outcome()

    def _objective(self) -> float:
        return self._highs.getObjectiveValue() / self._scale + 2 * self._region.duals.nodes.sum()

    def solve(self) -> Any:
        """HiGHS's status. `value`, `x` and the duals change only when it is optimal."""
        status = Status.kIterationLimit
        for _ in range(20 + self._nodes // 4):  # far more than any LP that is not cycling needs
            if status == Status.kIterationLimit:
                status = self._run(ITERATIONS_PER_CHECK)
        if status == Status.kOptimal:
            solution = self._highs.getSolution()
            self.value, self.x = self._objective(), np.array(solution.col_value)
            self._row_duals = np.array(solution.row_dual)
        return status

    def ray(self) -> Duals | None:
        """For an LP that is said to be infeasible, prices that should show it."""
        if not len(self.edges):
            return Duals(np.ones(self._nodes), np.zeros(len(self.cuts)))
        _, found, ray = self._highs.getDualRay()
        if not found or not np.isfinite(ray).all() or not ray.any():
            return None
        ray = ray / np.abs(ray).max()
        return Duals(ray[: self._nodes], ray[self._nodes :].clip(0))

    def support(self) -> Support:
        used = self.x > 1e-6
        edges = self.edges[used]
        return Support(self._nodes, self._region.u[edges], self._region.v[edges], self.x[used])

    def probe(self, columns: Ints, iterations: int) -> NDArray[np.float64]:
        """Guesses at the value with each column at 0 and at 1. Spoils the LP for all else."""
        highs, basis = self._highs, self._highs.getBasis()
        values = np.empty((len(columns), 2))
        for number, column in enumerate(columns.tolist()):
            for side in (0, 1):
                highs.changeColBounds(column, side, side)
                infeasible = self._run(iterations) == Status.kInfeasible
                values[number, side] = math.inf if infeasible else self._objective()
                highs.setBasis(basis)
            highs.changeColBounds(column, 0, 1)
        return values

    def region(self, with_basis: bool = False) -> Region:
        """The region with this LP's cuts and duals."""
        region, duals = self._region, self._row_duals / self._scale
        prices = Duals(region.duals.nodes + duals[: self._nodes], duals[self._nodes :].clip(0))
        columns, rows = np.full(len(region.u), ABSENT, np.int8), None
        columns[self.edges] = 0
        if with_basis and (basis := self._highs.getBasis()).valid:
            columns[self.edges] = [place.value for place in basis.col_status]
            rows = np.array([place.value for place in basis.row_status], np.int8)
        return replace(region, cuts=self.cuts, duals=prices, columns=columns, rows=rows)


def _compressed(lines: Ints, count: int, places: Ints, values: Floats) -> tuple[Any, ...]:
    """Entries, sorted by row or by column, as HiGHS takes them."""
    starts = lines.searchsorted(np.arange(count))
    return len(values), starts.astype(np.int32), places.astype(np.int32), values
