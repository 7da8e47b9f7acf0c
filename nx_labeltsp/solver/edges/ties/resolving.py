"""One step of counting ties: turn a region into a piece, or else into smaller regions."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.array_types import Ints, Order, distinct
from nx_labeltsp.solver.dag import Dag, edges_of
from nx_labeltsp.solver.edges.bounds.pricing import Prices, narrowed, price
from nx_labeltsp.solver.edges.bounds.tightening import Bounded, tighten
from nx_labeltsp.solver.edges.labels.frontier import label_frontier
from nx_labeltsp.solver.edges.labels.path_guide import DualGuide
from nx_labeltsp.solver.edges.labels.path_labels import TooManyLabels
from nx_labeltsp.solver.edges.proof.branching import along_a_cycle, along_a_path, in_two
from nx_labeltsp.solver.edges.regions import FREE, Region
from nx_labeltsp.solver.instance import Best
from nx_labeltsp.solver.runtime.limits import Clock
from nx_labeltsp.solver.runtime.log import log

from .pieces import FrontierPiece, Piece, Wanted, path_pieces


def resolve(region: Region, wanted: Wanted, clock: Clock) -> list[Piece | Region]:
    """Pieces and regions that hold, once each, this region's optimal cycles."""
    if region.allowed:
        return _by_paths(region, wanted, clock)
    beams = [_cap(tuning.WIDE_BEAM, region)]
    beams += [tuning.LAST_CHANCE * tuning.WIDE_BEAM] * (not (region.depth or wanted.twins))
    if (bounded := labelled(region, wanted.best, beams, clock)) is None:
        return []
    if bounded.region.labels is not None:
        return _from_labels(
            replace(bounded.region, labels=None), bounded.region.labels, wanted, clock
        )
    region = narrowed(bounded.region, bounded.prices, wanted.best)
    small = len(region.u) <= tuning.MOST_PATH_EDGES
    if small and _needs_paths(region, region.open_edges, wanted, clock):
        return _by_paths(region, wanted, clock)
    log.debug("a region of ties is split")
    return [*_split(bounded, clock)]


def labelled(region: Region, best: Best, beams: list[int], clock: Clock) -> Bounded | None:
    """With its ties as labels, if one of these beams holds them. None when it has no tie.

    Unlike the proof's `examine`, it tries a few labels before any LP: the proof left good prices.
    """
    if region.labels is not None:
        return Bounded(region, Prices(region.bound, np.zeros(0)), best, None)
    region = narrowed(region, price(region, clock), best)
    bounded = Bounded(region, price(region, clock), best, None)
    dag, missed = label_frontier(*bounded[:3], tuning.NARROW_BEAM, False, clock)
    if missed <= best.tie:
        bounded = tighten(region, best, tuning.FOR_TIES, clock)._replace(best=best)
        if bounded.region.bound > best.tie:
            return None
    for beam in beams:
        if missed <= best.tie:
            with suppress(MemoryError):
                dag, missed = label_frontier(*bounded[:3], beam, False, clock)
    if missed <= best.tie:
        return bounded
    return bounded._replace(region=replace(bounded.region, labels=dag)) if dag else None


def _cap(cap: int, region: Region) -> int:
    return max(1, cap // tuning.CROWDED_SHARE) if region.crowded else cap


def _needs_paths(region: Region, edges: Ints, wanted: Wanted, clock: Clock) -> bool:
    """Frontier labels do not know what was visited when, which twins and walks depend on."""
    if wanted.twins or wanted.legs is None:
        return bool(wanted.twins)
    return not wanted.plain(region.steps(edges), clock)


def _from_labels(region: Region, dag: Dag, wanted: Wanted, clock: Clock) -> list[Piece | Region]:
    if (tied := dag.within(wanted.best.tie, clock)) is None:
        return []
    if _needs_paths(region, edges := distinct(tied.edges()), wanted, clock):
        return _by_paths(region.only(edges), wanted, clock)
    return [FrontierPiece(region, tied, wanted)]


def _by_paths(region: Region, wanted: Wanted, clock: Clock) -> list[Piece | Region]:
    guide = DualGuide(region, price(region, clock), wanted.best)
    steps, work = region.steps(region.open_edges), _cap(tuning.PATH_WORK, region)
    try:
        return [*path_pieces(guide, steps, wanted, work, clock, region.allowed)]
    except TooManyLabels as overflow:
        log.debug("a region of ties is split")
        known = not region.allowed and _best_order_in(region, wanted.best)
        return [*along_a_path(region, known or overflow.args[0])]


def _split(bounded: Bounded, clock: Clock) -> list[Region]:
    """Along an optimal cycle if one can be found in the region, else as the search would."""
    region, prices, best, _ = bounded
    if not (order := _best_order_in(region, best)):
        dag, _ = label_frontier(region, prices, best, tuning.NARROW_BEAM, True, clock)
        if dag := dag and dag.within(best.tie, clock):
            order = region.order(edges_of(dag.path(0)))
    if order and (region.along(order) & (region.fixed == FREE)).any():
        return along_a_cycle(narrowed(region, prices, best), order)
    return [narrowed(part, prices, best) for part in in_two(bounded, on_sets=False)]


def _best_order_in(region: Region, best: Best) -> Order | None:
    return best.order if best.order and region.holds(best.order) else None
