"""`Tour.cycles`: a sequence that does the work on ties only as far as it is asked to."""

import operator
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from itertools import islice, zip_longest
from typing import Any, overload

import networkx as nx

from nx_labeltsp.problem.shown import Cycle, shown
from nx_labeltsp.problem.statement import Walk
from nx_labeltsp.solver.runtime.limits import MEMORY_BUDGET, Clock, OutOfTime
from nx_labeltsp.solver.runtime.log import phase
from nx_labeltsp.solving.optima import Answers, first_walks

SHOWN = 5

LONGEST_STRIDE = 100
"""A slice with longer steps seeks each cycle, rather than walk through those between."""


def written(count: int, separator: str = "") -> str:
    """Rounded when very long. Python refuses to print an integer of thousands of digits."""
    return format(count, separator) if count < 10**100 else f"{Decimal(count):.6e}"


class Cycles(Sequence[Cycle]):
    """Every optimal cycle, each once, the tour itself first.

    Iterating has no time limit, and runs in bounded memory. Counting and indexing get the
    tour's `time_limit` afresh. `in` needs neither: it checks the cycle against the graph.
    """

    def __init__(self, answers: Answers, time_limit: float | None, count: int | None = None):
        self._answers, self._time_limit, self._count = answers, time_limit, count

    @contextmanager
    def _limited(self, doing: str) -> Iterator[Clock]:
        try:
            yield Clock(self._time_limit)
        except (OutOfTime, MemoryError) as error:
            if isinstance(error, OutOfTime):
                limit = f"time_limit={self._time_limit:g} s"
            else:
                limit = f"the memory at hand (at most {MEMORY_BUDGET // 2**30} GB of labels)"
            raise nx.ExceededMaxIterations(
                f"{doing} did not finish within {limit}; {written(self._answers.found, ',')} "
                "were found. Iterating over tour.cycles still works."
            ) from None

    def _shown(self, answer: Walk) -> Cycle:
        return shown(self._answers.problem, answer)

    def _total(self) -> int:
        if self._count is None:
            with phase("count"), self._limited("Counting the optimal cycles") as clock:
                self._count = self._answers.count(clock)
        return self._count

    def _total_if_cheap(self) -> int | None:
        if self._count is None and self._answers.cheap:
            self._count = self._answers.count(Clock(None))
        return self._count

    def _head(self, most: int, seconds: float | None) -> tuple[list[Cycle], bool]:
        """The first cycles, as many as can be had in that time, and whether that is all of them."""
        walks, whole = first_walks(self._answers, most, Clock(seconds))
        return [self._shown(walk) for walk in walks], whole

    def __len__(self) -> int:
        if self._total() >= 2**63:
            raise OverflowError("There are too many cycles for len() or list(). See num_cycles.")
        return self._total()

    def __bool__(self) -> bool:
        return True

    def __iter__(self) -> Iterator[Cycle]:
        return map(self._shown, self._answers.walks(0, Clock(None)))

    def __reversed__(self) -> Iterator[Cycle]:
        return (self[rank] for rank in range(self._total() - 1, -1, -1))

    @overload
    def __getitem__(self, index: int) -> Cycle: ...
    @overload
    def __getitem__(self, index: slice) -> list[Cycle]: ...
    def __getitem__(self, index: int | slice) -> Cycle | list[Cycle]:
        if isinstance(index, slice):
            return self._slice(index)
        rank = operator.index(index)
        rank += self._total() if rank < 0 else 0
        found = self._slice(slice(rank, rank + 1)) if rank >= 0 else []
        if not found:
            raise IndexError(f"There is no cycle number {index}.")
        return found[0]

    def _slice(self, part: slice) -> list[Cycle]:
        """Needs no count when it has a stop and nothing in it is negative."""
        known = part.stop is not None and min(part.start or 0, part.stop, part.step or 1) >= 0
        ranks = range(part.stop if known and self._count is None else self._total())[part]
        rising = ranks if ranks.step > 0 else ranks[::-1]
        walks: list[Walk] = []
        with self._limited("Finding those cycles") as clock:
            stream: Iterator[Walk] | None = None
            for rank in rising:
                if stream is None or rising.step > LONGEST_STRIDE:
                    stream, skipped = self._answers.walks(rank, clock), 0
                if (walk := next(islice(stream, skipped, None), None)) is None:
                    break
                walks.append(walk)
                skipped = rising.step - 1
        return [self._shown(walk) for walk in walks[:: 1 if ranks.step > 0 else -1]]

    def _as_walk(self, cycle: object) -> Walk | None:
        try:
            number = self._answers.problem.number
            return [number[node] for node in cycle] if isinstance(cycle, list | tuple) else None
        except (KeyError, TypeError):
            return None

    def __contains__(self, cycle: object) -> bool:
        walk = self._as_walk(cycle)
        return walk is not None and self._answers.holds(walk)

    def count(self, cycle: Any) -> int:
        return sum(1 for _ in self._ranks(cycle)) if self._may_repeat else int(cycle in self)

    @property
    def _may_repeat(self) -> bool:
        """Whether two orders of service can have the same walk."""
        return self._answers.problem.constrained and self._answers.problem.revisit

    def _ranks(self, cycle: Any) -> Iterator[int]:
        if (wanted := self._as_walk(cycle)) and cycle in self:
            with self._limited("Finding that cycle") as clock:
                walks, same = enumerate(self._answers.walks(0, clock)), self._answers.problem.same
                yield from (rank for rank, walk in walks if same(walk, wanted))

    def index(self, cycle: Any, start: int = 0, stop: int | None = None) -> int:
        for rank in islice(self._ranks(cycle), None if self._may_repeat else 1):
            if (start, stop) == (0, None) or rank in range(self._total())[start:stop]:
                return rank
        raise ValueError(f"{cycle!r} is not among the cycles.")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, list | Cycles):
            return NotImplemented
        if isinstance(other, Cycles) and other._answers is self._answers:
            return True
        return all(a == b for a, b in zip_longest(self, other, fillvalue=object()))

    def __repr__(self) -> str:
        total = self._total_if_cheap()
        cycles, whole = self._head(SHOWN if total else 1, 0.2 if total else 0)
        if whole:
            return repr(cycles)
        rest = f"{written(total, ',')} in all" if total else "not yet counted"
        return f"[{', '.join(map(repr, cycles))}, ... {rest}]"
