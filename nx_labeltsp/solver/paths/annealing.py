"""Local search for a good order, by simulated annealing. It may pass through faults, at a fine."""

from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import FloatRows, Floats, IntRows, Ints, Order
from nx_labeltsp.solver.constraints import Constraints, faults
from nx_labeltsp.solver.native.kernels import kernel
from nx_labeltsp.solver.runtime.limits import Clock

from . import steering
from .deductions import Deduced

WORK_PER_CALL = 4_000_000
"""Changes tried, times the stops and pairs that checking one can take."""

RISE, FALL = 1.3, 0.85
"""Of the fine, from one stage to the next."""

STAGES, HOTTEST, COLDEST = 60, 1.0, 0.05
"""The temperature falls in stages, as a share of what a stop's nearest steps differ by."""


class Walker(NamedTuple):
    order: Ints
    place_of: Ints
    tried: Ints
    best: Ints
    room: IntRows
    scores: Floats
    """The order's faults, and the cost of the best that had none."""


@kernel
def _change(order: Ints, a: int, b: int, c: int, tried: Ints) -> None:
    """Swap the stretches a:b and b:c; or, if b is a, reverse a:c."""
    for place in range(len(order)):
        source = place
        if a <= place < c:
            source = a + c - 1 - place if a == b else place + b - a
            source -= c - a if source >= c else 0
        tried[place] = order[source]


@kernel
def anneal(
    given: Constraints,
    cost: FloatRows,
    near: IntRows,
    walker: Walker,
    delay: float,
    draws: Floats,
    heat: float,
    fine: float,
) -> None:
    """Try one change for every four random draws. Each puts a stop before one that is near it."""
    order, place_of, tried, best, room_for_faults, scores = walker
    stops = len(order)
    for draw in range(0, len(draws) - 3, 4):
        pick = int(draws[draw] * near.size)
        here = place_of[pick // near.shape[1]] + 1
        there = place_of[near[pick // near.shape[1], pick % near.shape[1]]] or stops
        kind, far = draws[draw + 1], draws[draw + 2] ** 3
        if here < there and kind < 0.3:
            a, b, c = here, here, there + 1
        elif here < there and kind < 0.65:
            a, b, c = here, there, there + 1 + int(far * (stops - there))
        elif here < there:
            a, b, c = here - 1 - int(far * (here - 1)), here, there
        elif kind < 0.3:
            a, b, c = there, there, here - 1
        else:
            a, c = there, here
            b = a + 1 + int(far * (c - a - 1)) if kind < 0.65 else c - 1 - int(far * (c - a - 1))
        if a < 1 or c > stops or c - a < 2 or not a <= b < c:
            continue
        before, after = order[a - 1], order[c % stops]
        rise = -cost[before, order[a]] - cost[order[c - 1], after]
        if a == b:
            rise += cost[before, order[c - 1]] + cost[order[a], after]
            for place in range(a + 1, c):
                rise += cost[order[place], order[place - 1]] - cost[order[place - 1], order[place]]
        else:
            rise += cost[before, order[b]] + cost[order[c - 1], order[a]]
            rise += cost[order[b - 1], after] - cost[order[b - 1], order[b]]
        room = fine * scores[0] - rise - heat * np.log(1 - draws[draw + 3])
        if room < 0:
            continue
        _change(order, a, b, c, tried)
        wrong = faults(given, tried, room_for_faults, delay)
        if fine * wrong > room:
            continue
        scores[0], total = wrong, 0.0
        for place in range(stops):
            order[place], place_of[place] = tried[place], room_for_faults[0, place]
            total += cost[tried[place - 1], tried[place]]
        if not wrong and total < scores[1]:
            scores[1] = total
            for place in range(stops):
                best[place] = order[place]


def by_deadline(known: Deduced, guess: Order) -> Order:
    """An order that keeps the pairs, and may keep the windows. Free stops follow `guess`."""
    turn = np.lexsort(
        (np.argsort(guess), known.given.earliest, known.before.sum(axis=0), known.deadline)
    )
    return [0, *turn[turn > 0].tolist()]


class Annealer:
    def __init__(self, known: Deduced) -> None:
        given, stops = known.given, len(known.usable)
        self._given, self._chance = given, np.random.default_rng(0)
        self._near = near = np.empty((stops, min(steering.NEAREST, stops - 1)), np.int64)
        spread = np.zeros(stops)
        for stop in range(stops):
            row = np.where(known.usable[stop], given.cost[stop], np.inf)
            near[stop] = row.argpartition(near.shape[1] - 1)[: near.shape[1]]
            costs = row[near[stop]][np.isfinite(row[near[stop]])]
            spread[stop] = costs.mean() - costs.min() if len(costs) else 0.0
        self._scale = float(np.sort(spread)[stops // 2] or spread.mean()) or 1.0
        times = np.take_along_axis(given.travel, near, axis=1)
        self._delay = float(times.sum(where=np.isfinite(times))) / times.size or 1.0
        joined = np.isfinite(given.cost)
        self._cost = np.where(joined, given.cost, given.cost.max(where=joined, initial=0.0))

    def run(self, order: Order, tries: int, clock: Clock) -> Order:
        """The best allowed order that so many changes meet, or else this one. Ends with the clock.

        The fine for a fault rises after each stage that ends with one, and else falls.
        """
        rows = np.tile(np.array(order, np.int64), (6, 1))
        walker = Walker._make([*rows[:4], rows[4:], np.full(2, np.inf)])
        walker.scores[0] = faults(self._given, walker.order, walker.room, self._delay)
        walker.place_of[:] = walker.room[0]
        fixed = self._given, self._cost, self._near, walker, self._delay
        batch, fine = 1 + WORK_PER_CALL // (len(order) + len(self._given.pairs)), self._scale
        for heat in np.geomspace(HOTTEST, COLDEST, STAGES) * self._scale:
            for done in range(0, tries // STAGES, batch):
                if not clock.running():
                    return walker.best.tolist()
                draws = self._chance.random(4 * min(batch, tries // STAGES - done))
                anneal(*fixed, draws, heat, fine / self._delay)
            fine *= RISE if walker.scores[0] else FALL
        return walker.best.tolist()
