"""The sets of stops that a best order, or a good one, may serve."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from nx_labeltsp.solver.array_types import Ints, Order
from nx_labeltsp.solver.constraints import Incumbent
from nx_labeltsp.solver.runtime.limits import Clock

from .choice_tree import ChoiceTree
from .formulation import EPSILON

STEP = 20_000
"""The work of one call of `improve`."""


class ServedSets:
    """`settle` offers the record the best order that serves exactly some stops, if it improves."""

    def __init__(self, record: Incumbent, settle: Callable[[Ints, Clock], None]) -> None:
        self._record, self._settle, self._tree = record, settle, ChoiceTree(record)
        self._unsettled: Ints | None = None
        self._settled: list[tuple[float, Ints]] = []
        """Sets, each after a cost that all its orders are above."""
        self._kept = math.inf
        """The tree has lost no order that costs this or less."""
        # Where steps are free, the ties are countless and rarely wanted.
        self._keeps_ties = bool(record.instance.cost[record.instance.cost < np.inf].any())
        for least, order in self._short_orders():
            if least > record.best.better:
                break
            record.offer(order)

    @property
    def work(self) -> int:
        """So far, in about microseconds."""
        return self._tree.lp.work

    @property
    def bound(self) -> float:
        """What the tree alone has proven."""
        return self._tree.bound

    @property
    def hint(self) -> Order | None:
        """The latest LP's solution as an order, which may break any constraint."""
        return self._tree.latest and self._tree.rounded(self._tree.latest)

    def improve(self, clock: Clock) -> None:
        """A short step towards closing the record."""
        record, tree, until = self._record, self._tree, self.work + STEP
        while record.is_open and self.work < until:
            if self._unsettled is None and tree.bound < math.inf:
                kept = record.best.tie if self._keeps_ties else record.best.better
                self._kept = min(self._kept, kept)
                self._unsettled = tree.step(record.best.better, kept, clock)
            if self._unsettled is not None:
                self._settle(self._unsettled, clock)
                self._settled.append((record.best.better, self._unsettled))
                self._unsettled, until = None, 0
            record.raise_bound(tree.bound)

    def within(self, top: float, clock: Clock) -> Iterator[Ints]:
        """Each set that has an allowed order of at most this cost, once; and perhaps others."""
        top = min(top, self._record.instance.no_best().tie)
        tree = self._tree.copy(afresh=top > self._kept)
        handed = [stops for above, stops in self._settled if above < top]
        yield from handed if self._unsettled is None else [*handed, self._unsettled]
        for least, order in self._short_orders():
            if least > top:
                break
            if self._record.instance.allows(order):
                yield np.sort(order)
        while tree.bound <= top:
            if (stops := tree.step(top, top, clock)) is not None:
                yield stops

    def _short_orders(self) -> Iterator[tuple[float, Order]]:
        """Those of one or two stops, which the LP lacks, in the order of a bound on their cost."""
        given = self._record.instance.given
        needed, homes = np.isinf(given.fee), (given.group == 0).nonzero()[0]
        fee = np.where(needed, 0.0, given.fee)
        alone = homes[:, None] == np.arange(len(given.group))
        there, back = given.cost[homes], np.where(alone, 0.0, given.cost.T[homes])
        enough = (needed[given.group] & (given.group != 0)) == needed[1:].sum()
        home, stop = ((there + back < np.inf) & enough & (alone | (given.group != 0))).nonzero()
        there, back = there[home, stop], back[home, stop]
        margin = (len(fee) + 8) * EPSILON * (np.abs(there) + np.abs(back) + np.abs(fee).sum())
        least = there + back + fee.sum() - fee[given.group[stop]] - margin
        for one in least.argsort(kind="stable"):
            yield least[one], list(dict.fromkeys((int(homes[home[one]]), int(stop[one]))))
