"""One step of counting ties: turn a region into a piece, or else into smaller regions."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from nx_labeltsp.solver.arrays import Ints, Order
from nx_labeltsp.solver.bounds.pricing import narrowed, price
from nx_labeltsp.solver.bounds.tightening import Bounded, Effort, tighten
from nx_labeltsp.solver.dag import Dag, edges_of
from nx_labeltsp.solver.instance import Best
from nx_labeltsp.solver.labels.frontier import label_frontier
from nx_labeltsp.solver.labels.path_guide import DualGuide
from nx_labeltsp.solver.labels.paths import TooManyLabels
from nx_labeltsp.solver.proof.branching import along_a_cycle, along_a_path, in_two
from nx_labeltsp.solver.regions import FREE, OUT, Region
from nx_labeltsp.solver.runtime.limits import Clock

from .pieces import FrontierPiece, Piece, Wanted, path_pieces

EFFORT = Effort(window=3, share=0.05, parity=True)

NARROW_BEAM = 500
"""Cheaper than an LP."""

WIDE_BEAM = 150_000
"""Takes about a second to fail."""

LAST_CHANCE = 5
"""Times that, before the first split. The parts of a region with so many ties seldom all finish."""

PATH_WORK = 1_200_000
"""Two or three seconds."""

MOST_PATH_EDGES = 600_000

CROWDED_SHARE = 10
"""The parts of a region that overflowed get this fraction of the caps. Their cycles will hardly
be counted in time, so what matters is that they start to flow."""


def resolve(region: Region, wanted: Wanted, clock: Clock) -> list[Piece | Region]:
    """Pieces and regions that hold, once each, this region's optimal cycles."""
    best = wanted.best
    if region.allowed:
        return _by_paths(region, wanted, clock)
    if region.labels is not None:
        return _from_labels(replace(region, labels=None), region.labels, wanted, clock)
    region = narrowed(region, price(region, clock), best)
    dag, missed = label_frontier(region, price(region, clock), best, NARROW_BEAM, False, clock)
    if missed > best.tie:
        return _from_labels(region, dag, wanted, clock)
    bounded = tighten(region, best, EFFORT, clock)._replace(best=best)
    region, prices = bounded.region, bounded.prices
    if region.bound > best.tie:
        return []
    dag, missed = label_frontier(region, prices, best, _cap(WIDE_BEAM, region), False, clock)
    if missed <= best.tie and not (region.depth or wanted.twins):
        with suppress(MemoryError):
            dag, missed = label_frontier(
                region, prices, best, LAST_CHANCE * WIDE_BEAM, False, clock
            )
    if missed > best.tie:
        return _from_labels(region, dag, wanted, clock)
    region = narrowed(region, prices, best)
    if len(region.u) > MOST_PATH_EDGES or not _needs_paths(
        region, region.open_edges, wanted, clock
    ):
        return [*_split(bounded, clock)]
    return _by_paths(region, wanted, clock)


def with_labels(region: Region, best: Best, clock: Clock) -> Region | None:
    """The region, narrowed, and labelled if that is quick. None when it has no optimal cycle."""
    if region.labels is not None:
        return region
    region = narrowed(region, price(region, clock), best)
    dag, missed = label_frontier(region, price(region, clock), best, NARROW_BEAM, False, clock)
    if missed <= best.tie:
        region, prices, *_ = tighten(region, best, EFFORT, clock)
        if region.bound > best.tie:
            return None
        beam = max(1, WIDE_BEAM // CROWDED_SHARE)
        dag, missed = label_frontier(region, prices, best, beam, False, clock)
        if missed <= best.tie:
            return narrowed(region, prices, best)
    return replace(region, labels=dag) if dag else None


def _cap(cap: int, region: Region) -> int:
    return max(1, cap // CROWDED_SHARE) if region.crowded else cap


def _needs_paths(region: Region, edges: Ints, wanted: Wanted, clock: Clock) -> bool:
    """Frontier labels do not know what was visited when, which twins and walks depend on."""
    if wanted.twins or wanted.legs is None:
        return bool(wanted.twins)
    return not wanted.plain(region.steps(edges), clock)


def _from_labels(
    region: Region, dag: Dag | None, wanted: Wanted, clock: Clock
) -> list[Piece | Region]:
    if dag is None or (dag := dag.within(wanted.best.tie, clock)) is None:
        return []
    used = np.zeros(len(region.u), bool)
    used[edges_of([layer.choice for layer in dag.layers])] = True
    if _needs_paths(region, used.nonzero()[0], wanted, clock):
        return _by_paths(region.fixing(~used, OUT).compacted(), wanted, clock)
    return [FrontierPiece(region, dag, wanted)]


def _by_paths(region: Region, wanted: Wanted, clock: Clock) -> list[Piece | Region]:
    guide = DualGuide(region, price(region, clock), wanted.best)
    steps, work = region.steps(region.open_edges), _cap(PATH_WORK, region)
    try:
        return [*path_pieces(guide, steps, wanted, work, clock, region.allowed)]
    except TooManyLabels as overflow:
        known = not region.allowed and _best_order_in(region, wanted.best)
        return [*along_a_path(region, known or overflow.args[0])]


def _split(bounded: Bounded, clock: Clock) -> list[Region]:
    """Along an optimal cycle if one can be found in the region, else as the search would."""
    region, prices, best, _ = bounded
    if not (order := _best_order_in(region, best)):
        dag, _ = label_frontier(region, prices, best, NARROW_BEAM, True, clock)
        if dag := dag and dag.within(best.tie, clock):
            order = region.order(edges_of(dag.path(0)))
    if order and (region.along(order) & (region.fixed == FREE)).any():
        return along_a_cycle(narrowed(region, prices, best), order)
    return [narrowed(part, prices, best) for part in in_two(bounded, on_sets=False)]


def _best_order_in(region: Region, best: Best) -> Order | None:
    return best.order if best.order and region.holds(best.order) else None
