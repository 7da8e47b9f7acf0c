"""`from_points`: coordinates to a complete graph."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Set
from typing import Any

import networkx as nx
import numpy as np

from nx_labeltsp.headings import (
    GLOBE,
    PLANE,
    axes,
    coordinate_columns,
    coordinate_pairs,
    is_identifier,
)

from .distances import EXACT_METRICS, off_the_globe
from .graph import points_graph
from .matrices import is_frame

_LARGEST = 1e150
"""Coordinates whose squares a float still holds."""


def from_points(
    points: Any, *, nodes: Iterable[Hashable] | None = None, metric: str | None = None
) -> nx.Graph:
    """Return the complete graph on some points, without a dictionary for each edge.

    Parameters
    ----------
    points : mapping, sequence, array or pandas.DataFrame
        Names with their coordinates, or rows of coordinates, in any number of dimensions. Of a
        frame, the columns named x and y (and z), or latitude and longitude, are used; if it has
        none such, all its columns of numbers are.
    nodes : iterable, optional
        A name for each row. By default the mapping's keys, the frame's index, or 0 to n-1.
    metric : {"euclidean", "manhattan", "great_circle"}, optional
        "great_circle" takes rows of latitude and longitude in degrees, and gives kilometres on a
        sphere of radius 6371.0088. By default "euclidean", but "great_circle" for a frame whose
        columns are named as latitude and longitude, in either order.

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
    names = None
    if is_frame(points):
        names = points.index.tolist()
        points, metric = _frame_rows(points, metric)
    elif isinstance(points, Mapping) and _are_columns(points):
        raise ValueError("points holds columns, not names with coordinates. Pass rows, or a frame.")
    elif isinstance(points, Mapping) or hasattr(points, "to_dict"):  # or a Series of pairs
        names, points = [name for name, _ in points.items()], [row for _, row in points.items()]
    elif isinstance(points, str | bytes | Set) or not isinstance(points, Iterable):
        raise TypeError(
            f"points must be a mapping, rows of coordinates or a DataFrame, "
            f"not {type(points).__name__}."
        )
    rows = points if isinstance(points, np.ndarray) else list(points)
    names = _names(names if nodes is None else nodes, len(rows))
    coordinates = _coordinates(rows, names)
    if metric == "great_circle":
        coordinates = _on_the_globe(coordinates, names)
    return points_graph(names, coordinates, metric or "euclidean")


def _are_columns(points: Mapping[Any, Any]) -> bool:
    """As {"x": [...], "y": [...]}, which would be two points in many dimensions."""
    found = axes(list(points)) if len(points) <= 3 else []
    return all(found) and bool(coordinate_pairs(found)) and max(map(np.size, points.values())) > 2


def _frame_rows(frame: Any, metric: str | None) -> tuple[np.ndarray, str | None]:
    """The columns of coordinates, latitude first for great circles, and the metric."""
    if not coordinate_pairs(axes(list(frame.columns))):
        columns = [i for i, dtype in enumerate(frame.dtypes) if dtype.kind in "iuf"]
        named = [frame.columns[i] for i in columns if isinstance(frame.columns[i], str)]
        texts = [frame.iloc[:, i] for i in range(frame.shape[1]) if i not in columns]
        if any(map(is_identifier, named)) or any(map(_holds_a_number, texts)) or len(columns) < 2:
            raise ValueError(
                f"Cannot tell which of the columns {list(frame.columns)} hold coordinates. "
                "Name them x and y, or latitude and longitude."
            )
        return frame.iloc[:, columns].to_numpy(object), metric
    preferred = None if metric is None else GLOBE if metric == "great_circle" else PLANE
    pair, columns = coordinate_columns(list(frame.columns), preferred)
    metric = metric or ("great_circle" if pair == GLOBE else None)
    return frame.iloc[:, columns[1::-1] if metric == "great_circle" else columns].to_numpy(
        object
    ), metric


def _holds_a_number(column: Iterable[Any]) -> bool:
    """Whether a column of objects may be a coordinate that one bad cell spoiled."""
    return any(isinstance(cell, float) and cell == cell for cell in column)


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
                f"Point {name!r} is {row!r:.60}, which is not a row of finite numbers. "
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
