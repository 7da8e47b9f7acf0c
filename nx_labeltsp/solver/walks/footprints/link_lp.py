"""A block's LP on HiGHS. It only proposes prices, from which the bound is worked out again."""

import math
from typing import Any

import numpy as np
from scipy import sparse

from nx_labeltsp.solver.array_types import Floats, Ints
from nx_labeltsp.solver.runtime.highs import OPTIMAL, UNFINISHED, Highs
from nx_labeltsp.solver.runtime.jobs import Steps
from nx_labeltsp.solver.walks.links import Links

from .link_cuts import PLAIN, VIOLATED, LinkCuts, around_nodes, entry_cuts, parity_cuts, plain_cuts
from .link_prices import LinkPrices, least_reduced

OPTIONS = {"output_flag": False, "presolve": "off", "solver": "simplex"}

STALL = 5
"""Cutting stops when this many rounds together close less than a twentieth of the gap."""

MOST_ROUNDS = 200

ITERATIONS_PER_PAUSE = 500

WORK_OF_A_RUN = 10
"""For each row and column of the LP, in labels."""


class LinkRelaxation:
    """One LP serves all the regions of a block, since every cut holds in all of them."""

    def __init__(self, links: Links, ceiling: float) -> None:
        self._links, count = links, len(links.u)
        self._scale = 100 * links.nodes / ceiling  # far above HiGHS's absolute tolerances
        self._uses = np.array([1] if links.directed else [1, 2, 2])
        """What each of a link's columns stands for."""
        self._cost = np.outer(self._uses, links.cost).ravel()
        self._highs = highs = Highs(OPTIONS | {"simplex_iteration_limit": ITERATIONS_PER_PAUSE})
        # The last column meets any row, dearly, so that there are prices where no footprint is.
        columns = len(self._cost) + 1
        highs.addVars(columns, np.zeros(columns), np.full(columns, np.inf))
        costs = np.append(self._cost, 100 * ceiling) * self._scale
        highs.changeColsCost(columns, np.arange(columns, dtype=np.int32), costs)
        self._rows, self._least = sparse.csr_array((0, columns - 1)), np.zeros(0)
        self._duals, self._x, self._value = np.zeros(0), np.zeros(columns - 1), 0.0
        self._must_use = np.zeros(count, bool)

        around = around_nodes(links)
        if links.directed:  # the balances add up to 0, so all these are equalities
            sign = np.where(np.arange(links.nodes)[:, None] == links.u, np.int8(1), np.int8(-1))
            self._add_rows(sign * around, np.zeros(links.nodes))
        else:  # an edge's columns exclude each other
            self._add_rows(-sparse.hstack([sparse.identity(count)] * 3), np.full(count, -1.0))
        crossings, least = LinkCuts.of(PLAIN, around[links.once]).rows(links.directed)
        self._add_rows(-crossings, -least)
        of_nodes = LinkCuts(np.full(links.nodes, PLAIN, np.int8), around, np.zeros_like(around))
        self._add_rows(*of_nodes.rows(links.directed))
        self._first_cut, self._cuts = len(self._least), of_nodes.take(np.zeros(0, np.int64))

    @property
    def uses(self) -> Floats:
        """How often the last solution uses each link."""
        return self._uses @ self._x.reshape(len(self._uses), -1)

    def splits(self) -> tuple[Ints, Ints]:
        """Links, each with a number of uses that the last solution is partly at and partly above.

        Those most fractional, for their cost, come first.
        """
        if self._links.directed:
            at, above = np.floor(self._x), self._x % 1
        else:
            once, there, back = self._x.reshape(3, -1)
            at, above = np.arange(2).repeat(len(once)), np.append(once + there + back, there + back)
        link, fraction = np.arange(len(at)) % len(self._links.u), np.minimum(above, 1 - above)
        cost = self._links.cost
        ranked = np.argsort(-fraction * (cost[link] + cost.mean()), kind="stable")
        ranked = ranked[fraction[ranked] > 1e-6]
        return link[ranked], at[ranked].astype(np.int64)

    def _add_rows(self, coefficients: Any, least: Floats) -> None:
        if not len(least):
            return
        rows = sparse.csr_array(coefficients, dtype=float)
        self._rows = sparse.csr_array(sparse.vstack((self._rows, rows)))
        self._least = np.append(self._least, least)
        self._duals = np.append(self._duals, np.zeros(len(least)))
        rows = sparse.csr_array(sparse.hstack((rows, np.ones((len(least), 1)))))
        entries = rows.nnz, rows.indptr[:-1], rows.indices, rows.data
        self._highs.addRows(len(least), least, np.full(len(least), np.inf), *entries)

    def drop_slack_cuts(self) -> None:
        """All but those of single nodes. A cut that is needed again is found again."""
        slack = self._rows @ self._x > self._least + VIOLATED
        slack[: self._first_cut] = False
        self._highs.deleteRows(int(slack.sum()), slack.nonzero()[0].astype(np.int32))
        kept = (~slack).nonzero()[0]
        self._rows, self._least = self._rows[kept], self._least[kept]
        self._duals, self._cuts = self._duals[kept], self._cuts.take(~slack[self._first_cut :])

    def _restrict(self, region: Links) -> None:
        low, high = region.least, region.most
        if not region.directed:
            for link in ((low > 0) != self._must_use).nonzero()[0].tolist():
                self._highs.changeRowBounds(link, -1.0, -1.0 if low[link] else np.inf)
            self._must_use = low > 0
            high = ((low <= self._uses[:, None]) & (self._uses[:, None] <= high)).ravel() * 1
            low = np.zeros_like(high)
        columns = np.arange(len(low), dtype=np.int32)
        self._highs.changeColsBounds(len(low), columns, low.astype(float), high.astype(float))

    def _solve(self) -> Steps[None]:
        """Where HiGHS fails, the prices stay as they were."""
        highs = self._highs
        for _ in range(20 + self._links.nodes // 4):  # more than any LP that is not cycling needs
            status = highs.outcome()
            yield WORK_OF_A_RUN * sum(self._rows.shape)
            if status == OPTIMAL:
                solution = highs.getSolution()
                self._x = np.array(solution.col_value[:-1])
                self._duals = np.array(solution.row_dual).clip(0) / self._scale
                self._value = highs.getObjectiveValue() / self._scale
            if status != UNFINISHED:
                return

    def bound(self, region: Links) -> Steps[LinkPrices]:
        """With the cuts at hand."""
        self._restrict(region)
        yield from self._solve()
        return self._prices(region)

    def tighten(self, region: Links, limit: float) -> Steps[LinkPrices]:
        """Solve and cut, until the bound passes `limit` or stalls."""
        self._restrict(region)
        values: list[float] = []
        while True:
            yield from self._solve()
            values.append(value := self._value)
            stalled = len(values) > STALL and 20 * (value - values[-1 - STALL]) <= limit - value
            if value > limit * (1 + 1e-9) or stalled or len(values) > MOST_ROUNDS:
                break
            if not len((cuts := self._violated(limit)).kind):
                break
            if len(values) % STALL == 0:
                self.drop_slack_cuts()
            self._add_rows(*cuts.rows(region.directed))
            self._cuts = self._cuts.joined(cuts)
            yield WORK_OF_A_RUN * sum(self._rows.shape)
        return self._prices(region)

    def _violated(self, limit: float) -> LinkCuts:
        """Cuts that the last solution breaks. Entry cuts raise the bound but prune few labels, so
        they are sought only while the gap is as wide as a link.
        """
        links = self._links
        cuts = plain_cuts(links, self.uses)
        if not links.directed:
            once, there, back = self._x.reshape(3, -1)
            cuts = cuts.joined(parity_cuts(links, once))
            if limit - self._value > 0.99 * links.lightest:
                cuts = cuts.joined(entry_cuts(links, once, there, back))
        return cuts

    def _prices(self, region: Links) -> LinkPrices:
        """The bound that the duals prove, whatever they are, less a margin for rounding."""
        duals, rows = self._duals.copy(), self._rows
        if not region.directed:
            duals[: len(region.u)] = 0  # the choice among an edge's columns is made exactly below
        reduced = (self._cost - duals @ rows).reshape(len(self._uses), -1)
        once, twice = reduced[0], 2 * reduced[0] if region.directed else reduced[1:].min(axis=0)
        least = least_reduced(region, once, twice)
        terms = np.append(duals * self._least, least)
        most = region.most if region.directed else 1
        size = np.abs(terms).sum() + (most * (self._cost + duals @ abs(rows))).sum()
        roundings = 4 + np.bincount(rows.indices, duals.repeat(np.diff(rows.indptr)) > 0).max()
        bound = math.fsum(terms.tolist()) - roundings * np.finfo(float).eps * size
        around, price = np.split(duals[self._first_cut - region.nodes :], [region.nodes])
        priced = self._cuts.take(price > 0), price[price > 0]
        return LinkPrices(float(bound), once, twice, least, around, *priced)
