"""The set of answers behind `Tour.cycles`, as walks of node numbers, the tour itself first."""

from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import replace

from nx_labeltsp.problem.model import Model
from nx_labeltsp.problem.statement import Problem, Walk
from nx_labeltsp.solver.proof.search import Search
from nx_labeltsp.solver.runtime.limits import Clock, OutOfTime
from nx_labeltsp.solver.ties.pieces import Piece, Wanted
from nx_labeltsp.solver.ties.queue import Ties
from nx_labeltsp.solver.twins import in_turn

from .walks import Legs


class Listed:
    """Answers that are all at hand."""

    cheap = True

    def __init__(self, problem: Problem, walks: list[Walk]) -> None:
        self.problem, self.first, self._walks = problem, walks[0], walks
        self.found = len(walks)

    def count(self, clock: Clock) -> int:
        return len(self._walks)

    def walks(self, start: int, clock: Clock) -> Iterator[Walk]:
        return iter(self._walks[start:])

    def holds(self, walk: Walk) -> bool:
        return any(self.problem.same(walk, other) for other in self._walks)


class Optima:
    """Every optimal walk, once one is proven. Methods may raise OutOfTime or MemoryError."""

    def __init__(self, model: Model, search: Search, first: Walk, workers: int | Executor) -> None:
        self.problem, self.first, self._model = model.problem, first, model
        order = model.order_of(first)
        self._best = best = replace(search.best, order=in_turn(order, search.twins))
        self._place = {stop: place for place, stop in enumerate(model.stops_of(order))}
        self._legs = None
        if self.problem.revisit:
            self._legs = Legs(self.problem, model.slots, best.tolerance, model.one_way)
        self._ties = Ties(search, Wanted(best, model.one_way, self._legs, search.twins), workers)
        self._listed = 1

    @property
    def cheap(self) -> bool:
        return self._ties.cheap

    @property
    def found(self) -> int:
        """At least this many are known."""
        return max(self._listed, self._sum([p for p in self._ties.found if p.countable], 0))

    def _sum(self, pieces: list[Piece], own_reverse: int) -> int:
        """A piece that is not plain has both directions of a walk, unless they are the same."""
        plain = sum(piece.walks for piece in pieces if piece.plain)
        other = sum(piece.walks for piece in pieces if not piece.plain)
        return plain + ((other + own_reverse) // 2 if self.problem.mirrored else other)

    def count(self, clock: Clock) -> int:
        pieces = self._ties.finish(clock)
        if not all(piece.countable for piece in pieces):
            listed = 0
            for listed, _ in enumerate(self._in_pieces(0, clock), 1):
                self._listed = max(self._listed, listed)
            return listed
        if self._legs and self.problem.closed and not all(piece.plain for piece in pieces):
            return self._sum(pieces, self._legs.out_and_back(self._best.cost, clock))
        return self._sum(pieces, 0)

    def walks(self, start: int, clock: Clock) -> Iterator[Walk]:
        """From number `start` on. The tour trades places with the first walk of the pieces."""
        if start == 0:
            yield self.first
        for walk in self._in_pieces(max(start, 1), clock):
            yield next(self._in_pieces(0, clock)) if self.problem.same(walk, self.first) else walk

    def _in_pieces(self, skip: int, clock: Clock) -> Iterator[Walk]:
        for piece in self._ties.pieces(clock):
            if piece.plain:
                for rank in range(skip, piece.orders):
                    clock.check()
                    yield self._model.walk(self._model.stops_of(piece.order(rank)))
                skip = max(0, skip - piece.orders)
            else:
                for walk in self._walks_of(piece, clock):
                    if not skip:
                        yield walk
                    skip = max(0, skip - 1)

    def _walks_of(self, piece: Piece, clock: Clock) -> Iterator[Walk]:
        assert self._legs is not None
        for rank in range(piece.orders):
            order = piece.order(rank)
            spare = self._best.tie - self._model.instance.best(order).cost
            for walk in self._legs.walks(self._model.stops_of(order), max(spare, 0.0), clock):
                clock.check()
                if not (self.problem.mirrored and self._reverse_is_listed(walk)):
                    yield walk

    def _reverse_is_listed(self, walk: Walk) -> bool:
        """Of a walk and its reverse, the one that keeps closer to the tour is listed."""

        def key(nodes: Walk) -> tuple[list[int], Walk]:
            return [self._place[n] for n in dict.fromkeys(nodes) if n in self._place], nodes

        reverse = walk[::-1]
        return key(reverse) < key(walk) and self._model.is_answer(reverse)

    def holds(self, walk: Walk) -> bool:
        model = self._model
        formed = model.is_answer(walk) or (self.problem.mirrored and model.is_answer(walk[::-1]))
        return formed and model.cost(walk) <= self._best.tie


class Reopened:
    """The optima of a tour that was unpickled. The search is run again when they are asked for."""

    cheap = False

    def __init__(self, problem: Problem, first: Walk) -> None:
        self.problem, self.first = problem, first
        self._optima: Optima | None = None

    @property
    def found(self) -> int:
        return self._optima.found if self._optima else 1

    def _solved(self, clock: Clock) -> Optima:
        if self._optima is None:
            model = Model(self.problem, clock)
            search = Search(model.instance, model.alike)
            search.run(clock, workers=1)
            if search.limit:
                raise OutOfTime if search.limit == "time" else MemoryError
            self._optima = Optima(model, search, self.first, workers=1)
        return self._optima

    def count(self, clock: Clock) -> int:
        return self._solved(clock).count(clock)

    def walks(self, start: int, clock: Clock) -> Iterator[Walk]:
        if start == 0:
            yield self.first
        yield from self._solved(clock).walks(max(start, 1), clock)

    def holds(self, walk: Walk) -> bool:
        return self._solved(Clock(None)).holds(walk)


Answers = Listed | Optima | Reopened
