"""Sets of nodes that an LP solution crosses hardly more than twice, or about three times.

The first are what parity cuts are made of, and the second what star cuts grow from and the
search branches on.
"""

from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import Flags, Floats, Ints
from nx_labeltsp.solver.edges.cuts import Cuts
from nx_labeltsp.solver.native.kernels import kernel

from .flows import Network
from .support import Support

LARGEST = 24
"""Nodes in a grown set."""

HOPELESS = 6.0
"""Crossings at which a set is grown no further."""

LEAST_DISTANCE = 0.3
"""How far from both 2 and 4 a set's crossings must be, to be about 3."""

SETS_PER_NODE = 24

LUCK = 0.02
"""The most that chance adds to a node's pull, so that each round settles ties another way."""

# The values of `_Growth.state`.
FAR, BESIDE, INSIDE = range(3)


class Sets(NamedTuple):
    """Set i is `members[start[i]:end[i]]`. Sets that were grown together share their members."""

    members: Ints
    start: Ints
    end: Ints
    crossings: Floats

    def take(self, chosen: np.ndarray) -> "Sets":
        return Sets(self.members, self.start[chosen], self.end[chosen], self.crossings[chosen])

    def joined(self, other: "Sets") -> "Sets":
        shift = len(self.members)
        other = other._replace(start=other.start + shift, end=other.end + shift)
        return Sets._make(np.append(*pair) for pair in zip(self, other, strict=True))

    def as_cuts(self) -> Cuts:
        lengths = self.end - self.start
        places = (self.end - lengths.cumsum()).repeat(lengths) + np.arange(lengths.sum())
        return Cuts.plain(self.members[places], lengths)


class _Growth(NamedTuple):
    state: Ints
    pull: Floats
    """How much of the solution joins each node to the set."""
    beside: Ints
    luck: Floats
    key: Ints
    """A set is known by the XOR of its nodes' keys."""
    known: Ints


@kernel
def _is_new(known: Ints, key: int) -> bool:
    place = key & (len(known) - 1)
    while known[place] and known[place] != key:
        place = (place + 1) & (len(known) - 1)
    new, known[place] = not known[place], key
    return new


@kernel
def _absorb(net: Network, room: _Growth, node: int, beside: int) -> int:
    room.state[node] = INSIDE
    for arc in range(net.start[node], net.start[node + 1]):
        other = net.head[arc]
        if room.state[other] == FAR:
            room.state[other], room.pull[other], room.beside[beside] = BESIDE, 0.0, other
            beside += 1
        room.pull[other] += net.capacity[arc]
    return beside


@kernel
def grow(net: Network, room: _Growth, seeds: Ints, largest: int, below: float, sets: Sets) -> int:
    """From both ends of each seed arc, keep adding the node that is most joined to the set.

    Notes each new set that is crossed less than `below`, and returns how many there are.
    """
    count, first = 0, 0
    for seed in seeds:
        node, end, beside, key, crossings = net.head[seed], first, 0, 0, 2.0
        while True:
            sets.members[end], end, key = node, end + 1, key ^ room.key[node]
            beside = _absorb(net, room, node, beside)
            if end > first + 1 and crossings < below and count < len(sets.end):
                sets.start[count], sets.end[count], sets.crossings[count] = first, end, crossings
                count += _is_new(room.known, key)
            if end - first >= largest or not beside or crossings > HOPELESS:
                break
            chosen, most = 0, -1.0
            for place in range(beside):
                other = room.beside[place]
                pull = room.pull[other] + room.luck[other]
                if end == first + 1 and other == net.head[net.opposite[seed]]:
                    pull = np.inf
                if pull > most:
                    chosen, most = place, pull
            node, beside = room.beside[chosen], beside - 1
            room.beside[chosen] = room.beside[beside]
            crossings += 2 - 2 * room.pull[node]
        for place in range(first, end):
            room.state[sets.members[place]] = FAR
        for place in range(beside):
            room.state[room.beside[place]] = FAR
        first = end
    return count


def grown_sets(net: Network, below: float, random: np.random.Generator) -> Sets:
    """Every node must be met twice by the solution, whose amounts are the net's capacities."""
    nodes = len(net.start) - 1
    seeds = random.permutation((np.arange(len(net.head)) < net.opposite).nonzero()[0])
    largest, most = max(2, min(LARGEST, nodes // 2)), SETS_PER_NODE * nodes
    start, end = np.empty((2, most), np.int64)
    sets = Sets(np.empty(len(seeds) * largest, np.int64), start, end, np.empty(most))
    room = _Growth(
        np.zeros(nodes, np.int64),
        np.empty(nodes),
        np.empty(nodes, np.int64),
        random.random(nodes) * LUCK,
        random.integers(1, 2**62, nodes),
        np.zeros(2 << most.bit_length(), np.int64),
    )
    return sets.take(np.arange(grow(net, room, seeds, largest, below, sets)))


@kernel
def regroup(
    sets: Sets, group: Ints, met_by: Ints, known: Ints, members: Ints, lengths: Ints
) -> int:
    """Returns how many sets it wrote. `met_by` is -1 for each group, and `known` is empty."""
    count, first = 0, 0
    for number in range(len(sets.start)):
        end, key = first, 0
        for node in sets.members[sets.start[number] : sets.end[number]]:
            if met_by[group[node]] != number:
                met_by[group[node]], members[end], end = number, group[node], end + 1
                mixed = (group[node] + 1) * 0x2545F4914F6CDD1D
                key ^= (mixed ^ mixed >> 29) * 0x2545F4914F6CDD1D >> 7
        if 1 < end - first < len(met_by) and _is_new(known, key):
            lengths[count], count, first = end - first, count + 1, end
    return count


def on_groups(cuts: Cuts, chosen: Flags, group: Ints) -> Cuts:
    """The chosen sets as the groups that they meet, unless that is one or all, and each once."""
    start, end = cuts.first_member[:-1][chosen], cuts.first_member[1:][chosen]
    members, lengths = np.empty(len(cuts.members), np.int64), np.empty(len(start), np.int64)
    room = np.full(group.max() + 1, -1), np.zeros(2 << len(start).bit_length(), np.int64)
    count = regroup(Sets(cuts.members, start, end, np.empty(0)), group, *room, members, lengths)
    return Cuts.plain(members[: lengths[:count].sum()], lengths[:count])


def crossed_thrice(support: Support, entry: int, random: np.random.Generator) -> Cuts:
    """Sets that are crossed about three times. With an `entry` they hold whole stops."""
    small, group = support.with_short_paths(entry, random)
    if small.nodes < 4:
        return Cuts.none()
    grown = grown_sets(Network.of(*small), 4 - LEAST_DISTANCE, random)
    return grown.take(grown.crossings > 2 + LEAST_DISTANCE).as_cuts().expanded(group)
