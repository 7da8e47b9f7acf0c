"""Cuts on stops and edges, and their separation. They hold for every order of three stops or more.

Write x(S) for the edges within a set S, and y(S) for its stops that are served.

- A *fan*: x(G + v) <= y(v), since a stop has at most one neighbour in a group G.
- A *generalised subtour cut*: x(S) <= y(S) - y(G in S) - y(H outside S) + 1, since S is entered if
  a group G is served inside it and a group H outside.
- A *blossom*: x(S) + x(T) <= y(S) + (t - 1) / 2, for whole groups S and an odd number t of links T
  between two groups across its border, since a cycle crosses that an even number of times.
- A *parity cut* of `cuts`, less 2 (1 - y(w)) for each set after the handle. Its *witness* w is a
  stop across that set's border from one that must be served. If k sets are not crossed, a cycle
  still counts an even number of at least t - k, and so at least t + 1 - 2 k.
"""

from typing import NamedTuple, Self

import numpy as np

from nx_labeltsp.solver.array_types import FlagRows, Flags, FloatRows, Floats, IntRows, Ints
from nx_labeltsp.solver.edges.bounds.flows import Network, _augment, _Flow, _search, light_cuts
from nx_labeltsp.solver.edges.bounds.separation import parity_cuts
from nx_labeltsp.solver.edges.bounds.support import NEARLY, Support
from nx_labeltsp.solver.edges.cuts import Cuts
from nx_labeltsp.solver.native.kernels import kernel

NESTED = 2
"""No cut is sought for a group whose stops lie in this many of the round's cuts already."""

VIOLATED = 5e-3
"""A smaller violation moves the bound by too little to be worth a row."""


WITHIN, BY_BORDER, PARITY = range(3)
"""What an edge counts in a row: the sets that it lies within; or the same, but minus half if it
crosses the first, and nothing within that; or minus its count in a parity cut of `cuts`."""

MOST_SETS = 63


class Inequalities(NamedTuple):
    """Row i: what the edges count, plus `on_stops[i] @ y`, is at most `most[i]`."""

    marks: IntRows
    """For each row and stop, a bit for each of the row's sets that holds the stop."""
    on_stops: FloatRows
    most: Floats
    kinds: Ints

    @classmethod
    def of(cls, marks: np.ndarray, on_stops: FloatRows, most: Floats, kind: int = WITHIN) -> Self:
        return cls(marks.astype(np.int64, "C"), on_stops, most, np.full(len(most), kind, np.int64))

    @classmethod
    def excluding(cls, served: FlagRows) -> Self:
        """No-good cuts: any set of stops but these."""
        return cls.of(np.zeros_like(served), 2.0 * served - 1, served.sum(axis=1) - 1.0)

    @classmethod
    def joined(cls, *parts: "Inequalities") -> Self:
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def take(self, chosen: Flags) -> "Inequalities":
        marks, on_stops, most, kinds = self
        return Inequalities(marks[chosen], on_stops[chosen], most[chosen], kinds[chosen])

    def on_edges(self, u: Ints, v: Ints) -> FloatRows:
        matrix = np.zeros((len(self.most), len(u)))
        count_edges(self, u, v, matrix)
        return matrix


@kernel
def _count(kind: int, a: int, b: int) -> float:
    """What an edge counts whose ends have these marks."""
    handle, sets = (a ^ b) & 1, 0
    others = (a ^ b if kind == PARITY else a & b) >> 1
    while others:
        others, sets = others & (others - 1), sets + 1
    if kind == PARITY:
        half = (sets + 1) >> 1
        return -float(half + ((half ^ handle) & 1))
    return sets + (-0.5 * handle if kind == BY_BORDER else 1.0 * (a & b & 1))


@kernel
def make_sparse(cuts: Inequalities, u: Ints, v: Ints) -> None:
    """Write x(S) as y(S) less half the border, where that takes fewer entries on these edges."""
    for row in range(len(cuts.most)):
        marks, saved = cuts.marks[row], 0
        for edge in range(len(u)):
            a, b = marks[u[edge]] & 1, marks[v[edge]] & 1
            saved += (a & b) - (a ^ b)
        for stop in range(len(marks)):
            saved += (marks[stop] & 1) * (1 if cuts.on_stops[row, stop] else -1)
        if saved > 0 and cuts.kinds[row] == WITHIN:
            cuts.kinds[row] = BY_BORDER
            for stop in range(len(marks)):
                cuts.on_stops[row, stop] += marks[stop] & 1


