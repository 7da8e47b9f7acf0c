"""Labels from home to home, one stop an iteration (Dumas, Desrosiers, Gélinas and Solomon, 1995).

A label is known by the stops that it has served, its last stop and its time. It is dropped when
another has the same completions or more and is cheaper, or when its bound is above a ceiling.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple, TypeVar

import numpy as np

from nx_labeltsp.solver.array_types import Flags, Floats, Ints, Nodes, Order
from nx_labeltsp.solver.constraints import Constraints
from nx_labeltsp.solver.dag import Dag, Layer
from nx_labeltsp.solver.deductions import Deduced, packed
from nx_labeltsp.solver.runtime.limits import MEMORY_BUDGET, Clock

from . import steering
from .label_kernels import (
    ONE_PATH,
    Index,
    Moves,
    PathLabels,
    StateSpace,
    Tests,
    add_open_prices,
    list_moves,
    merge_moves,
)
from .lagrangian import LagrangianPrices

LABELS_PER_CALL = 50_000

MOST_ARCS = MEMORY_BUDGET // 50
"""In one sweep. An arc takes 20 bytes, and as much again while it is trimmed."""

Columns = TypeVar("Columns", PathLabels, Moves)


def rows_of(columns: Columns, rows: Any) -> Columns:
    return type(columns)(*[column[rows] for column in columns])


def tests_for(known: Deduced, keys: Flags, clock: Clock) -> Tests:
    """For labels that remember these stops."""
    before, stops = known.before, len(keys)
    needed, barred = before.T & keys, before | np.eye(stops, dtype=bool)
    needed[0, 1:] = keys[1:]
    steps = np.column_stack((1 + before.sum(axis=0), stops - 1 - before.sum(axis=1)))
    steps[0] = stops
    ahead = ~before.T & np.isfinite(known.deadline)
    ahead[0] = False
    np.fill_diagonal(ahead, False)
    urgent, leave_by = [], []
    for stop, others in enumerate(ahead & keys):
        clock.check(grace=0.5)
        others = others.nonzero()[0]
        times = known.deadline[others] - known.shortest[stop, others]
        turn = times.argsort()
        urgent.append(others[turn])
        leave_by.append(times[turn])
    start = np.append(0, np.cumsum([len(others) for others in urgent]))
    lists = start, np.concatenate(urgent, dtype=np.int32), np.concatenate(leave_by)
    sets = packed(keys[None])[0], packed(needed), packed(barred)
    return Tests(*sets, steps.astype(np.int64), *lists, (ahead & ~keys).sum(axis=1) > 0)


def _no_moves(size: int) -> Moves:
    parent, node = np.empty((2, size), np.int32)
    return Moves(parent, node, *np.empty((3, size)))


def _lowest(bounds: Floats, most: int) -> tuple[Ints, float]:
    """The places of the lowest bounds, in order; and one that none of the others is below."""
    chosen = np.sort(bounds.argpartition(most - 1)[:most])
    return chosen, float(bounds[chosen].max())


class Stepper:
    """Makes the labels of each iteration from those of the last."""

    def __init__(
        self, given: Constraints, tests: Tests, guide: StateSpace, prices: LagrangianPrices
    ) -> None:
        self.given, self.guide = given, guide
        self._tests, self._reduced, self._room = tests, prices.steps.reduced, _no_moves(0)
        self.work = 0.0
        priced = prices.cuts > 0
        self._dues = (
            prices.stops,
            packed(prices.sets[priced]),
            prices.cuts[priced],
            prices.priced_spans,
        )

    def blank(self, size: int) -> PathLabels:
        """Labels that are at home, and have yet to leave."""
        served = np.zeros((size, self._tests.keys.size), np.int64)
        node, move = np.zeros((2, size), np.int32)
        return PathLabels(served, node, np.zeros(size), np.full(size, self.given.earliest[0]), move)

    def bases(self, labels: PathLabels, clock: Clock) -> Floats:
        """For exact labels: their bounds, less the reduced cost of the way home."""
        base = np.empty(len(labels.cost))
        for first in range(0, len(base), LABELS_PER_CALL):
            clock.check()
            part = slice(first, first + LABELS_PER_CALL)
            add_open_prices(rows_of(labels, part), self.guide.end, *self._dues, base[part])
        return base

    def moves(
        self, labels: PathLabels, base: Floats, step: int, ceiling: float, most: int, clock: Clock
    ) -> tuple[Moves, float]:
        """The best `most` moves within the ceiling, by parent; the next call overwrites them.

        Also a bound on those that there was no room for, which is infinite if there were none.
        """
        done, dropped, stops = np.zeros(2, np.int64), math.inf, len(self._reduced)
        size = min(2 * most, len(base) * stops) + stops
        room = self._room = self._room if len(self._room.cost) >= size else _no_moves(size)
        fixed = self.given, self._tests, self.guide, self._reduced
        while done[0] < len(base):
            clock.check()
            list_moves(*fixed, labels, base, step, ceiling, room, done)
            if done[1] > (most if done[0] == len(base) else 2 * most):
                chosen, dropped = _lowest(room.bound[: done[1]], most)
                for column in room:
                    column[:most] = column[chosen]
                done[1], ceiling = most, math.nextafter(dropped, -math.inf)
        scanned = len(base) * len(self.guide.stop) / len(self.guide.end)
        self.work += steering.work_of(len(base), scanned, int(done[1]))
        return rows_of(room, slice(done[1])), dropped

    def merge(
        self, labels: PathLabels, moves: Moves, slack: float, clock: Clock
    ) -> tuple[PathLabels, Nodes]:
        """The new labels, and the one that each move has joined, or -1. See `merge_moves`."""
        size, done = len(moves.cost), np.zeros(2, np.int64)
        new, first = self.blank(size), np.full(1 << size.bit_length(), -1, np.int32)
        index = Index(first, np.empty(size, np.int32), np.empty(size, np.int32))
        fixed = self._tests.keys, self.guide.end, labels.served, moves
        while done[0] < size:
            clock.check()
            merge_moves(*fixed, slack, new, index, done)
        return rows_of(new, slice(done[1])), index.label


def widest(stops: int) -> int:
    """The labels an iteration that memory allows, with their moves."""
    return MEMORY_BUDGET // 2 // (steering.MOVES_PER_LABEL * (130 + stops // 4))


class _Reached(NamedTuple):
    labels: PathLabels
    layers: tuple[Layer, ...]
    arcs: int
    dropped: float


class PathSweep:
    """Keeps each path that is within `slack` of the cheapest to its label, while there is room.

    An iteration that is interrupted changes nothing, so the sweep can go on later.
    """

    def __init__(self, stepper: Stepper, slack: float) -> None:
        self.stepper, self._slack = stepper, slack
        self._reached = _Reached(stepper.blank(1), (), 0, math.inf)

    @property
    def width(self) -> int:
        return len(self._reached.labels.cost)

    @property
    def growth(self) -> float:
        """Of the arcs, in the last iteration."""
        sizes = [1, 1, *(len(layer.parent) for layer in self._reached.layers[-2:])]
        return sizes[-1] / max(sizes[-2], 1)

    @property
    def arcs(self) -> int:
        return self._reached.arcs

    @property
    def dropped(self) -> float:
        """A bound on the orders that were lost for lack of room; infinite if none were."""
        return self._reached.dropped

    @property
    def finished(self) -> bool:
        return not self.width or len(self._reached.layers) == len(self.stepper.given.cost)

    def advance(self, ceiling: float, width: int, clock: Clock) -> None:
        """One iteration, which keeps at most `width` labels."""
        stepper, (parents, layers, arcs, dropped) = self.stepper, self._reached
        width = width if arcs < MOST_ARCS else 1
        base, most = stepper.bases(parents, clock), steering.MOVES_PER_LABEL * width
        moves, lost = stepper.moves(parents, base, len(layers) + 1, ceiling, most, clock)
        labels, joined = stepper.merge(parents, moves, self._slack, clock)
        alive = (labels.move >= 0).nonzero()[0]
        if len(alive) > width:
            chosen, least = _lowest(moves.bound[labels.move[alive]], width)
            alive, lost = alive[chosen], min(lost, least)
        number = np.full(len(labels.cost) + 1, -1, np.int32)
        number[alive] = np.arange(len(alive))
        labels, child = rows_of(labels, alive), number[joined]
        if self._slack == ONE_PATH:
            taken = np.sort(labels.move).astype(np.intp)
        else:
            taken = (child >= 0).nonzero()[0]
            taken = taken[moves.cost[taken] - labels.cost[child[taken]] <= self._slack]
        end, parent = stepper.guide.end, moves.parent[taken]
        stop = end[moves.node[taken]]
        layer = Layer(
            parent, child[taken], stop, stepper.given.cost[end[parents.node[parent]], stop]
        )
        self._reached = _Reached(labels, (*layers, layer), arcs + len(taken), min(dropped, lost))

    def dag(self) -> Dag | None:
        """Once it has finished: the paths that got home. Each is an allowed order."""
        return Dag.trimmed(list(self._reached.layers)) if self.width else None


def depth_first(stepper: Stepper, ceiling: float, clock: Clock) -> Iterator[Order]:
    """Every allowed order whose bound is within the ceiling, slowly but in little memory."""
    stops = len(stepper.given.cost)
    block = max(1, min(steering.BLOCK, MEMORY_BUDGET // 8 // stops**3))
    waiting = [(stepper.blank(1), np.zeros((1, 1), np.int16))]
    while waiting:
        labels, paths = waiting.pop()
        if (step := paths.shape[1]) > stops:
            yield from paths[:, :-1].tolist()
            continue
        base = stepper.bases(labels, clock)
        moves, _ = stepper.moves(labels, base, step, ceiling, block * stops, clock)
        moves = rows_of(moves, moves.bound.argsort(kind="stable"))
        stop = stepper.guide.end[moves.node]
        served = labels.served[moves.parent] | packed(stop[:, None] == np.arange(stops))
        labels = PathLabels(served, moves.node, moves.cost, moves.time, moves.parent)
        paths = np.column_stack((paths[moves.parent], stop.astype(np.int16)))
        for first in reversed(range(0, len(paths), block)):
            part = slice(first, first + block)
            waiting.append((rows_of(labels, part), paths[part]))


def order_of(choices: Any) -> Order:
    """A path's choices end with home, where an order begins with it."""
    return [0, *map(int, choices[:-1])]
