"""The kernels of `ruin_and_recreate`: what one step does to a route.

Lateness is time warp (Nagata, Bräysy and Dullaert, 2010): a late stop is served at its latest after
all, for a fine. Times kept from both ends of the route then price an insertion in O(1).
"""

from typing import NamedTuple

import numpy as np

from .array_types import Flags, FloatRows, Floats, IntRows, Ints
from .constraints import Constraints, service_begins
from .native.kernels import kernel

LONGEST_STRING, MOST_REMOVED, BREADTH = 10, 40, 6
KICK, BLINK, FORCE = 0.15, 0.02, 0.3

LATE, OVERLOAD, BROKEN = range(3)  # the kinds of fault
SIZE, WAITING, SEED, STEPS, BEST_SIZE = range(5)  # the entries of `Itinerary.counts`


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


class Itinerary(NamedTuple):
    order: Ints
    """Home is at place 0, and again at place `counts[SIZE]`."""
    place: Ints
    served: Ints
    """Each group's stop. Here and in `place`, -1 is for none."""
    settled: Ints
    """For each stop, the next one when the edge between them was last looked at."""
    waiting: Ints
    """Stops whose groups are to be inserted, from the last to the first."""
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
    counts: Ints
    totals: Floats
    """The load, and the cost of `best`."""
    fines: Floats
    faults: Floats
    faulty: Ints
    """For each kind of fault, how many steps of the annealing ended with it."""


@kernel
def _random(route: Itinerary) -> float:
    route.counts[SEED] = route.counts[SEED] * 48271 % 2147483647
    return route.counts[SEED] / 2147483647


@kernel
def _below(route: Itinerary, limit: int) -> int:
    return int(_random(route) * limit)


@kernel
def _serve(given: Constraints, time: float, last: int, stop: int) -> tuple[float, float]:
    """When its service begins, and the time warp."""
    time = service_begins(given, stop, time + given.travel[last, stop])
    return min(time, given.latest[stop]), max(time - given.latest[stop], 0.0)


@kernel
def _retime(land: Landscape, route: Itinerary, low: int, high: int) -> None:
    """After a change to the places from `low` to `high`."""
    given, order, size = land.given, route.order, route.counts[SIZE]
    if not land.timed:
        return
    route.begins[0], route.due[size] = given.earliest[order[0]], given.latest[order[0]]
    time, late = route.begins[low - 1], route.late_before[low - 1]
    for at in range(low, size + 1):
        time, warp = _serve(given, time, order[at - 1], order[at])
        late += warp
        route.begins[at], route.late_before[at] = time, late
    route.late_after[size] = 0.0
    time, late = route.due[high + 1], route.late_after[high + 1]
    for at in range(high, 0, -1):
        stop = order[at]
        time = min(given.latest[stop], time - given.travel[stop, order[at + 1]])
        late += max(given.earliest[stop] - time, 0.0)
        time = max(time, given.earliest[stop])
        for pause in range(0, given.pauses.shape[1], 2):
            if given.pauses[stop, pause] < time < given.pauses[stop, pause + 1]:
                time = given.pauses[stop, pause]
        route.due[at], route.late_after[at] = time, late
    route.counts[STEPS] += 2 * (size + high - low)


@kernel
def _later(land: Landscape, route: Itinerary, time: float, last: int, at: int) -> float:
    """The time warp from here on less the whole route's, if `last` leads to the place `at`."""
    warp = max(time + land.given.travel[last, route.order[at]] - route.due[at], 0.0)
    return warp + route.late_after[at] - route.late_before[route.counts[SIZE]]


@kernel
def _overload(land: Landscape, route: Itinerary, more: float) -> float:
    """The rise in the fine for so much more load."""
    over = route.totals[0] - land.given.capacity
    return route.fines[OVERLOAD] * (max(over + more, 0.0) - max(over, 0.0))


@kernel
def _detour(matrix: FloatRows, before: int, stop: int, after: int) -> float:
    return matrix[before, stop] + matrix[stop, after] - matrix[before, after]


@kernel
def _fee(land: Landscape, route: Itinerary, group: int) -> float:
    return land.given.fee[group] if land.given.fee[group] < np.inf else route.fines[BROKEN]


