"""Good allowed orders under any constraints, by ruin and recreate with simulated annealing.

A step removes strings of nearby stops and inserts them again greedily (Christiaens and Vanden
Berghe, 2020), and then improves the order by 2-opt and or-opt. An order may be late or overloaded
on the way, for a fine that rises while it is and falls while it is not.
"""

import itertools
from collections.abc import Generator, Iterator

import numpy as np

from .array_types import FloatRows, Order
from .constraints import Constraints, Incumbent
from .route_moves import (
    BEST_SIZE,
    BROKEN,
    SEED,
    SIZE,
    STEPS,
    WAITING,
    Itinerary,
    Landscape,
    anneal_route,
    descend_route,
    evict,
    recreate,
)
from .runtime.limits import Clock

STEPS_PER_WORK, NEAREST = 600, 40
HOTTEST, COLDEST = 1.0, 0.1


def _finite(matrix: FloatRows) -> FloatRows:
    """With its greatest number for each infinite one."""
    return np.minimum(matrix, matrix.max(where=matrix < np.inf, initial=0.0))


def _precedence(given: Constraints) -> Generator[None, None, tuple[np.ndarray, np.ndarray]]:
    """Whether a comes before b, by any chain of pairs; and the pairs that no chain implies."""
    stops = len(given.cost)
    direct = np.zeros((stops, stops), bool)
    direct[tuple(given.pairs.T)] = True
    later = np.packbits(direct, axis=1)
    apart = np.zeros_like(later)
    for into in later, apart:
        for via in np.flatnonzero(direct.any(axis=0) & direct.any(axis=1)).tolist():
            into[later[:, via >> 3] & (128 >> (via & 7)) > 0] |= later[via]
            yield
    before, implied = (
        np.unpackbits(rows, axis=1, count=stops).view(bool) for rows in (later, apart)
    )
    a, b = given.pairs.T
    return before, given.pairs[~implied[a, b] | before[b, b] | before[a, a]]


