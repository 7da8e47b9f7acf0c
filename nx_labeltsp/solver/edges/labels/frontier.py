"""Frontier labels: a dynamic program over a path decomposition of a region's sparse graph.

The field calls it frontier-based search, after Knuth's Simpath (TAOCP 7.1.4). The nodes are taken
in a fixed order. Iteration z *closes* node z: it decides which of the node's edges to later nodes
the cycle uses. The *frontier* is the nodes that are still open, but have a closed neighbour.

A *label* is a partial solution: disjoint paths that give each closed node two edges. The rest of
the cycle depends only on its *state*: which frontier nodes have two edges already, and which pairs
are the ends of a path. So of the labels in one state the cheapest dominates, and its ties are kept
as further arcs into it. On a sparse graph there are far fewer states than Held and Karp's sets.

Labels are also pruned by reduced costs. By LP duality, a cycle costs the region's bound plus a
*penalty*: its edges' reduced costs, and the dual price of each cut that it crosses more than it
must. The *outlook* is a lower bound on the penalty still to come, as in A*. A label is dropped when
the two exceed the *slack*, the gap between the bound and the best known cycle.

With too many labels it becomes a beam search, which reports the least cost that it may have missed.
Start at `label_frontier`. `frontier_plan` fixes the order, and the layout of a label's bytes.
"""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import (
    ArcRows,
    ByteRows,
    Bytes,
    FloatRows,
    Floats,
    IntRows,
    Ints,
)
from nx_labeltsp.solver.dag import MOST_ARCS, Dag, Layer
from nx_labeltsp.solver.edges.bounds.pricing import Prices
from nx_labeltsp.solver.edges.regions import Region
from nx_labeltsp.solver.instance import Best
from nx_labeltsp.solver.native.kernels import kernel
from nx_labeltsp.solver.runtime.limits import Clock

from .frontier_counters import NO_COUNTER, Counters
from .frontier_plan import FrontierPlan, Planned, plan_sweep

# A frontier node has a slot, one byte of a label. It holds BARE (no edge yet), FULL (two edges),
# or END plus the slot at the other end of its path.
BARE, FULL, END = range(3)
# The columns of `_FrontierLabels.values`. The floor is the penalty plus the outlook.
COST, PENALTY, FLOOR = range(3)
# The entries of `_Room.used`: how many labels, arcs, table places, words of state and parents;
# the parents that a paused iteration has extended; the tries left to it, and until a pause.
LABELS, ARCS, TABLE, STATE_WORDS, PARENTS, EXTENDED, TRIES_LEFT, UNTIL_PAUSE = range(8)
# The entries of `_Room.limits`. The last is the least floor of a label that found no room.
SLACK, TOLERANCE, DROPPED = range(3)

SPARE = 4
"""An iteration has room for this many beams of labels, of which the best go on."""

TRIES = 8
"""Extensions tried for each row of room, which bounds an iteration's time."""

ARCS_PER_CHECK, TRIES_PER_CHECK = 50_000, 1_000_000


class _FrontierLabels(NamedTuple):
    rows: ByteRows
    words: IntRows
    """The same memory as `rows`, eight bytes at a time."""
    values: FloatRows

    @classmethod
    def empty(cls, count: int, size: int) -> "_FrontierLabels":
        rows = np.empty((count, size), np.uint8)
        return cls(rows, rows.view(np.int64), np.empty((count, 3)))


class _Room(NamedTuple):
    """Working space for one iteration."""

    table: Ints
    arcs: IntRows
    """(parent, child, edge or -1, edge or -1)."""
    arc_cost: Floats
    used: Ints
    limits: Floats


class _Log(NamedTuple):
    arcs: ArcRows
    """The arcs between labels that this call of `advance` has made, as in `_Room`."""
    start: Ints
    """For each iteration, how many arcs all the earlier ones have."""
    parents: Ints


