"""The orders of a directed region within a slack, by a depth-first search over assignments.

Where cheap arcs join stops at random, no sweep is narrow, and frontier labels are too many. But
there the cheapest assignment is nearly a cycle. Following Murty, and Carpaneto and Toth, a step
takes one loop of an assignment, keeps its first arcs, bans the next, and repairs the assignment
by one shortest path. The costs are reduced costs, so the cuts' prices count too.
"""

from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import Flags, FloatRows, Floats, IntRows, Ints
from nx_labeltsp.solver.edges.bounds.assignment import assign
from nx_labeltsp.solver.edges.bounds.pricing import Prices
from nx_labeltsp.solver.edges.regions import IN, OUT, Region
from nx_labeltsp.solver.instance import Best
from nx_labeltsp.solver.native.kernels import kernel
from nx_labeltsp.solver.runtime.limits import Clock

STEPS_PER_CHECK = 50_000

MOST_CELLS = 8_000_000
"""Stops of all the orders that are found."""

DEEPEST = 300
"""Bans at once."""

# The entries of `_Stack.state`, and the columns of `_Stack.progress`.
DEPTH, FOUND = range(2)
NEXT, LAST = range(2)


class _AssignmentArcs(NamedTuple):
    start: Ints
    head: Ints
    cost: Floats
    banned: Flags
    kept: Flags
    """For each stop, whether its present arc must stay."""


class _Stack(NamedTuple):
    """A row for each depth. The last row of `progress` is never reached."""

    arc: IntRows
    before: IntRows
    leaving: FloatRows
    entering: FloatRows
    spare: Floats
    loop: IntRows
    """The stops of the chosen loop whose arcs were free to change."""
    progress: IntRows
    state: Ints


class _Path(NamedTuple):
    """Working space. Between searches every distance is infinite."""

    distance: Floats
    via: Ints
    tail: Ints
    met: Ints


@kernel
def _repair(arcs: _AssignmentArcs, stack: _Stack, path: _Path, depth: int, stop: int) -> bool:
    """Fill in the next depth with the cheapest assignment that leaves `stop` another way."""
    distance, met, before = path.distance, path.met, stack.before[depth]
    first, goal, spare = stop, arcs.head[stack.arc[depth, stop]], stack.spare[depth]
    settled, count, reached, head = 0, 0, 0.0, -1
    while head != goal:
        for arc in range(arcs.start[stop], arcs.start[stop + 1]):
            head = arcs.head[arc]
            step = arcs.cost[arc] - stack.leaving[depth, stop] - stack.entering[depth, head]
            step = reached + max(step, 0.0)
            usable = not (arcs.banned[arc] or arcs.kept[before[head]])
            if usable and step <= spare and step < distance[head]:
                met[count] = head
                count += distance[head] == np.inf
                distance[head], path.via[head], path.tail[head] = step, arc, stop
        if settled == count:
            head = -1
            break
        for place in range(settled + 1, count):
            if distance[met[place]] < distance[met[settled]]:
                met[place], met[settled] = met[settled], met[place]
        head, settled = met[settled], settled + 1
        reached, stop = distance[head], before[head]
    if head == goal:
        for other in range(len(before)):
            stack.arc[depth + 1, other] = stack.arc[depth, other]
            stack.before[depth + 1, other] = before[other]
            stack.leaving[depth + 1, other] = stack.leaving[depth, other]
            stack.entering[depth + 1, other] = stack.entering[depth, other]
        stack.spare[depth + 1] = spare - reached
        stack.leaving[depth + 1, first] += reached
        for other in met[: settled - 1]:
            stack.leaving[depth + 1, before[other]] += reached - distance[other]
            stack.entering[depth + 1, other] -= reached - distance[other]
        other, stop = goal, -1
        while stop != first:
            stop = stack.before[depth + 1, other] = path.tail[other]
            stack.arc[depth + 1, stop], other = path.via[other], arcs.head[stack.arc[depth, stop]]
    for place in range(count):
        distance[met[place]] = np.inf
    return head == goal


