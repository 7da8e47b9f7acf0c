"""Branch-and-cut, one LP at a time, which hands over each served set that it cannot rule out."""

import copy
import heapq
import math
from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import ByteRows, FlagRows, Flags, Ints, Order
from nx_labeltsp.solver.constraints import Incumbent
from nx_labeltsp.solver.edges.bounds.support import NEARLY, Support
from nx_labeltsp.solver.runtime.highs import OPTIMAL
from nx_labeltsp.solver.runtime.limits import MEMORY_BUDGET, Clock

from .choice_lp import ChoiceLP, Priced
from .formulation import Formulation, typical
from .inequalities import Inequalities, blossoms, fans, parities, subtours
from .pseudo_costs import PseudoCosts, best_branch

NEIGHBOURS = 5
"""Each stop's edges in the first LP."""

ROOT_STALL, STALL = 0.01, 0.2
"""Cutting stops when three rounds together close less than this share of the gap."""

PATIENCE, MOST_ROUNDS = 20, 500
"""Rounds of cuts before a stall counts though every y is whole, and before it is taken for one."""

NO_GOODS = 2
"""Cycles whose set a cut excludes. More would make the LP fractional, so branching does it."""

WHOLE = 0.99
"""Parity cuts are sought among the stops of which more than this is served."""

PLUNGE = 0.5
"""The share of the gap by which a child may be worse than the best that is open, and go first."""


class Subproblem(NamedTuple):
    bound: float
    """On its orders, but for those whose served set has been handed over."""
    packed: ByteRows
    """The bits of the variables' lower and upper bounds."""
    depth: int = 0


