"""Optimal walks, numbered by the order in which they first reach the stops."""

from bisect import bisect_right
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import replace
from functools import lru_cache
from weakref import WeakKeyDictionary

from nx_labeltsp.problem.statement import Walk
from nx_labeltsp.solver.dag import Dag
from nx_labeltsp.solver.edges.ties.pieces import PathPiece, Piece, Wanted
from nx_labeltsp.solver.edges.ties.queue import Ties
from nx_labeltsp.solver.runtime.limits import MEMORY_BUDGET, Clock
from nx_labeltsp.solver.runtime.log import log
from nx_labeltsp.solver.twins import in_turn
from nx_labeltsp.solving.legs import ShortestLegs
from nx_labeltsp.solving.proving import Searched

from .sections import Direction, Sections, is_countable

MOST_MARKS = MEMORY_BUDGET // 200
"""Orders of a listed piece whose first walk's number is kept."""

MOST_SECTIONS = 32
"""Those whose counts for every label are kept between one index and the next."""

_Marks = dict[int, int]
"""For a piece whose walks can only be listed: how many come before each order met so far. It is
a dictionary so that two threads that list the same order agree."""


class ByOrders:
    """Numbers run through the pieces in turn. It suits every problem, and so is tried last."""

    def __init__(self, whole: Searched, first: Walk, workers: int | Executor) -> None:
        self._model = model = whole.model
        search, order = whole.search, model.order_of(first)
        self._best = best = replace(search.best, order=in_turn(order, search.twins))
        self._legs = None
        if model.problem.revisit:
            self._legs = ShortestLegs(model.problem, model.slots, best.tolerance, model.one_way)
        self._direction = Direction(model, best.order or [], search.twins)
        self._ties = Ties(search, Wanted(best, model.one_way, self._legs, search.twins), workers)
        self._counts = lru_cache(MOST_SECTIONS)(Dag.walks)
        self._numbers: WeakKeyDictionary[Piece, Sections | _Marks] = WeakKeyDictionary()

    @property
    def cheap(self) -> bool:
        return self._ties.cheap

    @property
    def found(self) -> int:
        """At least this many are known."""
        return sum(map(self._known, self._ties.found))

    def _known(self, piece: Piece) -> int:
        if isinstance(numbers := self._numbers.get(piece), dict):
            return numbers[len(numbers) - 1]
        return piece.orders if piece.plain else numbers.count if numbers else 0

    def _numbered(self, piece: Piece, clock: Clock) -> Sections | _Marks:
        assert isinstance(piece, PathPiece) and self._legs is not None
        if piece not in self._numbers:
            if is_countable(piece.dag, self._legs, clock):
                shared = self._legs, self._direction, self._counts, self._best.tolerance
                self._numbers[piece] = Sections(piece, *shared, clock)
            else:
                log.info("walks must be listed to be counted: some steps are free, or nearly tie")
                self._numbers[piece] = {0: 0}
        return self._numbers[piece]

    def finish(self, clock: Clock) -> None:
        """Orders suit every problem, and are worked out as they are asked for."""

    def count(self, clock: Clock) -> int:
        return sum(self._size(piece, clock) for piece in self._ties.finish(clock))

    def _size(self, piece: Piece, clock: Clock) -> int:
        if piece.plain:
            return piece.orders
        if isinstance(numbers := self._numbered(piece, clock), Sections):
            return numbers.count
        known = self._known(piece)
        return known + sum(1 for _ in self._listed(piece, numbers, known, clock))

    def walks(self, skip: int, clock: Clock) -> Iterator[Walk]:
        for piece in self._ties.pieces(clock):
            numbers = None if piece.plain else self._numbered(piece, clock)
            if isinstance(numbers, dict):
                yield from self._listed(piece, numbers, skip, clock)
            else:
                for rank in range(skip, self._size(piece, clock)):
                    clock.check()
                    if numbers is None:
                        yield self._model.walk(self._model.stops_of(piece.order(rank)), clock)
                    else:
                        yield numbers.walk(rank, clock)
            skip = skip and max(0, skip - self._size(piece, clock))

    def _listed(self, piece: Piece, before: _Marks, skip: int, clock: Clock) -> Iterator[Walk]:
        """The piece's walks from number `skip` on, starting at the last mark before it."""
        first = bisect_right(range(len(before)), skip, key=before.__getitem__) - 1
        number = before[first]
        for rank in range(first, piece.orders):
            for walk in self._walks_of(piece.order(rank), clock):
                if (number := number + 1) > skip:
                    yield walk
            if rank < MOST_MARKS:
                before[rank + 1] = number

    def _walks_of(self, order: list[int], clock: Clock) -> Iterator[Walk]:
        assert self._legs is not None
        model = self._model
        spare = self._best.tie - model.instance.best(order).cost
        for walk in self._legs.walks(model.stops_of(order), max(spare, 0.0), clock):
            clock.check()
            if not (self._direction.is_backwards(walk) and model.is_answer(walk[::-1])):
                yield walk
