"""`from_points`: coordinates to a complete graph."""

import sys
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Set
from typing import Any, Literal

import networkx as nx
import numpy as np

from nx_labeltsp.headings import GLOBE, axes, coordinate_pairs

from .columns import Coordinates, in_frame, in_geometry, in_rows, is_geo
from .distances import EXACT_METRICS, off_the_globe
from .graph import points_graph
from .matrices import is_frame
from .places import look_like_places
from .reading import Reading

_LARGEST = 1e150
"""Coordinates whose squares a float still holds."""


def from_points(
    points: Any,
    *,
    nodes: Iterable[Hashable] | None = None,
    metric: Literal["euclidean", "manhattan", "great_circle"] | None = None,
) -> nx.Graph:
    """Return the complete graph on some points, without a dictionary for each edge.

    Parameters
    ----------
    points : mapping, sequence, array, DataFrame, GeoDataFrame or GeoSeries
        Names with their points, or just points. A point is a row of coordinates in any number of
        dimensions, a Shapely point, or text such as ``"48.85, 2.35"`` or ``"POINT (2.35 48.85)"``.
        Of a frame or of records, the geometry is used; else the columns named x and y (and z), or
        latitude and longitude; else the one column of points; else all the columns of numbers.
    nodes : iterable, optional
        A name for each row. By default the mapping's keys, the frame's index, or 0 to n-1.
    metric : {"euclidean", "manhattan", "great_circle"}, optional
        "great_circle" takes rows of latitude and longitude in degrees, and gives kilometres on a
        sphere of radius 6371.0088. It is the default for a geographic CRS, for columns named as
        latitude and longitude, and for text that fits the globe. Otherwise "euclidean" is.

    Returns
    -------
    networkx.Graph
        Read-only; ``nx.Graph(G)`` is a copy that can be changed. Each edge has a ``"weight"``,
        and each node a ``"pos"``, which on the globe is (longitude, latitude).

    Raises
    ------
    TypeError, ValueError
        If a coordinate is missing, not a number or not on the globe; if a name is repeated; or
        if the metric is unknown.

    Warns
    -----
    UserWarning
        Without `metric`, if points that are read as x and y look like degrees, or if columns with
        other names are taken for coordinates.

    See Also
    --------
    read_graph : The same for a file of points.

    Examples
    --------
    >>> from nx_labeltsp import from_points, labelling_tsp
    >>> labelling_tsp(from_points({"Ash": (0, 0), "Elm": (3, 4), "Fir": (3, 0)})).cost
    12.0
    >>> G = from_points([(51.5, -0.13), (48.86, 2.35)], metric="great_circle")
    >>> round(G[0][1]["weight"])
    343

    Notes
    -----
    The graph holds only the points, so it is made in O(n). Distances are computed on demand.
    """
    if metric is not None and (not isinstance(metric, str) or metric not in EXACT_METRICS):
        choices = ", ".join(map(repr, EXACT_METRICS))
        raise ValueError(f"There is no metric {metric!r}. Choose from {choices}.")
    return _read(points, nodes, metric).graph


def _read(points: Any, nodes: Any, metric: str | None) -> Reading:
    names, found = _find(points, metric)
    names = _names(names if nodes is None else nodes, len(found.rows))
    coordinates, doubts = _coordinates(found.rows, names), [*found.doubts]
    if metric is None and found.axes == GLOBE:
        metric = "great_circle"
    if metric == "great_circle":
        coordinates = _on_the_globe(coordinates[:, 1::-1] if found.axes else coordinates, names)
    if metric is None and not found.is_projected and look_like_places(coordinates):
        doubts.append(
            "these are read as x and y, but look like degrees; pass metric='great_circle' if they "
            f"are ({'x is the longitude' if found.axes else 'latitude first'}), "
            "or metric='euclidean' if not"
        )
    reading = Reading(points_graph(names, coordinates, metric or "euclidean"), "", tuple(doubts))
    reading.warn("points")
    return reading


