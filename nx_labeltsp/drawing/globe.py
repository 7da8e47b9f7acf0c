"""Whether positions are longitudes and latitudes, and how to lay them flat."""

import math
from contextlib import suppress
from itertools import islice, pairwise
from typing import Any

import networkx as nx
import numpy as np

from nx_labeltsp.arrays.distances import euclidean, great_circle, off_the_globe
from nx_labeltsp.arrays.positions import Point, says_degrees, stated_position

_SAMPLE = 300
"""Edges whose lengths are compared with their ends' positions."""


def is_on_globe(G: nx.Graph, points: dict[Any, Point], walk: list[Any]) -> bool:
    """As the graph says, or else if the weights fit a sphere best."""
    if off_the_globe(np.array(list(points.values()))).any():
        return False
    if stated_position(G.nodes[walk[0]]) == points[walk[0]] and says_degrees(G, walk[0]):
        return True
    rows = []
    for u, v in islice(pairwise(walk), 0, None, len(walk) // _SAMPLE + 1):
        data: Any = G.get_edge_data(u, v, default={})
        data = next(iter(data.values()), data) if G.is_multigraph() else data
        with suppress(TypeError, ValueError, OverflowError):
            weight = float(data.get("length", data.get("weight")))
            if 0 < weight < math.inf and points[u] != points[v]:
                rows.append((weight, *points[u], *points[v]))
    if not rows:
        return False
    weights, starts, ends = np.split(np.array(rows), [1, 3], axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        sphere, plane = (np.log(weights[:, 0] / f(starts, ends)) for f in (great_circle, euclidean))
        if np.abs(sphere).max() < 1e-9:
            return True
        return len(rows) > 5 and _spread(sphere) < min(0.1, _spread(plane) / 2)


def _spread(values: np.ndarray) -> float:
    """How far the values stray from their median, ignoring outliers such as winding streets."""
    return float(np.quantile(np.abs(values - np.median(values)), 0.6))


def in_one_piece(points: dict[Any, Point], walk: list[Any]) -> dict[Any, Point]:
    """With the map cut at the meridian that the fewest steps cross, and there the widest gap."""
    longitudes = np.array([points[node][0] for node in walk])
    if np.ptp([x for x, _ in points.values()]) <= 180:
        return points
    meridians = np.unique(longitudes % 360)
    gaps = np.diff(meridians, append=meridians[0] + 360)
    steps = (np.diff(longitudes) + 180) % 360 - 180
    western = np.minimum(longitudes[:-1], longitudes[:-1] + steps)
    cuts = meridians + gaps / 2
    crossings = [np.count_nonzero((cut - western) % 360 < np.abs(steps)) for cut in cuts]
    cut = cuts[np.lexsort((-gaps, crossings))[0]]
    home = points[walk[0]][0]
    west = cut + 360 * math.floor((home - cut) / 360)  # so that home keeps its own longitude
    return {node: (x - 360 * math.floor((x - west) / 360), y) for node, (x, y) in points.items()}


def aspect(points: np.ndarray) -> float:
    """How much longer a degree of latitude is than one of longitude, in the middle of these."""
    middle = (points[:, 1].min() + points[:, 1].max()) / 2
    return 1 / math.cos(math.radians(min(abs(middle), 85)))
