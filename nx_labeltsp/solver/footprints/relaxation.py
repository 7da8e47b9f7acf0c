"""A block's LP on HiGHS. It only proposes prices, from which the bound is worked out again.

The LP has a column for each arc. An edge has two: for being used once, and twice. Its cuts say:

- a set of nodes is crossed at least twice;
- the edges that cross it once are even in number, so they differ from any odd choice of them.
"""

import math
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from nx_labeltsp.solver.arrays import FlagRows, Floats, Ints
from nx_labeltsp.solver.bounds.flows import light_cuts
from nx_labeltsp.solver.runtime.highs import Highs
from nx_labeltsp.solver.runtime.jobs import Steps

from .links import Links
from .prices import Prices, least_reduced

OPTIONS = {"output_flag": False, "presolve": "off", "solver": "simplex"}

VIOLATED = 1e-3
"""A smaller violation moves the bound by too little to be worth a row."""

STALL = 5
"""Cutting stops when this many rounds together close less than a twentieth of the gap."""

ITERATIONS_PER_PAUSE = 500

WORK_OF_A_RUN = 10
"""For each row and column of the LP, in labels."""


class Relaxation:
    """One LP serves all the regions of a block, since every cut holds in all of them."""

    def __init__(self, links: Links, ceiling: float) -> None:
        self._links, count = links, len(links.u)
        self._scale = 100 * links.nodes / ceiling  # far above HiGHS's absolute tolerances
        self._cost = links.cost if links.directed else np.append(links.cost, 2 * links.cost)
        self._highs = highs = Highs(OPTIONS)
        # The last column meets any row, dearly, so that there are prices where no footprint is.
        columns = len(self._cost) + 1
        highs.addVars(columns, np.zeros(columns), np.full(columns, np.inf))
        costs = np.append(self._cost, 100 * ceiling) * self._scale
        highs.changeColsCost(columns, np.arange(columns, dtype=np.int32), costs)
        self._rows, self._least = sparse.csr_array((0, columns - 1)), np.zeros(0)
        if not links.directed:  # once or twice, not both
            self._add_rows(-sparse.hstack([sparse.identity(count)] * 2), np.full(count, -1.0))
        self._first_priced = len(self._least)
        nodes = np.arange(links.nodes)[:, None]
        leaving, entering = nodes == links.u, nodes == links.v
        if links.directed:  # these add up to 0, so all are equalities
            self._add_rows(leaving.astype(np.int8) - entering, np.zeros(links.nodes))
        once = (leaving | entering)[links.once]
        self._add_rows(-self._coefficients(once, once & False), np.full(len(once), -2.0))
        self._first_cut = len(self._least)
        self._crossed = self._chosen = np.zeros((0, count), bool)
        self._add_cuts(leaving | entering, leaving & False)
        self.x: Floats = np.zeros(columns - 1)
        self._duals, self._value = np.zeros(len(self._least)), 0.0

    @property
    def uses(self) -> Floats:
        """How often the last solution uses each link."""
        if self._links.directed:
            return self.x
        once, twice = self.x.reshape(2, -1)
        return once + 2 * twice

    def splits(self) -> tuple[Ints, Ints]:
        """Links, each with a number of uses that the last solution is partly at and partly above.

        Those most in doubt, for their cost, come first.
        """
        if self._links.directed:
            at, above = np.floor(self.x), self.x % 1
        else:
            once, twice = self.x.reshape(2, -1)
            at, above = np.arange(2).repeat(len(once)), np.append(once + twice, twice)
        link, doubt = np.arange(len(at)) % len(self._links.u), np.minimum(above, 1 - above)
        cost = self._links.cost
        ranked = np.argsort(-doubt * (cost[link] + cost.mean()), kind="stable")
        ranked = ranked[doubt[ranked] > 1e-6]
        return link[ranked], at[ranked].astype(np.int64)

    def _coefficients(self, crossed: FlagRows, chosen: FlagRows) -> Any:
        once = crossed.astype(np.int8) - 2 * chosen.astype(np.int8)
        twice = 2 * (crossed & ~chosen.any(axis=1, keepdims=True)).astype(np.int8)
        return once if self._links.directed else np.hstack((once, twice))

    def _add_rows(self, coefficients: Any, least: Floats) -> None:
        rows = sparse.csr_array(coefficients, dtype=float)
        self._rows = sparse.csr_array(sparse.vstack((self._rows, rows)))
        self._least = np.append(self._least, least)
        if len(least):
            rows = sparse.csr_array(sparse.hstack((rows, np.ones((len(least), 1)))))
            entries = rows.nnz, rows.indptr[:-1], rows.indices, rows.data
            self._highs.addRows(len(least), least, np.full(len(least), np.inf), *entries)

    def _add_cuts(self, crossed: FlagRows, chosen: FlagRows) -> None:
        least = np.where(chosen.any(axis=1), 1.0 - chosen.sum(axis=1), 2.0)
        self._add_rows(self._coefficients(crossed, chosen), least)
        self._crossed = np.vstack((self._crossed, crossed))
        self._chosen = np.vstack((self._chosen, chosen))

    def drop_slack_cuts(self) -> None:
        """All but those of single nodes. A cut that is needed again is found again."""
        slack = self._rows @ self.x > self._least + VIOLATED
        slack[: self._first_cut + self._links.nodes] = False
        self._highs.deleteRows(int(slack.sum()), slack.nonzero()[0].astype(np.int32))
        kept = (~slack).nonzero()[0]
        self._rows, self._least = self._rows[kept], self._least[kept]
        self._duals, cuts = self._duals[kept], ~slack[self._first_cut :]
        self._crossed, self._chosen = self._crossed[cuts], self._chosen[cuts]

    def _restrict(self, region: Links) -> None:
        low, high = region.least, region.most
        if not region.directed:
            high = np.append((low <= 1) & (high >= 1), high == 2)
            low = np.zeros_like(high)  # the edge's own row sees to these
        columns = np.arange(len(low), dtype=np.int32)
        self._highs.changeColsBounds(len(low), columns, low.astype(float), high.astype(float))
        if not region.directed:
            used, rows = region.least > 0, np.arange(len(region.u), dtype=np.int32)
            upper = np.where(used, -1.0, np.inf)
            self._highs.changeRowsBounds(len(rows), rows, np.full(len(rows), -1.0), upper)

    def _solve(self) -> Steps[None]:
        """Where HiGHS fails, the prices stay as they were."""
        highs, status = self._highs, highspy.HighsModelStatus
        highs.setOptionValue("simplex_iteration_limit", ITERATIONS_PER_PAUSE)
        self._duals = np.append(self._duals, np.zeros(len(self._least) - len(self._duals)))
        for _ in range(20 + self._links.nodes // 4):  # more than any LP that is not cycling needs
            outcome = highs.outcome()
            yield WORK_OF_A_RUN * sum(self._rows.shape)
            if outcome == status.kOptimal:
                solution = highs.getSolution()
                self.x = np.array(solution.col_value[:-1])
                self._duals = np.array(solution.row_dual).clip(0) / self._scale
                self._value = highs.getObjectiveValue() / self._scale
            if outcome != status.kIterationLimit:
                return

    def tighten(self, region: Links, limit: float, rounds: float = math.inf) -> Steps[Prices]:
        """Solve and cut, until the bound passes `limit` or stalls."""
        self._restrict(region)
        values: list[float] = []
        while True:
            yield from self._solve()
            values.append(value := self._value)
            stalled = len(values) > STALL and 20 * (value - values[-1 - STALL]) <= limit - value
            if value > limit * (1 + 1e-9) or stalled or len(values) > rounds:
                return self._prices(region)
            crossed, chosen = self._violated()
            if not len(crossed) or len(values) > 20 * STALL + region.nodes:
                return self._prices(region)
            self._add_cuts(crossed, chosen)

    def _violated(self) -> tuple[FlagRows, FlagRows]:
        links, uses = self._links, self.uses
        crossed = self._light(uses, 2 - VIOLATED)
        chosen = crossed & False
        once = self.x[: len(uses)]
        if not links.directed and (doubt := np.minimum(once, 1 - once)).max() > VIOLATED:
            # After Letchford, Reinelt and Theis: the best odd choice for each cut of the tree.
            sets = np.vstack((self._crossed[: links.nodes], self._light(doubt, 1 - VIOLATED)))
            odd = sets & (once > 0.5)
            even = (odd.sum(axis=1) % 2 == 0).nonzero()[0]
            odd[even, np.where(sets[even], doubt, -1).argmax(axis=1)] ^= True
            differ = np.where(odd, 1 - once, once * sets).sum(axis=1)
            crossed = np.vstack((crossed, sets[differ < 1 - VIOLATED]))
            chosen = np.vstack((chosen, odd[differ < 1 - VIOLATED]))
        keys = (a.tobytes() + b.tobytes() for a, b in zip(crossed, chosen, strict=True))
        distinct = list({key: cut for cut, key in enumerate(keys)}.values())
        return crossed[distinct], chosen[distinct]

    def _light(self, capacity: Floats, below: float) -> FlagRows:
        """The links across each light cut."""
        links, used = self._links, capacity > 1e-7
        sets = light_cuts(links.nodes, links.u[used], links.v[used], capacity[used], below)
        crossed = sets[:, links.u] != sets[:, links.v]
        return crossed[crossed.any(axis=1)]

    def _prices(self, region: Links) -> Prices:
        """The bound that the duals prove, whatever they are, less a margin for rounding."""
        duals = self._duals.copy()
        duals[: self._first_priced] = 0  # the choice among an edge's uses is made exactly below
        reduced = self._cost - self._rows.T @ duals
        once, twice = (reduced, 2 * reduced) if region.directed else reduced.reshape(2, -1)
        least = least_reduced(region, once, twice)
        terms = np.append(duals * self._least, least)
        most = region.most if region.directed else 1
        size = np.abs(terms).sum() + (most * (self._cost + abs(self._rows).T @ duals)).sum()
        roundings = 4 + np.bincount(
            self._rows.indices, duals.repeat(np.diff(self._rows.indptr)) > 0
        )
        bound = math.fsum(terms.tolist()) - roundings.max() * np.finfo(float).eps * size
        price = duals[self._first_cut :]
        cuts: Ints = price.nonzero()[0]
        priced = self._crossed[cuts], self._chosen[cuts], price[cuts]
        return Prices(float(bound), once, twice, least, *priced)