@kernel
def _join(row: Bytes, a: int, b: int) -> bool:
    """Add an edge between two slots that are not full. True when that closes a cycle."""
    end_a = row[a] - END if row[a] else a
    end_b = row[b] - END if row[b] else b
    row[a] = row[b] = FULL
    if end_a != b:
        row[end_a], row[end_b] = END + end_b, END + end_a
    return end_a == b


@kernel
def _cross(counters: Counters, row: Bytes, edge: int) -> float:
    """Count an edge's crossings of the cuts' sets, and return the dual prices that fall due.

    A set's byte counts 0, 1, 2, 3, 2, 3... Crossings come in pairs and two are free, so each 3 is
    a *strike* against the cuts that the set is in. A subtour cut charges for every strike. A parity
    cut's byte counts 0, 1, 2, 1, 2... and charges at each 2. A set that branching has made to be
    crossed four times has no strikes: it only has to reach 3, and stays there.
    """
    penalty, events = 0.0, counters.events
    for event in range(counters.start[edge], counters.start[edge + 1]):
        own, first, last = events[event, 0], events[event, 1], events[event, 2]
        if own != NO_COUNTER:
            row[own] = row[own] + 1 if row[own] < 3 else 2 + (first == last)
            if row[own] != 3:
                continue
        for strike in range(first, last):
            byte = counters.strike_byte[strike]
            if byte != NO_COUNTER:
                row[byte] = 1 + (row[byte] & 1)
            if byte == NO_COUNTER or row[byte] == 2:
                penalty += counters.strike_price[strike]
    return penalty


@kernel
def _find(labels: _FrontierLabels, table: Ints, size: int, new: int, state_words: int) -> int:
    """Look up row `new`'s state in a hash table. Gives the label that has it, or enters `new`."""
    words, mixed = labels.words, 0
    for i in range(state_words):
        mixed = (mixed ^ words[new, i]) * 0x2545F4914F6CDD1D
        mixed ^= mixed >> 29
    place = (mixed * 0x2545F4914F6CDD1D >> 32) & (size - 1)
    while table[place] >= 0:
        differ = 0
        for i in range(state_words):
            differ |= words[table[place], i] ^ words[new, i]
        if not differ:
            return table[place]
        place = (place + 1) & (size - 1)
    table[place] = new
    return new


@kernel
def _lack(state: int) -> int:
    """How many more edges a frontier node needs."""
    return 2 * (state == BARE) + (state > FULL)


