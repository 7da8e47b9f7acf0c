"""An order that may break its constraints, for a fine; and kernels that add or drop a stop.

Lateness is time warp (Nagata, Bräysy and Dullaert, 2010): a late stop is served at its latest after
all. Times kept from both ends of the order then price an insertion in O(1).
"""

from typing import NamedTuple

import numpy as np

from .array_types import Flags, FloatRows, Floats, IntRows, Ints
from .constraints import Constraints, service_begins
from .native.kernels import kernel

BLINK = 0.02
"""The chance that an insertion overlooks a better place."""

BONUS = 10
"""How many fines a step to a partner earns."""

# The terms of an order's value: three kinds of fault, and then its weights and fees.
LATE, OVERLOAD, BROKEN, WEIGHT = range(4)
# The entries of `Itinerary.counts`. STEPS measures work, and SEED is the random generator's state.
SIZE, KEPT_SIZE, BEST_SIZE, WAITING, FORCED, KEPT_IS_BROKEN, STEPS, SEED = range(8)


class Landscape(NamedTuple):
    given: Constraints
    """With finite times and loads, and no pair that follows from the others."""
    weight: FloatRows
    """What a step seems to cost. A missing edge has a fine in it, and one to a partner a bonus."""
    near: IntRows
    must: Flags
    members: Ints
    first_member: Ints
    kin: Ints
    first_kin: Ints
    """Stretch 2s of `kin` has all that must come before stop s, and stretch 2s + 1 all after it."""
    timed: bool
    chooses: bool
    grain: float
    """A smaller gain may be rounding."""


class Itinerary(NamedTuple):
    place: Ints
    order: Ints
    """Home is at place 0, and again at place `counts[SIZE]`."""
    served: Ints
    """Each group's stop. Here and in `place`, -1 is for none."""
    settled: Ints
    """For each stop, the next one when the edge between them was last looked at."""
    waiting: Ints
    """Stops whose groups are to be inserted, last first; `counts[FORCED]` of them at any price."""
    spare: Ints
    kept: Ints
    best: Ints
    begins: Floats
    late_before: Floats
    due: Floats
    """The latest arrival at each place that adds nothing to `late_after`."""
    late_after: Floats
    turned: Floats
    """What the steps up to each place would weigh more, if they were taken backward."""
    keys: Floats
    terms: Floats
    kept_terms: Floats
    fines: Floats
    load: Floats
    best_cost: Floats
    counts: Ints
    faulty: Ints
    """How many rounds ended with each kind of fault, and then how many there were."""
    room: IntRows

    @classmethod
    def empty(cls, stops: int, size: int) -> "Itinerary":
        rows = np.full(stops, -1), *np.full((7, size), -1), *np.zeros((6, size)), *np.zeros((4, 4))
        whole = *np.zeros((2, 8), np.int64), np.zeros((2, stops), np.int64)
        return cls._make([*rows, np.full(1, np.inf), *whole])


@kernel
def _random(counts: Ints) -> float:
    counts[SEED] = counts[SEED] * 48271 % 2147483647  # Park and Miller's minimal standard
    return counts[SEED] / 2147483647


@kernel
def _serve(given: Constraints, time: float, last: int, stop: int) -> tuple[float, float]:
    """When its service begins, and the time warp."""
    time = service_begins(given, stop, time + given.travel[last, stop])
    return min(time, given.latest[stop]), max(time - given.latest[stop], 0.0)


@kernel
def _retime(given: Constraints, route: Itinerary, low: int, high: int) -> None:
    """After a change to the places from `low` to `high`."""
    order, size = route.order, route.counts[SIZE]
    route.begins[0], route.due[size] = given.earliest[order[0]], given.latest[order[0]]
    time, late, route.late_after[size] = route.begins[low - 1], route.late_before[low - 1], 0.0
    for at in range(low, size + 1):
        time, warp = _serve(given, time, order[at - 1], order[at])
        late += warp
        route.begins[at], route.late_before[at] = time, late
    time, late = route.due[high + 1], route.late_after[high + 1]
    for at in range(high, 0, -1):
        stop = order[at]
        time = min(given.latest[stop], time - given.travel[stop, order[at + 1]])
        time, late = max(time, given.earliest[stop]), late + max(given.earliest[stop] - time, 0.0)
        for pause in range(0, given.pauses.shape[1], 2):
            if given.pauses[stop, pause] < time < given.pauses[stop, pause + 1]:
                time = given.pauses[stop, pause]
        route.due[at], route.late_after[at] = time, late
    route.counts[STEPS] += 2 * (size + high - low)


@kernel
def _delay(
    given: Constraints, route: Itinerary, late: float, time: float, a: int, at: int
) -> float:
    """The rise in the fine, if stop `a` is served at this time and leads on to the place `at`."""
    late += max(time + given.travel[a, route.order[at]] - route.due[at], 0.0) + route.late_after[at]
    return route.fines[LATE] * (late - route.late_before[route.counts[SIZE]])


@kernel
def _overload(given: Constraints, route: Itinerary, more: float) -> float:
    """The rise in the fine for so much more load."""
    over = route.load[0] - given.capacity
    return route.fines[OVERLOAD] * (max(over + more, 0.0) - max(over, 0.0))


@kernel
def _detour(matrix: FloatRows, before: int, stop: int, after: int) -> float:
    return matrix[before, stop] + matrix[stop, after] - matrix[before, after]


@kernel
def _value(terms: Floats, fines: Floats) -> float:
    return terms[WEIGHT] + terms[0] * fines[0] + terms[1] * fines[1] + terms[2] * fines[2]


