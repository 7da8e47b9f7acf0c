"""One step of counting ties: turn a region into a piece, or else into smaller regions."""

from dataclasses import replace

import numpy as np

from .arrays import Order
from .branching import along_a_cycle, on_an_edge
from .cutting import Bounded, Effort, tighten
from .dag import Dag, edges_of
from .frontier import label_frontier
from .guide import DualGuide
from .instance import Best
from .labels import TooManyLabels
from .limits import Clock
from .pieces import FrontierPiece, Piece, Wanted, all_plain, path_pieces
from .pricing import narrowed, price
from .regions import FREE, OUT, Region

EFFORT = Effort(window=3, share=0.05, comb_rounds=1)

NARROW_BEAM = 500
"""Cheaper than an LP."""

WIDE_BEAM = 150_000
"""Takes about a second to fail."""

MOST_PATH_ARCS = 400_000
"""Path labels are Python objects: this many take a few seconds."""

MOST_PATH_EDGES = 600_000


def resolve(region: Region, wanted: Wanted, clock: Clock) -> list[Piece | Region]:
    """Pieces and regions that hold, once each, this region's optimal cycles."""
    best = wanted.best
    if region.labels is not None:
        return _from_labels(replace(region, labels=None), region.labels, wanted, clock)
    dag, missed = label_frontier(region, price(region, clock), best, NARROW_BEAM, False, clock)
    if missed > best.tie:
        return _from_labels(region, dag, wanted, clock)
    bounded = tighten(region, best, EFFORT, clock)._replace(best=best)
    if bounded.region.bound > best.tie:
        return []
    dag, missed = label_frontier(bounded.region, bounded.prices, best, WIDE_BEAM, False, clock)
    if missed > best.tie:
        return _from_labels(bounded.region, dag, wanted, clock)
    pieces = by_paths(bounded.region, [], wanted, clock) if wanted.legs else None
    return [*(_split(bounded, clock) if pieces is None else pieces)]


def by_paths(
    region: Region, groups: list[list[int]], wanted: Wanted, clock: Clock
) -> list[Piece] | None:
    """Label the region with path labels. None when they are too many."""
    prices = price(region, clock)
    region = narrowed(region, prices, wanted.best)
    edges = (region.fixed != OUT).nonzero()[0]
    if len(edges) > MOST_PATH_EDGES:
        return None
    guide = DualGuide(region, price(region, clock), wanted.best)
    try:
        return path_pieces(guide, region.steps(edges), groups, wanted, MOST_PATH_ARCS, clock)
    except TooManyLabels:
        return None


def _from_labels(
    region: Region, dag: Dag | None, wanted: Wanted, clock: Clock
) -> list[Piece | Region]:
    """Frontier labels do not know what was visited when, so walks may need path labels too."""
    best = wanted.best
    if dag is None or (dag := dag.within(best.tie, clock)) is None:
        return []
    if wanted.legs is not None:
        unused = np.ones(len(region.u), bool)
        unused[edges_of([layer.choice for layer in dag.layers])] = False
        if not all_plain(region.steps((~unused).nonzero()[0]), wanted, clock):
            order = _known_order(region, dag, best)
            region = region.fixing(unused, OUT).compacted()
            pieces = by_paths(region, [], wanted, clock)
            return [*(along_a_cycle(region, order) if pieces is None else pieces)]
    return [FrontierPiece(region, dag, wanted)]


def _split(bounded: Bounded, clock: Clock) -> list[Region]:
    region, prices, best, _ = bounded
    dag, _ = label_frontier(region, prices, best, NARROW_BEAM, True, clock)
    order = _known_order(region, dag and dag.within(best.tie, clock), best)
    if order and (region.along(order) & (region.fixed == FREE)).any():
        return along_a_cycle(narrowed(region, prices, best), order)
    return [narrowed(part, prices, best) for part in on_an_edge(bounded)]


def _known_order(region: Region, dag: Dag | None, best: Best) -> Order:
    """An optimal order in the region; empty when none is known."""
    if best.order and region.holds(best.order):
        return best.order
    return (dag and region.order(edges_of(dag.path(0)))) or []
