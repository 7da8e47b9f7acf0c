"""Good allowed orders under any constraints, by ruin and recreate with simulated annealing.

A round removes strings of nearby stops and inserts them again greedily (Christiaens and Vanden
Berghe, 2020), and then descends by 2-opt and or-opt. An order may be late or overloaded on the way,
for a fine that rises while it mostly is, and else falls. The rounds are in `route_moves`.
"""

import itertools
from collections.abc import Callable, Generator, Iterator
from typing import TypeVar

import numpy as np

from .array_types import FlagRows, FloatRows, Floats, IntRows, Order
from .constraints import Constraints, Incumbent
from .itinerary import (
    BEST_SIZE,
    BONUS,
    BROKEN,
    FORCED,
    SEED,
    SIZE,
    STEPS,
    WAITING,
    WEIGHT,
    Itinerary,
    Landscape,
)
from .route_moves import anneal_route
from .runtime.limits import Clock

T = TypeVar("T")
Task = Generator[int, None, T]
"""It pauses for the clock by yielding the work that it has done, so it can always be resumed."""

NEAREST, MOST_FOR_DETOURS = 40, 600

FROM_NOTHING, FROM_THE_BEST, FROM_A_HINT, COLDEST = 1.4, 0.8, 0.5, 0.09
"""Temperatures, as shares of what a stop's nearest steps differ by. Each run scales them anew."""

RISE, HASTE, GROWTH = 1.2, 1.7, 1.2
"""Of a fine after a stage; of one that no order has yet escaped; and of each run's length."""


def _by_rows(stops: int, rows_of: Callable[[slice], FloatRows]) -> Task[FloatRows]:
    matrix = np.empty((stops, stops))
    for low in range(0, stops, 200):
        matrix[low : low + 200] = rows = rows_of(slice(low, low + 200))
        yield 10 + rows.size // 200
    return matrix


def _finite(matrix: FloatRows) -> Task[FloatRows]:
    """With its greatest number for each infinite one."""
    greatest = matrix.max(where=matrix < np.inf, initial=0.0)
    return _by_rows(len(matrix), lambda rows: np.minimum(matrix[rows], greatest))


