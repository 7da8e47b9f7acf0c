"""One round of `ruin_and_recreate`, in kernels: ruin or kick, insert, descend, accept or not."""

import numpy as np

from .array_types import Ints
from .constraints import faults
from .itinerary import (
    BEST_SIZE,
    BROKEN,
    FORCED,
    KEPT_IS_BROKEN,
    KEPT_SIZE,
    LATE,
    OVERLOAD,
    SIZE,
    STEPS,
    WAITING,
    WEIGHT,
    Itinerary,
    Landscape,
    _delay,
    _drop,
    _insert,
    _overload,
    _random,
    _serve,
    _survey,
    _value,
)
from .native.kernels import kernel

STRINGS, LONGEST_STRING, MOST_ABSENT, MOST_EVICTED = 3, 14, 16, 12
"""Limits on what a round inserts. It gives up a kick that evicts more."""

KICK, FORCE, SECOND_RUIN, LARGE_RUIN = 0.3, 0.12, 0.7, 0.03
"""The chances of each in a round."""

BREADTH = 6
"""Neighbours that are tried for each new edge of a move."""


@kernel
def _below(counts: Ints, limit: int) -> int:
    return int(_random(counts) * limit)


@kernel
def _copy(source: Ints, target: Ints, low: int, high: int) -> None:
    for at in range(low, high):
        target[at] = source[at]


@kernel
def _source(a: int, b: int, c: int, at: int) -> int:
    """A move swaps the stretches a:b and b:c; or, if b is a, reverses a:c. What it brings here."""
    return a + c - 1 - at if a == b else at + b - a if at + b - a < c else at + b - c


@kernel
def _move(order: Ints, spare: Ints, a: int, b: int, c: int) -> None:
    for at in range(a, c):
        spare[at] = order[_source(a, b, c, at)]
    _copy(spare, order, a, c)


@kernel
def _try(land: Landscape, route: Itinerary, a: int, b: int, c: int, gain: float) -> bool:
    """Make a move that gains so much weight, unless it breaks a pair or its fines cost more."""
    given, order, place = land.given, route.order, route.place
    if land.timed or given.capacity < np.inf:
        time, late, last, more = route.begins[a - 1], route.late_before[a - 1], order[a - 1], 0.0
        for at in range(a, c):
            stop = order[_source(a, b, c, at)]
            time, warp = _serve(given, time, last, stop)
            more += given.load[last, stop] - given.load[order[at - 1], order[at]]
            late, last = late + warp, stop
            route.counts[STEPS] += 3
            if route.fines[LATE] * (late - route.terms[LATE]) > gain:
                return False
        more += given.load[last, order[c]] - given.load[order[c - 1], order[c]]
        gain -= _overload(given, route, more)
        gain -= _delay(given, route, late, time, last, c) if land.timed else 0.0
        if gain <= land.grain:
            return False
    for pair in range(len(given.pairs)):
        first, second = place[given.pairs[pair, 0]], place[given.pairs[pair, 1]]
        if (a <= first) & (second < c) & (b <= second) & ((a == b) | (first < b)):
            route.counts[STEPS] += pair
            return False
    route.counts[STEPS] += len(given.pairs) + c - a
    _move(order, route.spare, a, b, c)
    return True


@kernel
def _improve_at(land: Landscape, route: Itinerary, cut: int) -> bool:
    """Make a 2-opt or an or-opt move, of any length, that removes the edge into this place."""
    weight, order, place, size = land.weight, route.order, route.place, route.counts[SIZE]
    tail, head = order[cut - 1], order[cut]
    for side in range(2):
        stop, tried = head if side else tail, 0
        for other in land.near[stop]:
            gain = weight[tail, head] - weight[stop, other]
            route.counts[STEPS] += 2
            if gain <= 0 or tried == BREADTH:
                break
            if place[other] < 0:
                continue
            second, tried = place[other] if place[other] else size, tried + 1
            end = second if side else place[other] + 1
            a, c = min(cut, end), max(cut, end)
            saved = weight[order[a - 1], order[a]] + weight[order[c - 1], order[c]]
            saved -= weight[order[a - 1], order[c - 1]] + weight[order[a], order[c]]
            saved -= route.turned[c - 1] - route.turned[a]
            route.counts[STEPS] += 8
            if c - a > 1 and saved > land.grain and _try(land, route, a, a, c, saved):
                return True
            if side or second == cut:
                continue
            loose, seen = order[second - 1], 0
            for onward in land.near[loose]:
                saved = gain + weight[loose, other] - weight[loose, onward]
                route.counts[STEPS] += 4
                if saved <= 0 or seen == BREADTH:
                    break
                third, seen = place[onward] if place[onward] else size, seen + (place[onward] >= 0)
                if third > 0 and int(cut < second) + int(second < third) + int(third < cut) == 2:
                    saved += weight[order[third - 1], onward] - weight[order[third - 1], head]
                    a, c = min(cut, second, third), max(cut, second, third)
                    b = cut + second + third - a - c
                    if saved > land.grain and _try(land, route, a, b, c, saved):
                        return True
    return False


