"""`windows`, `service` and `time_unit` as numbers, with every check of them."""

import math
import numbers
from collections.abc import Iterable, Mapping, Set
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from .clock_times import (
    CLOCK_TIMES,
    UNITS,
    USE_DATES,
    Dial,
    Moment,
    exact_seconds,
    read_moment,
)
from .statement import Problem
from .timing import KINDS
from .weights import DURATIONS, Number

LARGEST_TIME = 1e300

_NUMBERS: Any = numbers.Real, Decimal

Window = tuple[Number, Number]


def with_windows(
    problem: Problem, windows: dict[int, Any], service: Any, unit: int | None, durations: bool
) -> Problem:
    """`service` is one time, or a dict by stop. `durations`: the travelling times were, in seconds.

    Clock times become seconds. Windows that are numbers stay as they are, and set the unit.
    """
    spans, dial = _read_windows(problem, windows)
    if durations and not dial and problem.travel is None:
        unit = unit or 1  # as the cost is
    if unit is None and bool(dial) != durations:
        if dial:
            raise TypeError(
                f"Clock times need {UNITS}, to say what the travelling times mean. "
                f"Or give numbers, in the unit of {'travel' if problem.travel else 'the weights'}."
            )
        raise TypeError(f"travel has durations, so windows that are numbers need {UNITS}.")
    own_unit = 1 if dial else unit

    def spent(value: Any, what: str) -> Number:
        time = _number(_seconds(value) if isinstance(value, DURATIONS) else value, what)
        if not 0 <= time < math.inf:
            raise ValueError(f"The {what} must be finite and not negative, but is {value}.")
        its_unit = 1 if isinstance(value, DURATIONS) else unit
        if not time or its_unit == own_unit:
            return time
        if its_unit is None or own_unit is None:
            mixed = "a number beside clock times" if dial else "a duration beside numbers"
            raise TypeError(f"The {what} is {mixed}, so it needs {UNITS}.")
        return _number(time * its_unit if dial else float(time / own_unit), what)

    if isinstance(service, dict):
        service = {s: spent(t, f"service at {problem.nodes[s]!r}") for s, t in service.items()}
    else:
        service = dict.fromkeys(range(problem.stops), spent(service, "service"))
    for home in (problem.homes or [0]) if problem.fixed_start else ():
        service.pop(home, None)
    pace = Fraction(1 if durations else unit or 1, own_unit or 1)
    return _typed(replace(problem, dial=dial, pace=pace), spans, service)


def _typed(problem: Problem, spans: dict[int, list[Window]], service: dict[int, Number]) -> Problem:
    """With all that is added up in the first of `KINDS` that holds it."""
    added = [*(opens for own in spans.values() for opens, _ in own), *service.values()]
    kinds = {type(time).__name__ for time in added if time != -math.inf}
    kind = max({(problem.travel or problem.arcs).kind, *kinds}, key=list(KINDS).index)
    own = KINDS[kind]
    windows, pauses = {}, {}
    for stop, listed in spans.items():
        opens = [None if time == -math.inf else own(time) for time, _ in listed]
        closes = [None if t == math.inf else float(t) if own is float else t for _, t in listed]
        windows[stop] = opens[0], closes[-1]
        if len(listed) > 1:
            pauses[stop] = tuple(zip(closes, opens[1:], strict=False))
    service = {stop: own(time) for stop, time in service.items() if time}
    return replace(problem, windows=windows, pauses=pauses, service=service, time_kind=kind)


def _seconds(duration: Any) -> Number:
    if isinstance(duration, np.timedelta64):
        duration = duration.astype("timedelta64[us]").item()
    return exact_seconds(duration) if isinstance(duration, timedelta) else math.nan


def _number(value: Any, what: str) -> Number:
    """As one of `KINDS`, and an int if it is whole."""
    if not isinstance(value, _NUMBERS) or isinstance(value, np.timedelta64):
        other = "a duration" if what.startswith("service") else "a clock time"
        raise TypeError(f"The {what} must be a number or {other}, not {value!r}.")
    if isinstance(value, numbers.Integral):
        value = int(value)
    elif not isinstance(value, Decimal | Fraction):
        value = float(value)
    if value.is_nan() if isinstance(value, Decimal) else value != value:
        raise ValueError(f"The {what} is NaN. Give a number, or None for an open end of a window.")
    if abs(value) == math.inf:
        return float(value)
    if abs(value) > LARGEST_TIME:
        raise ValueError(
            f"The {what} is beyond {LARGEST_TIME:g}, too large to add up. "
            "Use None for an open end of a window."
        )
    return int(value) if value == int(value) else value


def _is_ordered(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | Set | Mapping)


def _pairs_of_ends(node: Any, given: Any) -> list[tuple[Any, ...]]:
    """A stop's one window, or its several."""
    if given is None:
        return [(None, None)]
    parts = tuple(given) if _is_ordered(given) or isinstance(given, Set) else ()
    several = bool(parts) and all(map(_is_ordered, parts))
    listed = [tuple(part) for part in parts] if several else [parts] * _is_ordered(given)
    if not listed or any(len(ends) != 2 or any(map(_is_ordered, ends)) for ends in listed):
        raise TypeError(
            f"The window of {node!r} must be (earliest, latest), or a list of such, not {given!r}."
        )
    return listed


def _read_windows(
    problem: Problem, windows: dict[int, Any]
) -> tuple[dict[int, list[Window]], Dial | None]:
    """Each stop's, in order and apart from each other. An open end is infinite."""
    families: dict[str, str] = {}
    moments: list[Moment] = []

    def end(value: Any, what: str, open_end: float) -> Any:
        if value is None:
            return open_end
        if isinstance(value, CLOCK_TIMES):
            moments.append(moment := read_moment(value, what))
            families.setdefault(moment.family, what)
            return moment
        if abs(number := _number(value, what)) < math.inf:
            families.setdefault("a number", what)
        return number

    read = []
    for stop, given in windows.items():
        what = f"time of {problem.nodes[stop]!r}"
        for a, b in _pairs_of_ends(problem.nodes[stop], given):
            ends = end(a, f"earliest {what}", -math.inf), end(b, f"latest {what}", math.inf)
            read.append((stop, (a, b), ends))
    if len(families) > 1:
        mix = ", but the ".join(f"{what} is {family}" for family, what in [*families.items()][:2])
        raise TypeError(f"The {mix}. Give all the windows in one kind of time.")
    dial = Dial.of(moments) if moments else None
    spans: dict[int, list[Window]] = {}
    for stop, (a, b), ends in read:
        opens, closes = (dial.seconds(e) if dial and isinstance(e, Moment) else e for e in ends)
        if closes < opens or opens == math.inf or closes == -math.inf:
            overnight = (
                f" Does it pass midnight? {USE_DATES}" if dial and dial.kind == "time" else ""
            )
            raise ValueError(
                f"The window of {problem.nodes[stop]!r} closes at {closes if b is None else b}, "
                f"before it opens at {opens if a is None else a}.{overnight}"
            )
        spans.setdefault(stop, []).append((opens, closes))
    return {stop: _merged(listed) for stop, listed in spans.items()}, dial


def _merged(windows: list[Window]) -> list[Window]:
    merged: list[Window] = []
    for opens, closes in sorted(windows):
        if merged and opens <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(closes, merged[-1][1])
        else:
            merged.append((opens, closes))
    return merged
