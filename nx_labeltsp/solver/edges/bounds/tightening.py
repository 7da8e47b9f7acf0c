"""Raise a region's bound: solve its LP, add violated cuts and underpriced edges, and repeat."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.array_types import Floats, Ints
from nx_labeltsp.solver.edges.cuts import STAR, Cuts
from nx_labeltsp.solver.edges.regions import FREE, Region, Shape
from nx_labeltsp.solver.instance import Best
from nx_labeltsp.solver.runtime.highs import EMPTY, INFEASIBLE, OPTIMAL
from nx_labeltsp.solver.runtime.limits import Clock

from .pricing import Prices, price
from .relaxation import Relaxation
from .separation import coarse_parity_cuts, parity_cuts, stars, subtour_cuts

Exchange = Callable[[Region, Best], Best]
"""Tells another worker of the region's newest prices, and gives the better of both their cycles."""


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
    effort: tuning.Effort,
    clock: Clock,
    report: Callable[[float], None] | None = None,
    exchange: Exchange | None = None,
) -> Bounded:
    """`report` hears each proven bound, so that none is lost if time runs out."""
    lp = Relaxation(region, clock)
    random = np.random.default_rng(region.depth)
    bound, values, rounds = region.bound, list[float](), 0
    while True:
        if (status := lp.solve()) != OPTIMAL:
            infeasible = status in (INFEASIBLE, EMPTY)
            if infeasible and _is_empty(region, lp, clock):
                return Bounded(replace(region, bound=math.inf), Prices(math.inf, lp.x), best, None)
            if infeasible and _add_absent_edges(region, lp, clock):
                continue
            return Bounded(replace(region, bound=bound), price(region, clock), best, None)
        values.append(lp.value)
        best = best.or_better(_cycle_in(region, lp) or best)
        beyond = lp.value > best.tie + 1e-9 * abs(best.tie)
        done = beyond or _stalled(values, best, effort)
        due = done or (len(values) - 1) % tuning.PRICING_ROUNDS == 0
        cuts = Cuts.none() if due else _violated(lp, region.shape, effort, random)
        if not cuts:
            prices = price(priced := lp.region(), clock, exact_to=0.0)
            bound = max(bound, prices.bound)
            if report is not None:
                report(bound)
            if exchange is not None:
                best = exchange(priced, best)
            if bound > best.tie:
                return Bounded(replace(region, bound=bound), prices, best, None)
            wanted = _cheapest_absent(region, lp, prices.reduced, -1e-6 * lp.unit)
            done |= bool(effort.enough) and prices.undecided(region, best) <= effort.enough
            cuts = _violated(lp, region.shape, effort, random) if due and not done else cuts
            if len(wanted):
                lp.add_edges(wanted)
                values.pop()  # that value was too high, which would pass for a stall
            elif not cuts:
                lp.drop_slack_cuts()
                region = replace(lp.region(with_basis=True), bound=bound)
                return Bounded(region, price(region, clock, prices.slack(best)), best, lp)
        if cuts:
            if (rounds := rounds + 1) % tuning.DROPPING_ROUNDS == 0:
                lp.drop_slack_cuts()
            lp.add_cuts(cuts)


def _cycle_in(region: Region, lp: Relaxation) -> Best | None:
    taken = lp.edges[lp.x > 1 - 1e-6]
    return region.best(taken) if len(taken) == region.shape.nodes else None


def _stalled(values: list[float], best: Best, effort: tuning.Effort) -> bool:
    if len(values) <= effort.window:
        return False
    gain = values[-1] - values[-1 - effort.window]
    gap = best.tie - values[-1] if best.order else values[-1] - values[0]
    return gain <= effort.share * gap + 1e-10 * abs(values[-1])


def _violated(
    lp: Relaxation, shape: Shape, effort: tuning.Effort, random: np.random.Generator
) -> Cuts:
    support = lp.support()
    found = [subtour_cuts(support)]
    if effort.parity and not support.whole.all():
        cheap = lp.cheap_edges()
        found += [parity_cuts(support, cheap, lp.cuts, entry, random) for entry in {0, shape.entry}]
        if effort.thorough or STAR in lp.cuts.kinds:
            found.append(coarse_parity_cuts(support, cheap, lp.cuts, random))
            found.append(stars(support, cheap, Cuts.joined(*found, lp.cuts), shape.entry, random))
    return Cuts.joined(*found)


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
