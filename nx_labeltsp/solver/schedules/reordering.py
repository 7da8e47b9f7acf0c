"""Local search for a good order, by simulated annealing. It first mends an order's faults."""

from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import Floats, IntRows, Ints, Order
from nx_labeltsp.solver.native.kernels import kernel
from nx_labeltsp.solver.runtime.limits import Clock

from . import steering
from .constraints import Constraints, faults
from .deductions import Deduced

WORK_PER_CALL = 4_000_000
"""Changes tried, times the stops and pairs that checking one can take."""

STAGES, HOTTEST, COLDEST = 40, 0.5, 0.02
"""The temperature falls in stages, as a share of what a stop's nearest steps differ by."""


class Walker(NamedTuple):
    order: Ints
    place_of: Ints
    tried: Ints
    tried_place_of: Ints
    best: Ints
    scores: Floats
    """The order's faults and cost, and the cost of the best that had no fault."""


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
def wander(
    given: Constraints, near: IntRows, walker: Walker, draws: Floats, heat: float, fine: float
) -> None:
    """Try one change for every four random draws. Each puts a stop before one that is near it."""
    order, place_of, tried, tried_place_of, best, scores = walker
    cost, stops = given.cost, len(order)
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
        luck = -np.log(1 - draws[draw + 3])
        if not scores[0] and not rise <= heat * luck:
            continue
        _change(order, a, b, c, tried)
        wrong = faults(given, tried, tried_place_of, fine)
        if wrong > (scores[0] + 0.1 * fine * luck if scores[0] else 0.0):
            continue
        scores[0], scores[1] = wrong, 0.0
        for place in range(stops):
            order[place], place_of[place] = tried[place], tried_place_of[place]
            scores[1] += cost[tried[place - 1], tried[place]]
        if not wrong and scores[1] < scores[2]:
            scores[2] = scores[1]
            for place in range(stops):
                best[place] = order[place]


def by_deadline(known: Deduced) -> Order:
    """An order that keeps the pairs, and may keep the windows."""
    turn = np.lexsort((known.given.earliest, known.before.sum(axis=0), known.deadline))
    return [0, *turn[turn > 0].tolist()]


def reordered(known: Deduced, order: Order, steps: int, clock: Clock) -> Order:
    """The best allowed order that so many changes meet, or else this one. Ends with the clock."""
    given, stops = known.given, len(order)
    near, spread = np.empty((stops, min(steering.NEAREST, stops - 1)), np.int64), np.zeros(stops)
    for stop in range(stops):
        row = np.where(known.usable[stop], given.cost[stop], np.inf)
        near[stop] = row.argpartition(near.shape[1] - 1)[: near.shape[1]]
        costs = row[near[stop]][np.isfinite(row[near[stop]])]
        spread[stop] = costs.mean() - costs.min() if len(costs) else 0.0
    now, place_of, tried, tried_place_of, best = np.tile(np.array(order, np.int64), (5, 1))
    times = given.travel[np.arange(stops), near[:, 0]]
    fine = float(times.sum(where=np.isfinite(times))) / stops or 1.0
    scores = np.array([faults(given, now, place_of, fine), np.inf, np.inf])
    walker = Walker(now, place_of, tried, tried_place_of, best, scores)
    chance, batch = np.random.default_rng(steps), 1 + WORK_PER_CALL // (stops + len(given.pairs))
    for heat in np.geomspace(HOTTEST, COLDEST, STAGES) * np.sort(spread)[stops // 2]:
        for done in range(0, steps // STAGES, batch):
            if not clock.running():
                return best.tolist()
            draws = chance.random(4 * min(batch, steps // STAGES - done))
            wander(given, near, walker, draws, heat, fine)
    return best.tolist()
