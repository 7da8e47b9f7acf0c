"""Separation: find the cuts that an LP's solution breaks. `cuts` says what they are."""

import numpy as np

from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.array_types import Ints
from nx_labeltsp.solver.edges.cuts import PARITY, STAR, TWICE, Cuts

from .elimination import odd_sums
from .flows import Network, light_cuts
from .selection import lengths, varied
from .stars import star_cuts
from .support import Support, merge
from .tight_sets import Sets, crossed_thrice, grown_sets, on_groups

VIOLATED = 1e-3
"""A smaller violation moves the bound by too little to be worth a row."""

GOLDEN = (5**0.5 - 1) / 2

FINEST = 0.3
"""A coarse graph merges sets of up to half the nodes to some power, between this and 1."""

NEARLY_TIGHT = 2.7
"""Crossings of a set that is worth trying in a parity cut."""

ALIKE, STARS_ALIKE = 0.85, 0.95
"""The cosine between two cuts of which one is enough. Stars on the same rows are much alike."""


def subtour_cuts(support: Support) -> Cuts:
    """Sets crossed less than twice. If there is one, there is one that splits no whole edge."""
    group, whole = np.arange(support.nodes), support.whole
    merge(group, support.u[whole], support.v[whole])
    # Flows stay short if the nodes are taken in a scattered order, and input is often sorted.
    group = (np.arange(group.max() + 1) * GOLDEN % 1).argsort()[group]
    sets = light_cuts(*support.grouped(group), below=2 - VIOLATED)
    if len(sets) == 1:  # all the nodes
        return Cuts.none()
    sets ^= sets[:, :1]
    distinct = {row.tobytes(): number for number, row in enumerate(sets)}
    distinct.pop(bytes(sets.shape[1]), None)
    return Cuts.of(sets[list(distinct.values())].take(group, axis=1))


def parity_cuts(
    support: Support, cheap: Support, known: Cuts, entry: int, random: np.random.Generator
) -> Cuts:
    """With an `entry` they ignore direction, which suits nearly symmetric costs.

    `cheap` adds to the support the edges that the LP could turn to at little cost. A cut that
    counts many of those is easily met, and so is worth less.
    """
    small, group = support.with_short_paths(entry, random)
    if small.nodes < 6:
        return Cuts.none()
    grown = grown_sets(Network.of(*small), NEARLY_TIGHT, random)
    most = max(tuning.CUTS_TAKEN, small.nodes // tuning.NODES_PER_CUT)
    sets = grown.joined(_sets_of(known, group, small))
    cuts = odd_sums(
        small.edges(), small.x, sets, most * tuning.CUTS_TRIED // tuning.CUTS_TAKEN, random
    )
    return _deepest(cuts, cheap.grouped(group), most, ALIKE).expanded(group)


def coarse_parity_cuts(
    support: Support, cheap: Support, known: Cuts, random: np.random.Generator
) -> Cuts:
    """Those of the graph in which some sets that are crossed just twice are single nodes.

    Among clusters, the many cuts within each would hide those that have whole clusters in them.
    """
    sets = known.take(known.kinds == TWICE)
    most = support.nodes ** random.uniform(FINEST, 1) / 2
    tight = (support.edges().rows(sets).totals(support.x) < 2 + VIOLATED) & (sets.lengths <= most)
    group, free = np.arange(support.nodes), np.ones(support.nodes, bool)
    for number in tight.nonzero()[0][np.argsort(-sets.lengths[tight], kind="stable")]:
        members = sets.members[sets.first_member[number] : sets.first_member[number + 1]]
        if free[members].all():
            group[members], free[members] = members[0], False
    group = np.unique(group, return_inverse=True)[1]
    small = support.grouped(group).summed()
    known = _useful_sets(known, group)
    return parity_cuts(small, cheap.grouped(group), known, 0, random).expanded(group)


def stars(
    support: Support, cheap: Support, known: Cuts, entry: int, random: np.random.Generator
) -> Cuts:
    """From the handles of these cuts, and from other sets. They ignore direction."""
    handle = (known.kinds == STAR).repeat(known.sizes)
    handle[known.first_set[:-1]] |= known.kinds == PARITY
    sources = known.each_set().take(handle), crossed_thrice(support, entry, random)
    seeds = Cuts.joined(
        *(sets.take(random.permutation(len(sets)) < tuning.STAR_SEEDS) for sets in sources)
    )
    small, stop = support.shrunk((support.v - support.u == entry) & (entry > 0))
    cuts = star_cuts(Network.of(*small), on_groups(seeds, seeds.lengths > 0, stop), random)
    return _deepest(cuts, cheap.grouped(stop), tuning.STARS_TAKEN, STARS_ALIKE).expanded(stop)


def _deepest(cuts: Cuts, cheap: Support, most: int, alike: float) -> Cuts:
    rows = cheap.edges().rows(cuts)
    counts = rows.counts
    depth = (cuts.least - rows.totals(cheap.x) - VIOLATED) / lengths(rows, counts)
    return cuts.take(varied(rows, counts, depth, most, alike))


def _useful_sets(cuts: Cuts, group: Ints) -> Cuts:
    """Their sets but for pairs, which are grown anyway, and the many handles of stars."""
    return on_groups(cuts, (cuts.lengths > 2) & (cuts.kinds != STAR).repeat(cuts.sizes), group)


def _sets_of(cuts: Cuts, group: Ints, small: Support) -> Sets:
    """The sets of the LP's own cuts, which earlier rounds have shown to matter."""
    sets = _useful_sets(cuts, group)
    crossings = small.edges().rows(sets).totals(small.x)
    return Sets(sets.members, sets.first_member[:-1], sets.first_member[1:], crossings)
