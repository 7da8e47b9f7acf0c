"""A problem's times as the solver's numbers."""

import math
from fractions import Fraction

import numpy as np

from nx_labeltsp.solver.array_types import FloatRows
from nx_labeltsp.solver.constraints import Constraints
from nx_labeltsp.solver.runtime.limits import Clock

from .form import Form
from .statement import Problem
from .timing import Timing
from .weights import EXACT_BELOW, Number

_BEYOND_ALL = 10**305
"""Only exact times can have more ticks, and a deadline that matters is refused long before."""


def _exactly(time: Number) -> int | Fraction:
    return time if isinstance(time, int) else Fraction(time)


def with_times(given: Constraints, problem: Problem, first: int, clock: Clock) -> Constraints:
    """From the earliest start on. Exact times are counted in a unit that makes them whole.

    `first` is the row of stop 0. An open path has one before it, from which it starts.
    """
    rows, timing = len(given.cost), Timing(problem)
    if not timing.due:
        return given
    origin, exact = _exactly(timing.origin), problem.time_kind != "float"
    unit = (problem.travel or problem.arcs).unit * problem.pace
    openings = [time for stop in problem.windows for time in timing.openings(stop)]
    added = unit, *openings, *problem.service.values()
    scale = math.lcm(*(Fraction(time).denominator for time in added)) if exact else 1

    def since(time: Number) -> float:
        ticks = min(max((_exactly(time) - origin) * scale, -1), _BEYOND_ALL)
        return float(math.floor(ticks) if exact else ticks)

    earliest, latest, service = np.zeros(rows), np.full(rows, np.inf), np.zeros(rows)
    pauses = np.full((rows, 2 * max(map(len, problem.pauses.values()), default=0)), np.inf)
    for stop, (time, _) in problem.windows.items():
        earliest[first + stop] = 0.0 if time is None else max(since(time), 0.0)
    for stop, time in timing.due.items():
        latest[first + stop] = since(time)
    for stop, own in timing.pauses.items():
        pauses[first + stop, : 2 * len(own)] = [since(time) for pause in own for time in pause]
    for stop, time in problem.service.items():
        service[first + stop] = time * scale
    travel = _travel(given.cost, problem, first, clock) * float(unit * scale) + service[:, None]
    for stop in Form(problem).starts:
        if first:
            travel[0, first + stop] += since(timing.start(stop))
        else:
            earliest[stop] = since(timing.start(stop))
    longest = travel.max(axis=1, where=travel < np.inf, initial=0.0)
    last_opening = pauses.max(where=pauses < np.inf, initial=earliest.max())
    latest[latest > 1.001 * (last_opening + longest.sum())] = np.inf  # none can be so late
    if exact and latest.max(where=latest < np.inf, initial=0.0) >= EXACT_BELOW:
        raise ValueError("The times have too many digits to compare exactly. Give floats.")
    return given._replace(travel=travel, earliest=earliest, latest=latest, pauses=pauses)


def _travel(cost: FloatRows, problem: Problem, first: int, clock: Clock) -> FloatRows:
    """Of each step, on the scale of its arcs. Infinite as `cost` is."""
    if problem.travel is None:
        return cost
    travel, stops = np.zeros(cost.shape), slice(first, first + problem.stops)
    if problem.revisit:
        travel[stops, stops] = problem.paths.between(problem.stops, clock, timed=True)
    else:
        travel[stops, stops] = problem.travel.matrix()
    np.fill_diagonal(travel, 0.0)
    return np.where(cost < np.inf, travel, np.inf)
