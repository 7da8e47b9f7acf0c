"""The result of a call."""

from collections.abc import Iterable
from typing import Any

from nx_labeltsp.problem.shown import Cycle, IfAsked, Visit, score_of, shown
from nx_labeltsp.trace.sequence import Trace

from .cycles import Cycles, written


class Tour(list[Any]):
    """One best cycle, ``[source, ..., source]``, as networkx's TSP functions return it.

    Changing the list, or the graph, does not change the attributes.

    Attributes
    ----------
    cost : number
        The sum of the graph's own weights along it, and of the `penalties` that it pays.
    optimal : bool
        True only when that is proven.
    lower_bound : number or None
        Proven. Equal to `cost` when `optimal`, and None under the paper's rule.
    cycles : sequence of Cycle
        Every optimal cycle, each once, the tour itself first, worked out as they are asked for.
        Only the tour when the search was cut short; the tied labels under the paper's rule.
    num_cycles : int
        How many, without listing them.
    stops : list
        The stops in the order that the tour first reaches them, not closed. With pairs, windows
        or a choice of stops, those that are served, in the order of service.
    times : list or None
        With `windows`, when service begins at each of `stops`, as early as possible. For home,
        the departure. In the kind of time that the windows have.
    timetable : list of Visit, or None
        With `windows`, a row for each of `stops`, and for a cycle one more for the return. It
        leaves home as late as it can without ending later, and does all else as early as it can.
    skipped : list
        The stops that are not served.
    score, score_bound : number or None
        With `scores`, what it earns; and what no tour can exceed, which is the same when `optimal`.
        `lower_bound` then speaks of the tours that earn at least `score`.
    trace : sequence or None
        The iterations, when ``trace=True``.

    See Also
    --------
    labelling_tsp : Returns one.
    """

    score_bound: Any = None

    def __init__(
        self,
        nodes: Iterable[Any],
        cost: Any,
        optimal: bool,
        lower_bound: Any,
        cycles: Cycles,
        trace: Trace | None,
    ) -> None:
        super().__init__(nodes)
        self.cost = cost
        self.optimal = optimal
        self.lower_bound = lower_bound
        self.cycles = cycles
        self.trace: Trace | IfAsked = trace

    @property
    def num_cycles(self) -> int:
        """Raises `nx.ExceededMaxIterations` if counting passes the time limit or memory budget."""
        return self.cycles._total()

    @property
    def _cycle(self) -> Cycle:
        return shown(self.cycles._answers.problem, self.cycles._answers.first)

    @property
    def stops(self) -> list[Any]:
        return self._cycle.stops

    @property
    def skipped(self) -> list[Any]:
        return self._cycle.skipped

    @property
    def score(self) -> Any:
        problem, first = self.cycles._answers.problem, self.cycles._answers.first
        return score_of(problem, first)

    @property
    def times(self) -> list[Any] | IfAsked:
        return self._cycle.times

    @property
    def timetable(self) -> list[Visit] | IfAsked:
        return self._cycle.timetable

    def __repr__(self) -> str:
        parts = [super().__repr__(), f"cost={self.cost}", f"optimal={self.optimal}"]
        if self.score_bound is not None:
            parts.insert(1, f"score={self.score}")
            parts += [f"score_bound={self.score_bound}"] * (not self.optimal)
        if not self.optimal and self.lower_bound is not None:
            parts.append(f"lower_bound={self.lower_bound}")
        elif (count := self.cycles._total_if_cheap()) is not None:
            parts.append(f"num_cycles={written(count)}")
        return f"Tour({', '.join(parts)})"
