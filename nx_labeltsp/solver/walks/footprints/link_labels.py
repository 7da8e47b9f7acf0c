"""Footprint labels: decide link by link how often each is used.

The links make a closed walk when they are connected and every node is balanced: left as often as
it is entered or, undirected, met an even number of times. So a label's state is each open node's
balance, and which open nodes are joined. Labels in one state have the same completions.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_labeltsp.solver.array_types import FloatRows, Floats, Ints
from nx_labeltsp.solver.dag import MOST_ARCS, Dag, Layer
from nx_labeltsp.solver.runtime.jobs import Steps
from nx_labeltsp.solver.walks.links import Links

from .link_cuts import ENTRY, PARITY
from .link_plan import LinkStep, Plan
from .link_prices import LinkPrices
from .states import group

WIDEST = 100
"""Slots. A wider frontier has too many labels to be of use, and a slot's number is one byte."""

WORK_OF_AN_ITERATION = 500
"""In labels, however few it has."""


class _LinkLabels(NamedTuple):
    """A column for each label."""

    joined: NDArray[np.int8]
    """For each slot, that of the last node to close among those it is joined to."""
    balance: NDArray[Any]
    needing: NDArray[np.int8]
    """For each slot, the least that is still to meet its node: 2 at first, then 1 or 0."""
    lacking: NDArray[np.int8]
    """The same for each other priced cut that is partly decided."""
    cost: Floats
    penalty: Floats

    def take(self, labels: Ints) -> "_LinkLabels":
        return _LinkLabels._make(field.take(labels, axis=-1) for field in self)


@cache
def _crossing(times: int) -> tuple[NDArray[np.int8], Ints]:
    """By what a cut lacks: what it then lacks, and the crossings beyond its least, in pairs."""
    over = times - np.arange(3)
    return np.where(over > 0, over % 2, -over).astype(np.int8), (over + over % 2).clip(0)


class _Outlook(NamedTuple):
    """The least penalty still to come at a node. Each end of a link pays half of the link's."""

    lowest: int
    penalty: FloatRows
    """`[balance - lowest, needing]`. The first and last rows are infinite."""

    def at(self, balance: NDArray[Any], needing: NDArray[Any]) -> Floats:
        row = (balance.astype(np.int32) - self.lowest).clip(0, len(self.penalty) - 1)
        return self.penalty.take(3 * row + needing)


