"""GeoJSON: a collection of features, or a list of them, as one feature a line gives."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from nx_labeltsp.arrays.positions import is_geographic
from nx_labeltsp.arrays.reading import Reading
from nx_labeltsp.text import counted, one_line

from ..keywords import ReadOptions
from ..tables.point_table import record_names
from ..tables.rows import TableRow, cell_text
from ..tables.stop_columns import unused_columns
from .maps import Place, read_places

_SHAPES = {f"{many}{kind}" for many in ("", "Multi") for kind in ("Point", "LineString", "Polygon")}

Feature = tuple[dict[str, Any], str, Any]
"""Properties, the type of a shape, and its coordinates."""


def features(data: Any) -> list[Feature]:
    """Each point or other shape, with the properties of its feature. Empty unless it is GeoJSON."""
    entries = data.get("features", [data]) if isinstance(data, dict) else data
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        return []
    found = []
    for entry in entries:
        fields = entry["properties"] if isinstance(entry.get("properties"), dict) else {}
        own, named = entry.get("id"), any(isinstance(value, str) for value in fields.values())
        if not named and isinstance(own, str) and not own.isdigit():  # GeoPandas' index
            fields = {"id": own} | fields
        shape = entry.get("geometry", entry if "type" in entry else None)
        found += [(fields, *part) for part in _parts(shape)]
    return found if any(place is not None for *_, place in found) else []


def _parts(shape: Any) -> Iterator[tuple[str, Any]]:
    shape = shape if isinstance(shape, dict) else {}
    kind, place = one_line(shape.get("type", "Point"), 30), shape.get("coordinates")
    if isinstance(inner := shape.get("geometries"), list):
        yield from (part for one in inner for part in _parts(one))
    elif not isinstance(place, list) or not place or kind not in _SHAPES:
        yield "unplaced feature", None
    else:
        yield from (("Point", one) for one in place) if kind == "MultiPoint" else [(kind, place)]


def read(data: Any, found: list[Feature], options: ReadOptions) -> Reading:
    """The points. Files from before RFC 7946 may name a "crs" that is not in degrees."""
    others = Counter(kind for _, kind, _ in found if kind != "Point")
    unread = [counted(count, kind) for kind, count in others.items()]
    keys = list(dict.fromkeys(key for fields, *_ in found for key in fields))
    rows = [TableRow(0, [cell_text(fields.get(key)) for key in keys]) for fields, *_ in found]
    doubts = unused_columns(dict(enumerate(keys)), rows, options, "json")
    crs = data.get("crs") if isinstance(data, dict) else None
    projected = bool(re.search(r"\d{4}", str(crs))) and not is_geographic(crs)
    return read_places(places(found), unread, options, "json", projected).doubting(*doubts)


def places(found: list[Feature]) -> list[Place]:
    """Named by the property that a table's column of names would be."""
    points = [(fields, place) for fields, kind, place in found if kind == "Point"]
    names = record_names([fields for fields, _ in points])
    return [Place(name, *_two(place)) for name, (_, place) in zip(names, points, strict=True)]


def _two(place: Any) -> list[Any]:
    return [*place, None, None][:2] if isinstance(place, list) else [None, None]
