"""The rule of time, in the problem's own numbers. The kernels' is `constraints.service_begins`."""

from bisect import bisect
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any

from nx_labeltsp.solver.instance import tolerance
from nx_labeltsp.text import amount

from .form import Form
from .statement import Problem, Walk
from .weights import Number

KINDS: dict[str, Any] = {"int": int, "Decimal": Decimal, "Fraction": Fraction, "float": float}
"""The types of times. Each holds the values of those before it."""

OPEN = None, None


class Timing:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    def said(self, time: Number) -> str:
        """For a message, in the user's kind of time."""
        return self.problem.dial.said(time) if self.problem.dial else amount(time)

    def travel(self, a: int, b: int) -> Number:
        """From leaving one stop to the arrival at the next."""
        problem, pace = self.problem, self.problem.pace
        time = KINDS[problem.time_kind](0 if a == b else problem.leg_time(a, b)) * pace.numerator
        return time if pace.denominator == 1 else time / pace.denominator

    def step(self, a: int, b: int) -> Number:
        """From the start of `a`'s service to the arrival at `b`."""
        return self.travel(a, b) + self.problem.service.get(a, 0)

    def openings(self, stop: int) -> list[Number]:
        earliest = self.problem.windows.get(stop, OPEN)[0]
        later = [opens for _, opens in self.problem.pauses.get(stop, ())]
        return later if earliest is None else [earliest, *later]

    def start(self, stop: int) -> Number:
        """The time at which an answer that begins there does so."""
        time = self.problem.windows.get(stop, OPEN)[0] or KINDS[self.problem.time_kind](0)
        for closes, opens in self.problem.pauses.get(stop, ()):
            time = opens if closes < time < opens else time
        return time

    @cached_property
    def origin(self) -> Number:
        """No answer begins earlier."""
        return min(map(self.start, Form(self.problem).starts))

    @cached_property
    def _resumptions(self) -> list[tuple[float, int]]:
        """In order, each time from which a tour can be under way, and the stop that opens then."""
        starts = {(float(self.start(stop)), -1) for stop in Form(self.problem).starts}
        opens = ((float(t), stop) for stop in self.problem.windows for t in self.openings(stop))
        return sorted([*starts, *opens])

    def lenient(self, closes: Number, stop: int) -> Number:
        """The end of a window, with the tolerance that floats get.

        That is a share of the time since the nearest departure or opening elsewhere, which any tour
        that arrives about then has spent under way. No wait counts, and no edge that is not taken.
        """
        if not isinstance(closes, float):
            return closes
        place, own = bisect(self._resumptions, (closes,)), len(self.openings(stop))
        near = self._resumptions[max(place - own - 1, 0) : place + own + 1]
        under_way = min(abs(closes - time) for time, other in near if other != stop)
        return closes + tolerance(under_way, max(abs(closes), abs(float(self.origin))))

    @cached_property
    def due(self) -> dict[int, Number]:
        """The latest times, with their tolerance."""
        windows = self.problem.windows.items()
        return {stop: self.lenient(last, stop) for stop, (_, last) in windows if last is not None}

    @cached_property
    def pauses(self) -> dict[int, list[tuple[Number, Number]]]:
        """The problem's, with their tolerance."""
        return {
            stop: [(self.lenient(closes, stop), opens) for closes, opens in own]
            for stop, own in self.problem.pauses.items()
        }

    def begins(self, stop: int, arrival: Number) -> Number:
        """When service does. It is in time unless that is after the stop is `due`."""
        earliest = self.problem.windows.get(stop, OPEN)[0]
        time = arrival if earliest is None else max(arrival, earliest)
        for closes, opens in self.pauses.get(stop, ()):
            time = opens if closes < time < opens else time
        return time

    def next_time(self, time: Number, a: int, b: int) -> Number:
        """When service begins at `b`, if it began at `a` at this time."""
        return self.begins(b, time + self.step(a, b))

    def times(self, answer: Walk) -> list[Number]:
        times = [self.start(answer[0])]
        for a, b in pairwise(answer):
            times.append(self.next_time(times[-1], a, b))
        return times

    def _last_chance(self, stop: int, bound: Number, early: Number) -> Number:
        """The latest start of service up to `bound`. It is known that it can start at `early`."""
        kind, latest = self.problem.time_kind, self.problem.windows.get(stop, OPEN)[1]
        noise = tolerance(0, max(abs(bound), abs(self.origin))) if kind == "float" else 0
        time = bound if latest is None else min(bound, latest)
        for closes, opens in self.problem.pauses.get(stop, ()):
            if closes < time < opens:
                time = opens if opens - noise <= time else closes
        if kind != "int" and not isinstance(time, KINDS[kind]):  # a closing may be of any kind
            exact = Fraction(str(time))
            time = KINDS[kind](exact.numerator) / exact.denominator
        return early if time <= early + noise else time

    def timetable(self, answer: Walk) -> list[tuple[Number, Number, Number]]:
        """Each arrival, start and end of service, if the tour leaves as late as it can without
        ending later. A cycle's last row is its return, of which only the arrival counts."""
        early, steps = self.times(answer), [self.step(*step) for step in pairwise(answer)]
        late = [early[-2] + steps[-1] if self.problem.closed else early[-1]]
        for place in reversed(range(len(steps))):
            late.append(self._last_chance(answer[place], late[-1] - steps[place], early[place]))
        time = late.pop()
        rows = [(time, time, time + self.problem.service.get(answer[0], 0))]
        for stop, step in zip(answer[1:], steps, strict=True):
            arrival = min(time + step, last := late.pop())  # only rounding can make it later
            time = min(self.begins(stop, arrival), last)
            rows.append((arrival, time, time + self.problem.service.get(stop, 0)))
        return rows
