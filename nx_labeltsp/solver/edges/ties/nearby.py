"""Optimal orders near a known one, found by chance. They are quick to come, but are not all."""

import random

import numpy as np

from nx_labeltsp.solver.array_types import Order
from nx_labeltsp.solver.instance import Best, Instance

NEIGHBOURS = 8
"""For each stop, the cheapest steps from it that a move may take."""

SHORT = 8
"""Moves in a short try. Weights keep ties close by; without them a long try does better. Each
kind gets half the moves."""

CROSSINGS = 8
"""Places tried for a step from one ring to another."""


class Nearby:
    """Drop a step of an optimal order, and move the path's loose end about, as Pósa did.

    The path is never let cost more than the cycle. Wherever it closes at no loss, that is a tie.
    """

    def __init__(self, instance: Instance, best: Best, chance: random.Random) -> None:
        assert best.order is not None
        self._instance, self._chance, self._known = instance, chance, [best.order]
        self._rounding = best.tolerance * 1e-4
        self._most = best.cost + self._rounding
        self._parted = -1
        """The stop that the loose end has just left. Joining it again would undo that move."""
        self._near: dict[int, list[tuple[int, float]]] = {}

    def _pick(self, stop: int, gain: float, *banned: int) -> int | None:
        """A next stop that this gain can pay for."""
        if stop not in self._near:
            row = self._instance.cost[stop]
            cheapest = np.lexsort((np.roll(np.arange(len(row)), stop), row))[:NEIGHBOURS]
            self._near[stop] = list(zip(cheapest.tolist(), row[cheapest].tolist(), strict=True))
        most = gain + self._rounding
        open_ = [other for other, cost in self._near[stop] if cost <= most and other not in banned]
        return self._chance.choice(open_) if open_ else None

    def _move(self, path: Order, gain: float) -> float | None:
        """Join the end to a stop on the path, and part that from a neighbour. Returns the gain."""
        cost, symmetric = self._instance.cost.item, self._instance.symmetric
        banned = (path[-2], self._parted) if symmetric else path[:1]
        if (stop := self._pick(path[-1], gain, *banned)) is None:
            return None
        i, gain = path.index(stop), gain - cost(path[-1], stop)
        if symmetric:
            path[i + 1 :], self._parted = path[:i:-1], stop
            return gain + cost(stop, path[-1])
        # The tail has become a ring, which the stop before it enters somewhere else.
        gain += cost(path[i - 1], stop)
        entry = self._pick(path[i - 1], gain, stop)
        if entry is None or (j := path.index(entry)) < i:
            return self._rejoin(path, i, gain - cost(path[i - 1], path[0]))
        path[i:] = path[j:] + path[i:j]
        return gain - cost(path[i - 1], entry) + cost(path[-1], entry)

    def _rejoin(self, path: Order, i: int, gain: float) -> float | None:
        """Close the first i stops into a ring as well, and cross from one to the other anywhere."""
        cost, ring = self._instance.cost.item, set(path[i:])
        for _ in range(CROSSINGS if i > 1 and gain >= -self._rounding else 0):
            k = self._chance.randrange(i)
            stop = path[(k - 1) % i]
            freed = gain + cost(stop, path[k])
            if (entry := self._pick(stop, freed, path[k])) is not None and entry in ring:
                j = path.index(entry)
                path[:] = path[k:i] + path[:k] + path[j:] + path[i:j]
                return freed - cost(stop, entry) + cost(path[-1], entry)
        return None

    def another(self) -> tuple[Order | None, int]:
        """An optimal order, if one turns up in this try; and the moves that it took."""
        order, cost = self._chance.choice(self._known), self._instance.cost.item
        start = self._chance.randrange(len(order))
        path = order[start:] + order[:start]
        before, moves, self._parted = path.copy(), 0, path[0]
        most = len(path) if self._chance.random() * len(path) < SHORT else SHORT
        gain: float | None = cost(path[-1], path[0])
        while gain is not None and (moves := moves + 1) <= most:
            gain = self._move(path, gain)
            if gain is None or cost(path[-1], path[0]) > gain + self._rounding:
                continue
            if path != before and path[:0:-1] != before[1:]:
                found = path[path.index(0) :] + path[: path.index(0)]
                if self._instance.best(found).cost <= self._most:
                    self._known.append(found)
                    return found, moves
        return None, moves
