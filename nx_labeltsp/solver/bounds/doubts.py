"""The edges and sets on which an LP solution is most undecided: the splits worth trying."""

import numpy as np

from nx_labeltsp.solver.arrays import Floats, Ints
from nx_labeltsp.solver.cuts import Cuts
from nx_labeltsp.solver.regions import FREE, Region

from .flows import Network
from .relaxation import Relaxation
from .selection import varied
from .support import NEARLY
from .tight_sets import grown_sets

EDGE_PROBES, SET_PROBES = 5, 6
"""Splits tried before one is chosen. Each costs two short LP runs."""

LEAST_DOUBT = 0.3
"""How far a set's crossings must be from both 2 and 4."""

ALIKE = 0.5
"""The cosine between two sets' crossings, above which one probe serves for both."""


def _lengths(region: Region, lp: Relaxation, columns: Ints) -> Floats:
    """Long edges are the ones whose fate matters. None is 0."""
    cost = region.cost[lp.edges[columns]]
    return cost - cost.min() + 0.5 * np.ptp(cost) + lp.unit


def doubtful_columns(region: Region, lp: Relaxation) -> Ints:
    doubt = np.minimum(lp.x, 1 - lp.x) * (region.fixed[lp.edges] == FREE)
    columns = (doubt > NEARLY).nonzero()[0]
    if not len(columns):
        return columns
    promise = doubt[columns] * _lengths(region, lp, columns)
    return columns[np.argsort(-promise, kind="stable")[:EDGE_PROBES]]


def doubtful_sets(region: Region, lp: Relaxation) -> Cuts:
    """Sets that the solution crosses about three times, by long edges."""
    support, random = lp.support(), np.random.default_rng(region.depth)
    small, group = support.with_short_paths(region.shape.entry, random)
    if small.nodes < 4:
        return Cuts.none()
    grown = grown_sets(Network.of(*small), 4 - LEAST_DOUBT, random)
    grown = grown.take(grown.crossings > 2 + LEAST_DOUBT)
    sets = Cuts.joined(grown.as_cuts().expanded(group), lp.cuts.each_set())
    rows = support.edges().rows(sets)
    doubt = 1 - np.abs(rows.totals(support.x) - 3)
    partial = np.minimum(support.x, 1 - support.x).clip(0) + 1e-3
    lengths = _lengths(region, lp, (lp.x > NEARLY).nonzero()[0])
    length = rows.totals(partial * lengths) / rows.totals(partial).clip(1e-9)
    promise = doubt * length * (doubt > LEAST_DOUBT)
    return sets.take(varied(rows, partial[rows.edge], promise, SET_PROBES, ALIKE))
