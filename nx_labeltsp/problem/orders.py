"""Which orders of service a constrained problem allows, step by step and in the user's terms."""

import math
from collections.abc import Container, Iterable, Iterator
from functools import cached_property
from typing import Any

from .statement import Walk
from .timing import Timing
from .weights import Number


class Orders(Timing):
    @cached_property
    def _earlier(self) -> list[list[int]]:
        earlier: list[list[int]] = [[] for _ in range(self.problem.stops)]
        for a, b in self.problem.pairs:
            earlier[b].append(a)
        return earlier

    def fault(self, stop: int, served: Container[int], time: Number) -> str | None:
        """Why this stop may not be served after those, and at that time."""
        name = self.problem.nodes[stop]
        if (waiting := next((a for a in self._earlier[stop] if a not in served), None)) is not None:
            return f"serves {name!r} before {self.problem.nodes[waiting]!r}"
        if time > self.due.get(stop, math.inf):
            latest = self.said(self.problem.windows[stop][1])
            return f"reaches {name!r} at {self.said(time)}, and its latest time is {latest}"
        return None

    def extensions(self, answer: Walk, time: Number, stops: Iterable[int]) -> Iterator[Any]:
        """(stop, time) for those of these stops that may follow the beginning of an answer."""
        served, final = set(answer), len(answer) == self.problem.stops + self.problem.closed - 1
        end = (
            0 if self.problem.closed else self.problem.stops - 1 if self.problem.fixed_end else None
        )
        for stop in stops:
            fits = stop == end if final and end is not None else stop != end and stop not in served
            if fits and self.problem.leg(answer[-1], stop)[1] < math.inf:
                then = self.next_time(time, answer[-1], stop)
                if not self.fault(stop, served, then):
                    yield stop, then

    def has_order(self, walk: Walk) -> bool:
        """Whether some allowed order has this walk, which begins at a stop that may be first."""
        last = {node: place for place, node in enumerate(walk) if node < self.problem.stops}
        start = self.start(walk[0])
        waiting = [] if self.fault(walk[0], (), start) else [(walk[:1], 0, start)]
        tried: dict[tuple[int, frozenset[int]], Number] = {}
        while waiting and len(last) == self.problem.stops:
            answer, place, time = waiting.pop()
            if len(answer) == self.problem.stops + (self.problem.closed and self.problem.stops > 1):
                if place == len(walk) - 1:
                    return True
                continue
            left = frozenset(last.keys() - answer)
            lost = any(last[stop] < place or time > self.due.get(stop, time) for stop in left)
            if lost or tried.get((place, left), math.inf) <= time:
                continue
            tried[place, left] = time
            ahead = [node for node in dict.fromkeys(walk[place + 1 :]) if node < self.problem.stops]
            for stop, then in self.extensions(answer, time, ahead[::-1]):
                nodes = self.problem.leg(answer[-1], stop)[0]
                if nodes == walk[place + 1 : place + 1 + len(nodes)]:
                    waiting.append(([*answer, stop], place + len(nodes), then))
        return False
