"""The flags that name a table about the stops, and those that say how long travel takes."""

import warnings
from argparse import Namespace
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from nx_labeltsp.arrays.reading import Reading
from nx_labeltsp.headings import words
from nx_labeltsp.problem.defaults import graph_defaults
from nx_labeltsp.problem.weights import weigher
from nx_labeltsp.readers.stop_tables import file_table
from nx_labeltsp.readers.stops.pair_table import read_pairs
from nx_labeltsp.readers.stops.roster import Roster, Stated
from nx_labeltsp.readers.stops.value_table import read_values
from nx_labeltsp.readers.stops.window_table import TimeUnits, read_windows
from nx_labeltsp.readers.tables.roles import KILOMETRES, SECONDS, unit_of
from nx_labeltsp.text import amount

from .arguments import CHOICES, TABLES, TIMING

_OF_OSMNX = {"length": "metres", "travel_time": "seconds"}
_LENGTHS = {"distance", "distances", "dist", "length", "lengths"}


def add_tables(
    reading: Reading, args: Namespace, solved: tuple[str, ...], arguments: dict[str, Any]
) -> Iterator[str]:
    """Add to the solver's `arguments`, and yield a line on each. `solved` flags name FILE again."""
    G, own = reading.graph, graph_defaults(reading.graph)
    travel = _Travel(reading, args, arguments.get("travel", own.get("travel")), arguments)
    readers: dict[str, Callable[[Roster], Stated]] = {
        "before": read_pairs,
        "windows": partial(read_windows, units=travel.units),
        **{keyword: partial(read_values, keyword=keyword) for keyword in CHOICES},
    }
    if timed := args.windows is not None or bool(own.get("windows")):
        travel.warn()
    elif flag := next((f for f in TIMING if getattr(args, f)), None):
        raise ValueError(f"--{flag.replace('_', '-')} needs --windows: time changes nothing else")
    for flag in TABLES:
        if (path := getattr(args, flag)) is not None:
            stated = file_table(G, path, f"--{flag} {path}", readers[flag], flag in solved)
            arguments |= _of_the_stops(stated.arguments, arguments, flag in solved)
            yield f"--{flag} read as: {stated.summary}"
    if "before" in arguments:  # beside any that the graph's own file has
        arguments["before"][:0] = G.graph.get("before", ())
    if timed and (unit := arguments.get("time_unit", travel.units.travel)):
        arguments["time_unit"] = unit
    if args.speed:
        if "time_unit" not in arguments:
            raise ValueError("--speed needs --time-unit, to say what the file's windows count in")
        arguments["travel"] = travel.at_speed(arguments["time_unit"])
        yield f"travel: {travel.unit or 'the weights, taken as km,'} at {amount(args.speed)} km/h"


def _of_the_stops(found: dict[str, Any], arguments: dict[str, Any], solved: bool) -> dict[str, Any]:
    """One sheet has a row for every node, of which --nodes may choose a few."""
    if not solved or "nodes" not in arguments:
        return found
    stops = {*arguments["nodes"], arguments.get("source"), arguments.get("target")}
    if groups := found.get("groups"):
        kept = ([node for node in group if node in stops] for group in groups.values())
        return {"groups": list(filter(None, kept))}
    return {
        name: {n: v for n, v in value.items() if n in stops} if isinstance(value, dict) else value
        for name, value in found.items()
    }


class _Travel:
    """The edge attribute that keeps the time, and what its heading says of its unit."""

    def __init__(
        self, reading: Reading, args: Namespace, travel: str | None, arguments: dict[str, Any]
    ) -> None:
        self._G, self._args = reading.graph, args
        named = args.travel is not None or (travel is not None and not args.speed)
        self._name = travel if named else arguments.get("weight", "weight")
        self._heading = reading.measures.get(self._name or "", self._name or "")
        by_osmnx = "osmnx" in str(self._G.graph.get("created_with")).lower()
        self.unit = unit_of(self._heading) or (_OF_OSMNX.get(self._heading) if by_osmnx else None)
        if args.speed and self.unit in SECONDS:
            raise ValueError(f"--speed is for distances, but {self._heading!r} is in {self.unit}")

    @property
    def units(self) -> TimeUnits:
        flag = self._args.time_unit
        if self._args.speed:
            return TimeUnits(flag, flag, open=True)
        unit = self.unit if self.unit in SECONDS else flag
        return TimeUnits(unit, flag or unit)

    def warn(self) -> None:
        """Of distances that are added to times, and of two units."""
        flag = self._args.time_unit
        is_length = self.unit in KILOMETRES or (
            not self.unit and _LENGTHS & {*words(self._heading)}
        )
        if is_length and not self._args.speed:
            warnings.warn(
                f"the windows are kept by adding up {self.unit or 'distances'} as if they were "
                "times; pass --speed KMH, or name a column of times with --travel",
                stacklevel=1,
            )
        if self.unit in SECONDS and flag not in (None, self.unit):
            warnings.warn(
                f"travel is in {self.unit}, as its heading says; --time-unit {flag} is only for "
                "the columns of --windows that name no unit",
                stacklevel=1,
            )

    def at_speed(self, unit: str) -> Callable[[Any, Any, Any], float]:
        length, speed = weigher(self._G, self._name), self._args.speed
        scale = KILOMETRES[self.unit or "km"] * SECONDS["hours"] / SECONDS[unit]
        return lambda u, v, data: length(u, v, data) * scale / speed