@kernel
def _survey(land: Landscape, route: Itinerary) -> float:
    """Close the gaps (-1) in the order, and work out the rest. Its value."""
    given, order, place, terms, size = land.given, route.order, route.place, route.terms, 0
    for stop in range(len(place)):
        place[stop] = route.served[stop] = -1
    for stop in order[: route.counts[SIZE]]:
        if stop >= 0:
            order[size], place[stop], route.served[given.group[stop]] = stop, size, stop
            size += 1
    order[size], route.counts[SIZE], weight, turned, load, broken = order[0], size, 0.0, 0.0, 0.0, 0
    for at in range(size):
        a, b = order[at], order[at + 1]
        weight, turned = (
            weight + land.weight[a, b],
            turned + (land.weight[b, a] - land.weight[a, b]),
        )
        route.turned[at + 1] = turned
        load += given.load[a, b] if given.capacity < np.inf else 0.0
    if size == 2 and given.partners[order[0], 0] == order[1]:
        weight += BONUS * route.fines[BROKEN]  # there and back earns it only once
    for group in range(len(given.fee) if size < len(given.fee) else 0):
        if route.served[group] < 0:
            weight += given.fee[group] if given.fee[group] < np.inf else 0.0
            load, broken = load + given.load_fee[group], broken + (given.fee[group] == np.inf)
    for pair in range(len(given.pairs) if land.chooses else 0):
        first, second = place[given.pairs[pair, 0]], place[given.pairs[pair, 1]]
        broken += (second >= 0) & ((first < 0) | (first > second))
    if land.timed:
        _retime(given, route, 1, size - 1)
    terms[LATE], terms[OVERLOAD] = route.late_before[size], max(load - given.capacity, 0.0)
    terms[BROKEN], terms[WEIGHT], route.load[0] = broken, weight, load
    route.counts[STEPS] += 20 + 2 * size + len(place) // 2
    return _value(terms, route.fines)


@kernel
def _leeway(land: Landscape, route: Itinerary, stop: int) -> tuple[int, int, bool]:
    """The first and last place that its pairs leave it, and whether it has to be served."""
    low, high, needed = 1, route.counts[SIZE], land.must[stop]
    first, middle, last = land.first_kin[2 * stop : 2 * stop + 3]
    for other in land.kin[first:middle]:
        at = route.place[other]
        low = max(low, at + 1 if at >= 0 or land.must[other] else len(route.order))
    for other in land.kin[middle:last]:
        if route.place[other] >= 0:
            high, needed = min(high, route.place[other]), True
    route.counts[STEPS] += 8 + (last - first) // 2
    return low, high, needed


@kernel
def _cheapest(land: Landscape, route: Itinerary, group: int, limit: float) -> tuple[int, int]:
    """The member and the place of the best insertion that costs less than `limit`; or -1."""
    given, order, counts, chosen, where = land.given, route.order, route.counts, -1, -1
    at_stake = route.fines[LATE] * route.terms[LATE]
    for stop in land.members[land.first_member[group] : land.first_member[group + 1]]:
        low, high, needed = _leeway(land, route, stop)
        if needed:
            chosen, limit = -1, np.inf
        for at in range(low, high + 1):
            before, after = order[at - 1], order[at]
            price = _detour(land.weight, before, stop, after)
            if given.capacity < np.inf:
                more = _detour(given.load, before, stop, after) - given.load_fee[group]
                price += _overload(given, route, more)
            if land.timed and price < limit + at_stake:
                time, warp = _serve(given, route.begins[at - 1], before, stop)
                price += _delay(given, route, route.late_before[at - 1] + warp, time, stop, at)
                counts[STEPS] += 2
            if price < limit and (chosen < 0 or _random(counts) > BLINK):
                chosen, where, limit = stop, at, price
        counts[STEPS] += max(high - low, 0) * (1 + 2 * (given.capacity < np.inf))
        if needed:
            break
    return chosen, where


@kernel
def _insert(land: Landscape, route: Itinerary, group: int, limit: float) -> None:
    given, order, due, late_after = land.given, route.order, route.due, route.late_after
    stop, at = _cheapest(land, route, group, limit)
    if stop < 0:
        return
    route.load[0] += _detour(given.load, order[at - 1], stop, order[at]) - given.load_fee[group]
    route.counts[SIZE] += 1
    for later in range(route.counts[SIZE], at, -1):
        order[later], route.place[order[later - 1]] = order[later - 1], later
        due[later], late_after[later] = due[later - 1], late_after[later - 1]
    order[at], route.place[stop], route.place[order[0]], route.served[group] = stop, at, 0, stop
    route.counts[STEPS] += route.counts[SIZE] - at
    if land.timed:
        _retime(given, route, at, at)


@kernel
def _drop(land: Landscape, route: Itinerary) -> bool:
    """Leave out the stop that saves most for what it is worth, if any pays."""
    given, order, worst, highest = land.given, route.order, 0, -np.inf
    for at in range(1, route.counts[SIZE]):
        before, stop, after = order[at - 1], order[at], order[at + 1]
        fee, load_fee = given.fee[given.group[stop]], given.load_fee[given.group[stop]]
        saved = _detour(land.weight, before, stop, after)
        fined = _overload(given, route, load_fee - _detour(given.load, before, stop, after))
        if land.timed:
            late, time = route.late_before[at - 1], route.begins[at - 1]
            fined += _delay(given, route, late, time, before, at + 1)
        only_partners = route.counts[SIZE] == 3 and given.partners[before, 0] == after
        if saved - fined > fee + land.grain and not only_partners:
            ratio = (saved - min(fined, 0.0)) / (fee + load_fee + land.grain)
            if ratio > highest and not _leeway(land, route, stop)[2]:
                worst, highest = at, ratio
    route.counts[STEPS] += 5 * route.counts[SIZE]
    if worst:
        order[worst] = -1
    return worst > 0
