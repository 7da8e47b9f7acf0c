"""One step of the search: bound a region, label it if that is cheap, and split it otherwise."""

import math
from collections.abc import Callable
from dataclasses import replace

from nx_labeltsp.solver.bounds.pricing import Prices, narrowed
from nx_labeltsp.solver.bounds.tightening import Effort, tighten
from nx_labeltsp.solver.dag import edges_of
from nx_labeltsp.solver.instance import Best
from nx_labeltsp.solver.labels.frontier import label_frontier
from nx_labeltsp.solver.regions import Region
from nx_labeltsp.solver.runtime.limits import Clock

from .branching import in_two

AT_THE_ROOT = Effort(window=12, share=0.05, parity=True)
"""What the root gains, every region inherits."""

PATIENT = Effort(window=40, share=0.02, parity=True)
"""For a root that is still far from labels. Cuts can fail for many rounds, and then bite."""

BELOW_THE_ROOT = Effort(window=2, share=0.1, parity=True)

LABEL_READY = 8.0
"""Undecided edges for each stop. With so few, labels are tried before further cuts."""

WORTH_LABELS = 14.0
"""With more, they are not tried at all."""

NEXT_TRY = 0.8
"""After labels have overflowed, the share of the undecided edges at which they are tried again."""

BEAM = 8000
"""Labels an iteration. A sweep this wide costs about as much as splitting the region."""


def label(
    region: Region, prices: Prices, best: Best, beam: int, persist: bool, clock: Clock
) -> tuple[Region, Best]:
    """The region with whatever bound, and labels, a sweep gives it; and the new best."""
    dag, missed = label_frontier(region, prices, best, beam, persist, clock)
    found = dag and region.best(edges_of(dag.cheapest()))
    improved = best.or_better(found or best)
    # Labels kept under a narrower tolerance than the new one may lack a tie.
    whole = missed > improved.tie and improved.tolerance <= best.tolerance * (1 + 1e-6)
    bound = max(region.bound, min(missed, found.cost if found else math.inf))
    return replace(region, bound=bound, labels=dag if whole else None), improved


def examine(
    region: Region, best: Best, clock: Clock, report: Callable[[float], None] | None = None
) -> tuple[list[Region], Best]:
    """Regions that hold every cycle of this one that can tie with the best; and the new best."""
    effort, enough = BELOW_THE_ROOT if region.depth else AT_THE_ROOT, LABEL_READY
    while True:
        bounded = tighten(region, best, effort._replace(enough=enough), clock, report)
        region, prices, best = bounded.region, bounded.prices, bounded.best
        if region.bound > best.better:
            break
        undecided = prices.undecided(region, best)
        if undecided <= WORTH_LABELS:
            region, best = label(region, prices, best, BEAM, False, clock)
        elif effort is AT_THE_ROOT and effort.parity:
            effort = PATIENT
            continue
        if region.bound > best.better or not 0 < undecided <= enough or bounded.lp is None:
            break
        enough = undecided * NEXT_TRY
    if region.bound > best.tie:
        return [], best
    if region.labels is not None:
        return [region], best
    parts = [region]
    if region.bound <= best.better:
        parts = in_two(bounded._replace(region=region, best=best), on_sets=not region.shape.twins)
    return [narrowed(part, prices, best) for part in parts], best
