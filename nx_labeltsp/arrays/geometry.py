"""The course of a street between two junctions, from its edge's "geometry"."""

import math
import re
from collections.abc import Mapping
from numbers import Real
from typing import Any

import networkx as nx

from .graph import arrays_of
from .positions import Point, as_point

SLACK = 0.25
"""The share of a line's length by which its ends may miss their nodes."""


def bends(G: nx.Graph, u: Any, v: Any, start: Point, end: Point, cost: Any = None) -> list[Point]:
    """The points between `start` and `end`, which are those of `u` and `v`, in that direction.

    Of parallel edges it takes one that has this cost, or else the shortest. There are none if the
    line does not join those points, as when the nodes are laid out anew.
    """
    data = None if arrays_of(G) else G.get_edge_data(u, v)
    if data and G.is_multigraph():
        data = min(data.values(), key=lambda edge: _preference(edge, cost))
    line = _points(data.get("geometry")) if data else []
    if len(line) < 3:
        return []
    misses = [math.dist(way[0], start) + math.dist(way[-1], end) for way in (line, line[::-1])]
    if min(misses) > SLACK * sum(map(math.dist, line, line[1:])):
        return []
    return line[1:-1] if misses[0] <= misses[1] else line[-2:0:-1]


def _preference(edge: Mapping[Any, Any], cost: Any) -> tuple[bool, float]:
    numbers = {key: float(value) for key, value in edge.items() if isinstance(value, Real)}
    fits = cost is not None and any(math.isclose(value, cost) for value in numbers.values())
    return not fits, numbers.get("length", numbers.get("weight", math.inf))


def _points(geometry: Any) -> list[Point]:
    """Of a Shapely or GeoJSON line, of its WKT as GraphML holds it, or of a list of points."""
    geometry = getattr(geometry, "__geo_interface__", geometry)
    if isinstance(geometry, str):
        geometry = [text.split() for text in re.findall(r"[-+.\d][^,()]* [^,()]+", geometry)]
    elif isinstance(geometry, Mapping):
        parts = geometry.get("coordinates", ())
        several = geometry.get("type") == "MultiLineString"
        geometry = [point for part in parts for point in part] if several else parts
    points = list(map(as_point, geometry)) if hasattr(geometry, "__iter__") else []
    return list(filter(None, points)) if all(points) else []
