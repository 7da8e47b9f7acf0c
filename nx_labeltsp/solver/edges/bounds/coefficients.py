"""What each edge counts in each cut, as `cuts` defines it. All else asks this module."""

from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import Flags, Floats, IntRows, Ints
from nx_labeltsp.solver.edges.cuts import STAR, Cuts
from nx_labeltsp.solver.native.kernels import kernel

from .flows import adjacency


class Edges(NamedTuple):
    """Some edges by their ends: node a meets `edge[start[a]:start[a + 1]]`. And working space."""

    start: Ints
    other: Ints
    edge: Ints
    inside: Flags
    tally: Ints
    """For each edge: 1 if it crosses a cut's first set, and 2 for each further set.

    In a star cut, whatever gives the number of sets that it crosses as its count.
    """
    touched: Ints

    @classmethod
    def of(cls, nodes: int, u: Ints, v: Ints) -> "Edges":
        start, other, _, edge = adjacency(nodes, u, v)
        room = np.zeros(nodes, bool), np.zeros(len(u), np.int64), np.empty(len(u), np.int64)
        return cls(start, other, edge, *room)

    def rows(self, cuts: Cuts) -> "Rows":
        most = (self.start[1:] - self.start[:-1])[cuts.members].sum()
        start, entries = np.zeros(len(cuts) + 1, np.int64), np.empty((3, most), np.int64)
        list_tallies(self, _Flat.of(cuts), start, entries, counts := np.empty(most))
        cut, edge, tally = entries[:, : start[-1]]
        return Rows(start, cut, edge, tally, counts[: start[-1]])

    def charges(self, cuts: Cuts, prices: Floats) -> Floats:
        """For each edge, what it counts in each cut times that cut's price."""
        total = np.zeros(len(self.tally))
        add_charges(self, _Flat.of(cuts), prices, total)
        return total


class _Flat(NamedTuple):
    """Cuts, as a kernel takes them."""

    members: Ints
    first_member: Ints
    first_set: Ints
    kinds: Ints

    @classmethod
    def of(cls, cuts: Cuts) -> "_Flat":
        return cls(cuts.members, cuts.first_member, cuts.first_set, cuts.kinds)


class Rows(NamedTuple):
    """Entries `start[i]` to `start[i + 1]` are the edges that count in cut i."""

    start: Ints
    cut: Ints
    edge: Ints
    tally: Ints
    counts: Floats

    @property
    def rounded_up(self) -> Flags:
        """The edge counts a whole unit more than half of the further sets that it crosses."""
        return 2 * self.counts - (self.tally >> 1) == 2

    def totals(self, x: Floats) -> Floats:
        return np.bincount(self.cut, self.counts * x[self.edge], len(self.start) - 1).astype(float)


@kernel
def _count(tally: int) -> int:
    half = (tally + 2) >> 2
    return half + ((half ^ tally) & 1)


@kernel
def _tally(edges: Edges, cuts: _Flat, cut: int) -> int:
    """Tally the crossings of one cut's sets. Returns how many edges that touched."""
    inside, tally, count = edges.inside, edges.tally, 0
    first, star = cuts.first_set[cut], cuts.kinds[cut] == STAR
    for number in range(first, cuts.first_set[cut + 1]):
        nodes = cuts.members[cuts.first_member[number] : cuts.first_member[number + 1]]
        for node in nodes:
            inside[node] = True
        for node in nodes:
            for arc in range(edges.start[node], edges.start[node + 1]):
                if not inside[edges.other[arc]]:
                    edge = edges.edge[arc]
                    if not tally[edge]:
                        edges.touched[count] = edge
                        count += 1
                    if star:
                        tally[edge] = (tally[edge] + 4) ^ 1
                    else:
                        tally[edge] += 1 if number == first else 2
        for node in nodes:
            inside[node] = False
    return count


@kernel
def list_tallies(edges: Edges, cuts: _Flat, start: Ints, entries: IntRows, counts: Floats) -> None:
    end = 0
    for cut in range(len(cuts.kinds)):
        for place in range(_tally(edges, cuts, cut)):
            edge = edges.touched[place]
            entries[0, end], entries[1, end], entries[2, end] = cut, edge, edges.tally[edge]
            counts[end], edges.tally[edge] = _count(edges.tally[edge]), 0
            end += 1
        start[cut + 1] = end


@kernel
def add_charges(edges: Edges, cuts: _Flat, prices: Floats, total: Floats) -> None:
    for cut in range(len(prices)):
        for place in range(_tally(edges, cuts, cut)):
            edge = edges.touched[place]
            total[edge] += prices[cut] * _count(edges.tally[edge])
            edges.tally[edge] = 0
