"""Rank orders one band of costs after another.

The test that keeps every tie keeps every order up to the band's top just as well. So a band is
labelled as if its top tied with the optimum, and the labels are read cheapest first.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.array_types import Order
from nx_labeltsp.solver.edges.labels import table
from nx_labeltsp.solver.edges.labels.path_labels import Guide, Legs, TooManyLabels
from nx_labeltsp.solver.instance import Best, Instance, tolerance
from nx_labeltsp.solver.runtime.limits import Clock
from nx_labeltsp.solver.runtime.log import log

from .streams import Band, by_paths

LEAST_WIDENING, MOST_WIDENING = 1.1, 2.0


class _Unguided:
    """Lets path labels take every step."""

    slack = 0.0

    def __init__(self, instance: Instance) -> None:
        self._cost = instance.cost.tolist()

    def moves(self, visited: int, end: int) -> list[tuple[int, float, float]]:
        cost = self._cost[end]
        left = [stop for stop in range(len(cost)) if not visited >> stop & 1] or [0]
        return [(stop, cost[stop], 0.0) for stop in left if cost[stop] < math.inf]


def _by_paths(guide: Guide, work: float, band: Band) -> Iterator[Order]:
    for stream in by_paths(guide, band, work):
        yield from (order for _, order in stream.orders)


def dearer_orders(
    instance: Instance, best: Best, most: float, one_way: bool, legs: Legs | None, clock: Clock
) -> Iterator[Order]:
    """Every order that does not tie with `best` and costs at most `most`, cheapest first.

    With `legs`, only those that have a walk. With `one_way`, only one direction of each.
    """
    most = min(most, instance.no_best().tie)
    most = math.floor(most) if instance.integral else most
    if most <= best.tie or instance.stops <= 2:
        return
    if legs is not None and tuning.TABLE_STOPS_OF_WALKS < instance.stops <= tuning.MOST_UNGUIDED:
        top = thresholds(instance, best, most)
        with suppress(TooManyLabels):
            band = Band(instance, best.tie, most, top, one_way, legs, clock)
            yield from _by_paths(_Unguided(instance), tuning.UNGUIDED_WORK, band)
            return
    filled, most_stops = None, tuning.TABLE_STOPS_OF_WALKS if legs and table.fits(instance) else 0
    if instance.stops <= max(tuning.TABLE_STOPS, most_stops):
        filled = table.HeldKarpTable(instance, clock)
    else:
        from .by_regions import ByRegions

        regions = ByRegions(instance, best, clock)

    def orders(band: Band) -> Iterator[Order]:
        return _by_paths(filled.guide(band.top), math.inf, band) if filled else regions.orders(band)

    yield from band_by_band(Band(instance, best.tie, most, best, one_way, legs, clock), orders)


def band_by_band(whole: Band, orders: Callable[[Band], Iterator[Order]]) -> Iterator[Order]:
    """The orders of a band that begins at the optimum, its `top`, from those of narrower ones."""
    instance, best = whole.instance, whole.top
    most = min(whole.high, instance.no_best().tie)
    most = math.floor(most) if instance.integral else most
    low, width = best.tie, _first_width(instance, best)
    given = 1
    while low < most:
        high = min(best.cost + width, most)
        high = max(math.floor(high), low + 1) if instance.integral else high
        earlier = given
        log.debug("ranking the costs from %.10g to %.10g", low, high)
        for order in orders(
            whole._replace(low=low, high=high, top=thresholds(instance, best, high))
        ):
            given += 1
            yield order
        widening = _widening(given / earlier, low - best.cost, high - best.cost)
        low, width = high, widening * max(width, high - best.cost)


def thresholds(instance: Instance, best: Best, high: float) -> Best:
    """Thresholds under which all up to `high` ties. Rounding grows with it, not the optimum."""
    margin = 0.0 if instance.integral else tolerance(high, abs(high) + instance.cancelling)
    margin = max(margin, best.tolerance)
    return Best(best.order, best.cost - margin, high + margin, high)


def _widening(growth: float, inner: float, outer: float) -> float:
    """The orders have grown by this factor between two widths. Take it for a power of the width."""
    if growth == 1:
        return MOST_WIDENING**2
    power = math.log(growth) / math.log(min(outer / max(inner, outer / 4), 4))
    return min(max(tuning.BAND_GROWTH ** (1 / max(power, 1)), LEAST_WIDENING), MOST_WIDENING)


def _first_width(instance: Instance, best: Best) -> float:
    three = np.sort(np.partition(instance.cost, min(2, instance.stops - 1), axis=1)[:, :3], axis=1)
    with np.errstate(invalid="ignore"):
        gaps = np.diff(three, axis=1)
    gaps = gaps[np.isfinite(gaps) & (gaps > 0)]
    least = 1.0 if instance.integral else max(4 * best.tolerance, math.ulp(0))
    return max(tuning.FIRST_BAND * float(np.quantile(gaps, 0.25)) if len(gaps) else 0.0, least)
