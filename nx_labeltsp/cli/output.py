"""A tour on stdout, as text or JSON. Each part is printed as soon as it is known."""

import json
import math
from collections.abc import Iterable
from datetime import datetime, time, timedelta
from typing import Any

from nx_labeltsp.arrays.cells import in_seconds
from nx_labeltsp.problem.clock_times import DAY, SECONDS_IN
from nx_labeltsp.problem.shown import Cycle, Visit
from nx_labeltsp.result.journey import MOMENTS, as_text, to_the_second
from nx_labeltsp.result.tour import Tour
from nx_labeltsp.text import amount, percent, printable
from nx_labeltsp.trace.iterations import Label
from nx_labeltsp.trace.layout import describe
from nx_labeltsp.trace.sequence import Trace

from .arguments import in_flags

Entry = tuple[Any, float, Cycle]
"""A ranked cycle: its cost, its gap to the first, and its nodes."""


class TextOutput:
    """Lines of ``name: value``."""

    def __init__(self, rule: str, time_unit: str | None) -> None:
        """With `time_unit`, plain numbers that fall within one day are shown as times of day."""
        self._rule, self._time_unit, self._proven = rule, time_unit, False

    def tour(self, tour: Tour) -> None:
        self._proven = tour.optimal
        if tour.trace is not None:
            heading, _, tables = str(tour.trace).partition("\n\n")  # only the tables hold names
            print(in_flags(heading), tables, sep="\n\n", end="\n\n")
        print(f"tour: {_route(tour)}")
        if _passes_others(tour):
            print(f"stops: {_route(tour.stops)}")
        if tour.timetable is not None:
            print("timetable:", *_timetable_lines(tour.timetable, self._time_unit), sep="\n")
        if skipped := tour.skipped:
            print(f"skipped: {printable(', '.join(map(str, skipped)))}")
        if tour.score is not None:
            print(f"score: {amount(tour.score)}")
        print(f"cost: {amount(tour.cost)}")
        print(f"optimal: {self._proof(tour)}", flush=True)

    def _proof(self, tour: Tour) -> str:
        if tour.optimal:
            return "yes, proven"
        if self._rule == "paper":
            return "not proven; the paper's rule can miss the optimum"
        if tour.score != tour.score_bound:
            return f"not proven; no tour scores more than {amount(tour.score_bound)}"
        return f"not proven; the lower bound is {amount(tour.lower_bound)}"

    def cycles(self, cycles: Iterable[Cycle]) -> int:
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

    def __init__(self, in_seconds: bool, chooses: bool) -> None:
        """Beside travel `in_seconds`, "times" of day are seconds too, as they always were."""
        self._in_seconds, self._chooses = in_seconds, chooses

    def _skipped(self, cycle: Tour | Cycle) -> dict[str, Any]:
        return {"skipped": cycle.skipped} if self._chooses else {}

    def _times(self, cycle: Tour | Cycle) -> dict[str, Any]:
        if cycle.times is None or cycle.timetable is None:
            return {"times": None}
        times = cycle.times
        if self._in_seconds:
            times = [in_seconds(t) if isinstance(t, time) else t for t in times]
            times = [int(t) if isinstance(t, float) and t.is_integer() else t for t in times]
        return {"times": times, "timetable": [visit._asdict() for visit in cycle.timetable]}

    def tour(self, tour: Tour) -> None:
        fields = {
            "tour": list(tour),
            "stops": tour.stops,
            "cost": tour.cost,
            "optimal": tour.optimal,
            "lower_bound": finite(tour.lower_bound),
        }
        fields |= self._skipped(tour)
        if tour.score is not None:
            fields |= {"score": tour.score, "score_bound": finite(tour.score_bound)}
        if tour.times is not None:
            fields |= self._times(tour)
        if tour.trace is not None:
            fields["trace"] = _trace_fields(tour.trace)
        lines = (f'  "{name}": {_json(value)},' for name, value in fields.items())
        print("{", *lines, sep="\n", flush=True)

    def cycles(self, cycles: Iterable[Cycle]) -> int:
        """Returns how many there were."""
        return self._list("cycles", cycles)

    def ranked(self, entries: Iterable[Entry]) -> None:
        def own(cycle: Cycle) -> dict[str, Any]:
            more = {"stops": cycle.stops, **self._times(cycle), **self._skipped(cycle)}
            return more if _is_ordered(cycle) else {}

        fields = ({"cost": x, "gap": finite(gap), "cycle": c, **own(c)} for x, gap, c in entries)
        self._list("ranked", fields)

    def _list(self, name: str, items: Iterable[Any]) -> int:
        number = 0
        print(f'  "{name}": [', end="")
        try:
            for number, item in enumerate(items, 1):
                print(f"{',' * (number > 1)}\n    {_json(item)}", end="", flush=True)
        finally:
            print("\n  ],", flush=True)
        return number

    def finish(self, count: int | None) -> None:
        print(f'  "num_cycles": {json.dumps(count)}\n}}', flush=True)


