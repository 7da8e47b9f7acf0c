"""Raise a region's bound: solve its LP, add violated cuts and underpriced edges, and repeat."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.arrays import Floats, Ints
from nx_labeltsp.solver.cuts import Cuts
from nx_labeltsp.solver.instance import Best
from nx_labeltsp.solver.regions import FREE, Region
from nx_labeltsp.solver.runtime.limits import Clock

from .pricing import Prices, price
from .relaxation import Relaxation, Status
from .separation import VIOLATED, comb_cuts, subtour_cuts


class Effort(NamedTuple):
    """Cutting stops when `window` rounds together close less than `share` of the gap."""

    window: int
    share: float
    comb_rounds: int


PRICING_ROUNDS = 6
"""Rounds of cuts between pricings, so that a run cut short has a recent proven bound."""


class Bounded(NamedTuple):
    region: Region
    """With its new bound, which is infinite when it holds no cycle."""
    prices: Prices
    best: Best
    lp: Relaxation | None
    """Solved to optimality; None when that failed or the region is beyond the best."""


def tighten(
    region: Region,
    best: Best,
    effort: Effort,
    clock: Clock,
    report: Callable[[float], None] | None = None,
) -> Bounded:
    """`report` hears each proven bound, so that none is lost if time runs out."""
    lp = Relaxation(region, clock)
    random = np.random.default_rng(region.depth)
    idle = region.cuts.take(np.zeros(len(region.cuts), bool))
    bound, values = region.bound, list[float]()
    while True:
        status = lp.solve()
        if status in (Status.kInfeasible, Status.kModelEmpty):
            if _is_empty(region, lp, clock):
                return Bounded(replace(region, bound=math.inf), Prices(math.inf, lp.x), best, None)
            if _add_absent_edges(region, lp, clock):
                continue
        if status != Status.kOptimal:
            return Bounded(replace(region, bound=bound), price(region, clock), best, None)
        values.append(lp.value)
        cuts = None
        if lp.value <= best.tie + 1e-9 * abs(best.tie):
            best = best.or_better(_cycle_in(region, lp) or best)
            if not _stalled(values, best, effort):
                cuts, idle = _violated(lp, idle, effort, random)
        if cuts:
            idle = Cuts.joined(idle, lp.drop_slack_cuts()) if len(values) % 3 == 0 else idle
            lp.add_cuts(cuts)
            if (len(values) - 1) % PRICING_ROUNDS:
                continue
        prices = price(lp.region(), clock, exact_to=0.0)
        bound = max(bound, prices.bound)
        if report is not None:
            report(bound)
        if bound > best.tie:
            return Bounded(replace(region, bound=bound), prices, best, None)
        wanted = _cheapest_absent(region, lp, prices.reduced, -1e-6 * lp.unit)
        if len(wanted):
            lp.add_edges(wanted)
            values.pop()  # that value was too high, which would pass for a stall
        elif not cuts:
            lp.drop_slack_cuts()
            region = replace(lp.region(with_basis=True), bound=bound)
            return Bounded(region, price(region, clock, prices.slack(best)), best, lp)


def _cycle_in(region: Region, lp: Relaxation) -> Best | None:
    taken = lp.edges[lp.x > 1 - 1e-6]
    return region.best(taken) if len(taken) == region.shape.nodes else None


def _stalled(values: list[float], best: Best, effort: Effort) -> bool:
    if len(values) <= effort.window:
        return False
    gain = values[-1] - values[-1 - effort.window]
    gap = best.tie - values[-1] if best.order else values[-1] - values[0]
    return gain <= effort.share * gap + 1e-10 * abs(values[-1])


def _violated(
    lp: Relaxation, idle: Cuts, effort: Effort, random: np.random.Generator
) -> tuple[Cuts, Cuts]:
    """Cuts to add, and the idle cuts that stay idle."""
    support = lp.support()
    found = subtour_cuts(support)
    if effort.comb_rounds and (support.x < 1 - 1e-6).any():
        found = Cuts.joined(found, comb_cuts(support, random, effort.comb_rounds))
    if len(idle):
        again = (idle.violations(*support[1:]) > VIOLATED) & (idle.sizes > 1)
        found, idle = Cuts.joined(found, idle.take(again)), idle.take(~again & (idle.sizes > 1))
    return found, idle


def _cheapest_absent(
    region: Region, lp: Relaxation, reduced: Floats, below: float, most: int = 0
) -> Ints:
    wanted = (region.fixed == FREE) & (reduced < below)
    wanted[lp.edges] = False
    edges, most = wanted.nonzero()[0], most or region.shape.nodes
    if len(edges) > most:
        edges = np.sort(edges[reduced[edges].argpartition(most)[:most]])
    return edges


def _is_empty(region: Region, lp: Relaxation, clock: Clock) -> bool:
    """With every cost 0, a cycle would cost 0. So prices that bound it above 0 rule out all."""
    if (ray := lp.ray()) is None:
        return False
    free_of_cost = replace(region, cost=np.zeros(len(region.u)), cuts=lp.cuts, duals=ray)
    return price(free_of_cost, clock, exact_to=0.0).bound > 1e-9


def _add_absent_edges(region: Region, lp: Relaxation, clock: Clock) -> bool:
    """Double the LP's edges, if the region has more."""
    reduced = price(lp.region(), clock, exact_to=0.0).reduced
    edges = _cheapest_absent(region, lp, reduced, math.inf, most=len(lp.edges))
    if len(edges):
        lp.add_edges(edges)
    return len(edges) > 0
