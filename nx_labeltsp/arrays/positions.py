"""Where a node's attributes say that it is."""

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from nx_labeltsp.headings import axes, coordinate_pairs

Point = tuple[float, float]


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
    keys = _coordinate_keys(tuple(data))
    return as_point([data[key] for key in keys])


@lru_cache(maxsize=64)
def _coordinate_keys(keys: tuple[Any, ...]) -> list[Any]:
    found = axes(keys)
    return [keys[found.index(axis)] for pair in coordinate_pairs(found)[:1] for axis in pair]