@kernel
def _choose_members(land: Landscape, route: Itinerary) -> None:
    """Take the lightest members for this order of the groups, by a shortest path."""
    order, size, reach, first = route.order, route.counts[SIZE], route.keys, land.first_member
    last, reach[order[0]] = order[:1], 0.0
    for at in range(1, size + 1):
        group = land.given.group[order[at]]
        layer = land.members[first[group] : first[group + 1]] if at < size else order[:1]
        for stop in layer:
            least, source = np.inf, last[0]
            for before in last:
                if reach[before] + land.weight[before, stop] < least:
                    least, source = reach[before] + land.weight[before, stop], before
            reach[stop], route.spare[stop] = least, source
        route.counts[STEPS] += len(layer) * (len(last) + 2)
        last = layer
    for at in range(size - 1, 0, -1):
        order[at] = route.spare[order[at + 1]]


@kernel
def _improve(land: Landscape, route: Itinerary, value: float) -> bool:
    """Make one change that lowers the value: at a new edge, or else in the choice of stops."""
    order, settled, size = route.order, route.settled, route.counts[SIZE]
    for cut in range(1, size + 1):
        tail, head = order[cut - 1], order[cut]
        if settled[tail] != head and settled[head] != tail and _improve_at(land, route, cut):
            return True
        settled[tail] = head
    if land.chooses and _drop(land, route):
        return True
    if len(land.given.fee) < len(route.place) and not len(land.given.pairs):
        _copy(order, route.waiting, 1, size)
        _choose_members(land, route)
        if _survey(land, route) < value:
            return True
        _copy(route.waiting, order, 1, size)
        _survey(land, route)
    return False


@kernel
def _recreate(land: Landscape, route: Itinerary, until: int) -> bool:
    """Insert the waiting groups, and descend. False if it is to go on at the next call."""
    given, counts, value = land.given, route.counts, np.inf
    _survey(land, route)
    while counts[WAITING] and counts[STEPS] <= until:
        counts[WAITING] -= 1
        group = given.group[route.waiting[counts[WAITING]]]
        if route.served[group] < 0:
            _insert(land, route, group, np.inf if counts[FORCED] > 0 else given.fee[group])
            counts[FORCED] -= 1
    while counts[STEPS] <= until:
        before, value = value, _survey(land, route)
        if value >= before or not _improve(land, route, value):
            return True
    return False


@kernel
def _remove(route: Itinerary, at: int) -> None:
    if at > 0 and route.order[at] >= 0:
        route.waiting[route.counts[WAITING]], route.order[at] = route.order[at], -1
        route.counts[WAITING] += 1


@kernel
def _evict(land: Landscape, route: Itinerary) -> None:
    """Remove the stops that are late, and one of each pair that is the wrong way round."""
    _survey(land, route)
    for at in range(1, route.counts[SIZE]):
        stop = route.order[at]
        if route.late_before[at] > route.late_before[at - 1]:
            _remove(route, at)
        for other in land.kin[land.first_kin[2 * stop + 1] : land.first_kin[2 * stop + 2]]:
            there = route.place[other]
            if 0 <= there < at and route.order[there] >= 0 and route.order[at] >= 0:
                _remove(route, at if _random(route.counts) < 0.5 else there)
    route.counts[STEPS] += len(land.kin) // 2 + route.counts[SIZE]


@kernel
def _kick(order: Ints, spare: Ints, counts: Ints, cut: int) -> None:
    """Make a move or two whatever they cost, and perhaps turn the whole order round."""
    size, kind = counts[SIZE], _random(counts)
    b, c = 1 + _below(counts, size), 1 + _below(counts, size)
    a = cut if cut else 1 + _below(counts, size)
    a, b, c = min(a, b, c), a + b + c - min(a, b, c) - max(a, b, c), max(a, b, c)
    _move(order, spare, a, a if kind < 0.3 else b, c)
    if kind > 0.6:
        _move(order, spare, a, c, c + _below(counts, size + 1 - c))
    if _random(counts) < 0.2:
        _move(order, spare, 1, 1, size)


