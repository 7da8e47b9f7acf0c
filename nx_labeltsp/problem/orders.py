"""Which orders of service a constrained problem allows, step by step and in the user's terms."""

import math
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from functools import cached_property
from typing import Any

from .choices import Choices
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
        problem, served = self.problem, set(answer)
        final = len(answer) == problem.stops + problem.closed - 1
        end = 0 if problem.closed else problem.stops - 1 if problem.fixed_end else None
        for stop in stops:
            fits = stop == end if final and end is not None else stop != end and stop not in served
            if fits and self.problem.leg(answer[-1], stop)[1] < math.inf:
                then = self.next_time(time, answer[-1], stop)
                if not self.fault(stop, served, then):
                    yield stop, then

    def along(self, walk: Walk, spare: float) -> Iterator[Walk]:
        """Answers that have this walk, keep the pairs and windows, and lose at most `spare` in
        penalties or scores. Of two that go on alike, one that is no better is left out."""
        problem, choices = self.problem, Choices(self.problem)
        group, stops = choices.group, [(z, s) for z, s in enumerate(walk) if s < problem.stops]
        last, firsts = {group[s]: z for z, s in stops}, {a for a, _ in problem.pairs}
        prices = [float(price) for price in choices.prices]
        lost = math.fsum(prices[own] for own in range(len(prices)) if own not in last)
        start, tried = self.start(walk[0]), defaultdict[Any, list[Any]](list)
        lost += float(choices.shortfall(walk[0]))
        waiting = [(walk[:1], 0, start, lost, frozenset(last) - {group[walk[0]]})]
        while waiting and not self.fault(walk[0], (), start):
            answer, place, time, lost, left = waiting.pop()
            gone = {own for own in left if last[own] <= place}
            lost, left = lost + math.fsum(prices[own] for own in gone), left - gone
            rivals = tried[place, left, frozenset(firsts.intersection(answer))]
            if lost > spare or lost == math.inf or any(t <= time and x <= lost for t, x in rivals):
                continue
            rivals.append((time, lost))
            if place == len(walk) - 1 and (not problem.closed or answer[-1] == answer[0]):
                yield answer
            ahead = dict.fromkeys(s for z, s in stops if z > place and group[s] in left)
            for stop in [*walk[:1] * problem.closed, *reversed(ahead)]:
                nodes, back = problem.leg(answer[-1], stop)[0], stop == walk[0]
                if not nodes or nodes != walk[place + 1 : None if back else place + 1 + len(nodes)]:
                    continue
                if not self.fault(stop, answer, then := self.next_time(time, answer[-1], stop)):
                    more = 0.0 if back else float(choices.shortfall(stop))
                    onward = place + len(nodes), then, lost + more, left - {group[stop]}
                    waiting.append(([*answer, stop], *onward))
