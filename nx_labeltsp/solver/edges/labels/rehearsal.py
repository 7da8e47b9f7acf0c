"""Foresee whether a wide sweep will overflow, and choose its order, by sweeps with less slack.

Orders that look alike to `ordering` can differ tenfold in their labels. A *rehearsal* costs a few
per cent of the real sweep, and shows the difference.
"""

import numpy as np

from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.edges.bounds.pricing import Prices
from nx_labeltsp.solver.edges.regions import Region
from nx_labeltsp.solver.instance import Best
from nx_labeltsp.solver.runtime.limits import Clock
from nx_labeltsp.solver.runtime.log import log

from .frontier import run_sweep
from .frontier_plan import Planned, plan_sweep


def rehearsed(
    region: Region, prices: Prices, best: Best, beam: int, clock: Clock
) -> Planned | None:
    """The plan whose widest iteration was least. None if no sweep is likely to fit the beam."""
    slack, chosen, widest = prices.slack(best), None, int(tuning.MANY_REHEARSED * beam) + 1
    if beam < tuning.REHEARSED_BEAM:
        return plan_sweep(region, prices.reduced, slack, beam)
    for variant in range(tuning.REHEARSALS):
        if planned := plan_sweep(region, prices.reduced, slack, beam, variant):
            less = tuning.REHEARSED_SLACK * slack
            if swept := run_sweep(planned.sweep, less, best.tolerance, widest, False, clock):
                chosen, widest = planned, min(widest, int(np.diff(swept.start).max()))
        if chosen and widest <= tuning.FEW_REHEARSED * beam * (1 + variant / 2):
            break
        if not chosen and variant + 1 == tuning.FAILED_REHEARSALS:
            break
    log.debug("%d rehearsals, with %d labels at the widest", variant + 1, widest)
    return chosen
