"""Distance matrices from points, which are the rows of an array."""

from collections.abc import Callable, Iterator

import numpy as np

from .errors import FormatError

_MEAN_EARTH_RADIUS_KM = 6371.0088
# TSPLIB's published optima rest on its own radius and on its short value of pi.
_TSPLIB_RADIUS_KM = 6378.388
_TSPLIB_PI = 3.141592
# Below this a float holds every integer, so that rounding a distance means something.
_MAX_COORDINATE = 1e15


def check_coordinate(value: float, line: int) -> float:
    """The coordinate as a float, if distances can be computed from it."""
    if not abs(value) <= _MAX_COORDINATE:
        raise FormatError(line, f"a coordinate is beyond {_MAX_COORDINATE:g}; use a larger unit")
    return float(value)


def euclidean(points: np.ndarray) -> np.ndarray:
    """Straight-line distances, unrounded."""
    return np.sqrt(_squared(points))


def great_circle(points: np.ndarray) -> np.ndarray:
    """Kilometres between (longitude, latitude) points in degrees, by the haversine formula."""
    radians = np.radians(points)
    east, north = (np.sin(gap / 2) ** 2 for gap in _gaps(radians))
    cosines = np.cos(radians[:, 1])
    haversine = north + np.outer(cosines, cosines) * east
    return 2 * _MEAN_EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine.clip(0, 1)))


def geo_degrees(points: np.ndarray) -> np.ndarray:
    """Decimal degrees from TSPLIB's DDD.MM, whose fraction counts minutes."""
    degrees = np.trunc(points)
    return degrees + 5 * (points - degrees) / 3


def _gaps(points: np.ndarray) -> Iterator[np.ndarray]:
    """For each axis in turn, how far apart every two points are along it."""
    return (np.abs(axis[:, None] - axis) for axis in points.T)


def _squared(points: np.ndarray) -> np.ndarray:
    return np.asarray(sum(gap * gap for gap in _gaps(points)))


def _nint(values: np.ndarray) -> np.ndarray:
    """TSPLIB rounds a half up, where numpy would round it to even."""
    return (values + 0.5).astype(np.int64)


def _rounded(points: np.ndarray) -> np.ndarray:
    return _nint(euclidean(points))


def _manhattan(points: np.ndarray) -> np.ndarray:
    return _nint(np.asarray(sum(_gaps(points))))


def _maximum(points: np.ndarray) -> np.ndarray:
    return _nint(np.maximum.reduce(list(_gaps(points))))


def _ceiling(points: np.ndarray) -> np.ndarray:
    return np.ceil(euclidean(points)).astype(np.int64)


def _pseudo_euclidean(points: np.ndarray) -> np.ndarray:
    return np.ceil(np.sqrt(_squared(points) / 10)).astype(np.int64)


def _geographical(points: np.ndarray) -> np.ndarray:
    latitude, longitude = (_TSPLIB_PI * geo_degrees(points) / 180).T
    q1 = np.cos(longitude[:, None] - longitude)
    q2 = np.cos(latitude[:, None] - latitude)
    q3 = np.cos(latitude[:, None] + latitude)
    cosine = 0.5 * ((1 + q1) * q2 - (1 - q1) * q3)
    return (_TSPLIB_RADIUS_KM * np.arccos(cosine.clip(-1, 1)) + 1).astype(np.int64)


# EDGE_WEIGHT_TYPE: the coordinates that a node has, and the integer distances between nodes.
TSPLIB_METRICS: dict[str, tuple[int, Callable[[np.ndarray], np.ndarray]]] = {
    "EUC_2D": (2, _rounded),
    "EUC_3D": (3, _rounded),
    "MAN_2D": (2, _manhattan),
    "MAN_3D": (3, _manhattan),
    "MAX_2D": (2, _maximum),
    "MAX_3D": (3, _maximum),
    "CEIL_2D": (2, _ceiling),
    "ATT": (2, _pseudo_euclidean),
    "GEO": (2, _geographical),
}
