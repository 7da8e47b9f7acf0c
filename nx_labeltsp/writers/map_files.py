"""A tour as GPX or GeoJSON: its stops with their times, and its line along the streets."""

import json
import math
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from itertools import pairwise
from numbers import Number
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import networkx as nx
import numpy as np

from nx_labeltsp.arrays.distances import off_the_globe
from nx_labeltsp.arrays.positions import Point, is_geographic, says_degrees, stated_position
from nx_labeltsp.result.journey import MOMENTS, Journey, as_text, to_the_second
from nx_labeltsp.text import amount, without_controls


def check_degrees(G: nx.Graph, nodes: Iterable[Any], said: str) -> None:
    for node in nodes:
        point, crs = stated_position(G.nodes[node]), G.graph.get("crs")
        on_globe = point and not off_the_globe(np.array(point))
        if on_globe and says_degrees(G, node):
            continue
        if point and crs and not is_geographic(crs):
            raise ValueError(
                f"{said}: the graph is projected, but a map needs longitudes and latitudes; use "
                "the graph before its projection, or osmnx.project_graph(G, to_latlong=True), "
                "or save as .csv"
            )
        way = 'set G.graph["crs"] = "EPSG:4326" if x and y are such, ' * bool(on_globe)
        raise ValueError(
            f"{said}: node {node!r} has no longitude and latitude; "
            f"give columns or attributes named so, {way}or save as .csv"
        )


def summary(route: Journey) -> str:
    if (tour := route.tour) is None:
        return f"Length {amount(sum(route.legs))}"
    score = "" if tour.score is None else f", score {amount(tour.score)}"
    cost = f"{'Cost' if tour.skipped else 'Length'} {amount(tour.cost)}"  # with any penalties
    return f"{cost}{score}, {'proven' if tour.optimal else 'not proven'} optimal"


def earliest_times(route: Journey) -> list[Any]:
    """`Tour.times` and the return, if they are numbers. Clock times are in the timetable alone."""
    if not (route.cycle and route.timetable and isinstance(route.timetable[0].leave, Number)):
        return []
    times = list(route.cycle.times or ())
    return times + [visit.arrive for visit in route.timetable[len(times) :]]


def _position(G: nx.Graph, node: Any) -> Point:
    return stated_position(G.nodes[node]) or (0.0, 0.0)


def _wrapped(point: Point) -> Point:
    """Maps want longitudes from -180 to below 180."""
    return point[0] - 360 * math.floor((point[0] + 180) / 360), point[1]


def _line(route: Journey) -> Iterator[tuple[int | None, Point]]:
    """Each point, with its place in the walk if it is a node."""
    points = [_position(route.G, node) for node in route.walk]
    yield 0, points[0]
    for place, (u, v) in enumerate(pairwise(route.walk), 1):
        yield from ((None, bend) for bend in route.bends(u, v, *points[place - 1 : place + 1]))
        yield place, points[place]


def _visits(route: Journey) -> list[dict[str, Any]]:
    """For each stop, the times that apply to it. A cycle's home also has when it is `back`."""
    rows = [{name: getattr(visit, name) for name in MOMENTS} for visit in route.timetable or ()]
    if len(rows) > len(route.stops):
        rows[0]["back"] = rows.pop()["arrive"]
    rows = rows or [{} for _ in route.stops]
    return [{name: time for name, time in row.items() if time is not None} for row in rows]


def as_gpx(route: Journey) -> str:
    def add(parent: Element, tag: str, point: Point, **texts: str | None) -> None:
        lon, lat = (np.format_float_positional(x, trim="0") for x in _wrapped(point))
        element = SubElement(parent, tag, lat=lat, lon=lon)
        for name, text in texts.items():
            if text is not None:
                SubElement(element, name).text = without_controls(text)

    schema = "http://www.topografix.com/GPX/1/1"
    root = Element("gpx", version="1.1", creator="nx-labeltsp", xmlns=schema)
    for order, (stop, times) in enumerate(zip(route.stops, _visits(route), strict=True), 1):
        said = ", ".join(f"{name} {amount(as_text(time))}" for name, time in times.items())
        begins = _in_utc(times.get("begin", times.get("leave")))
        about = f"Stop {order}" + f": {said}" * bool(said)
        add(root, "wpt", _position(route.G, stop), time=begins, name=str(stop), desc=about)
    way = SubElement(root, "rte")
    SubElement(way, "name").text = summary(route)
    notes = {
        p: f"Time {amount(t)}" for p, t in zip(route.served, earliest_times(route), strict=False)
    }
    for place, point in _line(route):
        if place is None:
            add(way, "rtept", point)
        else:
            add(way, "rtept", point, name=str(route.walk[place]), desc=notes.get(place))
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n'


def _in_utc(moment: Any) -> str | None:
    """GPX's own time is in UTC, so it needs a date and a time zone."""
    if isinstance(moment, datetime) and moment.utcoffset() is not None:
        return f"{to_the_second(moment.astimezone(UTC)):%Y-%m-%dT%H:%M:%SZ}"
    return None


def as_geojson(route: Journey) -> str:
    def feature(kind: str, coordinates: Any, **properties: Any) -> str:
        shape = {"type": kind, "coordinates": coordinates}
        whole = {"type": "Feature", "geometry": shape, "properties": properties}
        return json.dumps(whole, default=float)

    parts = _cut_at_the_antimeridian([point for _, point in _line(route)])
    about: dict[str, Any] = {"name": "tour", "cost": sum(route.legs)}
    if route.tour is not None:
        about |= {"cost": route.tour.cost, "optimal": route.tour.optimal}
        about |= {} if route.tour.score is None else {"score": route.tour.score}
    if route.skipped:
        about["skipped"] = list(map(str, route.skipped))
    shape = ("LineString", parts[0]) if len(parts) == 1 else ("MultiLineString", parts)
    features, earliest = [feature(*shape, **about)], earliest_times(route)
    for order, (stop, times) in enumerate(zip(route.stops, _visits(route), strict=True), 1):
        more = {"time": earliest[order - 1]} if earliest else {}
        more |= {name: as_text(time) for name, time in times.items()}
        point = _wrapped(_position(route.G, stop))
        features.append(feature("Point", point, name=str(stop), order=order, **more))
    return '{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}\n"


def _cut_at_the_antimeridian(line: list[Point]) -> list[list[Point]]:
    """As RFC 7946 asks: otherwise a map draws the step the long way round the world."""
    parts = [[_wrapped(line[0])]]
    for x, y in map(_wrapped, line[1:]):
        last_x, last_y = parts[-1][-1]
        if abs(x - last_x) > 180:
            edge = math.copysign(180.0, last_x)
            crossing = last_y + (y - last_y) * (edge - last_x) / (x + 2 * edge - last_x)
            parts[-1] += [(edge, crossing)] * (last_x != edge)
            parts.append([(-edge, crossing)] * (x != -edge))
        parts[-1].append((x, y))
    return [part for part in parts if len(part) > 1] or [parts[0] * 2]  # a line needs two points