@kernel
def _decide(sweep: FrontierPlan, z: int, row: Bytes, first: int, second: int) -> float:
    """Take two edges (-1 for none) at the closing node, and return their cut penalties."""
    penalty, closed = 0.0, False
    for side in range(2):
        edge = second if side else first
        if edge >= 0:
            closed = _join(row, sweep.slot[z], sweep.far_slot[edge])
            penalty += _cross(sweep.counters, row, edge)
    for due in range(sweep.counters.due_start[z], sweep.counters.due_start[z + 1]):
        penalty += 0.0 if row[sweep.counters.due[due]] == 3 else np.inf
    for place in range(sweep.freed_start[z], sweep.freed_start[z + 1]):
        row[sweep.freed[place]] = 0
    if closed:
        left = len(sweep.slot) - z - 1
        for slot in range(sweep.outlook.shape[1] // 3):
            left -= row[slot] == FULL
        if left > 0:  # a cycle that leaves nodes out
            return np.inf
    return penalty


@kernel
def _copy(source: Ints, target: Ints) -> None:
    for i in range(len(target)):
        target[i] = source[i]


@kernel
def _offer(new: _FrontierLabels, room: _Room, cost: float, penalty: float, floor: float) -> int:
    """Keep the next free row as a label, or let it compete with the label in the same state.

    Returns the label's number, or -1 when the row loses or there is no room. A label's penalty
    and counters are those of its cheapest way in. That bounds the other ways too, since they
    cost no less and have the same completions.
    """
    free = room.used[LABELS]
    if free + 1 == len(new.rows) or room.used[ARCS] == len(room.arcs):
        room.limits[DROPPED] = min(room.limits[DROPPED], floor)
        return -1
    label = _find(new, room.table, room.used[TABLE], free, room.used[STATE_WORDS])
    room.used[LABELS] += label == free
    if label == free or cost < new.values[label, COST]:
        if label != free:
            _copy(new.words[free], new.words[label])
        new.values[label, COST], new.values[label, FLOOR] = cost, floor
        new.values[label, PENALTY] = penalty
    return label if cost <= new.values[label, COST] + room.limits[TOLERANCE] else -1


@kernel
def _extend_one(
    sweep: FrontierPlan,
    z: int,
    old: _FrontierLabels,
    parent: int,
    new: _FrontierLabels,
    room: _Room,
) -> int:
    """Give the closing node the edges that it lacks, in every way. Returns how many were tried."""
    low, high, slack = sweep.start[z], sweep.start[z + 1], room.limits[SLACK]
    row, before, ahead = old.rows[parent], sweep.outlook[z], sweep.outlook[z + 1]
    state, tried = row[sweep.slot[z]], 0
    idle = old.values[parent, FLOOR] - old.values[parent, PENALTY]  # the outlook, with no edge
    for place in range(sweep.changed_start[z], sweep.changed_start[z + 1]):
        column = 3 * sweep.changed[place] + _lack(row[sweep.changed[place]])
        idle += ahead[column] - before[column]
    for first in range(low if state == BARE else -1, high if state == BARE else 0):
        for second in range(
            -1 if state == FULL else max(first + 1, low), 0 if state == FULL else high
        ):
            cost, penalty = old.values[parent, COST], old.values[parent, PENALTY] + sweep.forgone[z]
            outlook = idle
            for edge in (first, second):
                if edge >= 0:
                    cost, penalty = cost + sweep.cost[edge], penalty + sweep.reduced[edge]
                    lack = _lack(row[sweep.far_slot[edge]])
                    column = 3 * sweep.far_slot[edge] + lack
                    outlook += ahead[column - 1] - ahead[column] if lack else np.inf
            if penalty > slack:
                break  # the edges that follow are dearer still
            tried += outlook < np.inf
            if penalty + outlook > slack:
                continue
            _copy(old.words[parent], new.words[room.used[LABELS]])
            penalty += _decide(sweep, z, new.rows[room.used[LABELS]], first, second)
            if penalty + outlook <= slack:
                child = _offer(new, room, cost, penalty, penalty + outlook)
                if child >= 0:
                    arc = room.arcs[room.used[ARCS]]
                    arc[0], arc[1], arc[2], arc[3] = parent, child, first, second
                    room.arc_cost[room.used[ARCS]] = cost
                    room.used[ARCS] += 1
    return tried


@kernel
def _extend(
    sweep: FrontierPlan,
    z: int,
    old: _FrontierLabels,
    parents: Ints,
    new: _FrontierLabels,
    room: _Room,
) -> None:
    """Iteration z, or until a pause. Every extension within the slack is made, or else dropped."""
    used, edges = room.used, sweep.start[z + 1] - sweep.start[z]
    if not used[EXTENDED]:
        used[LABELS], used[ARCS], used[TABLE], used[TRIES_LEFT] = 0, 0, 8, TRIES * len(new.rows)
        while used[TABLE] < 2 * min(len(parents) * (1 + edges * edges // 2), len(new.rows)):
            used[TABLE] *= 2
        for place in range(used[TABLE]):
            room.table[place] = -1
    for number in range(used[EXTENDED], len(parents)):
        if number and used[UNTIL_PAUSE] < 0:
            used[EXTENDED] = number
            return
        if (
            used[TRIES_LEFT] > 0
            and used[LABELS] + 1 < len(new.rows)
            and used[ARCS] < len(room.arcs)
        ):
            tried = _extend_one(sweep, z, old, parents[number], new, room)
            used[TRIES_LEFT] -= tried
            used[UNTIL_PAUSE] -= 1 + tried + edges * edges // 64
        else:
            room.limits[DROPPED] = min(room.limits[DROPPED], old.values[parents[number], FLOOR])
    kept = 0
    for arc in range(used[ARCS]):  # some were beaten after they were made
        if room.arc_cost[arc] <= new.values[room.arcs[arc, 1], COST] + room.limits[TOLERANCE]:
            for i in range(4):
                room.arcs[kept, i] = room.arcs[arc, i]
            kept += 1
    used[ARCS], used[EXTENDED] = kept, 0


@kernel
def _ranked(values: Floats, rank: int) -> float:
    """The value that sorting would put in this place, by Hoare's method. It reorders them."""
    low, high = 0, len(values) - 1
    while low < high:
        pivot, left, right = values[rank], low, high
        while left <= right:
            while values[left] < pivot:
                left += 1
            while values[right] > pivot:
                right -= 1
            if left <= right:
                values[left], values[right] = values[right], values[left]
                left, right = left + 1, right - 1
        low, high = left if right < rank else low, right if rank < left else high
    return values[rank]


@kernel
def _choose_parents(new: _FrontierLabels, room: _Room, beam: int, parents: Ints) -> None:
    """All the labels, or else the `beam` of them whose floors are least."""
    count, limit, level = room.used[LABELS], np.inf, 0
    if count > beam:
        for label in range(count):
            room.arc_cost[label] = new.values[label, FLOOR]
        limit = _ranked(room.arc_cost[:count], beam)
        room.limits[DROPPED] = min(room.limits[DROPPED], limit)
        for place in range(beam):
            level += room.arc_cost[place] == limit
    room.used[PARENTS] = 0
    for label in range(count):
        floor = new.values[label, FLOOR]
        if floor < limit or (floor == limit and level > 0):
            parents[room.used[PARENTS]], level = label, level - (floor == limit)
            room.used[PARENTS] += 1


@kernel
def advance(
    sweep: FrontierPlan,
    z: int,
    even: _FrontierLabels,
    odd: _FrontierLabels,
    room: _Room,
    log: _Log,
    beam: int,
    persist: bool,
) -> int:
    """Iterations from z on, until labels die out or the log fills. Returns the next.

    Without `persist`, it also ends when one is dropped. Iteration z extends `log.parents` of the
    even labels or of the odd, as z is. It may pause.
    """
    used, made = room.used, 0
    while True:
        old, new = (odd, even) if z & 1 else (even, odd)
        _extend(sweep, z, old, log.parents[: used[PARENTS]], new, room)
        if used[EXTENDED]:
            return z
        for arc in range(used[ARCS]):
            for i in range(4):
                log.arcs[made + arc, i] = room.arcs[arc, i]
        _choose_parents(new, room, beam, log.parents)
        log.start[z + 1] = log.start[z] + used[ARCS]
        z, made = z + 1, made + used[ARCS]
        if z == len(sweep.slot) or made + len(room.arcs) > len(log.arcs):
            return z
        if not used[LABELS] or (not persist and room.limits[DROPPED] < np.inf):
            return z


class Labelled(NamedTuple):
    dag: Dag | None
    """The cheapest cycles found. Its choices are pairs of the region's edges, or -1."""
    missed: float
    """No cycle that ties with the best, and was passed over, costs less. Infinite if none was."""


class SweptArcs(NamedTuple):
    runs: list[ArcRows]
    """The arcs of all iterations, or none if the labels died out."""
    start: Ints
    """Where each iteration's begin."""
    dropped: float
    """The least floor of a label that found no room."""


def run_sweep(
    sweep: FrontierPlan, slack: float, tolerance: float, beam: int, persist: bool, clock: Clock
) -> SweptArcs | None:
    """None if it gave up."""
    nodes, most = len(sweep.slot), SPARE * beam + 2
    both = [_FrontierLabels.empty(most, sweep.size) for _ in range(2)]
    both[0].rows[0] = both[0].values[0] = 0
    used = np.array([0, 0, 0, sweep.counters.state_bytes // 8, 1, 0, 0, 0])
    limits = np.array([slack, tolerance, np.inf])
    table, arcs = np.empty(4 * most, np.int64), np.empty((3 * most, 4), np.int64)
    room = _Room(table, arcs, np.empty(len(arcs)), used, limits)
    start, parents = np.zeros(nodes + 1, np.int64), np.empty(most, np.int64)
    log = _Log(np.empty((len(arcs) + ARCS_PER_CHECK, 4), np.int32), start, parents)
    z, runs, labels, parents[0] = 0, [], 1, 0
    while z < nodes and labels:
        clock.check()
        used[UNTIL_PAUSE] = TRIES_PER_CHECK
        first, z = z, advance(sweep, z, both[0], both[1], room, log, beam, persist)
        clock.charge((TRIES_PER_CHECK - used.item(UNTIL_PAUSE)) / 9)
        labels = 1 if used[EXTENDED] else used.item(LABELS)
        if start[z] > MOST_ARCS or (not persist and limits[DROPPED] < np.inf):
            return None
        runs.append(log.arcs[: start[z] - start[first]].copy())
    return SweptArcs(runs if labels else [], start, limits.item(DROPPED))


def label_frontier(
    region: Region,
    prices: Prices,
    best: Best,
    beam: int,
    persist: bool,
    clock: Clock,
    planned: Planned | None = None,
) -> Labelled:
    """The region's cheapest cycles, if they tie with `best` or beat it.

    With more than `beam` labels in an iteration it gives up, or with `persist` goes on as a beam
    search, with those whose penalty and outlook are least.
    """
    slack = prices.slack(best)
    if planned is None or planned.slack < slack:
        planned = plan_sweep(region, prices.reduced, slack, beam)
    swept = planned and run_sweep(planned.sweep, slack, best.tolerance, beam, persist, clock)
    if planned is None or swept is None:
        return Labelled(None, prices.bound)
    missed = prices.bound + max(swept.dropped - 1e-9 * slack, 0.0)
    return Labelled(_as_dag(swept, planned, SPARE * beam + 2) if swept.runs else None, missed)


@kernel
def trim(arcs: ArcRows, start: Ints, number: IntRows) -> None:
    """Number afresh, in their order, the labels that lead to label 0 of the last iteration.

    Iteration z has arcs `start[z]` to `start[z + 1]`. Those that lead nowhere get the child -1.
    `number` is two rows of -1, for an iteration's children and its parents.
    """
    number[len(start) & 1, 0], numbered = 0, 1
    for z in range(len(start) - 2, -1, -1):
        children, parents, count = number[z & 1], number[1 - (z & 1)], 0
        last = arcs[start[z + 1] - 1, 0]
        for arc in range(start[z], start[z + 1]):
            parent, child = arcs[arc, 0], arcs[arc, 1]
            arcs[arc, 1] = children[child]
            if arcs[arc, 1] >= 0 and parents[parent] < 0:
                parents[parent], count = count, count + 1
            arcs[arc, 0] = parents[parent]
        for label in range(numbered):
            children[label] = -1
        numbered = last + 1


def _as_dag(swept: SweptArcs, planned: Planned, most: int) -> Dag | None:
    arcs, start = np.concatenate(swept.runs), swept.start
    trim(arcs, start, np.full((2, most), -1))
    kept = (arcs[:, 1] >= 0).nonzero()[0]
    arcs, starts = arcs[kept], kept.searchsorted(start).tolist()
    choice = np.append(planned.edges, -1).astype(np.int32)[arcs[:, 2:]]
    costs = np.append(planned.sweep.cost, 0.0)[arcs[:, 2:]].sum(1)
    columns: Any = (*np.ascontiguousarray(arcs[:, :2].T), choice, costs)
    layers = [Layer(*[column[a:b] for column in columns]) for a, b in pairwise(starts)]
    return Dag(layers) if len(kept) else None
