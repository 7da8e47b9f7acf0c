"""Distances between points. Each function takes two arrays of points that broadcast together."""

from collections.abc import Callable
from functools import reduce

import numpy as np

Metric = Callable[[np.ndarray, np.ndarray], np.ndarray]

MAX_COORDINATE = 1e15
"""Below this a float holds every integer, so that rounding a distance means something."""

_MEAN_EARTH_RADIUS_KM = 6371.0088
# TSPLIB's published optima rest on its own radius and on its short value of pi.
_TSPLIB_RADIUS_KM = 6378.388
_TSPLIB_PI = 3.141592


def euclidean(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return np.sqrt(_squared(a, b))


def manhattan(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return reduce(np.add, _gaps(a, b))


def great_circle(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Kilometres between (longitude, latitude) points in degrees, by the haversine formula."""
    a, b = np.radians(a), np.radians(b)
    east, north = (np.square(np.sin(gap / 2)) for gap in _gaps(a, b))
    haversine = north + np.cos(a[..., 1]) * np.cos(b[..., 1]) * east
    return 2 * _MEAN_EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine.clip(0, 1)))


def off_the_globe(points: np.ndarray) -> np.ndarray:
    """Which (longitude, latitude) points are not on it. Longitudes may run from 0 to 360."""
    longitude, latitude = points.T
    return (np.abs(latitude) > 90) | (longitude < -180) | (longitude > 360)


def geo_degrees(points: np.ndarray) -> np.ndarray:
    """Decimal degrees from TSPLIB's DDD.MM, whose fraction counts minutes."""
    degrees = np.trunc(points)
    return degrees + 5 * (points - degrees) / 3


def _gaps(a: np.ndarray, b: np.ndarray) -> list[np.ndarray]:
    """For each axis, how far apart the points are along it."""
    return [np.abs(a[..., axis] - b[..., axis]) for axis in range(a.shape[-1])]


def _squared(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return reduce(np.add, map(np.square, _gaps(a, b)))


def _nint(values: np.ndarray) -> np.ndarray:
    """TSPLIB rounds a half up, where numpy would round it to even."""
    return (values + 0.5).astype(np.int64)


def _geographical(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    a, b = (_TSPLIB_PI * geo_degrees(points) / 180 for points in (a, b))
    q1 = np.cos(a[..., 1] - b[..., 1])
    q2 = np.cos(a[..., 0] - b[..., 0])
    q3 = np.cos(a[..., 0] + b[..., 0])
    cosine = 0.5 * ((1 + q1) * q2 - (1 - q1) * q3)
    return (_TSPLIB_RADIUS_KM * np.arccos(cosine.clip(-1, 1)) + 1).astype(np.int64)


EXACT_METRICS: dict[str, Metric] = {
    "euclidean": euclidean,
    "manhattan": manhattan,
    "great_circle": great_circle,
}

TSPLIB_METRICS: dict[str, Metric] = {
    **dict.fromkeys(["EUC_2D", "EUC_3D"], lambda a, b: _nint(euclidean(a, b))),
    **dict.fromkeys(["MAN_2D", "MAN_3D"], lambda a, b: _nint(manhattan(a, b))),
    **dict.fromkeys(["MAX_2D", "MAX_3D"], lambda a, b: _nint(reduce(np.maximum, _gaps(a, b)))),
    "CEIL_2D": lambda a, b: np.ceil(euclidean(a, b)).astype(np.int64),
    "ATT": lambda a, b: np.ceil(np.sqrt(_squared(a, b) / 10)).astype(np.int64),
    "GEO": _geographical,
}
"""By EDGE_WEIGHT_TYPE. All give integers."""

METRICS = EXACT_METRICS | TSPLIB_METRICS