class _LinkSweep:
    def __init__(self, links: Links, plan: Plan, prices: LinkPrices, slack: float) -> None:
        self.links, self._plan, self._prices, self._slack = links, plan, prices, slack
        self._uses = {step.link: prices.within(links, step.link, slack) for step in plan.steps}
        """For each link, the numbers of uses that are open to it, with their penalties."""
        self._ends = links.pairs()
        closing = [node for step in plan.steps for node, _ in step.closing]
        self._closes = {node: place for place, node in enumerate(closing)}
        self._slot_closes = np.zeros(plan.width, np.int64)
        self._outlooks = self._look_ahead()
        kind, crossed, marked = prices.cuts
        self._least = np.where(kind == PARITY, marked[:, links.most > 0].sum(axis=1) % 2, 2)
        """A chosen link that cannot be used has already made a difference."""
        self._left = crossed[:, links.most > 0].sum(axis=1)
        self._open_cuts = np.zeros(0, np.int64)

    def _moved(self, balance: Any, node: int, link: int, uses: int) -> Any:
        """A node that is passed once counts its links instead, and must end with two."""
        if self.links.once[node]:
            return balance + uses
        if self.links.directed:
            return balance + (uses if node == self._ends[link][0] else -uses)
        return balance ^ (uses & 1)

    def _look_ahead(self) -> dict[tuple[int, int], tuple[_Outlook, _Outlook]]:
        """For each link and end, the outlook before and after the link is decided."""
        outlooks, ahead = {}, dict[int, _Outlook]()
        nothing_left = np.full((3, 3), np.inf)
        nothing_left[1, 0] = 0
        for link, *_ in reversed(self._plan.steps):
            for node in self._ends[link]:
                after = ahead.get(node) or _Outlook(
                    2 * int(self.links.once[node]) - 1, nothing_left
                )
                reach = max(self._uses[link]) + 1
                balance = np.arange(-reach, len(after.penalty) + reach)[:, None] + after.lowest
                penalty = np.full((len(balance), 3), np.inf)
                for uses, paid in self._uses[link].items():
                    needing, over = _crossing(uses)
                    rest = after.at(self._moved(balance, node, link, uses), needing)
                    penalty = np.minimum(
                        penalty, rest + paid / 2 + self._prices.around[node] * over
                    )
                possible = np.isfinite(penalty).nonzero()[0]
                kept = slice(possible[0] - 1, possible[-1] + 2) if len(possible) else slice(1)
                ahead[node] = _Outlook(int(balance[kept][0, 0]), penalty[kept])
                outlooks[link, node] = ahead[node], after
        self._first_outlook = sum(first.at(np.zeros(1), np.full(1, 2)) for first in ahead.values())
        return outlooks

    def first(self) -> _LinkLabels:
        links, slots = self.links, np.arange(self._plan.width, dtype=np.int8)[:, None]
        widest = np.bincount(np.append(links.u, links.v), np.tile(links.most, 2)).max()
        balance = np.zeros(slots.shape, np.int32 if links.directed and widest >= 2**7 else np.int8)
        needing = np.full(slots.shape, 2, np.int8)
        return _LinkLabels(
            slots, balance, needing, slots[:0], np.zeros(1), self._first_outlook + np.zeros(1)
        )

    def extend(
        self, old: _LinkLabels, step: LinkStep
    ) -> Steps[tuple[_LinkLabels, Ints, NDArray[np.int16]]]:
        """Every extension within the slack, with its parent and its uses of the link."""
        for node, slot in zip(self._ends[step.link], (step.tail, step.head), strict=True):
            self._slot_closes[slot] = self._closes[node]
        cuts = self._prices.cuts.crossed[:, step.link].nonzero()[0]
        fresh = np.setdiff1d(cuts, self._open_cuts)
        self._open_cuts = np.append(self._open_cuts, fresh)
        least = self._least[fresh, None].astype(np.int8).repeat(len(old.cost), axis=1)
        old = old._replace(lacking=np.vstack((old.lacking, least)))
        self._left[cuts] -= 1
        made = []
        for uses in self._uses[step.link]:
            yield 0
            made.append(self._use(old, step, uses))
        self._open_cuts = self._open_cuts[self._left[self._open_cuts] > 0]
        fields = zip(*(labels for labels, _ in made), strict=True)
        sizes = [len(parents) for _, parents in made]
        return (
            _LinkLabels(*(np.concatenate(field, axis=-1) for field in fields)),
            np.concatenate([parents for _, parents in made]),
            np.array([*self._uses[step.link]], np.int16).repeat(sizes),
        )

    def _use(self, old: _LinkLabels, step: LinkStep, uses: int) -> tuple[_LinkLabels, Ints]:
        link, slots = step.link, (step.tail, step.head)
        penalty, ends = old.penalty + self._uses[link][uses], []
        needs, over = _crossing(uses)
        for node, slot in zip(self._ends[link], slots, strict=True):
            before, after = self._outlooks[link, node]
            balance, needing = old.balance[slot], old.needing[slot]
            ends.append((self._moved(balance, node, link, uses), needs.take(needing)))
            penalty += after.at(*ends[-1]) - before.at(balance, needing)
            penalty += (self._prices.around[node] * over).take(needing)
        parents = (penalty <= self._slack).nonzero()[0]
        lacking, penalty = old.lacking.take(parents, axis=1), penalty[parents]
        self._cross(lacking, penalty, link, uses)

        joined = old.joined.take(parents, axis=1)
        if uses:
            a, b = joined[step.tail], joined[step.head]
            sooner = self._slot_closes.take(a) < self._slot_closes.take(b)
            gone, kept = np.where(sooner, a, b), np.where(sooner, b, a)
            joined += (joined == gone) * (kept - gone)
        alive = penalty <= self._slack
        for node, slot in step.closing:
            if self._closes[node] < len(self._closes) - 1:
                alive &= joined[slot] != slot  # else nothing that is open leads to it
            joined[slot] = slot

        left = alive.nonzero()[0]
        parents = parents[left]
        balance, needing = old.balance.take(parents, axis=1), old.needing.take(parents, axis=1)
        for slot, (moved, needed) in zip(slots, ends, strict=True):
            balance[slot], needing[slot] = moved[parents], needed[parents]
        for _, slot in step.closing:
            balance[slot], needing[slot] = 0, 2
        lacking = lacking[self._left[self._open_cuts] > 0].take(left, axis=1)
        cost = old.cost[parents] + uses * self.links.cost[link]
        state = joined.take(left, axis=1), balance
        return _LinkLabels(*state, needing, lacking, cost, penalty[left]), parents

    def _cross(self, lacking: NDArray[np.int8], penalty: Floats, link: int, uses: int) -> None:
        """Charge for the crossings beyond a cut's least. They come in pairs."""
        kind, crossed, marked = self._prices.cuts
        for row in crossed[self._open_cuts, link].nonzero()[0]:
            cut, crossings = self._open_cuts[row], uses
            if kind[cut] == PARITY:
                crossings = int((uses == 1) != marked[cut, link])
            elif kind[cut] == ENTRY:
                crossings = uses % 2  # a label does not know which way an edge points
            if crossings:
                lacks, over = _crossing(crossings)
                penalty += (self._prices.price[cut] * over).take(lacking[row])
                lacking[row] = lacks.take(lacking[row])
            if not self._left[cut] and kind[cut] != ENTRY:
                penalty[lacking[row] > 0] = np.inf


