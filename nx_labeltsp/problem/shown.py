"""An answer as the user gets it."""

from collections.abc import Iterable
from datetime import timedelta
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from .clock_times import USE_DATES
from .statement import Problem, Walk
from .timing import Timing
from .weights import Number, total

IfAsked: TypeAlias = Any
"""Stands for None in the type of an attribute that is there whenever the call asked for it. A type
checker then checks its uses, and demands no test for None."""


class Visit(NamedTuple):
    """A row of a timetable, in the kind of time that the windows have.

    Attributes
    ----------
    stop : node
    arrive, begin, leave : time or None
        The arrival, the start of service and the departure. The first row has only `leave`, and
        the return of a cycle only `arrive`.

    See Also
    --------
    Tour : Has a list of them as ``timetable``.

    Examples
    --------
    >>> from nx_labeltsp import labelling_tsp
    >>> labelling_tsp([[0, 5], [5, 0]], windows={1: (20, 30)}, service=2).timetable[1]
    Visit(stop=1, arrive=20, begin=20, leave=22)
    """

    stop: Any
    arrive: Any
    begin: Any
    leave: Any


class Cycle(list[Any]):
    """An entry of ``Tour.cycles`` or of `ranked_cycles`: a list of nodes.

    Attributes
    ----------
    stops, times, timetable, skipped
        As those of a `Tour`. Changing the list does not change them.

    See Also
    --------
    Tour, ranked_cycles

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_labeltsp import labelling_tsp
    >>> cycle = labelling_tsp(nx.path_graph(3), 0).cycles[0]
    >>> cycle, cycle.stops
    ([0, 1, 2, 1, 0], [0, 1, 2])
    """

    __slots__ = ("__dict__", "__weakref__", "_answer", "_problem")
    _problem: Problem
    _answer: Walk

    @cached_property
    def _served(self) -> Walk:
        return [node for node in dict.fromkeys(self._answer) if node < self._problem.stops]

    @cached_property
    def stops(self) -> list[Any]:
        return self._problem.named(self._served)

    @cached_property
    def skipped(self) -> list[Any]:
        return self._problem.named(sorted(set(range(self._problem.stops)).difference(self._served)))

    @cached_property
    def times(self) -> list[Any] | IfAsked:
        if not self._problem.windows:
            return None
        times = zip(self._served, Timing(self._problem).times(self._served), strict=True)
        return [self._told(time, stop) for stop, time in times]

    @cached_property
    def timetable(self) -> list[Visit] | IfAsked:
        problem = self._problem
        if not problem.windows:
            return None
        stops = self._served + self._served[: problem.closed]
        rows: list[tuple[Number, ...]] = [*Timing(problem).timetable(stops)]
        rows[0] = None, None, rows[0][2]
        if problem.closed:
            rows[-1] = rows[-1][0], None, None
        return [
            Visit(problem.nodes[stop], *(self._told(time, stop) for time in row))
            for stop, row in zip(stops, rows, strict=True)
        ]

    def _told(self, time: Number, stop: int) -> Any:
        if isinstance(told := self._problem.told(time), timedelta):
            raise ValueError(
                f"The tour would pass midnight: it is at {self._problem.nodes[stop]!r} at "
                f"{Timing(self._problem).said(time)}. {USE_DATES}"
            )
        return told


def shown(problem: Problem, answer: Walk) -> Cycle:
    """Its attributes are worked out when they are asked for, so that listing stays quick."""
    nodes = problem.nodes
    cycle = Cycle([nodes[node] for node in problem.walk(answer)])
    cycle._problem, cycle._answer = problem, answer
    return cycle


def with_penalties(problem: Problem, answer: Walk, weights: Number) -> Number:
    """An answer's cost, from the sum of its weights."""
    if not problem.penalties:
        return weights
    from .choices import Choices

    choices = Choices(problem)
    return total([weights, *(choices.prices[group] for group in choices.left_out(answer))])


def score_of(problem: Problem, answer: Iterable[int]) -> Number | None:
    scores = problem.scores
    return total(scores.get(stop, 0) for stop in dict.fromkeys(answer)) if scores else None


def stored_cycle(
    nodes: Iterable[Any],
    stops: list[Any],
    times: list[Any] | None,
    timetable: list[Visit] | None = None,
    skipped: Iterable[Any] = (),
) -> Cycle:
    """From a pickle, which holds the attributes and not the problem."""
    cycle = Cycle(nodes)
    vars(cycle).update(stops=stops, times=times, timetable=timetable, skipped=list(skipped))
    return cycle
