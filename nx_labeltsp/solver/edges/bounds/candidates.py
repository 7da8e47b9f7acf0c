"""The edges and sets on which an LP solution is most undecided: the splits worth trying."""

import numpy as np

from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.array_types import Floats, Ints
from nx_labeltsp.solver.edges.cuts import Cuts
from nx_labeltsp.solver.edges.regions import FREE, Region

from .relaxation import Relaxation
from .selection import varied
from .support import NEARLY
from .tight_sets import LEAST_DISTANCE, crossed_thrice

ALIKE = 0.5
"""The cosine between two sets' crossings, above which one probe serves for both."""


def _lengths(region: Region, lp: Relaxation, columns: Ints) -> Floats:
    """Long edges are the ones whose fate matters. None is 0."""
    cost = region.cost[lp.edges[columns]]
    return cost - cost.min() + 0.5 * np.ptp(cost) + lp.unit


def fractional_columns(region: Region, lp: Relaxation) -> Ints:
    distance = np.minimum(lp.x, 1 - lp.x) * (region.fixed[lp.edges] == FREE)
    columns = (distance > NEARLY).nonzero()[0]
    if not len(columns):
        return columns
    promise = distance[columns] * _lengths(region, lp, columns)
    return columns[np.argsort(-promise, kind="stable")[: tuning.EDGE_PROBES]]


def fractional_sets(region: Region, lp: Relaxation) -> Cuts:
    """Sets that the solution crosses about three times, by long edges."""
    support, random = lp.support(), np.random.default_rng(region.depth)
    sets = Cuts.joined(crossed_thrice(support, region.shape.entry, random), lp.cuts.each_set())
    rows = support.edges().rows(sets)
    distance = 1 - np.abs(rows.totals(support.x) - 3)
    partial = np.minimum(support.x, 1 - support.x).clip(0) + 1e-3
    lengths = _lengths(region, lp, (lp.x > NEARLY).nonzero()[0])
    length = rows.totals(partial * lengths) / rows.totals(partial).clip(1e-9)
    promise = distance * length * (distance > LEAST_DISTANCE)
    return sets.take(varied(rows, partial[rows.edge], promise, tuning.SET_PROBES, ALIKE))
