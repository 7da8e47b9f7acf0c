"""Find violated parity cuts by elimination modulo 2 (after Caprara, Fischetti and Letchford).

Each row is an inequality that cycles obey, with a bit for each edge whose coefficient is odd:

- a node is met twice: its edges;
- a set S holds at most |S| - 1 edges: those inside it;
- an edge is used at least 0 times: that edge.

Rows whose bits cancel, and whose right sides add up to an odd number, give a parity cut. The
solution violates it by 1 less the rows' slacks. So rows are taken by rising slack, and each that
depends on the earlier ones is tried with those.
"""

from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import Floats, IntRows, Ints
from nx_labeltsp.solver.edges.cuts import PARITY, Cuts
from nx_labeltsp.solver.native.kernels import kernel

from .coefficients import Edges
from .tight_sets import Sets

MOST_SETS = 120
"""In one cut. More make its row too dense to pay."""

MOST_SLACK = 0.99
"""Of a cut's rows together. At 1 it is no longer violated."""

SHUFFLE = 0.3
"""The share of its slack by which chance moves a row in the turn, so that rounds differ."""

SIZE_PENALTY = 1e-4
"""For each node of a set. Of equally tight sets the smallest go first, for sparser cuts."""

_DE_BRUIJN = 0x03F79D71B4CB0A89
_BIT_PLACES = np.argsort([(_DE_BRUIJN << bit) % 2**64 >> 58 for bit in range(64)]).astype(np.int64)


class _System(NamedTuple):
    """Rows are numbered: the nodes, the edges, then the sets."""

    turn: Ints
    """The rows by rising slack."""
    slack: Floats
    basis: IntRows
    """For each edge, and one more to work in: a sum of rows whose lowest bit that edge is.

    Its first half is the edges' bits. The second says which rows of `owner` it sums.
    """
    owner: Ints
    found: IntRows
    """The second half of each sum that gives a cut."""
    last: Ints
    """The row that completes that sum."""
    violation: Floats
    sets: Ints


@kernel
def _lowest(word: int) -> int:
    """The place of the lowest bit."""
    return _BIT_PLACES[(word & -word) * _DE_BRUIJN >> 58 & 63]


@kernel
def _load(edges: Edges, sets: Sets, row: int, bits: Ints) -> None:
    nodes, count = len(edges.inside), len(edges.tally)
    for word in range(len(bits)):
        bits[word] = 0
    if row < nodes:
        for arc in range(edges.start[row], edges.start[row + 1]):
            bits[edges.edge[arc] >> 6] ^= 1 << (edges.edge[arc] & 63)
    elif row < nodes + count:
        bits[(row - nodes) >> 6] = 1 << ((row - nodes) & 63)
    else:
        members = sets.members[sets.start[row - nodes - count] : sets.end[row - nodes - count]]
        for node in members:
            edges.inside[node] = True
            for arc in range(edges.start[node], edges.start[node + 1]):
                if edges.inside[edges.other[arc]]:
                    bits[edges.edge[arc] >> 6] ^= 1 << (edges.edge[arc] & 63)
        for node in members:
            edges.inside[node] = False