@kernel
def _survey(land: Landscape, route: Itinerary) -> float:
    """Close the gaps (-1) in the order, and work out the rest. Its weight, with fees and fines."""
    given, order, place, size = land.given, route.order, route.place, 0
    for stop in range(len(place)):
        place[stop] = route.served[stop] = -1
    for at in range(route.counts[SIZE]):
        stop = order[at]
        if stop >= 0:
            order[size], place[stop], route.served[given.group[stop]] = stop, size, stop
            size += 1
    order[size], route.counts[SIZE], value, turned, load, broken = order[0], size, 0.0, 0.0, 0.0, 0
    for at in range(size):
        a, b = order[at], order[at + 1]
        value += land.weight[a, b]
        turned += land.weight[b, a] - land.weight[a, b]
        route.turned[at + 1] = turned
        if given.capacity < np.inf:
            load += given.load[a, b]
    for group in range(len(given.fee) if size < len(given.fee) else 0):
        if route.served[group] < 0:
            value, load = value + _fee(land, route, group), load + given.load_fee[group]
    for pair in range(len(given.pairs) if land.chooses else 0):
        broken += (place[given.pairs[pair, 0]] < 0) & (place[given.pairs[pair, 1]] >= 0)
    _retime(land, route, 1, size - 1)
    late, over = route.late_before[size], max(load - given.capacity, 0.0)
    route.totals[0], route.faults[LATE], route.faults[OVERLOAD] = load, late, over
    route.faults[BROKEN] = broken
    route.counts[STEPS] += 20 + 2 * size + len(place) // 2
    fines = route.fines
    return value + fines[LATE] * late + fines[OVERLOAD] * over + fines[BROKEN] * broken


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
def _cheapest(
    land: Landscape, route: Itinerary, group: int, limit: float
) -> tuple[int, int, float]:
    """The member, the place and the price of the best insertion under `limit`; or -1."""
    given, order, chosen, where = land.given, route.order, -1, -1
    for stop in land.members[land.first_member[group] : land.first_member[group + 1]]:
        low, high, needed = _leeway(land, route, stop)
        if needed:
            chosen, limit = -1, np.inf
        skipped = low + _below(route, int(1 / BLINK) + 2 * (high - low)) if low < high else -1
        for at in range(low, high + 1):
            before, after = order[at - 1], order[at]
            price = _detour(land.weight, before, stop, after)
            if given.capacity < np.inf:
                more = _detour(given.load, before, stop, after) - given.load_fee[group]
                price += _overload(land, route, more)
            if price < limit + route.fines[LATE] * route.late_before[route.counts[SIZE]]:
                if land.timed:
                    time, warp = _serve(given, route.begins[at - 1], before, stop)
                    warp += route.late_before[at - 1] + _later(land, route, time, stop, at)
                    price += route.fines[LATE] * warp
                    route.counts[STEPS] += 2
                if (
                    price < limit
                    and at != skipped
                    and (high - low > 8 or low == high or _random(route) > 0.05)
                ):
                    chosen, where, limit = stop, at, price
        route.counts[STEPS] += max(high - low, 0) * (1 + (given.capacity < np.inf))
        if needed:
            break
    return chosen, where, limit


@kernel
def recreate(land: Landscape, route: Itinerary, count: int, forced: int) -> None:
    """Insert so many waiting groups: the first `forced` at any price, the rest if they pay."""
    given, order = land.given, route.order
    for turn in range(min(count, route.counts[WAITING])):
        route.counts[WAITING] -= 1
        group = given.group[route.waiting[route.counts[WAITING]]]
        if route.served[group] >= 0:
            continue
        stop, at, _ = _cheapest(land, route, group, np.inf if turn < forced else given.fee[group])
        if stop >= 0:
            route.totals[0] += _detour(given.load, order[at - 1], stop, order[at])
            route.totals[0] -= given.load_fee[group]
            route.counts[SIZE] += 1
            for later in range(route.counts[SIZE], at, -1):
                order[later], route.place[order[later - 1]] = order[later - 1], later
                route.due[later] = route.due[later - 1]
                route.late_after[later] = route.late_after[later - 1]
            order[at], route.place[stop], route.place[order[0]] = stop, at, 0
            route.served[group] = stop
            route.counts[STEPS] += route.counts[SIZE] - at
            _retime(land, route, at, at)


@kernel
def _remove(route: Itinerary, at: int) -> None:
    if at > 0 and route.order[at] >= 0:
        route.waiting[route.counts[WAITING]], route.order[at] = route.order[at], -1
        route.counts[WAITING] += 1


