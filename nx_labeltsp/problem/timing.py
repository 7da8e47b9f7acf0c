"""The rule of time, in the user's own numbers. The kernels' is `constraints.service_begins`."""

import math
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any

from nx_labeltsp.solver.instance import tolerance

from .statement import Problem, Walk
from .weights import Number

KINDS: dict[str, Any] = {"int": int, "Decimal": Decimal, "Fraction": Fraction, "float": float}
"""The types of times. Each holds the values of those before it."""


class Timing:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    def _step(self, a: int, b: int) -> Number:
        """From the start of `a`'s service to the arrival at `b`."""
        problem = self.problem
        travel = problem.arcs.value(problem.leg(a, b)[1])
        return KINDS[problem.time_kind](travel) + problem.service.get(a, 0)

    def start(self, stop: int) -> Number:
        """The time at which an answer that begins there does so."""
        return self.problem.windows.get(stop, (None, None))[0] or KINDS[self.problem.time_kind](0)

    @cached_property
    def origin(self) -> Number:
        """No answer begins earlier."""
        return min(map(self.start, range(1 if self.problem.fixed_start else self.problem.stops)))

    @cached_property
    def due(self) -> dict[int, Number]:
        """The latest times, with the tolerance that floats get.

        It is a share of the time under way, and not of the wait for a first window, which may be
        all the seconds since 1970.
        """
        due = {stop: last for stop, (_, last) in self.problem.windows.items() if last is not None}
        for stop, last in due.items():
            if isinstance(last, float):
                due[stop] += tolerance(min(last - float(self.origin), self._longest), abs(last))
        return due

    @cached_property
    def _longest(self) -> float:
        """No answer spends more time on travel and service."""
        cost = self.problem.arcs.cost if self.problem.revisit else self.problem.arcs.matrix()
        dearest = float(cost.max(where=cost < math.inf, initial=0.0)) * float(
            self.problem.arcs.unit
        )
        steps = self.problem.stops * (len(self.problem.nodes) if self.problem.revisit else 1)
        return steps * dearest + float(sum(self.problem.service.values()))

    def next_time(self, time: Number, a: int, b: int) -> Number:
        """When service begins at `b`, if it began at `a` at this time."""
        time, earliest = time + self._step(a, b), self.problem.windows.get(b, (None, None))[0]
        return time if earliest is None else max(time, earliest)

    def times(self, answer: Walk) -> list[Number]:
        times = [self.start(answer[0])]
        for a, b in pairwise(answer):
            times.append(self.next_time(times[-1], a, b))
        return times

    def timetable(self, answer: Walk) -> dict[int, Number]:
        """The times of service, and of the return, by their places in the walk."""
        places = accumulate(
            (len(self.problem.leg(*step)[0]) for step in pairwise(answer)), initial=0
        )
        return dict(zip(places, self.times(answer), strict=True))
