"""Edge assembly crossover (Nagata and Kobayashi, INFORMS Journal on Computing 25(2), 2013).

The edges in which two parent cycles differ fall into *rounds*, whose edges come from each parent
in turn. A child is the first parent with one round's edges traded, and its loops joined again.

A cycle is a row of links: node v's neighbours are at 2v and 2v + 1. Directed stops are split in
two, as in a region, so that one code serves both kinds of graph.
"""

from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import ByteRows, Flags, FloatRows, Floats, IntRows, Ints
from nx_labeltsp.solver.native.kernels import kernel

CHILDREN = 20
"""For each pair of parents."""

# The entries of `Nursery.state`.
DICE, CHANGES = range(2)


class Terrain(NamedTuple):
    cost: FloatRows
    near: IntRows
    """For each node, the nodes that it is good to join."""
    entry: int
    uses: ByteRows
    """How many of the population take each edge."""
    entropy: Floats
    """What an edge adds to the population's variety, by its number of uses."""


class Nursery(NamedTuple):
    """Working space."""

    state: Ints
    order: Ints
    place: Ints
    own: IntRows
    """For each parent, its links that the other lacks and no round has yet."""
    seen: IntRows
    path: Ints
    rounds: Ints
    round_start: Ints
    changes: IntRows
    """(node, node, 1 for an edge added or -1 for one removed)."""
    chosen: IntRows
    """The changes of the best child."""
    breaks: Ints
    """The places in `order` after which the round removes an edge. They end the stretches."""
    loop: Ints
    """The loop that each stretch is in."""
    size: Ints
    members: Ints
    inside: Flags

    @classmethod
    def of(cls, nodes: int, seed: int) -> "Nursery":
        def room(*shape: int) -> Ints:
            return np.full(shape, -1, np.int64)

        tracing = room(2, 2 * nodes), room(2, nodes), room(2 * nodes + 1), room(2 * nodes)
        changes = room(CHILDREN + 1), room(6 * nodes, 3), room(6 * nodes, 3)
        start = np.array([seed, 0], np.int64), room(nodes), room(nodes)
        loops = room(nodes), room(nodes), room(nodes), room(nodes)
        return cls(*start, *tracing, *changes, *loops, np.zeros(nodes, bool))


@kernel
def _roll(state: Ints, sides: int) -> int:
    state[DICE] = state[DICE] * 6364136223846793005 + 1442695040888963407
    return (state[DICE] >> 33 & 0x3FFFFFFF) % sides


@kernel
def _length(cost: FloatRows, entry: int, u: int, v: int) -> float:
    if not entry:
        return cost[u, v]
    return cost[u, v - entry] if u < v else cost[v, u - entry]


@kernel
def _relink(links: Ints, u: int, v: int, sign: int) -> None:
    if sign > 0:
        links[2 * u + (links[2 * u] >= 0)] = v
        links[2 * v + (links[2 * v] >= 0)] = u
    else:
        links[2 * u + (links[2 * u] != v)] = -1
        links[2 * v + (links[2 * v] != u)] = -1


@kernel
def _change(links: Ints, changes: IntRows, state: Ints, u: int, v: int, sign: int) -> None:
    _relink(links, u, v, sign)
    row = state[CHANGES]
    changes[row, 0], changes[row, 1], changes[row, 2] = min(u, v), max(u, v), sign
    state[CHANGES] += 1


@kernel
def follow(links: Ints, order: Ints, place: Ints) -> None:
    """The nodes in the order of the cycle, from node 0 and away from its second link."""
    before, node = links[1], 0
    for step in range(len(order)):
        order[step], place[node] = node, step
        before, node = node, links[2 * node] + links[2 * node + 1] - before


@kernel
def _differ(a: Ints, b: Ints, own: Ints, starts: Ints) -> int:
    """The links of a that b lacks. Lists the nodes that have one, and returns how many."""
    count = 0
    for node in range(len(starts)):
        for link in range(2 * node, 2 * node + 2):
            own[link] = -1 if a[link] == b[link] or a[link] == b[link ^ 1] else a[link]
        starts[count] = node
        count += max(own[2 * node], own[2 * node + 1]) >= 0
    return count