@kernel
def evict(land: Landscape, route: Itinerary, late_too: bool) -> None:
    """Remove one stop of each pair that is the wrong way round, and perhaps those that are late."""
    _survey(land, route)
    for at in range(1, route.counts[SIZE]):
        stop = route.order[at]
        if late_too and route.late_before[at] > route.late_before[at - 1]:
            _remove(route, at)
        for other in land.kin[land.first_kin[2 * stop + 1] : land.first_kin[2 * stop + 2]]:
            there = route.place[other]
            if 0 <= there < at and route.order[there] >= 0 and route.order[at] >= 0:
                _remove(route, at if _random(route) < 0.5 else there)
    route.counts[STEPS] += len(land.kin) // 2 + route.counts[SIZE]
    _survey(land, route)


@kernel
def _source(a: int, b: int, c: int, at: int) -> int:
    """A move swaps the stretches a:b and b:c; or, if b is a, reverses a:c. What it brings here."""
    return a + c - 1 - at if a == b else at + b - a if at + b - a < c else at + b - c


@kernel
def _move(route: Itinerary, a: int, b: int, c: int) -> None:
    for at in range(a, c):
        route.spare[at] = route.order[_source(a, b, c, at)]
    for at in range(a, c):
        route.order[at] = route.spare[at]


@kernel
def _try(land: Landscape, route: Itinerary, a: int, b: int, c: int, gain: float) -> bool:
    """Make a move that gains so much weight, unless it breaks a pair or its fines cost more."""
    given, order, place = land.given, route.order, route.place
    if land.timed or given.capacity < np.inf:
        time, late, last = route.begins[a - 1], route.late_before[a - 1], order[a - 1]
        more, most = 0.0, gain + route.fines[LATE] * route.late_before[route.counts[SIZE]]
        for at in range(a, c):
            stop = order[_source(a, b, c, at)]
            time, warp = _serve(given, time, last, stop)
            more += given.load[last, stop] - given.load[order[at - 1], order[at]]
            late, last = late + warp, stop
            route.counts[STEPS] += 3
            if route.fines[LATE] * late > most:
                return False
        more += given.load[last, order[c]] - given.load[order[c - 1], order[c]]
        gain -= _overload(land, route, more)
        gain -= route.fines[LATE] * (late + _later(land, route, time, last, c)) if land.timed else 0
    if gain <= land.grain:
        return False
    for pair in range(len(given.pairs)):
        first, second = place[given.pairs[pair, 0]], place[given.pairs[pair, 1]]
        if (a <= first) & (second < c) & (b <= second) & ((a == b) | (first < b)):
            route.counts[STEPS] += pair
            return False
    route.counts[STEPS] += len(given.pairs) + c - a
    _move(route, a, b, c)
    _survey(land, route)
    return True


@kernel
def _improve(land: Landscape, route: Itinerary, cut: int) -> bool:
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
            loose, seen = order[second - 1], 0
            for onward in land.near[loose, : 0 if side or second == cut else len(order)]:
                saved = gain + weight[loose, other] - weight[loose, onward]
                route.counts[STEPS] += 4
                if saved <= 0 or seen == BREADTH:
                    break
                third, seen = place[onward] if place[onward] else size, seen + (place[onward] >= 0)
                if third > 0 and (cut < second) + (second < third) + (third < cut) == 2:
                    saved += weight[order[third - 1], onward] - weight[order[third - 1], head]
                    a, c = min(cut, second, third), max(cut, second, third)
                    b = cut + second + third - a - c
                    if saved > land.grain and _try(land, route, a, b, c, saved):
                        return True
    return False


@kernel
def descend_route(land: Landscape, route: Itinerary, until: int) -> bool:
    """Improve at each new edge. Whether that ended before the count of steps reached `until`."""
    order, settled, cut = route.order, route.settled, 1
    _survey(land, route)
    while cut <= route.counts[SIZE] and route.counts[STEPS] < until:
        tail, head = order[cut - 1], order[cut]
        if settled[tail] != head and settled[head] != tail and _improve(land, route, cut):
            cut = 0
        else:
            settled[tail] = head
        cut += 1
    return cut > route.counts[SIZE]


