"""A problem with pairs or windows. Its answers are orders of service, each with one walk."""

import math
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any

from nx_labeltsp.solver.instance import tolerance
from nx_labeltsp.text import amount

from .required import Pair
from .shortest_paths import ShortestPaths
from .statement import Problem, Walk
from .weights import Number

KINDS: dict[str, Any] = {"int": int, "Decimal": Decimal, "Fraction": Fraction, "float": float}
"""The types of times. Each holds the values of those before it."""


class Route(list[Any]):
    """A cycle or path, with its `stops` in order of service and the `times` when each begins."""

    def __init__(self, nodes: Iterable[Any], stops: list[Any], times: list[Number] | None) -> None:
        super().__init__(nodes)
        self.stops, self.times = stops, times


@dataclass(frozen=True)
class Scheduled(Problem):
    """An answer lists the stops as they are served, and a cycle's has home again at its end."""

    pairs: tuple[Pair, ...] = ()
    windows: dict[int, tuple[Number, Number]] = field(default_factory=dict)
    """None is an open end."""
    service: dict[int, Number] = field(default_factory=dict)
    time_kind: str = "int"
    """Among `KINDS`: the type of each earliest time and service."""

    @property
    def mirrored(self) -> bool:
        return False

    def __str__(self) -> str:
        return f"{super().__str__()}, with {len(self.pairs)} pairs and {len(self.windows)} windows"

    @cached_property
    def paths(self) -> ShortestPaths:
        return ShortestPaths(self.arcs)

    @cached_property
    def _legs(self) -> dict[Pair, tuple[Walk, float, Number]]:
        return {}

    def leg(self, a: int, b: int) -> tuple[Walk, float, Number]:
        """Its nodes after `a`, its cost, and its time with `a`'s service. Infinite if none."""
        if (a, b) not in self._legs:
            cost = float(self.paths.tree(a)[0][b]) if self.revisit else self.arcs.between(a, b)
            if cost == math.inf:
                return [], cost, cost
            time = KINDS[self.time_kind](self.arcs.value(cost)) + self.service.get(a, 0)
            self._legs[a, b] = self.paths.one(a, b)[1:] if self.revisit else [b], cost, time
        return self._legs[a, b]

    def start(self, stop: int) -> Number:
        """The time at which an answer that begins there does so."""
        return self.windows.get(stop, (None, None))[0] or KINDS[self.time_kind](0)

    @cached_property
    def origin(self) -> Number:
        """No answer begins earlier."""
        return min(map(self.start, range(1 if self.fixed_start else self.stops)))

    @cached_property
    def due(self) -> dict[int, Number]:
        """The latest times, with the tolerance that floats get.

        It is a share of the time under way, and not of the wait for a first window, which may be
        all the seconds since 1970.
        """
        due = {stop: last for stop, (_, last) in self.windows.items() if last is not None}
        for stop, last in due.items():
            if isinstance(last, float):
                due[stop] += tolerance(min(last - float(self.origin), self._longest), abs(last))
        return due

    @cached_property
    def _longest(self) -> float:
        """No answer spends more time on travel and service."""
        cost = self.arcs.cost if self.revisit else self.arcs.matrix()
        dearest = float(cost.max(where=cost < math.inf, initial=0.0)) * float(self.arcs.unit)
        steps = self.stops * (len(self.nodes) if self.revisit else 1)
        return steps * dearest + float(sum(self.service.values()))

    def next_time(self, time: Number, a: int, b: int) -> Number:
        """When service begins at `b`, if it began at `a` at this time."""
        time, earliest = time + self.leg(a, b)[2], self.windows.get(b, (None, None))[0]
        return time if earliest is None else max(time, earliest)

    def times(self, answer: Walk) -> list[Number]:
        times = [self.start(answer[0])]
        for a, b in pairwise(answer):
            times.append(self.next_time(times[-1], a, b))
        return times

    def walk(self, answer: Walk) -> Walk:
        if not self.revisit:
            return answer
        return answer[:1] + [node for step in pairwise(answer) for node in self.leg(*step)[0]]

    def timetable(self, answer: Walk) -> dict[int, Number]:
        """The times of service, and of the return, by their places in the walk."""
        places = accumulate((len(self.leg(*step)[0]) for step in pairwise(answer)), initial=0)
        return dict(zip(places, self.times(answer), strict=True))

    def shown(self, answer: Walk) -> Route:
        stops = answer[: self.stops]
        times = self.times(stops) if self.windows else None
        return Route(self.named(self.walk(answer)), self.named(stops), times)

    @cached_property
    def _earlier(self) -> list[list[int]]:
        earlier: list[list[int]] = [[] for _ in range(self.stops)]
        for a, b in self.pairs:
            earlier[b].append(a)
        return earlier

    def fault(self, stop: int, served: Container[int], time: Number) -> str | None:
        """Why this stop may not be served after those, and at that time."""
        name = self.nodes[stop]
        if (waiting := next((a for a in self._earlier[stop] if a not in served), None)) is not None:
            return f"serves {name!r} before {self.nodes[waiting]!r}"
        if time > self.due.get(stop, math.inf):
            latest = amount(self.windows[stop][1])
            return f"reaches {name!r} at {amount(time)}, and its latest time is {latest}"
        return None

    def extensions(self, answer: Walk, time: Number, stops: Iterable[int]) -> Iterator[Any]:
        """(stop, time) for those of these stops that may follow the beginning of an answer."""
        served, final = set(answer), len(answer) == self.stops + self.closed - 1
        end = 0 if self.closed else self.stops - 1 if self.fixed_end else None
        for stop in stops:
            fits = stop == end if final and end is not None else stop != end and stop not in served
            if fits and self.leg(answer[-1], stop)[1] < math.inf:
                then = self.next_time(time, answer[-1], stop)
                if not self.fault(stop, served, then):
                    yield stop, then

    def has_order(self, walk: Walk) -> bool:
        """Whether some allowed order has this walk, which begins at a stop that may be first."""
        last = {node: place for place, node in enumerate(walk) if node < self.stops}
        start = self.start(walk[0])
        waiting = [] if self.fault(walk[0], (), start) else [(walk[:1], 0, start)]
        tried: dict[tuple[int, frozenset[int]], Number] = {}
        while waiting and len(last) == self.stops:
            answer, place, time = waiting.pop()
            if len(answer) == self.stops + (self.closed and self.stops > 1):
                if place == len(walk) - 1:
                    return True
                continue
            left = frozenset(last.keys() - answer)
            lost = any(last[stop] < place or time > self.due.get(stop, time) for stop in left)
            if lost or tried.get((place, left), math.inf) <= time:
                continue
            tried[place, left] = time
            ahead = [node for node in dict.fromkeys(walk[place + 1 :]) if node < self.stops]
            for stop, then in self.extensions(answer, time, ahead[::-1]):
                nodes = self.leg(answer[-1], stop)[0]
                if nodes == walk[place + 1 : place + 1 + len(nodes)]:
                    waiting.append(([*answer, stop], place + len(nodes), then))
        return False