@kernel
def _ruin(land: Landscape, route: Itinerary, seed: int, strings: int) -> None:
    """Remove strings of stops near the seed, and let some absent stops there wait with them."""
    counts, size = route.counts, route.counts[SIZE]
    times = 4 if _random(counts) < LARGE_RUIN else 1
    absent, longest = (
        _below(counts, times * MOST_ABSENT),
        1 + _below(counts, times * LONGEST_STRING),
    )
    for rank in range(-1, land.near.shape[1]):
        stop = land.near[seed, rank] if rank >= 0 else seed
        serving = route.served[land.given.group[stop]]
        if serving < 0 and absent >= 0:
            route.waiting[counts[WAITING]], absent = stop, absent - 1
            counts[WAITING] += 1
        elif serving >= 0 and strings and route.order[route.place[serving]] >= 0:
            length, strings = 1 + _below(counts, min(longest, size)), strings - 1
            first = route.place[serving] - _below(counts, length) + size
            for at in range(first, first + length):
                _remove(route, at % size)
                if at % size == 0:
                    route.order[0] = land.members[_below(counts, land.first_member[1])]


@kernel
def _line_up(land: Landscape, route: Itinerary) -> None:
    """Shuffle the waiting stops. Now and then, those that are worth most tend to come first."""
    given, waiting, keys, counts = land.given, route.waiting, route.keys, route.counts
    by_worth = land.chooses and _random(counts) < 0.3
    for count in range(counts[WAITING]):
        stop, key, at = waiting[count], 1 + _random(counts), count
        key *= given.fee[given.group[stop]] + given.load_fee[given.group[stop]] if by_worth else 1.0
        while at and keys[at - 1] > key:
            waiting[at], keys[at], at = waiting[at - 1], keys[at - 1], at - 1
        waiting[at], keys[at] = stop, key
    counts[FORCED] = _below(counts, counts[WAITING] + 1) * (_random(counts) < FORCE)
    counts[STEPS] += 100 + 15 * counts[WAITING]


@kernel
def _judge(land: Landscape, route: Itinerary, heat: float) -> None:
    """Note the order as the best if it is, and as the one to go on from if it is accepted."""
    given, order, counts, size = land.given, route.order, route.counts, route.counts[SIZE]
    terms, kept, cost = route.terms, route.kept_terms, 0.0
    for at in range(size):
        cost += given.cost[order[at], order[at + 1]]
    for group in range(len(given.fee) if size < len(given.fee) else 0):
        cost += given.fee[group] if route.served[group] < 0 else 0.0
    rise = _value(terms, route.fines) - _value(kept, route.fines)
    accepted = not counts[KEPT_SIZE] or rise < -heat * np.log(_random(counts))
    wrong = (
        faults(given, order[:size], route.room, 1.0)
        if accepted or cost < route.best_cost[0]
        else 1.0
    )
    if not wrong and cost < route.best_cost[0]:
        route.best_cost[0], counts[BEST_SIZE] = cost, size
        _copy(order, route.best, 0, size)
    if accepted:
        counts[KEPT_SIZE] = size
        counts[KEPT_IS_BROKEN] = wrong > terms[LATE] + (terms[OVERLOAD] > 0) + 0.5
        _copy(order, route.kept, 0, size)
        for term in range(len(terms)):
            kept[term] = terms[term]
    route.faulty[LATE] += kept[LATE] > 0
    route.faulty[OVERLOAD] += kept[OVERLOAD] > 0
    route.faulty[BROKEN] += counts[KEPT_IS_BROKEN]
    route.faulty[WEIGHT] += 1
    counts[STEPS] += 5 * size


@kernel
def _go_back(land: Landscape, route: Itinerary) -> int:
    """To the kept order. Returns a stop to ruin it at: as often as not, one at a fault."""
    order, counts, late, size = (
        route.order,
        route.counts,
        route.late_before,
        route.counts[KEPT_SIZE],
    )
    counts[SIZE], counts[WAITING] = size, 0
    _copy(route.kept, order, 0, size)
    _survey(land, route)
    for stop in range(len(route.place)):
        route.settled[stop] = order[route.place[stop] + 1] if route.place[stop] >= 0 else -1
    if (counts[KEPT_IS_BROKEN] or late[size]) and _random(counts) < 0.5:
        for at in range(_below(counts, size), size):
            if land.given.cost[order[at], order[at + 1]] == np.inf or late[at + 1] > late[at]:
                return order[at + _below(counts, 2)]
    return _below(counts, len(route.place))


@kernel
def anneal_route(land: Landscape, route: Itinerary, heat: float, until: int, new: bool) -> None:
    """Go on until `counts[STEPS]` passes `until`. A `new` order is repaired first."""
    counts = route.counts
    if new:
        _evict(land, route)
    while _recreate(land, route, until):
        _judge(land, route, heat)
        seed, kicked = _go_back(land, route), _random(counts) < KICK
        if kicked:
            _kick(route.order, route.spare, counts, route.place[seed] + 1)
            _evict(land, route)
            if counts[WAITING] > MOST_EVICTED:
                seed, kicked = _go_back(land, route), False
        if not kicked:
            _ruin(land, route, seed, 1 + _below(counts, STRINGS))
            if land.chooses and _random(counts) < SECOND_RUIN:
                _ruin(land, route, _below(counts, len(route.place)), _below(counts, 2))
        _line_up(land, route)
