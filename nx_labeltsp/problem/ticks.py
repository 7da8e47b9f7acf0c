"""A problem's times as the solver's numbers."""

import math
from fractions import Fraction

import numpy as np

from nx_labeltsp.solver.constraints import Constraints
from nx_labeltsp.solver.runtime.limits import Clock

from .statement import Problem
from .timing import Timing
from .weights import EXACT_BELOW, Number


def with_times(given: Constraints, problem: Problem, first: int, clock: Clock) -> Constraints:
    """From the earliest start on. Exact times are counted in a unit that makes them whole."""
    cost, timing = given.cost, Timing(problem)
    earliest, latest, service = (
        np.zeros(len(cost)),
        np.full(len(cost), np.inf),
        np.zeros(len(cost)),
    )
    if not timing.due:
        return given
    origin, exact = Fraction(timing.origin), problem.time_kind != "float"
    opening = {stop: time for stop, (time, _) in problem.windows.items() if time is not None}
    added = problem.arcs.unit, *opening.values(), *problem.service.values()
    scale = math.lcm(*(Fraction(time).denominator for time in added)) if exact else 1

    def since(time: Number) -> float:
        ticks = min(max((Fraction(time) - origin) * scale, Fraction(-1)), Fraction(10**300))
        return float(math.floor(ticks) if exact else ticks)

    for stop, time in opening.items():
        earliest[first + stop] = max(since(time), 0.0)
    for stop, time in timing.due.items():
        latest[first + stop] = since(time)
    for stop, time in problem.service.items():
        service[first + stop] = time * scale
    travel = cost * float(problem.arcs.unit * scale) + service[:, None]
    if first:
        travel[0, 1:] += [since(timing.start(stop)) for stop in range(problem.stops)]
    longest = travel.max(axis=1, where=travel < np.inf, initial=0.0)
    latest[latest > 1.001 * (earliest.max() + longest.sum())] = np.inf  # none can be so late
    if exact and latest.max(where=latest < np.inf, initial=0.0) >= EXACT_BELOW:
        raise ValueError("The times have too many digits to compare exactly. Give floats.")
    return given._replace(travel=travel, earliest=earliest, latest=latest)
