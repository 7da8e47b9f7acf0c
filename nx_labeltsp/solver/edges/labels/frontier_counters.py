"""The counters in a frontier label, by which it pays for its cuts as soon as that is certain.

A set is crossed twice for free, and each further pair of crossings is a *strike* against the
cuts that it is in. So is an edge whose count in a parity cut is rounded up. A plain cut charges
twice its price for each strike. A parity cut takes an odd number of strikes, of which one is
free, so it charges for the second, the fourth, and so on. A star cut charges nothing.

The sets of a region's local cuts are counted as part of a label's state. Only then do two labels
in one state have the same completions within the region.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import Floats, IntRows, Ints
from nx_labeltsp.solver.edges.bounds.coefficients import Edges
from nx_labeltsp.solver.edges.cuts import FOUR_TIMES, ONLY_TWICE, STAR, Cuts
from nx_labeltsp.solver.edges.regions import Region
from nx_labeltsp.solver.native.kernels import kernel

NO_COUNTER = -1


class Counters(NamedTuple):
    """Taking edge e sets off `events[start[e]:start[e + 1]]`."""

    start: Ints
    events: IntRows
    """(a set's byte, or none for a strike outright; the first and the last of its strikes)."""
    strike_byte: Ints
    """That of a parity cut; none for a plain one."""
    strike_price: Floats
    due_start: Ints
    due: Ints
    """After each iteration, the bytes of the sets that must by then have had a third crossing."""
    state_bytes: int
    """A label's bytes before this place are its state."""


@kernel
def share_slots(first: Ints, last: Ints, by_first: Ints, slot: Ints, busy_until: Ints) -> None:
    """Give each interval the lowest slot that is free throughout it."""
    for item in by_first:
        free = 0
        while busy_until[free] >= first[item]:
            free += 1
        slot[item], busy_until[free] = free, last[item]


def slots(first: Ints, last: Ints) -> Ints:
    slot = np.empty_like(first)
    share_slots(first, last, first.argsort(kind="stable"), slot, np.full(len(first), -1))
    return slot


def whole_words(size: int) -> int:
    return int(size + 7) // 8 * 8


def plan_counters(
    region: Region, edges: Ints, when: Ints, first_byte: int
) -> tuple[Counters, Ints, Ints]:
    """The counters for edges that are decided in iterations `when`; each's byte and last use."""
    nodes = region.shape.nodes
    wanted = ((region.duals.cuts > 0) & (region.cuts.kinds != STAR)) | region.cuts.local
    cuts = region.cuts.take(wanted)
    prices = np.where(cuts.kinds == ONLY_TWICE, np.inf, 2 * region.duals.cuts[wanted])
    ends = Edges.of(nodes, region.u[edges], region.v[edges])
    sets, struck_set, struck_cut = _distinct_sets(cuts, nodes)
    crossed, counted = ends.rows(sets), ends.rows(cuts)
    outright = counted.rounded_up & (cuts.sizes > 1)[counted.cut]
    odd_cut, odd_edge = counted.cut[outright], counted.edge[outright]

    # Counters are numbered: one for each set, then one for each cut.
    first, last = np.full(len(sets) + len(cuts), nodes - 1), np.zeros(len(sets) + len(cuts), int)
    used = np.append(crossed.cut, len(sets) + odd_cut), when[np.append(crossed.edge, odd_edge)]
    np.minimum.at(first, *used)
    np.maximum.at(last, *used)
    np.minimum.at(first, len(sets) + struck_cut, first[struck_set])
    np.maximum.at(last, len(sets) + struck_cut, last[struck_set])
    last = np.maximum(first, last)
    byte, state_bytes = np.full(len(first), NO_COUNTER), first_byte
    if sets.local.any():
        local = sets.local.nonzero()[0]
        byte[local] = first_byte + slots(first[local], last[local])
        state_bytes = whole_words(byte.max() + 1)
    others = np.append(~sets.local, cuts.sizes > 1)
    byte[others] = state_bytes + slots(first[others], last[others])

    # After the sets' strikes comes one for each cut, for its edges that are rounded up.
    strikes = struck_set.searchsorted(np.arange(len(sets) + 1))
    own = len(struck_set) + odd_cut
    by_sets = np.column_stack((byte[crossed.cut], strikes[crossed.cut], strikes[crossed.cut + 1]))
    events = np.concatenate(
        (by_sets, np.column_stack((np.full(len(own), NO_COUNTER), own, own + 1)))
    )
    edge = np.append(crossed.edge, odd_edge)
    turn, cut = edge.argsort(kind="stable"), np.append(struck_cut, np.arange(len(cuts)))
    due = (sets.kinds == FOUR_TIMES).nonzero()[0]
    due = due[last[due].argsort(kind="stable")]
    counters = Counters(
        edge[turn].searchsorted(np.arange(len(edges) + 1)),
        events[turn],
        byte[len(sets) + cut],
        prices[cut],
        last[due].searchsorted(np.arange(nodes + 1)),
        byte[due],
        state_bytes,
    )
    return counters, byte[byte != NO_COUNTER], last[byte != NO_COUNTER]


def _distinct_sets(cuts: Cuts, nodes: int) -> tuple[Cuts, Ints, Ints]:
    """The sets that can strike, each once; then pairs of such a set and a cut, sorted by set."""
    cut = np.arange(len(cuts)).repeat(cuts.sizes)
    handle = np.zeros(len(cut), bool)
    handle[cuts.first_set[:-1]] = cuts.sizes > 1
    striking = ~handle & ((cuts.lengths > 1) | cuts.local[cut])
    every = replace(cuts.each_set(), kinds=cuts.kinds[cut])
    every, cut = every.take(striking), cut[striking]
    bits = np.column_stack((np.packbits(every.flags(nodes), axis=1), every.kinds.astype(np.uint8)))
    names = bits.view(f"V{bits.shape[1]}").ravel()
    _, sample, same = np.unique(names, return_index=True, return_inverse=True)
    kept = np.zeros(len(cut), bool)
    kept[sample] = True
    number = (kept.cumsum() - 1)[sample[same]]
    turn = number.argsort(kind="stable")
    turn = turn[every.kinds[turn] != FOUR_TIMES]
    return every.take(kept), number[turn], cut[turn]
