"""A tour on stdout, as text or JSON. Each part is printed as soon as it is known."""

import json
import math
from collections.abc import Iterable
from typing import Any

from nx_labeltsp.problem.shown import Cycle
from nx_labeltsp.result.tour import Tour
from nx_labeltsp.text import amount, percent, printable
from nx_labeltsp.trace.iterations import Label
from nx_labeltsp.trace.layout import describe
from nx_labeltsp.trace.sequence import Trace

from .arguments import in_flags

Entry = tuple[Any, float, list[Any]]
"""A ranked cycle: its cost, its gap to the first, and its nodes."""


class TextOutput:
    """Lines of ``name: value``."""

    def __init__(self, rule: str) -> None:
        self._rule, self._proven = rule, False

    def tour(self, tour: Tour) -> None:
        self._proven = tour.optimal
        if tour.trace is not None:
            heading, _, tables = str(tour.trace).partition("\n\n")  # only the tables hold names
            print(in_flags(heading), tables, sep="\n\n", end="\n\n")
        print(f"tour: {_route(tour)}")
        if _passes_others(tour):
            print(f"stops: {_route(tour.stops)}")
        if tour.times is not None:
            times = {place: amount(time) for place, time in tour._timetable().items()}
            width = max(map(len, times.values()))
            lines = (f"  {time:>{width}}  {_route([tour[place]])}" for place, time in times.items())
            print("timetable:", *lines, sep="\n")
        print(f"cost: {amount(tour.cost)}")
        print(f"optimal: {self._proof(tour)}", flush=True)

    def _proof(self, tour: Tour) -> str:
        if tour.optimal:
            return "yes, proven"
        if self._rule == "paper":
            return "not proven; the paper's rule can miss the optimum"
        return f"not proven; the lower bound is {amount(tour.lower_bound)}"

    def cycles(self, cycles: Iterable[list[Any]]) -> int:
        """Returns how many there were."""
        number = 0
        for number, cycle in enumerate(cycles, 1):
            print(f"cycle {number}: {_served(cycle)}", flush=True)
        return number

    def ranked(self, entries: Iterable[Entry]) -> None:
        """Each row is printed as it comes, so the widths are set by the first."""
        width = 0
        for rank, (cost, gap, cycle) in enumerate(entries, 1):
            if not width:
                width = max(len(amount(cost)) + 2, 12 * isinstance(cost, float), 4)
                print(f"{'rank':>6}  {'cost':>{width}}  {'gap':>8}  cycle")
            print(
                f"{rank:6}  {amount(cost):>{width}}  {percent(gap):>8}  {_served(cycle)}",
                flush=True,
            )

    def finish(self, count: int | None) -> None:
        name = "optimal cycles" if self._proven else "cycles found"
        print(f"{name}: {'not counted' if count is None else count}", flush=True)


class JsonOutput:
    """One object, which is whole once `finish` is called."""

    def tour(self, tour: Tour) -> None:
        fields = {
            "tour": list(tour),
            "stops": tour.stops,
            "cost": tour.cost,
            "optimal": tour.optimal,
            "lower_bound": finite(tour.lower_bound),
        }
        if tour.times is not None:
            fields["times"] = tour.times
        if tour.trace is not None:
            fields["trace"] = _trace_fields(tour.trace)
        lines = (f'  "{name}": {json.dumps(value)},' for name, value in fields.items())
        print("{", *lines, sep="\n", flush=True)

    def cycles(self, cycles: Iterable[list[Any]]) -> int:
        """Returns how many there were."""
        return self._list("cycles", cycles)

    def ranked(self, entries: Iterable[Entry]) -> None:
        fields = (
            {"cost": cost, "gap": finite(gap), "cycle": c, **_own(c)} for cost, gap, c in entries
        )
        self._list("ranked", fields)

    def _list(self, name: str, items: Iterable[Any]) -> int:
        number = 0
        print(f'  "{name}": [', end="")
        try:
            for number, item in enumerate(items, 1):
                print(f"{',' * (number > 1)}\n    {json.dumps(item)}", end="", flush=True)
        finally:
            print("\n  ],", flush=True)
        return number

    def finish(self, count: int | None) -> None:
        print(f'  "num_cycles": {json.dumps(count)}\n}}', flush=True)


def finite(value: Any) -> Any:
    """JSON has no infinity and no NaN."""
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _own(value: object) -> dict[str, Any]:
    """What pairs and windows add to a cycle or a label."""
    if isinstance(value, Cycle):
        return {"stops": value.stops, "times": value.times} if value._problem.constrained else {}
    return getattr(value, "__dict__", {})


def _passes_others(tour: Tour | Cycle) -> bool:
    """Whether the walk is more than its stops, and home again."""
    stops = tour.stops
    return tour not in (stops, stops + stops[:1])


def _route(nodes: list[Any]) -> str:
    return printable(" -> ".join(map(str, nodes)))


def _served(cycle: list[Any]) -> str:
    """With revisits, two orders of service can have one walk."""
    passing = isinstance(cycle, Cycle) and _own(cycle) and _passes_others(cycle)
    return _route(cycle) + (f" (stops: {_route(_own(cycle)['stops'])})" if passing else "")


def _trace_fields(trace: Trace) -> dict[str, Any]:
    def plain(labels: list[Label]) -> list[dict[str, Any]]:
        return [label._asdict() | _own(label) for label in labels]

    return {
        "heading": " ".join(describe(trace._scope)),
        "iterations": [{"kept": plain(z.kept), "candidates": plain(z.candidates)} for z in trace],
    }