@kernel
def count_edges(cuts: Inequalities, u: Ints, v: Ints, matrix: FloatRows) -> None:
    for row in range(len(cuts.most)):
        marks, kind = cuts.marks[row], cuts.kinds[row]
        for edge in range(len(u)):
            if marks[u[edge]] | marks[v[edge]]:
                matrix[row, edge] = _count(kind, marks[u[edge]], marks[v[edge]])


@kernel
def charge_cuts(
    cuts: Inequalities, duals: Floats, start: Ints, v: Ints, charges: Floats, ends: Floats
) -> None:
    """Add to the stops' charges, and then the edges'. Stop a has the edges from `start[a]` on.

    `ends` gets what an edge is charged besides for each end, as if the other were in no set.
    """
    for row in range(len(duals)):
        marks, kind, dual = cuts.marks[row], cuts.kinds[row], duals[row]
        for stop in range(len(ends) if dual else 0):
            charges[stop] += dual * cuts.on_stops[row, stop]
            alone = _count(kind, marks[stop], 0)
            ends[stop] += dual * alone
            for edge in range(start[stop], start[stop + 1] if marks[stop] else 0):
                other = marks[v[edge]]
                if other:
                    more = _count(kind, marks[stop], other) - alone - _count(kind, other, 0)
                    charges[len(ends) + edge] += dual * more


def fans(support: Support, y: Floats, group: Ints) -> Inequalities:
    stops, u, v, x = support
    keys = np.append(u * stops + group[v], v * stops + group[u])
    keys, key = np.unique(keys, return_inverse=True)
    stop, other = np.divmod(keys, stops)
    broken = np.bincount(key, np.append(x, x), len(keys)) > y[stop] + VIOLATED
    alone = stop[broken, None] == np.arange(stops)
    sets = alone | (other[broken, None] == group)
    return Inequalities.of(sets, -1.0 * alone, np.zeros(len(sets)))


@kernel
def _attach(net: Network, y: Floats, hub: int, share: float) -> None:
    for arc in range(net.start[hub], net.start[hub + 1]):
        net.capacity[arc] = net.capacity[net.opposite[arc]] = share * y[net.head[arc]]


@kernel
def _cut_off(net: Network, flow: _Flow, source: int, sink: int, below: float, side: Flags) -> bool:
    """Whether a cut is lighter than `below`. Then `side` gets the stops on the source's side."""
    flow.reset_for[:] = -1
    total, more = 0.0, True
    while more and total < below:
        queued, more = _search(net, flow, source, sink)
        if more:
            total += _augment(net, flow, source, flow.queue[queued - 1])
        for node in flow.queue[:queued]:
            flow.via[node] = -1
            if not more and node < len(side):
                side[node] = True
    return not more


@kernel
def cut_off_groups(
    net: Network, flow: _Flow, y: Floats, turn: Ints, roots: Ints, sets: FlagRows, apart: Ints
) -> None:
    """For each group in turn, a set that parts it too cheaply from a root, which `apart` gets.

    After the stops, the network has a hub for each group, with an edge to each of its members. The
    most served come first, so that a stop which cannot be cut off is a sink for all that follow.
    """
    for place in range(len(turn)):
        group, served, covered = turn[place], 0.0, NESTED
        source = len(y) + group
        members = net.head[net.start[source] : net.start[source + 1]]
        for stop in members:
            served, count = served + y[stop], 0
            for earlier in turn[:place]:
                count += apart[earlier] >= 0 and sets[earlier, stop]
            covered = min(covered, count)
        _attach(net, y, source, 2.0)
        for number in range(len(roots) if covered < NESTED else 0):
            sink = len(y) + roots[(number + place) % len(roots)]
            if sink != source and apart[group] < 0:
                _attach(net, y, sink, 2.0)
                if _cut_off(net, flow, source, sink, 2 * (served - VIOLATED), sets[group]):
                    apart[group] = sink - len(y)
                elif len(members) == 1:
                    flow.bound_to[members[0]] = sink
                _attach(net, y, sink, 0.0)
        _attach(net, y, source, 0.0)


