"""Every state that a sweep over links can reach, whatever the links cost or which way they point.

A *shape* says which open nodes have been met an odd number of times, and which are joined. It is
one word, with five bits for each slot: the parity, and above it the node's group. That is 0 for a
node that no link has met, else 1 plus the slot of the group's last node to close.
Two more bits say whether a one-way link has been left out that only a path's start, or its end,
can do without. They only tighten the bound.
"""

from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import ArcRows, FlagRows, Flags, Floats, IntRows, Ints, Nodes
from nx_labeltsp.solver.native.kernels import kernel
from nx_labeltsp.solver.runtime.jobs import Steps, TooMuchWork
from nx_labeltsp.solver.walks.footprints.link_plan import Plan

BITS, FIELD, GROUP = 5, 31, 30

WIDEST = 12

AT_THE_START, AT_THE_END = 1 << BITS * WIDEST, 2 << BITS * WIDEST

MOST_SHAPES = 1_000_000
"""For one link, which then takes a tenth of a second."""


class Passage(NamedTuple):
    """Links in the order of their sweep. Each stands for both arcs between its ends."""

    pairs: list[tuple[int, int]]
    forth: Floats
    back: Floats
    """The cost each way; infinite where there is no arc."""
    stops: int
    """The nodes below this must be met."""
    closed: bool
    """If not, node 0 is the extra one that closes a path. Two links meet it, once each."""
    plan: Plan
    """The last node that it closes is a stop, and is node 0 where that is the extra one."""

    def needs(self) -> tuple[list[bool], list[int]]:
        """For each link, whether it is the only way into a stop or out of one; and if that is so
        but for the extra node, which end of the path the stop must be to do without it.
        """
        u, v = np.array(self.pairs).T
        arcs, needed, spared = np.isfinite([self.forth, self.back]), u < 0, 0 * u.astype(np.int64)

        def only(ends: IntRows, arcs: FlagRows) -> Flags:
            ways = np.bincount(ends[arcs], minlength=ends.max() + 1)
            return np.any(arcs & (ends < self.stops) & (ways[ends] == 1), axis=0)

        for ends, bit in ((np.stack((v, u)), AT_THE_START), (np.stack((u, v)), AT_THE_END)):
            needed |= only(ends, arcs)
            spared[only(ends, arcs & ((u > 0) | self.closed))] |= bit
        return needed.tolist(), spared.tolist()


class _Link(NamedTuple):
    tail: int
    head: int
    """The slots of its ends."""
    least: int
    spared: int
    last: bool
    once: bool
    """Whether its tail is the extra node."""
    stops: int
    """A group of its own for each stop that it opens, so that none can be left out."""
    closing: int
    """The slots that it closes, as a bit mask."""


@kernel
def _after(shape: int, uses: int, link: _Link, closes: Ints) -> int:
    """The shape once a link is used so often; -1 when no closed walk can come of that."""
    shape |= link.stops
    a, b = shape >> BITS * link.tail & FIELD, shape >> BITS * link.head & FIELD
    if uses < link.least or (link.once and uses and (uses > 1 or (a and not a & 1))):
        return -1
    if not uses:
        if shape & link.spared:
            return -1
        shape |= link.spared
    else:
        tail, head = (a & GROUP) or 2 * link.tail + 2, (b & GROUP) or 2 * link.head + 2
        shape |= tail << BITS * link.tail | head << BITS * link.head
        shape ^= (uses & 1) << BITS * link.tail | (uses & 1) << BITS * link.head
        gone = tail if closes[tail // 2 - 1] < closes[head // 2 - 1] else head
        for slot in range(len(closes) if tail != head else 0):
            if shape >> BITS * slot & GROUP == gone:
                shape ^= (tail ^ head) << BITS * slot
    for slot in (link.tail, link.head):
        if link.closing >> slot & 1:
            field = shape >> BITS * slot & FIELD
            if field & 1 or field == 2 * slot + 2:  # odd, or nothing that is open leads to it
                return -1
            shape ^= field << BITS * slot
    return shape & AT_THE_START - 1 if link.last else shape


@kernel
def reach(old: Ints, link: _Link, closes: Ints, onward: ArcRows, new: Ints, table: Nodes) -> int:
    """Fill `onward`, and `new` with each shape once. Returns how many. The table starts as -1."""
    count, mask = 0, len(table) - 1
    for parent in range(len(old)):
        for uses in range(3):
            shape, child = _after(old[parent], uses, link, closes), -1
            if shape >= 0:
                place = (shape ^ shape >> 29) * 0x2545F4914F6CDD1D >> 32 & mask
                while table[place] >= 0 and new[table[place]] != shape:
                    place = place + 1 & mask
                if table[place] < 0:
                    table[place], new[count] = count, shape
                    count += 1
                child = table[place]
            onward[parent, uses] = child
    return count


def all_shapes(course: Passage) -> Steps[list[ArcRows]]:
    """For each link, `[shape, uses]`: the number of the next shape, or -1. One is left at the end.

    Two uses stand for any even number, and one for any odd.
    """
    plan = course.plan
    if plan.width > WIDEST:
        raise TooMuchWork
    closing = [node for step in plan.steps for node, _ in step.closing]
    when, closes = {node: z for z, node in enumerate(closing)}, np.zeros(plan.width, np.int64)
    shapes, tables, met = np.zeros(1, np.int64), [], set() if course.closed else {0}
    for step, pair, needed, spared in zip(plan.steps, course.pairs, *course.needs(), strict=True):
        stops = 0
        for node, slot in zip(pair, (step.tail, step.head), strict=True):
            closes[slot] = when[node]
            stops |= (node < course.stops and node not in met) * (2 * slot + 2) << BITS * slot
            met.add(node)
        slots = sum(1 << slot for node, slot in step.closing if node != closing[-1])
        last, once = step is plan.steps[-1], not (course.closed or pair[0])
        link = _Link(step.tail, step.head, needed, spared, last, once, stops, slots)
        onward, new = np.empty((len(shapes), 3), np.int32), np.empty(3 * len(shapes), np.int64)
        table = np.full(1 << len(new).bit_length(), -1, np.int32)
        shapes = new[: reach(shapes, link, closes, onward, new, table)]
        tables.append(onward)
        if len(shapes) > MOST_SHAPES:
            raise TooMuchWork
        yield len(shapes)
    return tables


@kernel
def look_back(onward: ArcRows, once: float, twice: float, after: Floats, before: Floats) -> None:
    for shape in range(len(onward)):
        before[shape] = np.inf
        for uses, cost in enumerate((0.0, once, twice)):
            if onward[shape, uses] >= 0:
                before[shape] = min(before[shape], cost + after[onward[shape, uses]])


def costs_to_go(tables: list[ArcRows], forth: Floats, back: Floats) -> Steps[list[Floats]]:
    """For each shape, the least cost of the rest if every link could be taken its cheaper way."""
    to_go = [np.zeros(1)]
    for onward, cost in zip(tables[::-1], np.minimum(forth, back)[::-1].tolist(), strict=True):
        to_go.append(np.empty(len(onward)))
        look_back(onward, cost, 2 * cost, to_go[-2], to_go[-1])
        yield len(onward) // 8
    return to_go[::-1]
