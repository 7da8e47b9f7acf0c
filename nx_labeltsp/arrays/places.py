"""Coordinates that do not say what they are: degrees on the globe, or x and y."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from nx_labeltsp.headings import GLOBE, PLANE

from .distances import off_the_globe
from .positions import is_geographic

_NUMBER = r"([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)"
_WKT = re.compile(rf"(?:SRID=(\d+);)?POINT ?Z? ?\( ?{_NUMBER} {_NUMBER}(?: {_NUMBER})? ?\)", re.I)
_PAIR = re.compile(rf"[(\[]? ?{_NUMBER} ?[,;] ?{_NUMBER} ?[)\]]?", re.I)
LATITUDE_FIRST = GLOBE[1], GLOBE[0]
_ORDERS = {"lat.*(lon|lng)": LATITUDE_FIRST, "(lon|lng).*lat": GLOBE, r"(?<![a-z])x\W*y": PLANE}


class Pair(NamedTuple):
    """Two coordinates that were in one cell."""

    first: float
    second: float
    style: str
    """Either "wkt" for POINT (2.35 48.85), "list" for [2.35, 48.85], or "plain"."""
    srid: str | None = None
    z: str | None = None


def as_pair(cell: Any) -> Pair | None:
    if isinstance(cell, tuple | list):
        cell = ("[{}]" if isinstance(cell, list) else "{}").format(",".join(map(str, cell)))
    if not isinstance(cell, str):
        return None
    if found := _WKT.fullmatch(cell.strip()):
        return Pair(float(found[2]), float(found[3]), "wkt", found[1], found[4])
    if found := _PAIR.fullmatch(cell.strip()):
        return Pair(float(found[1]), float(found[2]), "list" if "[" in cell else "plain")
    return None


def pair_axes(pairs: Sequence[Pair], heading: object) -> tuple[tuple[str, str], list[str]]:
    """The axes of the first and second numbers in a column of pairs, and any warnings.

    An SRID or the heading may say. Otherwise fractional pairs that fit the globe are degrees:
    latitude first as people write them, and longitude first in WKT and in JSON's lists.
    """
    (style, srid), *others = {(pair.style, pair.srid) for pair in pairs}
    if others:
        raise ValueError("the points are written in several ways or systems; write them all alike")
    said = [axes for pattern, axes in _ORDERS.items() if re.search(pattern, str(heading), re.I)]
    points = np.array([pair[:2] for pair in pairs])
    orders = {"wkt": [GLOBE], "list": [GLOBE, LATITUDE_FIRST], "plain": [LATITUDE_FIRST, GLOBE]}[
        style
    ]
    fitting = [axes for axes in orders if are_degrees(points[:, :: 1 if axes == GLOBE else -1])]
    if srid:
        axes = GLOBE if is_geographic(srid) else PLANE
    elif said:
        axes = GLOBE if style == "wkt" and said[0] != PLANE else said[0]
    else:
        axes = (fitting or [PLANE])[0]
        likely = _are_close(points) or "gps" in str(heading).lower()
        if fitting and (not likely or (style == "list" and len(fitting) > 1)):
            how = "head their column 'lat lon', 'lon lat' or 'x y' to say what they are"
            return axes, [f"the pairs are read as {axes[0]} and {axes[1]}; {how}"]
    flattened = axes == PLANE and len({pair.z for pair in pairs}) > 1
    return axes, ["the points' z is not read; drop it, or give x, y and z as columns"] * flattened


def look_like_places(points: np.ndarray) -> bool:
    """Whether points that are read as x and y may rather be degrees, in either order."""
    if len(points) < 2 or points.shape[1] not in (2, 3):
        return False
    points = points[:, :2]  # without any altitude
    return (are_degrees(points) or are_degrees(points[:, ::-1])) and _are_close(points)


def are_degrees(points: np.ndarray) -> bool:
    """On the globe, and for the most part fractional."""
    fractions = int(np.count_nonzero(points % 1))
    return not off_the_globe(points).any() and 2 * fractions >= points.size


def _are_close(points: np.ndarray) -> bool:
    """Far from (0, 0) for their spread, as places are. Made-up points usually start there."""
    return bool(np.hypot(*points.mean(axis=0)) > max(5, 2 * np.ptp(points, axis=0).max()))
