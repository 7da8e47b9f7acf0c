"""Which file a tour is saved as, and the two that need no map: a TSPLIB tour and a table.

`cli.tour_reading` reads them all back.
"""

import csv
import io
import warnings
from collections.abc import Iterable
from itertools import accumulate
from pathlib import Path
from typing import Any

import networkx as nx

from nx_labeltsp.result.journey import MOMENTS, Journey, as_text
from nx_labeltsp.text import amount, as_cell, printable, users_level

from .map_files import as_geojson, as_gpx, check_degrees, earliest_times, summary
from .targets import Target

_MAPS = {".gpx": as_gpx, ".geojson": as_geojson}


class TourFile(Target):
    def __init__(self, name: str, said: str) -> None:
        self._name, self._kind = Path(name).name, Path(name).suffix.lower()
        if self._kind not in (".tour", ".csv", *_MAPS):
            raise ValueError(f"{said}: end the name in .gpx, .geojson, .tour or .csv")
        super().__init__(name, said)

    def check(self, G: nx.Graph, nodes: Iterable[Any]) -> None:
        """Raises now if these nodes lack what the file needs."""
        if self._kind in _MAPS:
            check_degrees(G, nodes, self._said)

    def save(self, G: nx.Graph, tour: Iterable[Any]) -> None:
        route = Journey.of(G, tour)
        self.check(G, route.walk)
        if self._kind == ".tour":
            text = _as_tsplib(route, self._name)
        else:
            text = _MAPS.get(self._kind, _as_csv)(route)
        with self.writing() as scratch:
            scratch.write_bytes(text.encode())


def tsplib_numbers(G: nx.Graph) -> dict[Any, int]:
    """A TSPLIB tour holds numbers: the nodes themselves if they all are, else places from 1."""
    own = all(type(node) is int and node >= 0 for node in G)
    return {node: node if own else place for place, node in enumerate(G, 1)}


def _as_tsplib(route: Journey, name: str) -> str:
    """One -1 ends the tour and another the section. The format has no place for an open path."""
    number, comment, walk = tsplib_numbers(route.G), summary(route), route.walk
    nodes = walk[:-1] if len(walk) > 1 and walk[0] == walk[-1] else walk
    if walk[0] != walk[-1]:
        comment += ", an open path that does not return to its first node"
        warnings.warn(
            "Other programs read a .tour as a cycle. Only its COMMENT says that this is an open "
            "path; a .csv shows it.",
            stacklevel=users_level(),
        )
    head = f"NAME : {printable(name)}", f"COMMENT : {comment}", "TYPE : TOUR"
    body = f"DIMENSION : {len(nodes)}", "TOUR_SECTION", *(str(number[node]) for node in nodes)
    return "\n".join([*head, *body, "-1", "-1", "EOF", ""])


def _as_csv(route: Journey) -> str:
    legs, places = [0, *route.legs], range(len(route.walk))
    columns: dict[str, Iterable[Any]] = {
        "order": (place + 1 for place in places),
        "name": map(as_cell, route.walk),
        "leg": map(amount, legs),
        "running cost": map(amount, accumulate(legs)),
    }

    def where_served(values: Iterable[Any]) -> list[str]:
        at = dict(zip(route.served, values, strict=False))
        return ["" if at.get(place) is None else amount(as_text(at[place])) for place in places]

    if route.is_ordered and len(route.served) < len(places):
        columns["served"] = where_served("yes" for _ in route.served)
    if times := earliest_times(route):
        columns["time"] = where_served(times)
    for name in MOMENTS if route.timetable else ():
        columns[name] = where_served(getattr(visit, name) for visit in route.timetable or ())
    writer = csv.writer(file := io.StringIO())
    writer.writerow(columns)
    writer.writerows(zip(*columns.values(), strict=True))
    text = file.getvalue()
    # Without the mark, Excel takes UTF-8 for its own code page.
    return text if text.isascii() else "\N{BYTE ORDER MARK}" + text
