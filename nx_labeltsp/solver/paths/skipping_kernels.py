"""One iteration of path labels that may leave stops out (Feillet and others, 2004).

A label's set holds its *closed* stops: those that it has served, and those that it never can. Each
iteration closes one. A label that has a stop which is out of reach can only *skip* it. Otherwise it
serves a stop, or goes home and pays for all that are still open, after which it idles.
"""

from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import FlagRows, FloatRows, Floats, Ints, Nodes
from nx_labeltsp.solver.constraints import Constraints, service_begins
from nx_labeltsp.solver.native.kernels import kernel
from nx_labeltsp.solver.pareto import (
    ARCS,
    EXTENDED,
    LABELS,
    WORK,
    WORK_PER_CALL,
    LabelTable,
    ParetoLabels,
    compete,
)

from .time_grid import Grid, tick_of, way_home

TIME, LOAD = range(2)
"""The resources."""
BITS = 31
"""Stops in each word of a set."""


class SkipRules(NamedTuple):
    given: Constraints
    grid: Grid
    by_load: bool
    """Whether the grid bounds the load, and not the cost."""
    fees: Floats
    """Of the sum that it bounds."""
    shortest: FloatRows
    before: FlagRows
    """With all the pairs that follow from the given ones."""
    by_group: Ints
    """The stops, in the order of their groups."""


class SkipLimits(NamedTuple):
    bounded: float
    """For the bound of the sum that the grid prices."""
    other: float
    """For the other sum, on the way."""
    slack: float


class SkipRoom(NamedTuple):
    table: LabelTable
    bound: Floats
    """Of each new label."""
    step: Floats
    """The cost of each arc."""
    dropped: Floats
    """The least bound of a label that found no room."""


@kernel
def _is_open(closed: Nodes, stop: int) -> bool:
    return not closed[stop // BITS] >> stop % BITS & 1


@kernel
def _in_reach(rules: SkipRules, end: int, time: float, stop: int) -> bool:
    return time + rules.shortest[end, stop] <= rules.grid.deadline[stop]


@kernel
def _owed(rules: SkipRules, closed: Nodes, end: int, time: float, worth: Floats) -> float:
    """The worth of each group that is still open; or its fee, if none of it is in reach."""
    total, due, last, group = 0.0, 0.0, -1, rules.given.group
    for stop in rules.by_group:
        if stop and _is_open(closed, stop) and group[stop] != group[end]:
            own = worth if time == np.inf or _in_reach(rules, end, time, stop) else rules.fees
            if group[stop] == last:
                due = min(due, own[last])
            else:
                total, due, last = total + due, own[group[stop]], group[stop]
    return total + due


@kernel
def _to_skip(rules: SkipRules, closed: Nodes, end: int, time: float) -> int:
    """A stop that can no longer be served, or 0. What needs it is skipped before it."""
    group, found = rules.given.group, 0
    for stop in range(1, len(group)):
        lost = group[stop] == group[end] or not _in_reach(rules, end, time, stop)
        if _is_open(closed, stop) and lost and not found:
            found = stop
    for stop in range(1, len(group) if found and len(rules.given.pairs) else 0):
        if _is_open(closed, stop) and rules.before[found, stop]:
            found = stop
    return found


@kernel
def _is_ready(rules: SkipRules, closed: Nodes, stop: int) -> bool:
    for pair in rules.given.pairs:
        if pair[1] == stop and pair[0] and _is_open(closed, pair[0]):
            return False
    return True


@kernel
def _is_last_chance(rules: SkipRules, closed: Nodes, end: int, stop: int) -> bool:
    """Whether skipping it leaves its group out."""
    group = rules.given.group
    for other in range(1, len(group)):
        if other != stop and group[other] == group[stop] and _is_open(closed, other):
            return False
    return group[stop] != group[end]


@kernel
def _extend(
    rules: SkipRules,
    limits: SkipLimits,
    old: ParetoLabels,
    label: int,
    stop: int,
    skips: bool,
    new: ParetoLabels,
    room: SkipRoom,
) -> None:
    given, grid, used = rules.given, rules.grid, room.table.used
    end, closed, time = int(old.node[label]), old.state[label], old.resources[label, TIME]
    step, load, free, to = 0.0, old.resources[label, LOAD], used[LABELS], end if skips else stop
    if skips and stop and _is_last_chance(rules, closed, end, stop):
        step, load = given.fee[given.group[stop]], load + given.load_fee[given.group[stop]]
    if not skips:
        time = service_begins(given, stop, time + given.travel[end, stop])
        step, load = given.cost[end, stop], load + given.load[end, stop]
        if time > min(given.latest[stop], grid.deadline[stop]):
            return
    if not skips and not stop:
        step += _owed(rules, closed, end, np.inf, given.fee)
        load += _owed(rules, closed, end, np.inf, given.load_fee)
    for word in range(len(closed)):
        new.state[free, word] = (
            closed[word] | int(word == stop // BITS) << stop % BITS if stop else -1
        )
    cost = old.cost[label] + step
    bound, other = (load, cost) if rules.by_load else (cost, load)
    if stop:
        tick = tick_of(given, grid, time)
        bound += grid.to_go[tick, 2 * to if skips else way_home(given, grid, end, to, tick)]
        bound += _owed(rules, new.state[free], to, time, grid.prices)
        used[WORK] += len(given.group) // 8
    if not (bound <= limits.bounded and other <= limits.other and cost < np.inf):
        return
    if not stop and load > given.capacity:
        return
    if free + 1 == len(new.cost) or used[ARCS] == len(room.step):
        room.dropped[0] = min(room.dropped[0], bound)
        return
    new.node[free], new.cost[free], room.step[used[ARCS]] = to, cost, step
    new.resources[free, TIME] = time if stop else 0.0
    new.resources[free, LOAD] = load if stop and given.capacity < np.inf else 0.0
    child = compete(new, room.table, limits.slack, label, 0 if skips else stop)
    if child >= 0:
        room.bound[child] = bound if child == free else min(bound, room.bound[child])


@kernel
def extend_or_skip(
    rules: SkipRules, limits: SkipLimits, old: ParetoLabels, new: ParetoLabels, room: SkipRoom
) -> None:
    """Go on extending the old labels, until a pause."""
    used, pause = room.table.used, room.table.used[WORK] + WORK_PER_CALL
    while used[EXTENDED] < len(old.cost) and used[WORK] < pause:
        label, stops = used[EXTENDED], len(rules.by_group)
        end, closed = int(old.node[label]), old.state[label]
        skipped = _to_skip(rules, closed, end, old.resources[label, TIME])
        if skipped or not _is_open(closed, 0):
            _extend(rules, limits, old, label, skipped, True, new, room)
        for stop in range(0 if skipped or not _is_open(closed, 0) else stops):
            possible = _is_open(closed, stop) and rules.given.cost[end, stop] < np.inf
            if possible and _is_ready(rules, closed, stop):
                _extend(rules, limits, old, label, stop, False, new, room)
        used[EXTENDED], used[WORK] = label + 1, used[WORK] + 1 + stops // 8