@kernel
def _reduce(system: _System, bits: Ints) -> int:
    """Cancel bits from the lowest up. Returns the first that no sum has, or -1 if none is left."""
    for word in range(len(bits) // 2):
        while bits[word]:
            edge = 64 * word + _lowest(bits[word])
            if system.owner[edge] < 0:
                return edge
            rest, row = bits[word:], system.basis[edge, word:]
            for other in range(len(rest)):
                rest[other] ^= row[other]
    return -1


@kernel
def _summed(owner: Ints, bits: Ints, last: int, rows: Ints) -> int:
    """Lists the rows of a sum, and returns how many."""
    rows[0], count = last, 1
    for word in range(len(bits)):
        left = bits[word]
        while left != 0:
            rows[count] = owner[64 * word + _lowest(left)]
            count += 1
            left &= left - 1
    return count


@kernel
def eliminate(edges: Edges, sets: Sets, system: _System, rows: Ints) -> int:
    """Returns how many sums give a violated cut."""
    first_set, bits, count = len(edges.inside) + len(edges.tally), system.basis[-1], 0
    half = len(bits) // 2
    for row in system.turn:
        _load(edges, sets, row, bits)
        edge = _reduce(system, bits)
        if edge >= 0:
            system.owner[edge] = row
            bits[half + (edge >> 6)] ^= 1 << (edge & 63)
            for word in range(len(bits)):
                system.basis[edge, word] = bits[word]
            continue
        slack, odd, used = 0.0, 0, 0
        for place in range(_summed(system.owner, bits[half:], row, rows)):
            slack += system.slack[rows[place]]
            number = rows[place] - first_set
            if number >= 0:
                odd, used = odd ^ (sets.end[number] - sets.start[number] - 1) & 1, used + 1
        if odd and slack < MOST_SLACK and used <= MOST_SETS:
            for word in range(half):
                system.found[count, word] = bits[half + word]
            system.last[count], system.violation[count], system.sets[count] = row, 1 - slack, used
            count += 1
    return count


@kernel
def _assemble(sets: Sets, rows: Ints, edges: int, cover: Ints, members: Ints, lengths: Ints) -> int:
    """Write the cut of these rows, and return its number of sets.

    A node in an odd number of the sets becomes a set of its own. Then the handle is the nodes
    whose own rows were summed, changed at those that are in 2, 6, 10... sets.
    """
    nodes, end, count, inside = len(cover), 0, 1, 0
    for node in range(nodes):
        cover[node] = 0
    for row in rows:
        if row < nodes:
            cover[row] += 2
        number = row - nodes - edges
        if number >= 0:
            for place in range(sets.start[number], sets.end[number]):
                cover[sets.members[place]] += 1
    for node in range(nodes):
        inside += (cover[node] + 1) >> 1 & 1
    for node in range(nodes):
        members[end] = node
        end += (cover[node] + 1) >> 1 & 1 == (2 * inside <= nodes)
    lengths[0] = end
    for row in rows:
        number = row - nodes - edges
        if number >= 0:
            for place in range(sets.start[number], sets.end[number]):
                members[end], end = sets.members[place], end + 1
            lengths[count], count = sets.end[number] - sets.start[number], count + 1
    for node in range(nodes):
        if cover[node] & 1:
            members[end], lengths[count], end, count = node, 1, end + 1, count + 1
    return count


@kernel
def write_cuts(
    sets: Sets,
    system: _System,
    chosen: Ints,
    rows: Ints,
    cover: Ints,
    members: Ints,
    lengths: Ints,
    sizes: Ints,
) -> None:
    """Fill `members`, `lengths` and `sizes`, as `Cuts` has them, for the chosen sums."""
    end, last = 0, 0
    for cut, number in enumerate(chosen):
        summed = rows[: _summed(system.owner, system.found[number], system.last[number], rows)]
        sizes[cut] = _assemble(
            sets, summed, len(system.owner), cover, members[end:], lengths[last:]
        )
        for _ in range(sizes[cut]):
            end, last = end + lengths[last], last + 1


def odd_sums(edges: Edges, x: Floats, sets: Sets, most: int, random: np.random.Generator) -> Cuts:
    """Up to `most`: the most violated for their number of sets."""
    nodes, count = len(edges.inside), len(x)
    slack = np.concatenate((np.zeros(nodes), x, sets.crossings / 2 - 1))
    size = np.concatenate((np.zeros(nodes + count), sets.end - sets.start))
    rank = slack.clip(0) * (1 + SHUFFLE * random.random(len(slack))) + SIZE_PENALTY * size
    rank[:nodes] = -1
    turn = rank.argsort(kind="stable")
    turn, words = turn[slack[turn] < MOST_SLACK], count // 64 + 1
    system = _System(
        turn,
        slack,
        np.empty((count + 1, 2 * words), np.int64),
        np.full(count, -1),
        np.empty((len(turn), words), np.int64),
        np.empty(len(turn), np.int64),
        np.empty(len(turn)),
        np.empty(len(turn), np.int64),
    )
    rows = np.empty(count + 1, np.int64)
    found = eliminate(edges, sets, system, rows)
    merit = system.violation[:found] / system.sets[:found]
    chosen = np.argsort(-merit, kind="stable")[:most]
    most_sets = system.sets[chosen].sum()
    members = np.empty(most_sets * int(size.max()) + 3 * nodes * len(chosen), np.int64)
    lengths = np.empty(most_sets + (nodes + 1) * len(chosen), np.int64)
    sizes, cover = np.empty(len(chosen), np.int64), np.empty(nodes, np.int64)
    write_cuts(sets, system, chosen, rows, cover, members, lengths, sizes)
    lengths = lengths[: sizes.sum()].copy()
    cuts = Cuts(members[: lengths.sum()].copy(), lengths, sizes, np.full_like(sizes, PARITY), sizes)
    # This form is all that a cut's validity rests on, so a slip in the elimination does no harm.
    return cuts.take((cuts.sizes % 2 == 0) & (cuts.lengths[cuts.first_set[:-1]] > 0))