@kernel
def _drop(land: Landscape, route: Itinerary) -> bool:
    """Leave out the stop that saves most for what it is worth, if any pays."""
    given, order, worst, highest = land.given, route.order, 0, -np.inf
    for at in range(1, route.counts[SIZE]):
        before, stop, after = order[at - 1], order[at], order[at + 1]
        group = given.group[stop]
        saved = _detour(land.weight, before, stop, after)
        less = _detour(given.load, before, stop, after) - given.load_fee[group]
        fined = -_overload(land, route, -less)
        if land.timed:
            warp = _later(land, route, route.begins[at - 1], before, at + 1)
            fined -= route.fines[LATE] * (route.late_before[at - 1] + warp)
        if saved + fined > given.fee[group] + land.grain:
            ratio = (saved + max(fined, 0.0)) / (given.fee[group] + given.load_fee[group] + 1e-300)
            if ratio > highest and not _leeway(land, route, stop)[2]:
                worst, highest = at, ratio
    route.counts[STEPS] += 4 * route.counts[SIZE]
    if worst:
        order[worst] = -1
        _survey(land, route)
    return worst > 0


@kernel
def _choose_members(land: Landscape, route: Itinerary) -> None:
    """The lightest members for this order of the groups, by a shortest path, if they are better."""
    order, size, group, reach = route.order, route.counts[SIZE], land.given.group, route.keys
    value, last, reach[order[0]] = _survey(land, route), order[:1], 0.0
    for at in range(1, size + 1):
        stop, layer = order[at], order[at : at + 1]
        if at < size and not _leeway(land, route, stop)[2]:
            layer = land.members[
                land.first_member[group[stop]] : land.first_member[group[stop] + 1]
            ]
        for stop in layer:
            least, source = np.inf, last[0]
            for before in last:
                way = reach[before] + land.weight[before, stop]
                if way < least:
                    least, source = way, before
            reach[stop], route.spare[stop] = least, source
        route.counts[STEPS] += len(layer) * (len(last) + 2)
        last = layer
    for at in range(size - 1, 0, -1):
        route.waiting[at], order[at] = order[at], route.spare[order[at + 1]]
    crossed = False
    changed = _survey(land, route)
    for pair in land.given.pairs:
        crossed |= (route.place[pair[0]] > route.place[pair[1]]) & (route.place[pair[1]] >= 0)
    if changed > value or crossed:
        for at in range(1, size):
            order[at] = route.waiting[at]


@kernel
def _kick(land: Landscape, route: Itinerary, seed: int) -> None:
    """Turn the route round, or make a move or two whatever they cost."""
    size, kind = route.counts[SIZE], _random(route)
    a, b, c = 1 + _below(route, size), 1 + _below(route, size), 1 + _below(route, size)
    if kind < 0.5:
        a = max(route.place[seed], 1)
        b = max(route.place[land.near[seed, _below(route, min(land.near.shape[1], 16))]], 1)
        c = max(route.place[land.near[seed, _below(route, land.near.shape[1])]], 1)
    a, b, c = min(a, b, c), a + b + c - min(a, b, c) - max(a, b, c), max(a, b, c)
    kind = _random(route)
    if kind < 0.3:
        _move(route, a, a, c)
    else:
        _move(route, a, b, c)
    if kind > 0.6:
        d = c + _below(route, size + 1 - c)
        _move(route, a, c, d)
    if _random(route) < 0.15:
        _move(route, 1, 1, size)


@kernel
def _ruin(land: Landscape, route: Itinerary, seed: int, strings: int) -> None:
    """Remove strings of stops near the seed, and let some absent stops there wait with them."""
    size, absent = route.counts[SIZE], _below(route, 12)
    longest = 1 + _below(route, LONGEST_STRING)
    for rank in range(-1, land.near.shape[1]):
        stop = land.near[seed, rank] if rank >= 0 else seed
        serving = route.served[land.given.group[stop]]
        if serving < 0 and absent >= 0:
            route.waiting[route.counts[WAITING]], absent = stop, absent - 1
            route.counts[WAITING] += 1
        elif serving >= 0 and strings and route.order[route.place[serving]] >= 0:
            length, strings = 1 + _below(route, min(longest, size)), strings - 1
            first = route.place[serving] - _below(route, length) + size
            for at in range(first, first + length):
                _remove(route, at % size)
            if (first + length - 1) // size > (first - 1) // size and land.first_member[1] > 1:
                route.order[0] = land.members[_below(route, land.first_member[1])]


