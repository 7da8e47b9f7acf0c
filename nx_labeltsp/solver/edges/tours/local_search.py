"""Upper bounds: Lin-Kernighan chains of 3-opt moves on neighbour lists, with kicks.

Every change is a few reversals of a stretch of the tour, written in a journal so that it can be
undone. A directed tour takes only the move that swaps two stretches and reverses neither.
"""

from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import Flags, FloatRows, IntRows, Ints, Order
from nx_labeltsp.solver.instance import Instance
from nx_labeltsp.solver.native.kernels import kernel
from nx_labeltsp.solver.runtime.limits import Clock

CHAIN = 3
"""Moves in a chain that has not yet gained. Longer chains cost more than they find."""

KICK_WALK = 12
"""Steps along neighbour lists between a kick's cuts: local, yet able to leave a cluster."""

KICKS_PER_CHECK = 200

# The three kinds of move, which remove edges (t1, t2), (t3, t4) and (t5, t6).
REVERSE_TWICE, SWAP, REVERSE_BOTH = range(3)
# The entries of `_Ring.state`.
WRITTEN, HEADING, WAITING = range(3)


class _Ring(NamedTuple):
    """A tour: `stops[place[v]] == v`, read in the direction `state[HEADING]`."""

    stops: Ints
    place: Ints
    journal: IntRows
    state: Ints
    stack: Ints
    """The first `state[WAITING]` stops have a changed edge and wait to be looked at."""
    stacked: Flags
    ends: Ints
    """Room for the ends of the edges that a chain or a kick removes."""