@kernel
def _trace_rounds(room: Nursery, starts: int) -> int:
    """Walk at random along each parent's own edges in turn, and cut off each round that closes."""
    path, seen, count, end = room.path, room.seen, 0, 0
    room.round_start[0] = 0
    while starts and count < CHILDREN:
        pick, depth, starts = _roll(room.state, starts), 0, starts - 1
        path[0], room.members[pick] = room.members[pick], room.members[starts]
        seen[0, path[0]] = 0
        while count < CHILDREN:
            own, node = room.own[depth & 1], path[depth]
            link = 2 * node + _roll(room.state, 2)
            onward = own[link] if own[link] >= 0 else own[link ^ 1]
            if onward < 0:
                break
            _relink(own, node, onward, -1)
            depth += 1
            path[depth], first = onward, seen[depth & 1, onward]
            if first < 0:
                seen[depth & 1, onward] = depth
                continue
            for step in range(first, depth):  # so that it starts with an edge of the first parent
                room.rounds[end] = path[step + (first & 1)]
                seen[step & 1, path[step]] = first if step == first else -1
                end += 1
            count, depth = count + 1, first
            room.round_start[count] = end
        for step in range(depth + 1):
            seen[step & 1, path[step]] = -1
    return count


@kernel
def _stretch(breaks: Ints, stretches: int, place: int) -> int:
    low, high = 0, stretches
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if breaks[middle] < place else (low, middle)
    return low if low < stretches else 0


@kernel
def _unite(room: Nursery, stretches: int, u: int, v: int) -> int:
    """Make the loops of two nodes one. Returns 1 if they were two."""
    a = room.loop[_stretch(room.breaks, stretches, room.place[u])]
    b = room.loop[_stretch(room.breaks, stretches, room.place[v])]
    if a == b:
        return 0
    for stretch in range(stretches):
        room.loop[stretch] = a if room.loop[stretch] == b else room.loop[stretch]
    room.size[a], room.size[b] = room.size[a] + room.size[b], len(room.order)
    return 1


@kernel
def _trade(links: Ints, room: Nursery, trail: Ints) -> int:
    """Trade one round's edges. Returns how many loops that leaves."""
    nodes, breaks, stretches = len(room.order), room.breaks, len(trail) // 2
    for edge in range(stretches):
        u, v = trail[2 * edge], trail[2 * edge + 1]
        _change(links, room.changes, room.state, u, v, -1)
        low, high = min(room.place[u], room.place[v]), max(room.place[u], room.place[v])
        after, slot = low if high == low + 1 else high, edge
        while slot and breaks[slot - 1] > after:
            breaks[slot] = breaks[slot - 1]
            slot -= 1
        breaks[slot] = after
    for stretch in range(stretches):
        before = breaks[stretch - 1] if stretch else breaks[stretches - 1] - nodes
        room.loop[stretch], room.size[stretch] = stretch, breaks[stretch] - before
    loops = stretches
    for edge in range(stretches):
        u, v = trail[2 * edge - 1], trail[2 * edge]
        _change(links, room.changes, room.state, u, v, 1)
        loops -= _unite(room, stretches, u, v)
    return loops


@kernel
def _smallest_loop(room: Nursery, stretches: int) -> int:
    """Lists and marks its nodes, and returns how many they are."""
    smallest, count, breaks = 0, 0, room.breaks
    for stretch in range(stretches):
        smallest = stretch if room.size[stretch] < room.size[smallest] else smallest
    for stretch in range(stretches):
        if room.loop[stretch] == smallest:
            before = breaks[stretch - 1] if stretch else breaks[stretches - 1] - len(room.order)
            for place in range(before + 1, breaks[stretch] + 1):
                room.members[count] = room.order[place]
                room.inside[room.order[place]] = True
                count += 1
    return count