@kernel
def choose_loop(arcs: _AssignmentArcs, stack: _Stack, seen: Ints, orders: IntRows) -> None:
    """At the present depth: the loop with fewest free arcs. One through every stop is noted."""
    depth, stops = stack.state[DEPTH], len(arcs.kept)
    arc, chosen, least, size = stack.arc[depth], 0, stops + 1, 0
    for stop in range(stops):
        seen[stop] = 0
    for first in range(stops):
        stop, free, length = first, 0, 0
        while not seen[stop]:
            seen[stop], free, length = 1, free + (not arcs.kept[stop]), length + 1
            stop = arcs.head[arc[stop]]
        if length and free < least:
            chosen, least, size = first, free, length
    stack.progress[depth, NEXT], stack.progress[depth, LAST], free = 0, least, 0
    for place in range(size):
        orders[stack.state[FOUND], place] = stack.loop[depth, free] = chosen
        free += not arcs.kept[chosen]
        chosen = arcs.head[arc[chosen]]
    stack.state[FOUND] += size == stops


@kernel
def search(arcs: _AssignmentArcs, stack: _Stack, path: _Path, orders: IntRows, steps: int) -> None:
    """Until the depth is -1, or the steps, the stack or the room for orders have run out."""
    state, progress = stack.state, stack.progress
    while steps and 0 <= state[DEPTH] < len(progress) - 1 and state[FOUND] < len(orders):
        depth, steps = state[DEPTH], steps - 1
        loop, place = stack.loop[depth], progress[depth, NEXT]
        if place:
            arcs.banned[stack.arc[depth, loop[place - 1]]] = False
            arcs.kept[loop[place - 1]] = True
        if place == progress[depth, LAST]:
            for stop in loop[:place]:
                arcs.kept[stop] = False
            state[DEPTH] -= 1
            continue
        arcs.banned[stack.arc[depth, loop[place]]] = True
        progress[depth, NEXT] += 1
        if _repair(arcs, stack, path, depth, loop[place]):
            state[DEPTH] += 1
            choose_loop(arcs, stack, path.via, orders)


def orders_within(
    region: Region, prices: Prices, top: Best, steps: int, clock: Clock
) -> IntRows | None:
    """Every order that ties with `top`, and some dearer. None if that takes too many steps.

    The region's local cuts, and the arcs that it has fixed in, are not kept to.
    """
    stops, head = region.shape.stops, region.v - region.shape.entry
    usable = ((region.fixed != OUT) & (region.u != head)).nonzero()[0]
    usable = usable[region.u[usable].argsort(kind="stable")]
    tail, head, reduced = region.u[usable], head[usable], prices.reduced[usable]
    cost, number = np.full((stops, stops), np.inf), np.zeros((stops, stops), np.int64)
    cost[tail, head], number[tail, head] = reduced, np.arange(len(usable))
    first = assign(cost, clock)
    if first.after.min() < 0:
        return None
    in_bound = reduced[(region.fixed[usable] == IN) | (reduced < 0)]
    rounding = 1e-9 * (np.abs(in_bound).sum() + np.abs(first.entering).sum())
    spare = prices.slack(top) + in_bound.sum() - first.bound + rounding
    start = tail.searchsorted(np.arange(stops + 1))
    arcs = _AssignmentArcs(start, head, reduced, np.zeros(len(usable), bool), np.zeros(stops, bool))
    arc, before = np.empty((2, DEEPEST, stops), np.int64)
    leaving, entering = np.empty((2, DEEPEST, stops))
    arc[0], before[0] = number[np.arange(stops), first.after], first.before
    leaving[0], entering[0] = first.leaving, first.entering
    progress = np.zeros((DEEPEST, 2), np.int64), np.zeros(2, np.int64)
    loop = np.empty((DEEPEST, stops + 1), np.int64)
    stack = _Stack(arc, before, leaving, entering, np.full(DEEPEST, spare), loop, *progress)
    via, tails, met = np.empty((3, stops + 1), np.int64)
    path = _Path(np.full(stops, np.inf), via, tails, met)
    orders = np.empty((MOST_CELLS // stops, stops), np.int64)
    choose_loop(arcs, stack, via, orders)
    for _ in range(-(-steps // STEPS_PER_CHECK)):
        clock.check()
        search(arcs, stack, path, orders, STEPS_PER_CHECK)
        if stack.state[DEPTH] < 0:
            return orders[: stack.state[FOUND]]
    return None