@kernel
def _line_up(land: Landscape, route: Itinerary, seed: int) -> None:
    """Sort the waiting stops by one of several rules."""
    given, waiting, keys, rule = land.given, route.waiting, route.keys, _random(route)
    for count in range(route.counts[WAITING]):
        stop, key, at = waiting[count], _random(route), count
        group = given.group[stop]
        if rule < 0.15:
            key = -land.weight[seed, stop]
        elif rule < 0.3:
            key = land.weight[seed, stop]
        elif rule < 0.4:
            key += land.first_kin[2 * stop] - land.first_kin[2 * stop + 1]
        elif rule < 0.7 and land.chooses:
            key = (1 + key) * (given.fee[group] + given.load_fee[group])
        while at and keys[at - 1] > key:
            waiting[at], keys[at], at = waiting[at - 1], keys[at - 1], at - 1
        waiting[at], keys[at] = stop, key
    route.counts[STEPS] += 100 + 15 * route.counts[WAITING]


@kernel
def _keep(land: Landscape, route: Itinerary) -> int:
    """Note the order as the one to go back to, and as the best if it is. Its faults, as bits."""
    given, order, size, cost = land.given, route.order, route.counts[SIZE], 0.0
    broken = route.faults[BROKEN] > 0
    for at in range(size):
        stop, after = order[at], order[at + 1]
        cost += given.cost[stop, after]
        for side in range(2):
            partner = given.partners[stop, side]
            broken |= partner >= 0 and partner != after and partner != order[(at + size - 1) % size]
    for group in range(len(given.fee) if size < len(given.fee) else 0):
        cost += given.fee[group] if route.served[group] < 0 else 0.0
    faults = (
        (route.faults[LATE] > 0) + 2 * (route.faults[OVERLOAD] > 0) + 4 * (broken or cost == np.inf)
    )
    if not faults and cost < route.totals[1]:
        route.totals[1], route.counts[BEST_SIZE] = cost, size
        for at in range(size):
            route.best[at] = order[at]
    route.counts[STEPS] += 2 * size
    return faults


@kernel
def anneal_route(land: Landscape, route: Itinerary, heat: float, until: int) -> int:
    """Ruin, recreate and improve, until the count of steps reaches `until`. How many times."""
    order, counts, stops, rounds = route.order, route.counts, len(route.place), 0
    value, faults, size, accepted = _survey(land, route), _keep(land, route), 0, True
    while True:
        if accepted:
            size = counts[SIZE]
            for at in range(size + 1):
                route.kept[at] = order[at]
        counts[SIZE], counts[WAITING], order[size] = size, 0, route.kept[0]
        for stop in range(stops):
            route.place[stop] = route.served[stop] = route.settled[stop] = -1
        for at in range(size):
            stop = order[at] = route.kept[at]
            route.place[stop], route.served[land.given.group[stop]] = at, stop
            route.settled[stop] = route.kept[at + 1]
        counts[STEPS] += 2 * size + stops // 2
        if rounds and counts[STEPS] >= until:
            return rounds
        seed, kind = _below(route, stops), _random(route)
        if kind < KICK:
            _kick(land, route, seed)
            evict(land, route, _random(route) < 0.5)
        else:
            _ruin(land, route, seed, 1 + _below(route, 3))
            if size < len(land.given.fee) and _random(route) < 0.7:
                _ruin(land, route, _below(route, stops), _below(route, 2))
            _survey(land, route)
        accepted, rounds = False, rounds + 1
        if kind >= KICK or counts[WAITING] <= MOST_REMOVED:
            _line_up(land, route, seed)
            forced = _below(route, counts[WAITING] + 1) if _random(route) < FORCE else 0
            recreate(land, route, counts[WAITING], forced)
            limit = counts[STEPS] + 3000 * stops
            descend_route(land, route, limit)
            if len(land.given.fee) < stops:
                _choose_members(land, route)
                descend_route(land, route, limit)
            while land.chooses and counts[STEPS] < limit and _drop(land, route):
                pass
            if land.chooses:
                descend_route(land, route, limit)
            tried, its_faults = _survey(land, route), _keep(land, route)
            accepted = tried < value - heat * np.log(_random(route))
            if accepted:
                value, faults = tried, its_faults
        for fault in range(3):
            route.faulty[fault] += faults >> fault & 1