def subtours(support: Support, y: Floats, group: Ints, roots: Ints, like: Ints) -> Inequalities:
    """`roots` are groups that must be served. A stop takes the side of the one it is `like`."""
    stops, u, v, x = support
    served, used = np.bincount(group, y), (y > NEARLY).nonzero()[0]
    nodes, capacity = stops + len(served), np.append(x, np.zeros(len(used)))
    net = Network.of(nodes, np.append(u, used), np.append(v, stops + group[used]), capacity)
    sets, apart = np.zeros((len(served), stops), bool), np.full(len(served), -1)
    flow = _Flow(net.capacity.copy(), *np.full((4, nodes), -1))
    scattered = np.arange(len(served)) * 0.618034 % 1  # keeps the flows short
    turn = np.argsort(scattered * NEARLY - served, kind="stable")
    cut_off_groups(net, flow, y, turn, roots, sets, apart)
    found = turn[apart[turn] >= 0][::-1]
    found = np.array(list({sets[one].tobytes(): one for one in found.tolist()}.values()), int)
    inner, outer, idle = group == found[:, None], group == apart[found, None], y <= NEARLY
    sets = (sets[found].take(like, axis=1) | (inner & idle)) & ~(outer & idle)
    on_stops = 1.0 * (sets & inner) - (sets & outer)
    sets ^= 2 * sets.sum(axis=1, keepdims=True) > stops  # the degrees make either side do
    return Inequalities.of(sets, on_stops - sets, np.zeros(len(sets)))


def blossoms(support: Support, group: Ints, like: Ints) -> Inequalities:
    """By the light cuts under min(x, 1 - x), as Letchford, Reinelt and Theis (2008) do."""
    groups, u, v, x = support.grouped(group).summed()
    doubt = np.minimum(x, 1 - x)
    loose = doubt > NEARLY
    handles = light_cuts(groups, u[loose], v[loose], doubt[loose], 1 - 2 * VIOLATED)
    handles = handles[handles.sum(axis=1) > 2]
    across = handles[:, u] != handles[:, v]
    teeth = across & (x > 0.5)
    even = (teeth.sum(axis=1) % 2 == 0).nonzero()[0]
    if len(even) and len(x):
        teeth[even, np.where(across[even], doubt, -1).argmax(axis=1)] ^= True
    count = teeth.sum(axis=1)
    broken = (across * np.where(teeth, 1 - x, x)).sum(axis=1) < 1 - 2 * VIOLATED
    broken &= (count > 2) & (count < MOST_SETS) & ~(teeth & ~across).any(axis=1)
    # A stop that no edge meets, and that has no group to stay with, is free to take a side.
    free = (np.bincount(np.append(u, v), minlength=groups) == 0) & (np.bincount(group) == 1)
    stand_in = np.where(free[group], group[like], group)
    handles, count = handles[broken].take(stand_in, axis=1), count[broken]
    handles ^= 2 * handles.sum(axis=1, keepdims=True) > len(group)
    marks, (row, link) = handles.astype(np.int64), teeth[broken].nonzero()
    bit = 2 << (np.arange(len(row)) - row.searchsorted(row))[:, None]
    np.add.at(marks, row, bit * ((group == u[link, None]) | (group == v[link, None])))
    return Inequalities.of(marks, -1.0 * handles, (count - 1) / 2)


def parities(
    support: Support, y: Floats, root: int, like: Ints, random: np.random.Generator
) -> Inequalities:
    """Those of the graph in which each stop is merged with the one that it is `like`."""
    node = np.unique(like, return_inverse=True)[1]
    small = support.grouped(node).summed()
    cuts = parity_cuts(small, small, Cuts.none(), 0, random)
    cuts = cuts.take(cuts.sizes <= MOST_SETS)
    sets, row = cuts.flags(small.nodes).take(node, axis=1), np.arange(len(cuts)).repeat(cuts.sizes)
    bit = np.arange(len(row)) - cuts.first_set[row]
    marks, on_stops = np.zeros((len(cuts), len(y)), np.int64), np.zeros((len(cuts), len(y)))
    np.add.at(marks, row, sets << bit[:, None])
    witness = np.where(sets != sets[:, root, None], y, -np.inf).argmax(axis=1)
    np.add.at(on_stops, (row[bit > 0], witness[bit > 0]), 2.0)
    return Inequalities.of(marks, on_stops, cuts.sizes.astype(float) - 2, PARITY)
