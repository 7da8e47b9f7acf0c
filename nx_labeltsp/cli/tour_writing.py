"""The file of ``--save``: a TSPLIB tour, a table of the legs, GPX or GeoJSON.

`tour_reading` reads them all back.
"""

import csv
import io
import json
import warnings
from collections.abc import Iterable
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import networkx as nx
import numpy as np

from nx_labeltsp.arrays.distances import off_the_globe
from nx_labeltsp.arrays.positions import Point, says_degrees, stated_position
from nx_labeltsp.problem.weights import Weight, path_weight
from nx_labeltsp.result.tour import Tour
from nx_labeltsp.text import amount, as_cell, printable, without_controls

from .targets import Target

_MAPS = ".gpx", ".geojson"


class TourFile(Target):
    def __init__(self, name: str) -> None:
        self._name, self._kind = Path(name).name, Path(name).suffix.lower()
        if self._kind not in (".tour", ".csv", *_MAPS):
            raise ValueError(f"--save {name}: end the name in .gpx, .geojson, .tour or .csv")
        super().__init__("--save", name)

    def check(self, G: nx.Graph) -> None:
        """Raises now if the graph lacks what the file needs."""
        for node in G if self._kind in _MAPS else ():
            point = stated_position(G.nodes[node])
            if not point or not says_degrees(G, node) or off_the_globe(np.array(point)):
                raise ValueError(
                    f"{self._said}: node {node!r} has no longitude and latitude; "
                    "give columns headed so, or save as .csv"
                )

    def save(self, G: nx.Graph, tour: Tour, weight: Weight) -> None:
        if self._kind == ".csv":
            text = _as_csv(G, tour, weight)
        elif self._kind == ".tour":
            text = _as_tsplib(G, tour, self._name)
        else:
            text = (_as_gpx if self._kind == ".gpx" else _as_geojson)(G, tour)
        with self.writing() as scratch:
            scratch.write_bytes(text.encode())


def tsplib_numbers(G: nx.Graph) -> dict[Any, int]:
    """A TSPLIB tour holds numbers: the nodes themselves if they all are, else places from 1."""
    own = all(type(node) is int and node >= 0 for node in G)
    return {node: node if own else place for place, node in enumerate(G, 1)}


def _summary(tour: Tour) -> str:
    return f"Length {amount(tour.cost)}, {'proven' if tour.optimal else 'not proven'} optimal"


def _as_tsplib(G: nx.Graph, tour: Tour, name: str) -> str:
    """One -1 ends the tour and another the section. The format has no place for an open path."""
    number, comment = tsplib_numbers(G), _summary(tour)
    nodes = tour[:-1] if len(tour) > 1 and tour[0] == tour[-1] else tour
    if tour[0] != tour[-1]:
        comment += ", an open path that does not return to its first node"
        warnings.warn(
            "Other programs read a .tour as a cycle. Only its COMMENT says that this is an open "
            "path; a .csv shows it.",
            stacklevel=1,
        )
    head = f"NAME : {printable(name)}", f"COMMENT : {comment}", "TYPE : TOUR"
    body = f"DIMENSION : {len(nodes)}", "TOUR_SECTION", *(str(number[node]) for node in nodes)
    return "\n".join([*head, *body, "-1", "-1", "EOF", ""])


def _as_csv(G: nx.Graph, tour: Tour, weight: Weight) -> str:
    legs = [0, *(path_weight(G, list(step), weight) for step in pairwise(tour))]
    places, times = range(len(tour)), tour._timetable()
    columns: dict[str, Iterable[Any]] = {
        "order": (place + 1 for place in places),
        "name": map(as_cell, tour),
        "leg": map(amount, legs),
        "running cost": map(amount, accumulate(legs)),
    }
    if 0 < len(times) < len(tour):
        columns["served"] = ("yes" * (place in times) for place in places)
    if tour.times is not None:
        columns["time"] = (amount(times.get(place, "")) for place in places)
    writer = csv.writer(file := io.StringIO())
    writer.writerow(columns)
    writer.writerows(zip(*columns.values(), strict=True))
    text = file.getvalue()
    # Without the mark, Excel takes UTF-8 for its own code page.
    return text if text.isascii() else "\N{BYTE ORDER MARK}" + text


def _position(G: nx.Graph, node: Any) -> Point:
    """Maps want longitudes below 180."""
    x, y = stated_position(G.nodes[node]) or (0, 0)
    return x - 360 * (x >= 180), y


def _as_gpx(G: nx.Graph, tour: Tour) -> str:
    schema = "http://www.topografix.com/GPX/1/1"
    root = Element("gpx", version="1.1", creator="nx-labeltsp", xmlns=schema)
    route = SubElement(root, "rte")
    SubElement(route, "name").text = _summary(tour)
    times = {} if tour.times is None else tour._timetable()
    for place, node in enumerate(tour):
        lon, lat = (np.format_float_positional(x, trim="0") for x in _position(G, node))
        point = SubElement(route, "rtept", lat=lat, lon=lon)
        SubElement(point, "name").text = without_controls(str(node))
        if place in times:
            SubElement(point, "desc").text = f"Time {amount(times[place])}"
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n'


def _as_geojson(G: nx.Graph, tour: Tour) -> str:
    def feature(kind: str, coordinates: Any, **properties: Any) -> str:
        shape = {"type": kind, "coordinates": coordinates}
        return json.dumps({"type": "Feature", "geometry": shape, "properties": properties})

    line = [_position(G, node) for node in tour] * (1 + (len(tour) == 1))  # a line needs two
    features = [feature("LineString", line, name="tour", cost=tour.cost, optimal=tour.optimal)]
    times = tour.times
    for order, stop in enumerate(tour.stops, 1):
        more = {"time": times[order - 1]} if times else {}
        features.append(feature("Point", _position(G, stop), name=str(stop), order=order, **more))
    return '{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}\n"
