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
    region: Region, prices: Prices, best: Best, clock: Clock, early: bool = False
) -> tuple[Region, Best]:
    """The region with whatever bound, and labels, a sweep gives it; and the new best.

    An `early` try is narrow, and comes after a beam search for a better cycle.
    """
    beam = tuning.FIRST_BEAM if early else _beam_for(region)
    level = logging.DEBUG if region.depth else logging.INFO
    if (planned := rehearsed(region, prices, best, beam, clock)) is None:
        log.log(level, "labels, %d at a time: too many are foreseen", beam)
        return region, best
    for width, persist in [(tuning.SCOUTING_BEAM, True)] * early + [(beam, False)]:
        dag, missed = label_frontier(region, prices, best, width, persist, clock, planned)
        found, tolerance = dag and region.best(edges_of(dag.cheapest())), best.tolerance
        best = best.or_better(found or best)
        bound = max(region.bound, min(missed, found.cost if found else math.inf))
        region = replace(region, bound=bound)
        # Labels kept under a narrower tolerance than the new one may lack a tie.
        if missed > best.tie and best.tolerance <= tolerance * (1 + 1e-6):
            steps = dag.arcs if dag else 0
            log.log(level, "labels, %d at a time: all made, and %d steps kept", width, steps)
            return replace(region, labels=dag), best
    log.log(level, "labels, %d at a time: too many", beam)
    return replace(region, labels=None), best


def _beam_for(region: Region) -> int:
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
    harder = iter(_harder_efforts(region))
    enough = tuning.LABEL_READY if alone else 0.0  # another worker tries labels meanwhile
    while True:
        bounded = tighten(region, best, effort._replace(enough=enough), clock, report, exchange)
        region, prices, best = bounded.region, bounded.prices, bounded.best
        if region.bound > best.better:
            break
        undecided = prices.undecided(region, best)
        if undecided <= tuning.WORTH_LABELS:
            region, best = label(region, prices, best, clock)
        elif following := next(harder, None):
            effort = following
            continue
        if region.bound > best.better or not 0 < undecided <= enough or bounded.lp is None:
            break
        enough = undecided * tuning.NEXT_TRY
    if region.bound > best.tie:
        return [], best
    if region.labels is not None:
        return [region], best
    parts = [region]
    if region.bound <= best.better:
        parts = in_two(bounded._replace(region=region, best=best), on_sets=not region.shape.twins)
    return [narrowed(part, prices, best) for part in parts], best
