"""The flags that name a table about the stops, and the units that their times are in."""

from argparse import Namespace
from functools import partial
from typing import Any

from nx_labeltsp.arrays.cells import in_seconds
from nx_labeltsp.arrays.reading import Reading
from nx_labeltsp.readers.stop_tables import file_table
from nx_labeltsp.readers.stops.pair_table import read_pairs
from nx_labeltsp.readers.stops.roster import Stated
from nx_labeltsp.readers.stops.window_table import TimeUnits, read_windows
from nx_labeltsp.readers.tables.roles import SECONDS, unit_of


def read_flag(
    flag: str, path: str, is_solved: bool, reading: Reading, args: Namespace, known: dict[str, Any]
) -> Stated:
    """`known` has the arguments that the other flags gave."""
    G = reading.graph
    table = partial(file_table, G, path, f"--{flag} {path}", is_solved=is_solved)
    if flag == "before":  # they are added to any that the graph's own file has
        stated = table(read_pairs)
        stated.arguments["before"][:0] = G.graph.get("before", ())
        return stated
    name = known.get("weight", "weight") or ""
    unit = unit_of(reading.measures.get(name, name))
    unit = unit if unit in SECONDS else args.time_unit
    stated = table(partial(read_windows, units=TimeUnits(unit, args.time_unit or unit)))
    found, each = stated.arguments, SECONDS[stated.arguments.pop("time_unit", "seconds")]

    def number(value: Any) -> Any:
        seconds = in_seconds(value)
        return value if seconds is value else seconds / each

    found["windows"] = {node: tuple(map(number, ends)) for node, ends in found["windows"].items()}
    found["service"] = {n: number(t) for n, t in found.get("service", {}).items()} or None
    return stated
