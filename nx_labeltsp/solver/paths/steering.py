"""The numbers that steer this search. As in `tuning`, they decide its time and never its answer."""

FIRST_WIDTH, FIRST_LABELS = 250_000, 2_500_000
"""Labels an iteration and in all, for the sweep that has no guide. It takes a few seconds at most,
and is all that narrow windows or many pairs need."""

STEEP_FROM, STEEPEST = 100_000, 2.5
"""That sweep also ends if so many labels multiply by more than this: they will not level off."""

QUICK_WIDTH, QUICK_LABELS = 5000, 300_000
"""Up to here it has taken less time than the edge search would, and runs alone."""

MOSTLY_ORDERED, QUICK_WORK = 0.5, 800_000
"""Also for this much work, if an order is known and this share of all pairs of stops is settled."""

WIDTH, WIDTH_GROWTH = 3000, 1.7
"""For the first sweep that has a guide, and the factor from each round to the next."""

ARCS_PER_LABEL, MOST_IN_A_ROW = 80, 3
"""While a guide has fewer for each label of the next sweep, a finer guide is the cheaper way on;
but only so many times, since the sweep may be enough."""

MOVES_PER_LABEL = 4
"""Moves that are merged, for each label that an iteration may keep."""

GUIDE_ARCS, GUIDE_GROWTH, MOST_GUIDE_ARCS = 1_500_000, 1.6, 24_000_000
"""A guide of the first size is priced in milliseconds. The largest takes about 0.5 GB to build."""

BULGE = 5
"""Times its even share of the arcs that one iteration of a guide may take. So a guide that will
be too large is given up early."""

CLIMBS, CHANGES = 10, 15
"""For each guide: searches for cuts, and the changes of the prices before each. The average path
needs that long to move, and later changes gain less than a finer guide does."""

PRUNE_EVERY = 3
"""Climbs. Pruning takes as long as a few changes, and speeds up all that follow."""

NEW_KEYS, FAR_KEYS = 4, 2
"""Stops that become keys in a round: those of broken constraints, or else far ones, which more
nearly double the guide."""

TIME_UNIT = 2.0
"""Steps. Being this late moves the prices as much as missing a stop does."""

MOST_FOR_THE_LP = 600
"""Stops. On more, the first prices of sets would take too long."""

SHARE_OF_CUTS = 0.8
"""Of the LP's prices, for the ascent to start from. At the LP's own, no change gains."""

BLOCK = 200
"""Paths that are extended together, when ties are listed without labels."""

MOST_TO_SKIP = 300
"""Stops. With more that may be left out, the grid of times is too coarse to bound anything."""

SKIPPING_WIDTH, SKIPPING_GROWTH, WIDEST_SKIPPING = 1000, 4, 1_000_000
"""For the first sweep that may leave stops out; the factor to each next; and the last."""

FIRST_PRICING, PRICING_SHARE = 50, 1.0
"""The work for its prices: times the stops squared, and as a share of the sweeps' work."""

ARCS_PER_WORK = 500
"""Of a guide that is being priced."""


def work_of(labels: int, scanned: float, moves: int) -> float:
    """Of an iteration, in about microseconds."""
    return 100 + labels / 10 + scanned / 250 + moves / 8
