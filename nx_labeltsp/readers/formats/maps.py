"""The places of a map file, GPX, KML or GeoJSON, as a complete graph."""

from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from nx_labeltsp.arrays.distances import MAX_COORDINATE
from nx_labeltsp.arrays.places import are_degrees
from nx_labeltsp.arrays.reading import Reading
from nx_labeltsp.text import quote

from ..errors import FormatError, check_size
from ..keywords import ReadOptions, refuse_missing
from ..tables.notation import as_nodes
from ..tables.point_table import check_degrees, points_reading
from ..tables.rows import cell_text


class Place(NamedTuple):
    """As the file has it, unchecked."""

    name: Any
    longitude: Any
    latitude: Any


def read_places(
    places: list[Place],
    unread: Iterable[str],
    options: ReadOptions,
    format: str,
    projected: bool = False,
) -> Reading:
    """`unread` names what else the file holds. If `projected`, it may hold x and y.

    A map may leave places unnamed or name two alike. The first kind get their number, and the
    second become "Shop" and "Shop (2)". A named place that is listed again is one node.
    """
    refuse_missing(options)
    found: dict[str, tuple[float, float]] = {}
    seen, times = set(), Counter[str]()
    for number, place in enumerate(places, 1):
        name = cell_text(place.name)
        point = _point(place, quote(name) if name else f"point {number}", projected)
        if name and (name, point) in seen:
            continue
        seen.add((name, point))
        unique = name = name or str(number)
        while unique in found:
            times[name] += 1
            unique = f"{name} ({times[name] + 1})"
        found[unique] = point
    check_size(len(found), None)
    if not found:
        others = ", ".join(unread)
        raise FormatError(None, "this map holds no points" + f", only {others}" * bool(others))
    points = np.array(list(found.values()))
    metric = "euclidean" if projected and not are_degrees(points) else "great_circle"
    reading = points_reading(as_nodes(list(found)), points, metric)
    if projected and metric == "great_circle":
        reading = reading.doubting(
            "the points fit the globe and are read as degrees, though the crs is not known to be "
            f"in degrees; save them as a table of x and y if not, or pass format={format!r}"
        )
    return reading.without(unread, f"format={format!r}")


def _point(place: Place, which: str, flat: bool) -> tuple[float, float]:
    try:
        x, y = float(place.longitude), float(place.latitude)
    except (TypeError, ValueError, OverflowError):
        x = y = np.nan
    if not (abs(x) <= MAX_COORDINATE and abs(y) <= MAX_COORDINATE):
        raise FormatError(None, f"{which} lacks two numbers for its position; correct or remove it")
    if not flat:
        check_degrees((x, y), None, f"{which}: ")
    return x, y
