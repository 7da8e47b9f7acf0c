"""Where a node's attributes say that it is."""

import math
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import networkx as nx

from nx_labeltsp.headings import GLOBE, axes, coordinate_pairs

from .graph import arrays_of

Point = tuple[float, float]

_GEOGRAPHIC = re.compile(
    r"\b(4([1-3]\d\d|490|612|617|674|979)|6318|6668|7844)\b|crs:?8[34]|longlat|^wgs ?84$", re.I
)
"""The usual systems in degrees, such as EPSG:4326, 4269 and 4258."""


def as_point(value: Any) -> Point | None:
    """The first two coordinates, if they are finite numbers, or text such as Graphviz's "1,2"."""
    if isinstance(value, str):
        value = value.strip("()[]!").split(",")
    try:
        x, y = float(value[0]), float(value[1])
    except (TypeError, ValueError, LookupError, OverflowError):
        return None
    return (x, y) if math.isfinite(x) and math.isfinite(y) else None


def stated_position(data: Mapping[Any, Any]) -> Point | None:
    """Its "pos"; else x and y, as from OSMnx or in GML's graphics; else longitude and latitude."""
    if "pos" in data:
        return as_point(data["pos"])
    if isinstance(graphics := data.get("graphics"), Mapping):
        data = {**graphics, **data}
    return _by_keys(data)


def is_geographic(crs: Any) -> bool:
    """Whether a coordinate reference system, from pyproj or as text, is in degrees."""
    return bool(getattr(crs, "is_geographic", _GEOGRAPHIC.search(str(crs))))


def says_degrees(G: nx.Graph, node: Any) -> bool:
    """Whether the graph says that a node's position is its longitude and latitude."""
    layer = arrays.layers["weight"] if (arrays := arrays_of(G)) else None
    data = G.nodes[node]
    return (
        getattr(layer, "metric", None) in ("great_circle", "GEO")
        or is_geographic(G.graph.get("crs"))
        or (
            coordinate_pairs(axes(list(data))) == [GLOBE]
            and stated_position(data) == _by_keys(data)
        )
    )


def _by_keys(data: Mapping[Any, Any]) -> Point | None:
    return as_point([data[key] for key in _coordinate_keys(tuple(data))])


@lru_cache(maxsize=64)
def _coordinate_keys(keys: tuple[Any, ...]) -> list[Any]:
    found = axes(keys)
    return [keys[found.index(axis)] for pair in coordinate_pairs(found)[:1] for axis in pair]
