"""What prices say of a region's footprints.

For any prices, a footprint costs the bound, plus its links' penalties, plus each cut's price for
every crossing beyond its least. None of these terms is negative.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import FloatRows, Floats
from nx_labeltsp.solver.walks.links import Links

from .link_cuts import LinkCuts


def _by_uses(region: Links, once: Floats, twice: Floats) -> FloatRows:
    """An edge's reduced cost for 0, 1 and 2 uses; infinite where the region rules that out."""
    uses = np.arange(3)
    allowed = (region.least[:, None] <= uses) & (uses <= region.most[:, None])
    return np.where(allowed, np.column_stack((0 * once, once, twice)), np.inf)


def least_reduced(region: Links, once: Floats, twice: Floats) -> Floats:
    if region.directed:
        return np.minimum(once * region.least, once * region.most)
    return _by_uses(region, once, twice).min(axis=1)


class LinkPrices(NamedTuple):
    bound: float
    once: Floats
    twice: Floats
    """Each link's reduced cost for one use, and for two. An arc's goes on in proportion."""
    least: Floats
    """The part of it that the bound has. The rest is the link's penalty."""
    around: Floats
    """The price of the plain cut around each node."""
    cuts: LinkCuts
    """The others that have a price."""
    price: Floats

    def slack(self, limit: float) -> float:
        """The most penalty that a footprint can pay. Penalties are summed in floats."""
        return (limit - self.bound) * (1 + 1e-9)

    def within(self, region: Links, link: int, slack: float) -> dict[int, float]:
        """The numbers of uses that a link can afford, with their penalties."""
        penalties = {
            uses: (self.twice[link] if uses == 2 else uses * self.once[link]) - self.least[link]
            for uses in range(region.least[link], region.most[link] + 1)
        }
        return {uses: penalty for uses, penalty in penalties.items() if penalty <= slack}

    def narrowed(self, region: Links, limit: float) -> Links:
        """Without the uses whose penalty alone passes the limit, which the bound must not."""
        slack = self.slack(limit)
        if not region.directed:
            fits = _by_uses(region, self.once, self.twice) - self.least[:, None] <= slack
            return replace(region, least=fits.argmax(axis=1), most=2 - fits[:, ::-1].argmax(axis=1))
        with np.errstate(all="ignore"):
            spare = np.fmin(slack / np.abs(self.once), region.most - region.least).astype(np.int64)
        least = np.where(self.once < 0, region.most - spare, region.least)
        most = np.where(self.once > 0, region.least + spare, region.most)
        return replace(region, least=least, most=most)
