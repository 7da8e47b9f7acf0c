"""Where the coordinates are in a frame, in records, in Shapely's points or in text."""

import sys
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from nx_labeltsp import headings
from nx_labeltsp.headings import GLOBE, PLANE, axes, coordinate_pairs

from .places import LATITUDE_FIRST, as_pair, pair_axes

Column = tuple[Any, list[Any]]
"""A heading and its cells."""


class Coordinates(NamedTuple):
    rows: Any
    axes: tuple[str, str] | None = None
    """PLANE or GLOBE. None for bare rows, which on the globe have the latitude first."""
    doubts: Sequence[str] = ()
    is_projected: bool = False
    """Whether a reference system says that they are no degrees."""


def is_geo(points: Any) -> bool:
    """Whether it is a GeoSeries, or a GeoDataFrame that has a geometry."""
    geopandas = sys.modules.get("geopandas")
    kinds = (geopandas.GeoSeries, geopandas.GeoDataFrame) if geopandas else ()
    return isinstance(points, kinds) and hasattr(points, "geometry")


def in_geometry(points: Any, metric: str | None) -> Coordinates:
    """Of GeoPandas. Shapes other than points need columns that say where they are."""
    shapes, crs = points.geometry, points.crs
    if not all(map(_is_point, shapes)) and coordinate_pairs(axes(getattr(points, "columns", []))):
        return in_frame(points, metric)
    if crs is not None and (crs.is_geographic or metric == "great_circle"):
        shapes = shapes if crs.axis_info[0].unit_name == "degree" else shapes.to_crs(4326)
        return Coordinates([_xyz(shape, 2) for shape in shapes], GLOBE)
    return Coordinates([_xyz(shape, 3) for shape in shapes], PLANE, (), crs is not None)


def in_frame(frame: Any, metric: str | None) -> Coordinates:
    """Without headings or a column of points to go by, all its columns of numbers."""
    columns = [(name, column.tolist()) for name, column in frame.items()]
    if not coordinate_pairs(axes(list(frame.columns))):
        levels = enumerate(frame.index.names)
        columns += [(name, frame.index.get_level_values(i).tolist()) for i, name in levels if name]
    if found := _in_columns(columns, metric):
        return found
    numeric = [c for c, dtype in zip(columns, frame.dtypes, strict=False) if dtype.kind in "iuf"]
    named = [name for name, _ in numeric if isinstance(name, str | tuple)]
    others = [c for c, dtype in zip(columns, frame.dtypes, strict=False) if dtype.kind not in "iuf"]
    spoiled = any(isinstance(x, float) and x == x for _, cells in others for x in cells)
    advice = "name them x and y, or latitude and longitude"
    if any(map(headings.is_identifier, named)) or spoiled or len(numeric) < 2:
        raise ValueError(
            f"Cannot tell which of the columns {list(frame.columns)} hold coordinates. "
            f"{advice.capitalize()}."
        )
    doubts = [f"the columns {named} are read as coordinates; {advice}, or pass metric="]
    return Coordinates(_rows(numeric), None, doubts if named and metric is None else ())


def in_rows(rows: Any, heading: Any, metric: str | None) -> Coordinates:
    """Rows with named fields are read as a frame is, and points or text as one column."""
    first = rows[0] if len(rows) else ()
    if hasattr(first, "geom_type") or isinstance(first, str):
        return _in_columns([(heading, list(rows))], metric) or Coordinates(rows)
    records = map(_fields, rows) if _fields(first) else []
    columns: dict[Any, list[Any]] = {name: [] for name in _fields(first)}
    for record in records:
        for name, cells in columns.items():
            cells.append(record.get(name))
    return _in_columns(list(columns.items()), metric) or Coordinates(rows)


def _fields(row: Any) -> Mapping[Any, Any]:
    """Of a dictionary, a Series, a named tuple or a row of a structured array."""
    if hasattr(row, "keys"):
        return dict(row)
    names = getattr(row, "_fields", None) or getattr(getattr(row, "dtype", None), "names", None)
    return dict(zip(names, row, strict=True)) if names else {}


def _in_columns(columns: list[Column], metric: str | None) -> Coordinates | None:
    """The columns that are headed as coordinates, or else the one that holds points."""
    names = [name for name, _ in columns]
    if coordinate_pairs(axes(names)):
        preferred = None if metric is None else GLOBE if metric == "great_circle" else PLANE
        pair, chosen = headings.coordinate_columns(names, preferred)
        return Coordinates(_rows([columns[i] for i in chosen]), pair)
    held = [
        (name, cells)
        for name, cells in columns
        if 2 * sum(hasattr(c, "geom_type") or bool(as_pair(c)) for c in cells) > len(cells)
    ]
    if len(held) > 1:
        raise ValueError(f"The columns {[name for name, _ in held]} all hold points. Pass one.")
    for name, cells in held:
        if not (pairs := list(filter(None, map(as_pair, cells)))):
            return Coordinates([_xyz(shape, 3) for shape in cells], PLANE)
        order, doubts = pair_axes(pairs, name)
        if order == PLANE and pairs[0].style != "wkt" and len(columns) > 2:
            doubts.append(f"the column {name!r} is read as x and y; pass it alone, or pass metric=")
        if order == PLANE and metric == "great_circle" and pairs[0].style == "plain":
            order = LATITUDE_FIRST
        step = -1 if order == LATITUDE_FIRST else 1
        rows = [both[:2][::step] if (both := as_pair(cell)) else cell for cell in cells]
        return Coordinates(rows, PLANE if order == PLANE else GLOBE, () if metric else doubts)
    return None


def _rows(columns: list[Column]) -> list[tuple[Any, ...]]:
    return list(zip(*(cells for _, cells in columns), strict=True))


def _is_point(shape: Any) -> bool:
    return getattr(shape, "geom_type", None) == "Point" and not shape.is_empty


def _xyz(shape: Any, most: int) -> Any:
    """Any other shape stays as it is, to be refused by its name."""
    return shape.coords[0][: min(most, 2 + shape.has_z)] if _is_point(shape) else shape
