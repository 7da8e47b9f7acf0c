"""One step of the search: bound a region, label it if that is cheap, and split it otherwise."""

import logging
import math
from collections.abc import Callable
from dataclasses import replace

from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.dag import edges_of
from nx_labeltsp.solver.edges.bounds.pricing import Prices, narrowed
from nx_labeltsp.solver.edges.bounds.tightening import Exchange, tighten
from nx_labeltsp.solver.edges.labels.frontier import label_frontier
from nx_labeltsp.solver.edges.labels.rehearsal import rehearsed
from nx_labeltsp.solver.edges.regions import Region
from nx_labeltsp.solver.instance import Best
from nx_labeltsp.solver.runtime.limits import Clock
from nx_labeltsp.solver.runtime.log import log

from .branching import in_two


def label(
    region: Region, prices: Prices, best: Best, beam: int, persist: bool, clock: Clock
) -> tuple[Region, Best]:
    """The region with whatever bound, and labels, a sweep gives it; and the new best."""
    level, planned = logging.DEBUG if region.depth else logging.INFO, None
    if beam >= tuning.REHEARSED_BEAM and not persist:
        if (planned := rehearsed(region, prices, best, beam, clock)) is None:
            log.log(level, "labels, %d at a time: too many are foreseen", beam)
            return region, best
    dag, missed = label_frontier(region, prices, best, beam, persist, clock, planned)
    found = dag and region.best(edges_of(dag.cheapest()))
    improved = best.or_better(found or best)
    # Labels kept under a narrower tolerance than the new one may lack a tie.
    whole = missed > improved.tie and improved.tolerance <= best.tolerance * (1 + 1e-6)
    log.log(
        level,
        "labels, %d at a time: %s",
        beam,
        f"all made, and {dag.arcs if dag else 0} steps between them kept" if whole else "too many",
    )
    bound = max(region.bound, min(missed, found.cost if found else math.inf))
    return replace(region, bound=bound, labels=dag if whole else None), improved


def beam_for(region: Region) -> int:
    at_the_root = max(tuning.ROOT_BEAM, tuning.ROOT_BEAM_PER_NODE * region.shape.nodes)
    return tuning.BEAM if region.depth else min(tuning.BEAM, at_the_root)


def _harder_efforts(region: Region) -> list[tuning.Effort]:
    """What to try in turn while the cuts stall far from labels."""
    if region.depth or not tuning.AT_THE_ROOT.parity:
        return []
    if region.shape.stops <= tuning.FEW_STOPS:
        return [tuning.PATIENT]
    return [tuning.PATIENT, tuning.THOROUGH]


def examine(
    region: Region,
    best: Best,
    clock: Clock,
    report: Callable[[float], None] | None = None,
    exchange: Exchange | None = None,
    alone: bool = True,
) -> tuple[list[Region], Best]:
    """Regions that hold every cycle of this one that can tie with the best; and the new best."""
    effort = tuning.BELOW_THE_ROOT if region.depth else tuning.AT_THE_ROOT
    harder, beam = iter(_harder_efforts(region)), beam_for(region)
    enough = tuning.LABEL_READY if alone else 0.0  # another worker tries labels meanwhile
    while True:
        bounded = tighten(region, best, effort._replace(enough=enough), clock, report, exchange)
        region, prices, best = bounded.region, bounded.prices, bounded.best
        if region.bound > best.better:
            break
        undecided = prices.undecided(region, best)
        if undecided <= tuning.WORTH_LABELS:
            region, best = label(region, prices, best, beam, False, clock)
        elif following := next(harder, None):
            effort = following
            continue
        if region.bound > best.better or not 0 < undecided <= enough or bounded.lp is None:
            break
        enough = undecided * tuning.NEXT_TRY
    if not region.depth and region.bound <= best.better and undecided <= tuning.WORTH_A_BEAM:
        # So near the bound, a beam that goes on to the end may find a cycle that breeding missed.
        region, found = label(region, prices, best, tuning.FIRST_BEAM, True, clock)
        if found.cost < best.cost:
            return examine(region, found, clock, report, exchange, alone)
    if region.bound > best.tie:
        return [], best
    if region.labels is not None:
        return [region], best
    parts = [region]
    if region.bound <= best.better:
        parts = in_two(bounded._replace(region=region, best=best), on_sets=not region.shape.twins)
    return [narrowed(part, prices, best) for part in parts], best