def _find(points: Any, metric: str | None) -> tuple[list[Hashable] | None, Coordinates]:
    """The points' own names, if they have any, and their coordinates."""
    if type(points).__name__ == "GeometryArray":  # the values of a GeoSeries, with its CRS
        points = sys.modules["geopandas"].GeoSeries(points)
    if is_geo(points):
        return points.index.tolist(), in_geometry(points, metric)
    if is_frame(points):
        return points.index.tolist(), in_frame(points, metric)
    if isinstance(points, Mapping) and _are_columns(points):
        raise ValueError("points holds columns, not names with coordinates. Pass rows, or a frame.")
    if hasattr(points, "items"):  # a mapping or a Series
        names, rows = [name for name, _ in points.items()], [row for _, row in points.items()]
        return names, in_rows(rows, None if isinstance(points, Mapping) else points.name, metric)
    points = getattr(points, "geoms", points)  # Shapely's MultiPoint
    if (
        isinstance(points, str | bytes | Set)
        or not isinstance(points, Iterable)
        or hasattr(points, "columns")
    ):
        raise TypeError(
            f"points must be a mapping, rows of coordinates or a pandas DataFrame, "
            f"not {type(points).__name__}."
        )
    return None, in_rows(points if isinstance(points, np.ndarray) else list(points), None, metric)


def _are_columns(points: Mapping[Any, Any]) -> bool:
    """As {"x": [...], "y": [...]}, which would be two points in many dimensions."""
    found = axes(list(points)) if len(points) <= 3 else []
    return all(found) and bool(coordinate_pairs(found)) and max(map(np.size, points.values())) > 2


def _names(nodes: Any, count: int) -> list[Hashable]:
    if nodes is None:
        return list(range(count))
    if not isinstance(nodes, Iterable) or isinstance(nodes, set | frozenset):
        raise TypeError(f"nodes must list a name for each point, in order, not be {nodes!r:.40}.")
    names = nodes.tolist() if hasattr(nodes, "tolist") else list(nodes)
    if len(names) != count:
        raise ValueError(f"There are {len(names)} names for {count} points. Give each point one.")
    if any(name is None or (isinstance(name, float) and name != name) for name in names):
        raise ValueError("A point has None or NaN for a name. Give it one.")
    if len(set(names)) < count:
        twice = Counter(names).most_common(1)[0][0]
        raise ValueError(f"The name {twice!r} is given more than once. Pass distinct nodes=.")
    return names


def _coordinates(rows: Any, names: list[Hashable]) -> np.ndarray:
    """A new array of floats."""
    checked: list[np.ndarray] = []
    for name, row in zip(names, np.asarray(rows) if isinstance(rows, np.matrix) else rows):  # noqa: B905
        try:
            if any(isinstance(value, str | bytes | complex | np.complexfloating) for value in row):
                raise TypeError
            point = row.astype(float).filled(np.nan) if hasattr(row, "filled") else row
            point = np.array(point, float)
        except (TypeError, ValueError, OverflowError):
            point = np.empty(0)
        if point.ndim != 1 or not len(point) or not (np.abs(point) < _LARGEST).all():
            raise ValueError(
                f"Point {name!r} is {row!r:.60}, which is not a point or a row of finite numbers. "
                "Correct or drop it."
            )
        if checked and len(point) != len(checked[0]):
            raise ValueError(
                f"Point {name!r} has {len(point)} coordinates, and {names[0]!r} has "
                f"{len(checked[0])}. Give all the same number."
            )
        checked.append(point)
    return np.array(checked) if checked else np.empty((0, 2))


def _on_the_globe(rows: np.ndarray, names: list[Hashable]) -> np.ndarray:
    """Rows of latitude and longitude, turned round to be x and y."""
    if rows.shape[1] != 2:
        raise ValueError(f"Great circles need latitude and longitude, not {rows.shape[1]} numbers.")
    if (off := off_the_globe(rows[:, ::-1])).any():
        latitude, longitude = rows[off.argmax()]
        raise ValueError(
            f"Point {names[off.argmax()]!r}, at latitude {latitude:g} and longitude "
            f"{longitude:g}, is not on the globe. Give degrees, with the latitude first."
        )
    return rows[:, ::-1].copy()
