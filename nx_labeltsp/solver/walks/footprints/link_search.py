"""Find every optimal footprint of a block: bound a region, label it if that fits, or split it.

A region is the block's links with narrower limits on their uses. Regions share no footprint.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.array_types import Ints
from nx_labeltsp.solver.edges.labels.ordering import FOR_WALKS, annealed, closing_order
from nx_labeltsp.solver.runtime.jobs import Steps, TooMuchWork
from nx_labeltsp.solver.walks.links import Links

from .link_labels import label_footprints
from .link_lp import LinkRelaxation
from .link_plan import Plan, Swept, plan_sweep
from .link_prices import LinkPrices

ORDERS = 24
"""Greedy orders tried for each sweep."""


class Limit(NamedTuple):
    cost: float
    """No dearer footprint is wanted."""
    tolerance: float
    """Footprints this near the cheapest tie with it."""


class Found(NamedTuple):
    """The cheapest footprints of one region."""

    region: Links
    prices: LinkPrices
    order: Ints
    swept: Swept

    def reordered(self, limit: Limit, power: float) -> Steps[Swept]:
        """The same footprints on only the links that they use, in an order annealed for those."""
        least, most = self.region.least.copy(), self.region.most.copy()
        for step, layer in zip(self.swept.plan.steps, self.swept.dag.layers, strict=True):
            least[step.link], most[step.link] = layer.choice.min(), layer.choice.max()
        region = replace(self.region, least=least, most=most)
        plan = plan_sweep(region, (yield from annealed(region.network(), self.order, power)))
        beam = tuning.FOOTPRINT_BEAMS[-1]
        dag, whole = yield from label_footprints(region, plan, self.prices, *limit, beam)
        return Swept.of(region, plan, dag) if dag and whole else self.swept


class Footprints:
    """The regions that are still to be examined, deepest last."""

    def __init__(self, links: Links, limit: Limit) -> None:
        self.limit, self.regions = limit, [links]
        self._links, self._lp = links, LinkRelaxation(links, limit.cost)
        self._order = np.arange(links.nodes)
        """Found for the whole block. Its parts keep to it."""

    def examine(self) -> Steps[Found | None]:
        """Take one region, and label it or put its parts in its place.

        This is the proof's `examine` for another LP and other labels, in which a link may be used
        more than once. It is a generator because a count must go on from where its time ran out.
        """
        region, limit = self.regions.pop(), self.limit.cost
        whole_block = region is self._links
        if whole_block and region.directed:
            # Nothing else says how often an arc is used, and each number makes its own labels.
            region = yield from self._probed(region)
        prices = yield from self._lp.tighten(region, limit)
        if prices.bound > limit:
            return None
        region = prices.narrowed(region, limit)
        if whole_block:
            self._order = closing_order(region.network(), FOR_WALKS, ORDERS)
        for beam in tuning.FOOTPRINT_BEAMS if whole_block else tuning.FOOTPRINT_BEAMS[:1]:
            if beam == tuning.FOOTPRINT_BEAMS[-1]:
                if limit - prices.bound > 0.99 * region.lightest:
                    break
                region = region if region.directed else (yield from self._probed(region))
            if beam != tuning.FOOTPRINT_BEAMS[0]:
                self._order = yield from annealed(region.network(), self._order, power=0.0)
            plan = plan_sweep(region, self._order)
            dag, whole = yield from label_footprints(region, plan, prices, *self.limit, beam)
            if whole:
                swept = Swept.of(region, plan, dag) if dag else None
                return Found(region, prices, self._order, swept) if swept else None
        if len(self.regions) >= tuning.DEEPEST_SPLIT or np.array_equal(region.least, region.most):
            raise TooMuchWork
        self._lp.drop_slack_cuts()
        self.regions += yield from self._split(region, plan_sweep(region, self._order))
        return None

    def _probed(self, region: Links) -> Steps[Links]:
        """Probing: without each link's most and fewest uses, for as long as the LP rules them out.

        Where much ties, reduced costs are 0 and miss most of these.
        """
        limit, lp = self.limit.cost, self._lp
        if (prices := (yield from lp.tighten(region, limit))).bound > limit:
            return region
        region = prices.narrowed(region, limit)
        low, high = lp.uses, lp.uses
        for link in range(len(region.u)):
            least, most = int(region.least[link]), int(region.most[link])
            while (tried := math.floor(high[link] + 1e-6) + 1) <= most and tried > least:
                prices = yield from lp.bound(region.limited(link, tried, most))
                if prices.bound > limit:
                    most = tried - 1
                low, high = np.minimum(low, lp.uses), np.maximum(high, lp.uses * (most >= tried))
                high[link] = max(high[link], tried)
            while (tried := math.ceil(low[link] - 1e-6) - 1) >= least and tried < most:
                prices = yield from lp.bound(region.limited(link, least, tried))
                if prices.bound > limit:
                    least = tried + 1
                low[link] = tried
            region = region.limited(link, least, most)
        return region

    def _split(self, region: Links, plan: Plan) -> Steps[list[Links]]:
        """Strong branching: the parts that raise both bounds most, the more promising last."""

        def parts(link: int, at: int) -> list[Links]:
            least, most = region.least[link], region.most[link]
            return [region.limited(link, least, at), region.limited(link, at + 1, most)]

        limit = self.limit.cost
        bound = (yield from self._lp.bound(region)).bound
        links, ats = self._lp.splits()
        usable = (region.least[links] <= ats) & (ats < region.most[links])
        free = [
            step.link for step in plan.steps if region.least[step.link] < region.most[step.link]
        ]
        middle = free[len(free) // 2]
        best, chosen = 0.0, parts(middle, region.least[middle])
        for link, at in zip(
            links[usable][: tuning.LINK_PROBES], ats[usable][: tuning.LINK_PROBES], strict=True
        ):
            rated = []
            for part in parts(link, at):
                prices = yield from self._lp.bound(part)
                if prices.bound <= limit:
                    rated.append((max(prices.bound - bound, 1e-6 * (limit - bound)), part))
            if len(rated) < 2:
                return [part for _, part in rated]
            if (gain := rated[0][0] * rated[1][0]) > best:
                best, chosen = gain, [part for _, part in sorted(rated, key=lambda r: -r[0])]
        return chosen
