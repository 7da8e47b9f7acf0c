"""A region's LP on HiGHS: degree rows, cuts, and the few edges that pricing has called for.

The LP only proposes duals. `pricing` turns them into bounds.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from nx_labeltsp.solver.array_types import Flags, FloatRows, Floats, Ints
from nx_labeltsp.solver.edges.cuts import ONLY_TWICE, Cuts
from nx_labeltsp.solver.edges.regions import ABSENT, FREE, IN, OUT, Duals, Region
from nx_labeltsp.solver.runtime.highs import INFEASIBLE, OPTIMAL, UNFINISHED, Highs
from nx_labeltsp.solver.runtime.limits import Clock

from .coefficients import Edges
from .support import NEARLY, Support
from .thinning import thinned

OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "simplex_scale_strategy": 0,  # every coefficient is a small whole number
    "simplex_dual_edge_weight_strategy": 1,  # Devex: steepest edge is dear to restart
}

TYPICAL_COST = 100.0
"""Costs are scaled to about this, far above HiGHS's absolute tolerances of 1e-7."""

ITERATIONS_PER_CHECK = 400


class Relaxation:
    def __init__(self, region: Region, clock: Clock) -> None:
        self._region, self._clock = region, clock
        self._nodes = nodes = region.shape.nodes
        self.cuts = Cuts.none()
        self._less, self._taken = np.zeros(0), np.zeros((0, 3), np.int64)
        """How the rows differ from the cuts: see `Thin`."""
        self.edges = np.zeros(0, np.int64)
        """The region's edge for each column."""
        edges = ((region.columns != ABSENT) | (region.fixed == IN)).nonzero()[0]
        # Costs go in less the node prices, so that a large common part cannot drown the rest.
        # Edges that are fixed in cost nothing there, and are added to the value afterwards.
        shifted, fixed_in = self._shifted(edges), region.fixed[edges] == IN
        self._constant = 2 * region.duals.nodes.sum() + shifted[fixed_in].sum()
        rounding = 1e-14 * (np.abs(region.cost[edges]) + np.abs(region.duals.nodes).max())
        sizes = np.abs(shifted[~fixed_in & (np.abs(shifted) > rounding)])
        typical = _median(sizes) if len(sizes) else TYPICAL_COST
        self._scale = min(TYPICAL_COST / typical, 1e300)
        self._highs = highs = Highs(OPTIONS)
        twice, nothing = np.full(nodes, 2.0), np.zeros(nodes, np.int32)
        highs.addRows(nodes, twice, twice, 0, nothing, nothing[:0], twice[:0])
        self._row_duals = np.zeros(nodes)
        """Those of the nodes' rows and the cuts, as if no row were thinned."""
        self.add_edges(edges)
        self.add_cuts(region.cuts)
        self._row_duals[nodes:] = region.duals.cuts * self._scale
        if region.rows is not None:
            highs.start_from(region.columns[edges].clip(0), region.rows)
        self.value = -math.inf
        self.x: Floats = np.zeros(0)

    @property
    def unit(self) -> float:
        """The cost that HiGHS sees as 1."""
        return 1 / self._scale

    def _shifted(self, edges: Ints) -> Floats:
        region, prices = self._region, self._region.duals.nodes
        return region.cost[edges] - prices[region.u[edges]] - prices[region.v[edges]]

    def add_edges(self, edges: Ints) -> None:
        """Once there are cuts, only free ones."""
        region, count = self._region, len(edges)
        u, v, fixed = region.u[edges], region.v[edges], region.fixed[edges]
        column, rows, values = np.tile(np.arange(count), 2), np.append(u, v), np.ones(2 * count)
        if len(self.cuts):
            counted = Edges.of(self._nodes, u, v).rows(self.cuts)
            cut, node, times = self._taken.T
            less = np.zeros((self._nodes, len(self.cuts)), np.int16)
            np.add.at(less, (node, cut), times.astype(np.int16))
            block = -less[u] - less[v]
            block[counted.edge, counted.cut] += counted.counts.astype(np.int16)
            edge, cut = block.nonzero()
            column, rows = np.append(column, edge), np.append(rows, cut + self._nodes)
            values = np.append(values, block[edge, cut])
        entries = column.argsort(kind="stable")
        most = 1e10 / self._scale  # HiGHS gives up on much more, and any duals are valid
        cost = self._shifted(edges).clip(-most, most) * self._scale * (fixed != IN)
        bounds = (fixed == IN).astype(float), (fixed != OUT).astype(float)
        starts = column[entries].searchsorted(np.arange(count))
        matrix = _compressed(starts, rows[entries], values[entries])
        self._highs.addCols(count, cost, *bounds, *matrix)
        self.edges = np.append(self.edges, edges)

    def add_cuts(self, cuts: Cuts) -> None:
        if not cuts:
            return
        region, fixed = self._region, self._region.fixed[self.edges]
        ends = np.array([region.u[self.edges], region.v[self.edges]])
        columns = Edges.of(self._nodes, *ends)
        thin = thinned(columns, ends, columns.rows(cuts), fixed == FREE, fixed == IN)
        matrix = _compressed(thin.start[:-1], thin.edge, thin.values)
        self._highs.addRows(len(cuts), cuts.least - thin.less, cuts.most - thin.less, *matrix)
        self._taken = np.concatenate((self._taken, thin.taken + np.array([len(self.cuts), 0, 0])))
        self._less, self.cuts = np.append(self._less, thin.less), Cuts.joined(self.cuts, cuts)
        self._row_duals = np.append(self._row_duals, np.zeros(len(cuts)))

    def drop_slack_cuts(self) -> None:
        """Remove the cuts that the last solution has room to spare in."""
        crossings = self._highs.getSolution().row_value[self._nodes :] + self._less
        kept = (crossings <= self.cuts.least + 1e-4) | self.cuts.local
        rows = (~kept).nonzero()[0] + self._nodes
        self._highs.deleteRows(len(rows), rows.astype(np.int32))
        self._row_duals = np.delete(self._row_duals, rows)
        self._taken = self._taken[kept[self._taken[:, 0]]]
        self._taken[:, 0] = (kept.cumsum() - 1)[self._taken[:, 0]]
        self._less, self.cuts = self._less[kept], self.cuts.take(kept)

    def _unthinned(self, prices: Floats) -> Floats:
        """From prices for HiGHS's rows, those for the nodes' rows and the cuts."""
        cut, node, times = self._taken.T
        return prices - np.bincount(node, times * prices[self._nodes + cut], len(prices))

    def _run(self, iterations: int) -> str:
        self._clock.check()
        self._highs.setOptionValue("simplex_iteration_limit", iterations)
        return self._highs.outcome()

    def _objective(self) -> float:
        return self._highs.getObjectiveValue() / self._scale + self._constant

    def solve(self) -> str:
        """HiGHS's status. `value`, `x` and the duals change only when it is optimal."""
        status = UNFINISHED
        for _ in range(20 + self._nodes // 4):  # far more than any LP that is not cycling needs
            if status == UNFINISHED:
                status = self._run(ITERATIONS_PER_CHECK)
        if status == OPTIMAL:
            solution = self._highs.getSolution()
            self.value, self.x = self._objective(), np.array(solution.col_value)
            self._row_duals = self._unthinned(np.array(solution.row_dual))
        return status

    def ray(self) -> Duals | None:
        """For an LP that is said to be infeasible, prices that should show it."""
        if not len(self.edges):
            return Duals(np.ones(self._nodes), np.zeros(len(self.cuts)))
        ray = self._highs.ray()
        if ray is None or not np.isfinite(ray).all() or not ray.any():
            return None
        ray = self._unthinned(ray / np.abs(ray).max())
        return Duals(ray[: self._nodes], self._signed(ray))

    def _signed(self, rows: Floats) -> Floats:
        """The cuts' prices among the rows', with none of a sign that would spoil the bound."""
        prices = rows[self._nodes :]
        return np.where(self.cuts.kinds == ONLY_TWICE, prices, prices.clip(0))

    def support(self) -> Support:
        return self._on(self.x > NEARLY)

    def cheap_edges(self) -> Support:
        """The support, and the half of the columns whose reduced costs are least."""
        reduced = np.array(self._highs.getSolution().col_dual)
        return self._on((self.x > NEARLY) | (reduced <= _median(reduced)))

    def _on(self, columns: Flags) -> Support:
        region, edges = self._region, self.edges[columns]
        return Support(self._nodes, region.u[edges], region.v[edges], self.x[columns])

    def probe(self, columns: Ints, sets: Cuts, iterations: int) -> FloatRows:
        """Guesses at the value with each column at 0 and at 1, then with each set crossed twice
        and four times. Spoils the LP for all else.
        """
        highs, first = self._highs, len(self.cuts)
        self.add_cuts(sets)
        trials: list[Any] = [
            (highs.changeColBounds, c, (0, 0), (1, 1), (0, 1)) for c in columns.tolist()
        ]
        sides = np.array([(2, 2), (4, math.inf), (2, math.inf)])
        for cut in range(first, len(self.cuts)):
            trials.append((highs.changeRowBounds, self._nodes + cut, *sides - self._less[cut]))
        basis, values = highs.getBasis(), np.empty((len(trials), 2))
        for number, (change, line, *bounds, as_it_was) in enumerate(trials):
            for side in (0, 1):
                change(line, *bounds[side])
                infeasible = self._run(iterations) == INFEASIBLE
                values[number, side] = math.inf if infeasible else self._objective()
                highs.setBasis(basis)
            change(line, *as_it_was)
        return values

    def region(self, with_basis: bool = False) -> Region:
        """The region with this LP's cuts and duals."""
        region, duals = self._region, self._row_duals / self._scale
        prices = Duals(region.duals.nodes + duals[: self._nodes], self._signed(duals))
        columns, rows = np.full(len(region.u), ABSENT, np.int8), None
        columns[self.edges] = 0
        if with_basis and (basis := self._highs.getBasis()).valid:
            columns[self.edges] = [place.value for place in basis.col_status]
            rows = np.array([place.value for place in basis.row_status], np.int8)
        return replace(region, cuts=self.cuts, duals=prices, columns=columns, rows=rows)


def _median(values: Floats) -> float:
    """`np.median` imports `numpy.ma`, which outlasts a small solve."""
    middle = [(len(values) - 1) // 2, len(values) // 2]
    return float(np.partition(values, middle)[middle].sum()) / 2


def _compressed(starts: Ints, places: Ints, values: Floats) -> tuple[Any, ...]:
    """Entries, sorted by row or by column, as HiGHS takes them."""
    return len(values), starts.astype(np.int32), places.astype(np.int32), values