@kernel
def _flip(stops: Ints, place: Ints, low: int, length: int) -> None:
    size = len(stops)
    high = (low + length - 1) % size
    for _ in range(length // 2):
        a, b = stops[low], stops[high]
        stops[low], stops[high], place[b], place[a] = b, a, low, high
        low = low + 1 if low + 1 < size else 0
        high = high - 1 if high else size - 1


@kernel
def _reverse(ring: _Ring, before: int, first: int, last: int) -> None:
    """Reverse the stretch from `first`, which follows `before`, to `last`; or else the rest."""
    stops, place, state = ring.stops, ring.place, ring.state
    size = len(stops)
    if stops[place[first] - 1] != before:
        first, last = last, first
    low, length, turn = place[first], (place[last] - place[first]) % size + 1, 1
    if 2 * length > size:
        low, length, turn = (low + length) % size, size - length, -1
    _flip(stops, place, low, length)
    entry = ring.journal[state[WRITTEN] % len(ring.journal)]
    entry[0], entry[1], entry[2] = low, length, turn
    state[WRITTEN] += 1
    state[HEADING] *= turn


@kernel
def _undo(ring: _Ring, written: int) -> None:
    while ring.state[WRITTEN] > written:
        ring.state[WRITTEN] -= 1
        entry = ring.journal[ring.state[WRITTEN] % len(ring.journal)]
        _flip(ring.stops, ring.place, entry[0], entry[1])
        ring.state[HEADING] *= entry[2]


@kernel
def _wake(ring: _Ring, stops: Ints) -> None:
    for stop in stops:
        if not ring.stacked[stop]:
            ring.stacked[stop] = True
            ring.stack[ring.state[WAITING]] = stop
            ring.state[WAITING] += 1


@kernel
def _choose(
    ring: _Ring, cost: FloatRows, near: IntRows, symmetric: bool, gain: float, t: Ints
) -> tuple[int, float]:
    """The first move from edge (t[0], t[1]) that gains, else the most promising; -1 for none.

    Fills in t[2:6]. `gain`, given and returned, leaves out the edge that closes the tour.
    """
    stops, place = ring.stops, ring.place
    size, t1, t2 = len(stops), t[0], t[1]
    ahead = 1 if stops[place[t2] - 1] == t1 else -1
    after, before = (1 - size, -1) if ahead == 1 else (-1, 1 - size)  # negative indices wrap
    best_kind, best_gain = -1, 0.0
    for i in range(near.shape[1]):
        t3 = near[t2, i]
        gain3 = gain - cost[t3, t2]
        if gain3 <= 0 or t3 == t1 or t3 == stops[place[t2] + after]:
            continue
        reach = (place[t3] - place[t2]) * ahead % size
        for backward in range(2 if symmetric else 1):
            t4 = stops[place[t3] + (before if backward else after)]
            gain4 = gain3 + cost[t3, t4]
            if backward and gain4 > cost[t1, t4]:
                t[2], t[3], t[4], t[5] = t3, t4, t3, t4
                return REVERSE_TWICE, gain4
            for j in range(near.shape[1]):
                t5 = near[t4, j]
                gain5 = gain4 - cost[t5, t4]
                if gain5 <= 0 or t5 == t3:
                    continue
                inside = (place[t5] - place[t2]) * ahead
                inside = (inside + size if inside < 0 else inside) < reach
                for kind in range(SWAP - backward, 1 if backward else 3 if symmetric else 2):
                    if t5 == (t1 if backward else t2 if kind == REVERSE_BOTH else -1):
                        continue
                    onward = inside if backward else kind == SWAP
                    t6 = stops[place[t5] + (after if onward else before)]
                    gain6 = gain5 + cost[t5, t6]
                    if t6 in (t1, t4) or not (backward or inside):
                        continue
                    closes = gain6 > cost[t1, t6]
                    if closes or gain6 > best_gain:
                        t[2], t[3], t[4], t[5] = t3, t4, t5, t6
                        best_kind, best_gain = kind, gain6
                        if closes:
                            return kind, gain6
    return best_kind, best_gain


@kernel
def _make(ring: _Ring, kind: int, t: Ints) -> None:
    t1, t2, t3, t4, t5, t6 = t[0], t[1], t[2], t[3], t[4], t[5]
    if kind == REVERSE_TWICE:
        _reverse(ring, t1, t2, t4)
        _reverse(ring, t1, t4, t6)
    elif kind == SWAP:
        _reverse(ring, t1, t2, t3)
        _reverse(ring, t1, t3, t6)
        _reverse(ring, t3, t5, t2)
    else:
        _reverse(ring, t1, t2, t6)
        _reverse(ring, t2, t5, t3)


@kernel
def descend(ring: _Ring, cost: FloatRows, near: IntRows, symmetric: bool, grain: float) -> float:
    """Improve from each waiting stop until none waits or the journal is full; the gain."""
    stops, state = ring.stops, ring.state
    t, total = ring.ends, 0.0
    while state[WAITING] and state[WRITTEN] + 3 * CHAIN < len(ring.journal):
        state[WAITING] -= 1
        t1 = ring.stack[state[WAITING]]
        ring.stacked[t1] = False
        for side in range(2 if symmetric else 1):
            t2 = stops[(ring.place[t1] + state[HEADING] * (1 - 2 * side)) % len(stops)]
            gain, written = cost[t1, t2], state[WRITTEN]
            for link in range(CHAIN):
                move = t[6 * link : 6 * link + 6]
                move[0], move[1] = t1, t2
                kind, gain = _choose(ring, cost, near, symmetric, gain, move)
                if kind < 0:
                    break
                t2 = move[5]
                gains = gain - cost[t1, t2] > grain * gain
                if gains or link + 1 < CHAIN:
                    _make(ring, kind, move)
                if gains:
                    total += gain - cost[t1, t2]
                    written = state[WRITTEN]
                    _wake(ring, t[: 6 * link + 6])
                    break
            _undo(ring, written)
    return total


@kernel
def _kick(ring: _Ring, cost: FloatRows, near: IntRows, dice: Ints) -> float:
    """A double bridge, which no 3-opt move undoes: stretches A B C become C B A. The gain."""
    stops, size, heading = ring.stops, len(ring.stops), ring.state[HEADING]
    stop = dice[0] % size
    origin = ring.place[stop]
    a, b, c = size, size, size  # the other three cuts, as rising distances from the first
    for step in range(1, len(dice)):
        stop = near[stop, dice[step] % near.shape[1]]
        cut = (ring.place[stop] - origin) * heading % size
        if step % KICK_WALK == 0 and c == size and cut and cut != a and cut != b:
            a, b, c = min(a, cut), max(a, min(b, cut)), max(b, cut)
    if c == size:
        return 0.0
    t = ring.ends[:8]
    for i in range(4):
        cut = c if i == 3 else b if i == 2 else a * i
        t[2 * i] = stops[(origin + cut * heading) % size]
        t[2 * i + 1] = stops[(origin + (cut + 1) * heading) % size]
    _reverse(ring, t[0], t[1], t[6])
    _reverse(ring, t[0], t[6], t[5])
    _reverse(ring, t[6], t[4], t[3])
    _reverse(ring, t[4], t[2], t[1])
    _wake(ring, t)
    removed = cost[t[0], t[1]] + cost[t[2], t[3]] + cost[t[4], t[5]] + cost[t[6], t[7]]
    return removed - cost[t[0], t[5]] - cost[t[6], t[3]] - cost[t[4], t[1]] - cost[t[2], t[7]]


@kernel
def kick_and_descend(
    ring: _Ring, cost: FloatRows, near: IntRows, symmetric: bool, grain: float, dice: IntRows
) -> None:
    """Kick and descend once for each row of `dice`, keeping what is no worse."""
    for kick in range(len(dice)):
        ring.state[WRITTEN] = 0
        gain = _kick(ring, cost, near, dice[kick])
        if gain + descend(ring, cost, near, symmetric, grain) < 0:
            _undo(ring, 0)


class LocalSearch:
    """Improves orders of one instance. The same calls give the same orders."""

    def __init__(self, instance: Instance) -> None:
        self.symmetric = instance.symmetric
        self._grain = 0.0 if instance.integral else 1e-9  # smaller gains may be rounding
        self._random = np.random.default_rng(0)
        self.cost = cost = instance.cost
        if np.isinf(cost).sum() > instance.stops:
            self.cost = np.where(np.isinf(cost), 2 * instance.no_best().tie or 1.0, cost)
            self._grain = 1e-14

    def improve(self, order: Order, near: IntRows, kicks: int, clock: Clock) -> Order:
        """Descend, then kick, and stop early when the clock runs out.

        `near[v]` lists stops that are good to come from on the way to v.
        """
        size = len(order)
        stops = np.array(order)
        journal = np.zeros((2000, 3), np.int64)
        room = stops.copy(), np.ones(size, bool), np.zeros(6 * CHAIN, np.int64)
        ring = _Ring(stops, stops.argsort(), journal, np.array([0, 1, size]), *room)
        setting = (ring, self.cost, near, self.symmetric, self._grain)
        for _ in range(size):
            ring.state[WRITTEN] = 0
            descend(*setting)
            if not ring.state[WAITING] or not clock.running(grace=0.5):
                break
        while kicks > 0 and clock.running():
            dice = self._random.integers(2**31, size=(min(kicks, KICKS_PER_CHECK), 6 * KICK_WALK))
            kick_and_descend(*setting, dice)
            kicks -= len(dice)
        return stops[(ring.place[0] + np.arange(size) * ring.state[HEADING]) % size].tolist()
