"""What the constraints imply: more pairs, earlier deadlines, and steps that no order can take."""

from typing import NamedTuple

import numpy as np

from . import tuning
from .array_types import FlagRows, FloatRows, Floats, IntRows, Order
from .constraints import Constraints
from .native.kernels import kernel
from .runtime.limits import Clock

LENIENCE = 1 + 1e-11
"""Deductions add times up in another order than a tour does, so they allow for rounding."""


class Conflict(Exception):
    """No order is allowed. Either one stop cannot be served in time, or each of several would
    have to come before the next, and the last before the first."""

    def __init__(self, stops: list[int]) -> None:
        self.stops = stops


class Deduced(NamedTuple):
    given: Constraints
    """Less the pairs that follow from the rest."""
    before: FlagRows
    """`before[a, b]`: a comes before b in every allowed order. Home is in no such pair."""
    usable: FlagRows
    shortest: FloatRows
    """No way from one stop to another takes less time, even where a detour is quicker."""
    opening: Floats
    """No service begins sooner, but for rounding. Home's is the departure."""
    deadline: Floats
    """The latest start of service that leaves time for what must follow."""

    def by_deadline(self, guess: Order) -> Order:
        """An order that keeps the pairs, and may keep the windows. Free stops follow `guess`."""
        earlier = self.before.sum(axis=0)
        turn = np.lexsort((np.argsort(guess), self.given.earliest, earlier, self.deadline))
        return [0, *turn[turn > 0].tolist()]


def packed(flags: FlagRows) -> IntRows:
    """Each row as a set: stop i is bit i % 64 of word i // 64."""
    words = np.zeros((len(flags), -(-flags.shape[1] // 64) * 8), np.uint8)
    words[:, : -(-flags.shape[1] // 8)] = np.packbits(flags, axis=1, bitorder="little")
    return words.view(np.int64)


def _unpacked(sets: IntRows) -> FlagRows:
    return np.unpackbits(sets.view(np.uint8), axis=1, count=len(sets), bitorder="little").view(bool)


@kernel
def shorten(times: FloatRows) -> None:
    """Floyd and Warshall's method, on ways that do not pass home."""
    for via in range(1, len(times)):
        onward = times[via]
        for row in times:
            first = row[via]
            for stop in range(len(row)):
                through = first + onward[stop]
                row[stop] = through if through < row[stop] else row[stop]


@kernel
def pass_on(later: IntRows, via: int, into: IntRows) -> None:
    """Add the stops after `via` to the row of `into` for each stop before it."""
    for stop in range(len(later)):
        if later[stop, via >> 6] >> (via & 63) & 1:
            for word in range(later.shape[1]):
                into[stop, word] |= later[via, word]


def shortest_times(given: Constraints) -> FloatRows:
    travel = given.travel
    if np.isinf(given.latest).all():
        return np.broadcast_to(0.0, travel.shape)
    if len(travel) > tuning.MOST_FOR_SHORTEST:  # a detour takes two steps at least
        return np.minimum(travel, travel[:, 1:].min(axis=1)[:, None] + travel[1:].min(axis=0))
    shorten(shortest := travel.copy())
    return shortest


def deadlines(given: Constraints, shortest: FloatRows) -> Floats:
    """For each stop, the latest start of service that leaves time to get home."""
    deadline = given.latest * LENIENCE
    if deadline[0] < np.inf:
        deadline[1:] = np.minimum(deadline, deadline[0] - shortest[:, 0])[1:]
    return deadline


def closure(direct: FlagRows, clock: Clock) -> tuple[FlagRows, FlagRows]:
    """All the pairs that follow from these; and those of them with a third stop between."""
    later = packed(direct)
    apart = np.zeros_like(later)
    for into in (later, apart):
        for via in np.flatnonzero(direct.any(axis=0) & direct.any(axis=1)).tolist():
            clock.check(grace=0.5)
            pass_on(later, via, into)
    return _unpacked(later), _unpacked(apart)


def _circle(before: FlagRows, stop: int) -> list[int]:
    """The fewest stops that lead from this one back to it."""
    came_from, queue = np.full(len(before), -1), [stop]
    while not before[last := queue.pop(0), stop]:
        new = (before[last] & (came_from < 0)).nonzero()[0]
        came_from[new] = last
        queue += new.tolist()
    circle = [last]
    while circle[-1] != stop:
        circle.append(int(came_from[circle[-1]]))
    return circle[::-1]


def deduce(given: Constraints, clock: Clock) -> Deduced:
    """Raises `Conflict` where a few stops show that no order is allowed."""
    stops, shortest = len(given.cost), shortest_times(given)
    opening = np.maximum(given.earliest, given.earliest[0] + shortest[0])
    deadline = deadlines(given, shortest)
    opening[0] = given.earliest[0]
    if (missed := opening > deadline).any():
        raise Conflict([int(missed.argmax())])
    clock.check(grace=0.5)
    direct = opening + shortest.T > deadline[:, None]  # b first would make a late
    direct[0] = direct[:, 0] = False
    np.fill_diagonal(direct, False)
    direct[tuple(given.pairs.T)] = True
    if (mutual := direct & direct.T).any():
        raise Conflict(sorted(set(divmod(int(mutual.argmax()), stops))))
    before, apart = closure(direct, clock)
    if before.diagonal().any():
        raise Conflict(_circle(direct, int(before.diagonal().argmax())))
    if np.isfinite(deadline).any():
        for stop in before.sum(axis=1).argsort().tolist():  # each after all that follow it
            clock.check(grace=0.5)
            binding = before[stop] & np.isfinite(deadline)
            spare = deadline[binding] - shortest[stop, binding]
            deadline[stop] = spare.min(initial=deadline[stop])
    usable = np.isfinite(given.cost) & ~before.T & ~apart
    usable &= opening[:, None] + given.travel <= deadline
    usable[0] &= ~before.any(axis=0)
    usable[:, 0] &= ~before.any(axis=1)
    for stop in np.flatnonzero(given.partners[:, 1] >= 0).tolist():
        others = ~np.isin(np.arange(stops), given.partners[stop])
        usable[stop, others] = usable[others, stop] = False
    given = given._replace(pairs=given.pairs[~apart[tuple(given.pairs.T)]])
    return Deduced(given, before, usable, shortest, opening, deadline)