@kernel
def _join_a_loop(links: Ints, land: Terrain, room: Nursery, stretches: int) -> bool:
    """Join the smallest loop to a near one by the cheapest exchange of two edges, if any is."""
    cost, entry, inside, near = land.cost, land.entry, room.inside, land.near
    members = room.members[: _smallest_loop(room, stretches)]
    least, a, b, c, d = np.inf, -1, -1, -1, -1
    for u in members:
        for rank in range(near.shape[1]):
            v = near[u, rank]
            if inside[v]:
                continue
            for sides in range(1 if entry else 4):  # a split stop's second link is never changed
                s, t = links[2 * u + (sides & 1)], links[2 * v + (sides >> 1)]
                more = _length(cost, entry, u, v) + _length(cost, entry, s, t)
                more -= _length(cost, entry, u, s) + _length(cost, entry, v, t)
                if more < least:
                    least, a, b, c, d = more, u, s, v, t
    for u in members:
        inside[u] = False
    if a >= 0:
        for u, v, sign in ((a, b, -1), (c, d, -1), (a, c, 1), (b, d, 1)):
            _change(links, room.changes, room.state, u, v, sign)
        _unite(room, stretches, a, c)
    return a >= 0


@kernel
def _adopt(links: Ints, land: Terrain, changes: IntRows, count: int) -> None:
    for row in range(count):
        u, v, sign = changes[row, 0], changes[row, 1], changes[row, 2]
        _relink(links, u, v, sign)
        land.uses[u, v - land.entry] += sign


@kernel
def _weigh_and_undo(links: Ints, land: Terrain, room: Nursery) -> tuple[float, float]:
    """What the child saves in cost, and what it would cost the population in variety."""
    gain, loss, changes = 0.0, 0.0, room.changes
    for row in range(room.state[CHANGES]):
        u, v, sign = changes[row, 0], changes[row, 1] - land.entry, changes[row, 2]
        gain -= sign * land.cost[u, v]
        loss += land.entropy[land.uses[u, v]] - land.entropy[land.uses[u, v] + sign]
        land.uses[u, v] += sign
    for row in range(room.state[CHANGES] - 1, -1, -1):
        u, v, sign = changes[row, 0], changes[row, 1], changes[row, 2]
        _relink(links, u, v, -sign)
        land.uses[u, v - land.entry] -= sign
    return gain, loss


@kernel
def _mate(links: Ints, other: Ints, land: Terrain, room: Nursery, grain: float) -> float:
    """Replace `links` by the child that gains most for the variety that it loses. The gain."""
    _differ(other, links, room.own[1], room.members)
    rounds = _trace_rounds(room, _differ(links, other, room.own[0], room.members))
    follow(links, room.order, room.place)
    best_merit, best_gain, chosen = 0.0, 0.0, 0
    for number in range(rounds):
        trail = room.rounds[room.round_start[number] : room.round_start[number + 1]]
        room.state[CHANGES] = 0
        loops = _trade(links, room, trail)
        while loops > 1 and _join_a_loop(links, land, room, len(trail) // 2):
            loops -= 1
        gain, loss = _weigh_and_undo(links, land, room)
        if loops == 1 and gain > grain and gain / max(loss, 1e-9) > best_merit:
            best_merit, best_gain, chosen = gain / max(loss, 1e-9), gain, room.state[CHANGES]
            for row in range(chosen):
                for column in range(3):
                    room.chosen[row, column] = room.changes[row, column]
    _adopt(links, land, room.chosen, chosen)
    return best_gain


@kernel
def generation(
    population: IntRows, lengths: Floats, turn: Ints, land: Terrain, room: Nursery, grain: float
) -> bool:
    """Mate each cycle in turn with the next. True if any has gained."""
    gained = False
    for place in range(len(turn)):
        a, b = turn[place], turn[(place + 1) % len(turn)]
        gain = _mate(population[a], population[b], land, room, grain)
        lengths[a] -= gain
        gained |= gain > 0
    return gained