def finite(value: Any) -> Any:
    """JSON has no infinity and no NaN."""
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _json(value: Any) -> str:
    return json.dumps(value, default=lambda moment: str(as_text(moment)))


def _timetable_lines(timetable: list[Visit], time_unit: str | None) -> list[str]:
    """Seconds are shown only if some time has them, and a date only where it changes."""
    rows = [list(visit[1:]) for visit in timetable]
    if time_unit and isinstance(rows[0][-1], int | float):
        unit = SECONDS_IN[time_unit]
        if all(t is None or 0 <= t * unit < DAY for row in rows for t in row):
            rows = [[t if t is None else _time_of_day(t * unit) for t in row] for row in rows]
    rows = [list(map(to_the_second, row)) for row in rows]
    clocks = [moment for row in rows for moment in row if isinstance(moment, time | datetime)]
    form = "%H:%M:%S" if any(moment.second for moment in clocks) else "%H:%M"
    days: list[str] = []

    def cell(moment: Any) -> str:
        if isinstance(moment, datetime) and days[-1:] != [day := f"{moment:%Y-%m-%d}"]:
            days.append(day)
            return f"{day} {moment:{form}}"
        if isinstance(moment, float) and abs(moment) >= 1:
            moment = round(moment, 3)
        return "" if moment is None else f"{moment:{form}}" if clocks else amount(moment)

    cells = [list(MOMENTS), *([cell(moment) for moment in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    names = ["stop", *(_route([visit.stop]) for visit in timetable)]
    lines = zip(cells, names, strict=True)
    return ["  ".join(["", *map(str.rjust, row, widths), name]) for row, name in lines]


def _time_of_day(seconds: float) -> time:
    return (datetime.min + timedelta(seconds=seconds)).time()


def _is_ordered(cycle: Cycle) -> bool:
    return cycle._problem.constrained


def _passes_others(tour: Tour | Cycle) -> bool:
    """Whether the walk is more than its stops, and home again."""
    stops = tour.stops
    return tour not in (stops, stops + stops[:1])


def _route(nodes: list[Any]) -> str:
    return printable(" -> ".join(map(str, nodes)))


def _served(cycle: Cycle) -> str:
    """With revisits, two orders of service can have one walk."""
    passing = _is_ordered(cycle) and _passes_others(cycle)
    return _route(cycle) + (f" (stops: {_route(cycle.stops)})" if passing else "")


def _trace_fields(trace: Trace) -> dict[str, Any]:
    def plain(labels: list[Label]) -> list[dict[str, Any]]:
        return [label._asdict() | getattr(label, "__dict__", {}) for label in labels]

    return {
        "heading": " ".join(describe(trace._scope)),
        "iterations": [{"kept": plain(z.kept), "candidates": plain(z.candidates)} for z in trace],
    }
