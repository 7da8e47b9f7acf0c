"""Steer path labels through a region by its duals."""

import math

import numpy as np

from nx_labeltsp.solver.array_types import Flags
from nx_labeltsp.solver.edges.bounds.pricing import Prices
from nx_labeltsp.solver.edges.regions import IN, OUT, Region
from nx_labeltsp.solver.instance import Best


class DualGuide:
    """Charges a step the penalties that it makes certain, and refuses one that strands a stop.

    They are its reduced cost; that of each favoured edge at the stop it leaves, which can no
    longer be taken; and twice the price of each subtour cut that it leaves unfinished.
    """

    def __init__(self, region: Region, prices: Prices, best: Best) -> None:
        stops, self._symmetric = region.shape.stops, region.shape.symmetric
        self.slack = prices.slack(best)
        self._everything = (1 << stops) - 1
        self._steps: list[dict[int, tuple[float, float]]] = [{} for _ in range(stops)]
        self._after, self._before = [0] * stops, [0] * stops
        heads = region.v - region.shape.entry
        reduced = np.where(region.fixed == IN, -math.inf, prices.reduced)
        usable = (region.fixed != OUT) & (reduced <= self.slack) & (heads != region.u)
        columns = (column[usable].tolist() for column in (region.u, heads, region.cost, reduced))
        for u, v, cost, penalty in zip(*columns, strict=True):
            for i, j in ((u, v), (v, u)) if self._symmetric else ((u, v),):
                self._steps[i][j] = cost, penalty
                self._after[i] |= 1 << j
                self._before[j] |= 1 << i
        self._favoured = [
            [(stop, -penalty) for stop, (_, penalty) in steps.items() if penalty < 0]
            for steps in self._steps
        ]

        self._sets: list[list[tuple[int, float]]] = [[] for _ in range(stops)]
        priced = (region.duals.cuts > 0) & (region.cuts.sizes == 1)
        for row, cut_price in zip(
            region.cuts.take(priced).flags(region.shape.nodes),
            region.duals.cuts[priced],
            strict=True,
        ):
            inside = row[:stops] ^ row[0]
            if (row[:stops] == row[-stops:]).all():  # it splits no stop of a directed region
                entry = _mask(inside), 2 * float(cut_price)
                for stop in inside.nonzero()[0]:
                    self._sets[stop].append(entry)

    def moves(self, visited: int, end: int) -> list[tuple[int, float, float]]:
        steps, left = self._steps[end], self._everything ^ visited
        if not left:
            onward = [0] if 0 in steps else []
        elif not self._before[0] & left:
            onward = []
        else:
            onward = [stop for stop in steps if left >> stop & 1]
            needy = [stop for stop in onward if self._needs_this_step(stop, left)]
            onward = [] if len(needy) > 1 else needy or onward
        forgone = self._forgone(visited, end)
        unfinished = [(stops, price) for stops, price in self._sets[end] if stops & left]
        moves = []
        for stop in onward:
            cost, reduced = steps[stop]
            penalty = reduced if reduced > 0 else 0.0
            for other, gain in forgone:
                if other != stop:
                    penalty += gain
            for stops, price in unfinished:
                if not stops >> stop & 1:
                    penalty += price
            moves.append((stop, cost, penalty))
        return moves

    def _needs_this_step(self, stop: int, left: int) -> bool:
        if self._symmetric:
            return (self._after[stop] & (left | 1)).bit_count() < 2
        return not self._before[stop] & left

    def _forgone(self, visited: int, end: int) -> list[tuple[int, float]]:
        """The favoured edges at `end` that only the next step can still take."""
        settled = 0
        if self._symmetric:
            # Edges to visited stops were charged there, but for home, which has a second chance.
            settled = -1 if end == 0 else visited if visited.bit_count() == 2 else visited ^ 1
        return [(stop, gain) for stop, gain in self._favoured[end] if not settled >> stop & 1]


def _mask(flags: Flags) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")