def _typical(values: Floats) -> float:
    """The median size of those that are not 0; or 1."""
    values = np.sort(np.abs(values[values != 0]))
    return float(values[len(values) // 2]) if len(values) else 1.0


def _precedence(pairs: IntRows, stops: int) -> Task[tuple[FlagRows, IntRows]]:
    """Whether a comes before b, by any chain of pairs; and the pairs that no chain implies."""
    direct, (a, b) = np.zeros((stops, stops), bool), pairs.T
    direct[a, b] = True
    later = np.packbits(direct, axis=1)
    apart = np.zeros_like(later)
    for into in later, apart:
        for via in np.flatnonzero(direct.any(axis=0) & direct.any(axis=1)).tolist():
            into[later[:, via >> 3] & (128 >> (via & 7)) > 0] |= later[via]
            yield 8 + stops // 30
    before, implied = (np.unpackbits(sets, 1, stops).view(bool) for sets in (later, apart))
    return before, pairs[~implied[a, b] | before[a, a] | before[b, b]]


def _breaches(given: Constraints) -> Task[np.ndarray]:
    """How many fines each step costs. One to a partner earns some; a missing edge costs one.

    In a sparse graph it costs one for each stop on the way round, which shows how to close the gap.
    """
    between, stops = np.isinf(given.cost).astype(np.int16), len(given.cost)
    if stops <= MOST_FOR_DETOURS and between.mean() > 0.6:
        between *= stops
        for via in range(stops):
            np.minimum(between, between[:, via, None] + (between[via] + 1), out=between)
            yield 5 + stops * stops // 3000
    stop, side = np.nonzero(given.partners >= 0)
    between[stop, given.partners[stop, side]] -= BONUS
    return between


def _landscape(given: Constraints, measure: FloatRows) -> Task[tuple[Landscape, FlagRows]]:
    """And which of the steps to near stops an allowed order might take."""
    stops, width = len(measure), min(NEAREST, len(measure))
    before, pairs = yield from _precedence(given.pairs, stops)
    weight, zeros = (yield from _finite(measure)), np.zeros((stops, stops))
    travel = (yield from _finite(given.travel)) if given.is_timed else zeros
    load = (yield from _finite(given.load)) if given.capacity < np.inf else zeros
    near, usable, kin = np.empty((stops, width), np.int64), np.empty((stops, width), bool), []
    for stop in range(stops):
        barred = (given.group == given.group[stop]) | before[:, stop] | np.isinf(given.cost[stop])
        barred |= given.earliest[stop] + given.travel[stop] > given.latest
        row = np.where(barred, np.inf, weight[stop])
        some = np.flatnonzero(row <= np.partition(row, width - 1)[width - 1])
        near[stop] = some[row[some].argsort(kind="stable")[:width]]
        usable[stop] = ~barred[near[stop]]
        kin += [before[:, stop].nonzero()[0], before[stop].nonzero()[0]]
        yield 20 + stops // 30
    members, must = given.group.argsort(kind="stable"), given.must
    groups = members, given.group[members].searchsorted(np.arange(len(given.fee) + 1))
    kinds = given.is_timed, not must.all()
    must |= (before & must).any(axis=1)
    given = given._replace(travel=travel, load=load, pairs=pairs)
    order = np.concatenate(kin), np.cumsum([0, *map(len, kin)])
    return Landscape(given, weight, near, must, *groups, *order, *kinds, 0.0), usable


class RuinAndRecreate:
    """Offers orders to the record. The same calls give the same orders."""

    def __init__(self, record: Incumbent) -> None:
        self.work = 0
        """Done so far, in units of about a microsecond."""
        self._record, self._given = record, record.instance.given
        self._hint, self._known, self._runs = list[int](), record.best, 0
        self._preparing, self._restarts = self._prepare(), self._restart()
        self._errands: Iterator[int] = iter(())

    def run(self, work: int, clock: Clock, start: Order | None = None) -> None:
        """Go on for about this much more work. `start` may be partial, and break any constraint."""
        record, stops = self._record, len(self._given.cost)
        starts = [record.best.order] if record.best.order and record.best is not self._known else []
        if start and start != self._hint:
            self._hint, group = list(start), self._given.group
            order = list({group[stop]: stop for stop in start}.values())
            home = next((at for at, stop in enumerate(order) if group[stop] == 0), None)
            order = [0, *order] if home is None else order[home:] + order[:home]
            for way in order, order[:1] + order[:0:-1]:
                record.offer(way)
                starts.append(way)
        if starts:
            runs = (self._anneal(way, stops * min(stops, 200), FROM_A_HINT) for way in starts)
            self._errands, self._known = itertools.chain.from_iterable(runs), record.best
        for done in self._preparing:
            self.work += done
            clock.check()
        until = self.work + work
        while self.work < until:
            clock.check()
            self.work += next(self._errands, 0) or next(self._restarts)
            self._known = record.best

    def _prepare(self) -> Task[None]:
        """Where the cost is a score that is lost, ties go to the order with most to spare."""
        given, stops, tolls = self._given, len(self._given.cost), self._record.instance.tolls
        self._tolls = tolls.of_stops if tolls and tolls.in_cost else np.zeros(stops)
        fees, measure = np.append(given.fee[given.fee < np.inf], self._tolls), given.cost
        self._by_score = self._tolls.any() or (
            fees.any() and not measure.any(where=measure < np.inf)
        )
        if self._by_score:
            measure = given.load if given.capacity < np.inf else given.travel
        self._breaches = yield from _breaches(given)
        land, usable = yield from _landscape(given, measure)
        few = 5 * stops // len(given.fee)
        steps, usable = (np.arange(stops)[:, None], land.near[:, :few]), usable[:, :few]
        spread = ((land.weight[steps] - land.weight[steps][:, :1]) * usable).sum(axis=1)
        scale, fee = (
            _typical(spread / np.maximum(usable.sum(axis=1), 1)),
            _typical(fees) if fees.any() else 0.0,
        )
        if self._by_score:
            land.weight[:] *= fee / _typical(land.weight[0])
            scale, fee = 1.5 * fee, 0.0
        self._land, self._scale = land._replace(grain=1e-10 * scale), scale
        yield 300
        sizes = (
            land.given.travel[steps][usable],
            np.append(land.given.load[steps][usable], given.load_fee),
        )
        rates = ((scale + fee) / _typical(size) for size in sizes)
        self._fines = self._first_fines = np.array([*rates, max(np.ptp(land.weight) / 5, scale)])

    def _restart(self) -> Iterator[int]:
        """Ever longer runs, of which every third is from the best order."""
        work = float(len(self._given.cost) * min(len(self._given.fee), 300))
        for turn in itertools.count():
            best = None if turn % 3 else self._record.best.order
            yield from self._anneal(best or [0], work, FROM_THE_BEST if best else FROM_NOTHING)
            work *= GROWTH

    def _begin(self, start: Order, chance: np.random.Generator) -> Itinerary:
        """The first run inserts by deadline, and lets nothing be late if it can help it."""
        given, stops = self._given, len(self._given.cost)
        route = Itinerary.empty(stops, stops + 2 * (NEAREST + 1))
        served = np.bincount(given.group[start], minlength=stops)
        absent = chance.permutation(np.flatnonzero(served[given.group] == 0))
        route.fines[:BROKEN] = (self._fines if self._record.best.order else self._first_fines)[
            :BROKEN
        ]
        if self._runs == 1 and len(start) == 1:
            absent = absent[(-given.latest[absent]).argsort(kind="stable")]
            route.fines[:] *= 100
        route.order[: len(start)], route.waiting[: len(absent)] = start, absent
        forced = stops * (len(start) == 1 and self._runs % 2 == 0)
        seed = chance.integers(1, 2**31 - 1)
        route.counts[[SIZE, WAITING, FORCED, SEED]] = len(start), len(absent), forced, seed
        return route

    def _anneal(self, start: Order, work: float, hottest: float) -> Iterator[int]:
        """One run. Some all but ignore what breaks ties, which may outweigh a small fee."""
        self._runs += 1
        record, land, chance = self._record, self._land, np.random.default_rng(self._runs)
        route, first, new = self._begin(start, chance), self._first_fines, True
        counts, fines, broken = route.counts, route.fines[:WEIGHT], first[BROKEN]
        ties = 1e-5 if self._by_score and self._runs % 4 == 0 else 1.0
        scale, often = self._scale * 3 ** -chance.random(), chance.uniform(0.4, 0.8)
        stage = int(min(max(work / 40, 300), 3000))
        speed = 400_000 // max(1000, 2 * len(land.near))  # steps per work: fewer outside the cache
        yield 200

        def weights(rows: slice) -> FloatRows:
            fined = fines[BROKEN] * self._breaches[rows]
            return ties * self._land.weight[rows] + self._tolls[rows, None] + fined

        for heat in np.geomspace(hottest, COLDEST, int(work / stage) + 2) * scale:
            if fines[BROKEN] != broken:
                fines[BROKEN], route.kept_terms[WEIGHT] = broken, np.inf
                land = land._replace(weight=(yield from _by_rows(len(land.near), weights)))
            if not record.best.order and broken > 4 * first[BROKEN]:
                heat = max(heat, broken / 10)  # cost must not stand in the way of a first order
            route.faulty[:] = 0
            while not route.faulty[WEIGHT]:
                counts[STEPS] = counts[BEST_SIZE] = 0
                anneal_route(land, route, heat, stage * speed, new)
                if counts[BEST_SIZE]:
                    record.offer(route.best[: counts[BEST_SIZE]].tolist())
                new = False
                yield 80 + int(counts[STEPS]) // speed
            share = route.faulty[:WEIGHT] / route.faulty[WEIGHT]
            rise = RISE if record.best.order and work > 2000 else HASTE
            wanted = fines * np.where(share > often, rise, 1 / RISE)
            self._fines = wanted.clip(first * 1e-3, first * 1e12)
            fines[:BROKEN] = self._fines[:BROKEN]
            broken *= HASTE if share[BROKEN] > 0.9 and broken < first[BROKEN] * 1e9 else 1.0