class RuinAndRecreate:
    """Offers orders to the record. The same calls give the same orders."""

    def __init__(self, record: Incumbent) -> None:
        self.work = 0
        """Done so far, in units of about a microsecond."""
        self._record, self._given = record, record.instance.given
        self._hint: Order | None = None
        self._runs = 0
        self._preparing = self._prepare()
        self._tasks = [self._restarts()]

    def run(self, work: int, clock: Clock, start: Order | None = None) -> None:
        """Go on for about this much more work. `start` may be partial, and break any constraint."""
        until = self.work + work
        if start and start != self._hint:
            self._hint = start = list(start)
            self._tasks.append(self._follow(start))
        for _ in self._preparing:
            clock.check()
        while self.work < until:
            clock.check()
            if next(self._tasks[-1], True):
                self._tasks.pop()

    def _prepare(self) -> Iterator[None]:
        given, stops = self._given, len(self._given.cost)
        before, pairs = yield from _precedence(given)
        yield
        travel = _finite(given.travel) if given.is_timed else given.travel
        yield
        load = _finite(given.load) if given.capacity < np.inf else np.zeros((stops, stops))
        yield
        weight = _finite(given.cost)
        yield
        flat = not weight.any()
        if flat:
            weight = (load if load.any() or not given.is_timed else travel).copy()
        near = np.empty((stops, min(NEAREST, stops)), np.int64)
        spread = np.zeros((3, stops))
        for low in range(0, stops, 64):
            rows = slice(low, low + 64)
            useless = (given.group[rows, None] == given.group) | np.isinf(given.cost[rows])
            ranks = np.where(useless, np.inf, weight[rows])
            some = ranks.argpartition(near.shape[1] - 1)[:, : near.shape[1]]
            some.sort()
            turn = np.take_along_axis(ranks, some, 1).argsort(kind="stable")
            near[rows] = np.take_along_axis(some, turn, 1)
            few = near[rows, : 6 * stops // len(given.fee)]
            real = ~np.take_along_axis(useless, few, 1)
            for row, matrix in enumerate((weight, travel, load)):
                values = np.take_along_axis(matrix[rows], few, 1)
                values = values - values[:, :1] * (row == 0) if row == 0 else values
                spread[row, rows] = np.abs(values).sum(1, where=real) / np.maximum(real.sum(1), 1)
            yield
        scale, time, step = (float(np.sort(row)[stops // 2] or row.mean()) for row in spread)
        scale = scale or float(np.ptp(weight)) / stops or 1.0
        fees = given.fee[np.isfinite(given.fee)]
        fee = float(fees.mean()) if len(fees) else 0.0
        if flat and fee:
            weight *= 0.1 * fee / scale
            scale = fee * 1
        self._scale = scale
        self._units = scale / np.array([time or 1.0, step + given.load_fee.mean() or 1.0, 1.0])
        self._fines = self._units * 3
        self._dearest = max(float(np.ptp(weight)), scale)
        self._ceiling = 4 * (stops * self._dearest + float(fees.sum()))
        must = given.must | (given.partners >= 0).any(axis=1) & given.must
        must |= before[:, must].any(axis=1)
        yield
        owner, kin = np.nonzero(np.stack([before.T, before], axis=1).reshape(-1, stops))
        members = given.group.argsort(kind="stable")
        self._land = Landscape(
            given._replace(travel=travel, load=load, pairs=pairs),
            weight,
            near,
            must,
            members,
            given.group[members].searchsorted(np.arange(len(given.fee) + 1)),
            kin.copy(),
            owner.searchsorted(np.arange(2 * stops + 1)),
            given.is_timed,
            not given.must.all(),
            1e-7 * scale,
        )
        yield
        self._missing = np.isinf(given.cost)
        self._fines[BROKEN] = 0
        self._fine_rules(self._dearest)
        self.work += 300 + stops * stops // 20

    def _fine_rules(self, fine: float) -> None:
        weight, partners = self._land.weight, self._given.partners
        rise = fine - self._fines[BROKEN]
        np.add(weight, rise, out=weight, where=self._missing)
        stop, side = np.nonzero(partners >= 0)
        weight[stop, partners[stop, side]] -= rise
        self._fines[BROKEN] = fine

    def _restarts(self) -> Iterator[None]:
        length = 3 * len(self._given.cost) ** 2 / 3
        for turn in itertools.count():
            best = self._record.best.order
            yield from self._anneal(best if best and turn % 3 == 0 else [0], length, HOTTEST)
            length *= 1.2

    def _follow(self, hint: Order) -> Iterator[None]:
        group = self._given.group
        order = list({group[stop]: stop for stop in hint}.values())
        home = next((at for at, stop in enumerate(order) if group[stop] == 0), None)
        order = [0, *order] if home is None else order[home:] + order[:home]
        ways = order, order[:1] + order[:0:-1]
        for way in ways:
            self._record.offer(way)
        for way in ways:
            yield from self._anneal(way, len(group) ** 2, HOTTEST / 2)

    def _anneal(self, start: Order, work: float, hottest: float) -> Iterator[None]:
        land, stops = self._land, len(self._given.cost)
        whole, real = np.full((8, stops + 120), -1), np.zeros((6, stops + 120))
        totals = np.zeros(5, np.int64), np.full(2, np.inf), self._fines, np.zeros(3)
        rows = whole[0], whole[1, :stops], *whole[2:], *real
        route = Itinerary._make([*rows, *totals, np.zeros(3, np.int64)])
        self._runs += 1
        chance, counts = np.random.default_rng(self._runs), route.counts
        route.order[: len(start)], counts[SIZE] = start, len(start)
        counts[SEED] = chance.integers(1, 2**31 - 1)
        evict(land, route, True)
        absent = chance.permutation(np.flatnonzero(route.served[land.given.group] < 0))
        route.waiting[: len(absent)], counts[WAITING] = absent, len(absent)
        forced = int(len(start) == 1) * 2
        while counts[WAITING]:
            recreate(land, route, 1 + 100_000 // stops, forced)
            self._charge(route)
            yield
        while not descend_route(land, route, 2_000_000):
            self._charge(route)
            yield
        stage = min(max(work / 40, 300), 5000)
        for heat in np.geomspace(hottest, COLDEST, int(work / stage) + 2) * self._scale:
            route.faulty[:] = 0
            rounds = anneal_route(land, route, heat, int(stage * STEPS_PER_WORK))
            if counts[BEST_SIZE]:
                self._record.offer(route.best[: counts[BEST_SIZE]].tolist())
                counts[BEST_SIZE] = 0
            often = route.faulty[:2] > 0.5 * rounds
            rise = 1.3 if route.totals[1] < np.inf else 2
            self._fines[:2] *= np.where(often, rise, 1 / 1.3)
            self._fines[:2] = self._fines[:2].clip(
                self._units[:2] * 1e-3, self._units[:2] * self._ceiling / self._scale * 1e3
            )
            if route.faulty[BROKEN] == rounds and self._fines[BROKEN] < self._ceiling * 1e3:
                self._fine_rules(2 * self._fines[BROKEN])
            self._charge(route)
            yield

    def _charge(self, route: Itinerary) -> None:
        self.work += 80 + int(route.counts[STEPS]) // STEPS_PER_WORK
        route.counts[STEPS] = 0