class ChoiceTree:
    def __init__(self, record: Incumbent) -> None:
        self._record, self._form = record, (form := Formulation(record.instance))
        lengths = (form.cost / typical(form.cost) + form.knapsacks.sum(axis=0))[form.stops :]
        self._distance = np.full((form.stops, form.stops), np.inf)
        self._distance[form.u, form.v] = lengths
        self._distance = np.minimum(self._distance, self._distance.T)
        near = np.partition(self._distance, last := min(NEIGHBOURS, form.stops) - 1)[:, last]
        first = (lengths <= np.maximum(near[form.u], near[form.v])).nonzero()[0]
        first = first[np.argsort(lengths[first], kind="stable")[: 2 * NEIGHBOURS * form.stops]]
        self.lp = ChoiceLP(form, first + form.stops)
        self._must = must = record.instance.given.must
        self._roots = form.group[must][:1] if must.any() else form.needed.nonzero()[0]
        bounds = np.zeros((2, len(form.cost)), bool)
        bounds[0, : form.stops], bounds[1] = must, True
        self.whole = Subproblem(-math.inf, np.packbits(bounds, axis=1))
        self.latest: Support | None = None
        """The last solution of an LP that lacked no edge."""
        self._handed: set[bytes] = set()
        self._times = np.zeros(form.stops, np.int64)
        """How many of those sets serve each stop."""
        self._known: PseudoCosts = {}
        self._begin([self.whole])

    def _begin(self, subproblems: list[Subproblem]) -> None:
        self._open = [(one.bound, -number, one) for number, one in enumerate(subproblems)]
        heapq.heapify(self._open)
        self._added, self._no_goods = len(subproblems), 0
        self._current: Subproblem | None = None
        self._values: list[float] = []
        """The current one's LP, after each round of cuts."""
        self._aside: list[Subproblem] = []

    def copy(self, afresh: bool) -> "ChoiceTree":
        """A tree of what is open or was put aside here, or else of all that was not handed over."""
        other = copy.copy(self)
        other.lp, other._handed, other._known = self.lp.copy(), {*self._handed}, {**self._known}
        left = [one for *_, one in self._open] + self._aside + [self._current] * bool(self._current)
        other._begin([self.whole] if afresh else [one for one in left if one])
        return other

    @property
    def bound(self) -> float:
        """On what is open. Infinite when nothing is."""
        least = self._open[0][0] if self._open else math.inf
        return min(least, self._current.bound) if self._current else least

    def step(self, wanted: float, kept: float, clock: Clock) -> Ints | None:
        """Seek sets that may cost `wanted`, and put aside what may cost `kept`."""
        if self._current is None:
            self._current, self._values = heapq.heappop(self._open)[-1], []
        node, stops = self._current, self._form.stops
        if node.bound > wanted:
            self._aside += [node] * (node.bound <= kept)
            self._current = None
            return None
        bounds = np.unpackbits(node.packed, axis=1, count=len(self._form.cost)).view(bool)
        lower, upper = bounds
        self.lp.drop_idle()
        self.lp.restrict(lower, upper)
        status, duals = self.lp.solve(clock)
        solved = status == OPTIMAL
        if duals is not None and np.isfinite(duals).all():
            priced = self.lp.price(duals, lower, upper, solved)
            if solved:
                bound = max(node.bound, self._form.rounded_up(priced.bound))
                self._fix(bounds, priced, kept)
            else:
                bound = math.inf if priced.bound > 0 else node.bound
            self._current = node = Subproblem(bound, np.packbits(bounds, axis=1), node.depth)
            if bound > wanted:
                return self.step(wanted, kept, clock)
            entering = self._entering(priced, upper, 1e-11 * np.abs(duals).max())
            cut = solved and self._cut(node, wanted, len(entering) > 0)
            self.lp.add_columns(entering)
            if cut or len(entering):
                return None
        if (lower[:stops] == upper[:stops]).all():
            self._current = None
            return self._new(lower[:stops])
        if not solved:
            self._split(node, bounds, int((lower != upper).argmax()), True, wanted)
            return None
        return self._divide(node, bounds, wanted, clock)

    def _divide(
        self, node: Subproblem, bounds: FlagRows, wanted: float, clock: Clock
    ) -> Ints | None:
        """Get rid of a solution that cuts have left standing."""
        lp, stops, free = self.lp, self._form.stops, bounds[0] != bounds[1]
        y, support = lp.x[:stops], lp.support()
        if (is_cycle := support.whole.all()) and self._offer(support):
            return None
        served = self._new(y > 0.5) if (np.minimum(y, 1 - y) <= NEARLY).all() else None
        if served is not None and (self._no_goods < NO_GOODS or not is_cycle):
            self._no_goods += 1
            lp.add_cuts(Inequalities.excluding(y[None] > 0.5))
        elif is_cycle:
            # A stop that all the sets agree on is best fixed early, once for all of them.
            varied = np.minimum(self._times, len(self._handed) - self._times)
            stop = np.where(free[:stops], 2 * varied - y, np.inf).argmin()
            self._split(node, bounds, int(stop), y[stop] > 0.5, wanted)
        else:
            _, variable, first = best_branch(lp, free, self._known, wanted, clock)
            self._split(node, bounds, variable, first, wanted)
        return served

    def _new(self, served: Flags) -> Ints | None:
        if served.sum() < 3 or served.tobytes() in self._handed:
            return None
        self._handed.add(served.tobytes())
        self._times = self._times + served
        return served.nonzero()[0]

    def _fix(self, bounds: FlagRows, priced: Priced, kept: float) -> None:
        """Fix each variable that an order of cost `kept` cannot afford to change."""
        (lower, upper), form = bounds, self._form
        slack = (-form.rounded_up(-kept) - priced.bound) * (1 + 1e-9)
        free = (lower != upper)[priced.variables]
        upper[priced.variables[free & (priced.reduced > max(slack, 0))]] = False
        lower[priced.variables[free & (priced.reduced < -max(slack, 0))]] = True
        taken = np.bincount(form.group, lower[: form.stops])[form.group] > 0
        upper[: form.stops] &= lower[: form.stops] | ~taken
        if not upper[: form.stops].all():
            edges = priced.variables[form.stops :]
            ends = upper[form.u[edges - form.stops]] & upper[form.v[edges - form.stops]]
            upper[edges] &= ends | lower[edges]

    def _entering(self, priced: Priced, upper: Flags, noise: float) -> Ints:
        wanted = np.zeros_like(upper)
        wanted[priced.variables[priced.reduced < -noise]] = True
        entering = self.lp.lacking(wanted & upper)
        reduced = priced.reduced[priced.variables.searchsorted(entering)]
        return entering[reduced.argsort(kind="stable")[: self._form.stops]]

    def _cut(self, node: Subproblem, wanted: float, pricing: bool) -> bool:
        """Add the cuts that the solution breaks, unless they have stopped paying."""
        lp, group, values = self.lp, self._form.group, self._values
        y, support = lp.x[: self._form.stops], lp.support()
        if not pricing:
            self.latest = support
            values.append(lp.value)
            share = STALL if node.depth else ROOT_STALL
            gap = wanted - lp.value if self._record.best.order else abs(lp.value) / 100
            early = len(values) <= (3 if (np.minimum(y, 1 - y) > NEARLY).any() else PATIENCE)
            if len(values) > MOST_ROUNDS or not (early or values[-1] - values[-4] > share * gap):
                return False
        like, whole = self._nearest(y > NEARLY), y > WHOLE
        found = [fans(support, y, group), subtours(support, y, group, self._roots, like)]
        connected = not len(found[1].most)
        if connected or node.depth:
            found.append(blossoms(support, group, like))
        if connected and not pricing and self._must.any() and whole.sum() > 5:
            root, random = int(self._must.argmax()), np.random.default_rng(lp.work)
            found.append(parities(support, y, root, self._nearest(whole), random))
            lp.work += 1000 + 20 * len(y)
        cuts = Inequalities.joined(*found)
        lp.add_cuts(cuts)
        lp.work += 700 + 5 * len(y)
        return len(cuts.most) > 0

    def _nearest(self, among: Flags) -> Ints:
        stops = among.nonzero()[0]
        return np.where(
            among, np.arange(len(among)), stops[self._distance[:, stops].argmin(axis=1)]
        )

    def rounded(self, support: Support) -> Order:
        """The groups that a solution mostly serves, along its heaviest edges where it can."""
        (stops, u, v, x), group = support, self._form.group
        y = np.bincount(np.append(u, v), np.append(x, x), stops) / 2
        ahead: list[list[int]] = [[] for _ in range(stops)]
        for edge in np.argsort(-x, kind="stable").tolist():
            ahead[u[edge]].append(int(v[edge]))
            if not self._form.directed[v[edge]]:
                ahead[v[edge]].append(int(u[edge]))
        left = (np.bincount(group, y) > 0.5)[group] & (y > 0)
        order = [int(np.where(group == 0, y, -1).argmax())]
        while (left := left & (group != group[order[-1]])).any():
            near = [stop for stop in ahead[order[-1]] if left[stop]]
            near = near or [int(left.nonzero()[0][self._distance[order[-1], left].argmin()])]
            order.append(near[0])
        return order

    def _offer(self, support: Support) -> bool:
        """Whether a whole solution improves the record, one way round or the other."""
        best, order = self._record.best, self.rounded(support)
        self._record.offer(order)
        self._record.offer(order[:1] + order[:0:-1])
        return self._record.best is not best

    def _split(
        self, node: Subproblem, bounds: FlagRows, variable: int, first: bool, wanted: float
    ) -> None:
        """Go on with one side, while it is not much worse than the best that is open."""
        sides = []
        for side in (not first, first):
            bounds[:, variable] = side
            sides.append(Subproblem(node.bound, np.packbits(bounds, axis=1), node.depth + 1))
        crowded = len(self._open) * (node.packed.nbytes + 400) > MEMORY_BUDGET // 4
        plunge = crowded or node.bound - self.bound <= PLUNGE * (wanted - self.bound)
        self._current, self._values = sides.pop() if plunge else None, []
        for one in sides:
            self._added += 1
            heapq.heappush(self._open, (one.bound, -self._added, one))