class LabelledLinks(NamedTuple):
    dag: Dag | None
    """The cheapest footprints found. An arc's choice is the uses of its step's link."""
    whole: bool
    """No footprint within the limit was passed over for want of room."""


def label_footprints(
    links: Links, plan: Plan, prices: LinkPrices, limit: float, tolerance: float, beam: int
) -> Steps[LabelledLinks]:
    """The cheapest footprints that cost at most `limit`, with at most `beam` labels a step."""
    slack = prices.slack(limit)
    if sum(len(step.closing) for step in plan.steps) < links.nodes:
        return LabelledLinks(None, True)
    if plan.width > WIDEST:
        return LabelledLinks(None, False)
    if not all(prices.within(links, step.link, slack) for step in plan.steps):
        return LabelledLinks(None, True)
    sweep = _LinkSweep(links, plan, prices, slack)
    labels, layers, size = sweep.first(), [], 0
    if labels.penalty[0] > slack:
        return LabelledLinks(None, True)
    for step in plan.steps:
        made, parents, uses = yield from sweep.extend(labels, step)
        yield len(parents) + WORK_OF_AN_ITERATION
        if not len(parents):
            return LabelledLinks(None, True)
        child, some = yield from group(np.vstack((made.joined, made.balance)).T)
        cheapest = np.full(len(some), np.inf)
        np.minimum.at(cheapest, child, made.cost)
        # A label's penalty and counters are those of a cheapest way in. That bounds the other
        # ways too, since they cost no less and have the same completions.
        ways = (made.cost == cheapest[child]).nonzero()[0]
        some[child[ways]] = ways
        arcs = (made.cost <= cheapest[child] + tolerance).nonzero()[0]
        size += len(arcs)
        if len(some) > beam or size > 8 * MOST_ARCS:
            return LabelledLinks(None, False)
        layers.append((parents[arcs].astype(np.int32), child[arcs].astype(np.int32), uses[arcs]))
        labels = made.take(some)
    if labels.cost.min() > limit:
        return LabelledLinks(None, True)
    dag = yield from _as_dag(layers, [links.cost[step.link] for step in plan.steps])
    return LabelledLinks(dag, True)


def _as_dag(iterations: list[tuple[Any, Any, Any]], costs: list[float]) -> Steps[Dag | None]:
    """Arcs take ten bytes until here. Most lead nowhere, so only the rest are sorted and priced."""
    layers, alive = [], np.zeros(1, np.int32)
    while iterations:
        parent, child, uses = iterations.pop()
        arcs = np.isin(child, alive).nonzero()[0]
        arcs = arcs[parent[arcs].argsort(kind="stable")]
        layers.append(Layer(parent[arcs], child[arcs], uses[arcs], uses[arcs] * costs.pop()))
        alive = parent[arcs]
        yield 0
    return Dag.trimmed(layers[::-1])
