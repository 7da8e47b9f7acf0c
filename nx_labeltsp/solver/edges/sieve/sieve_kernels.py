"""One iteration of the sieve: frontier labels that also know where the constrained stops lie.

A frontier label is a set of disjoint paths. Here each path is contracted to its *points*: its two
ends, and the *keys* on it, which are the stops that have a pair or a window. A label holds each
point's neighbours, its *mates*, and the time that it takes to get to them. Home is two points, so
the paths end up as one, from DEPARTURE to RETURN. A path that is allowed in neither direction
puts its label out.

A label's node is its frontier label. Its state has two columns for each point, the higher mate
first and negative for none; and its resources are the times to those.
"""

from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import ArcRows, FlagRows, FloatRows, Floats, Ints, Nodes
from nx_labeltsp.solver.constraints import Constraints, service_begins
from nx_labeltsp.solver.deductions import LENIENCE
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

DEPARTURE, RETURN, EITHER, NO_POINT = 0, 1, -1, -2
BACKWARDS = -2
"""As DEPARTURE's second mate: of the two edges to EITHER point, the first to come is the return."""


class Checks(NamedTuple):
    given: Constraints
    keys: int
    """The points below this are home's and the keys. Others are shared by stops in turn."""
    opening: Floats
    deadline: Floats
    shortest: FloatRows
    """Empty if nothing has a deadline."""
    before: FlagRows
    rounding: float
    """A factor for each sum of times: just below 1 to be lenient, and just above to be strict."""


class EdgeEnds(NamedTuple):
    """A row for each edge, and a column for each of its ends."""

    point: ArcRows
    stop: ArcRows
    time: FloatRows
    """To the other end; infinite against a one-way edge."""


class FrontierArcs(NamedTuple):
    """An iteration of frontier labels. Arcs `start[a]` to `start[a + 1]` leave label a."""

    start: Ints
    child: Nodes
    edges: ArcRows
    cost: Floats
    to_go: Floats
    """From each child to the end, at least."""


class SieveRoom(NamedTuple):
    table: LabelTable
    stop: Ints
    """At each point."""
    path: Ints
    place: Ints


@kernel
def _far_end(keys: int, mate: Nodes, time: Floats, point: int) -> tuple[int, float, float]:
    """Contract a point that is getting its second edge, unless it is a key.

    Returns the point that stands for it, and the times from there and to there.
    """
    far = int(mate[2 * point])
    if point < keys or far < 0:
        return point, 0.0, 0.0
    side = 2 * far + (mate[2 * far] != point)
    inwards, outwards = time[side], time[2 * point]
    mate[side], time[side] = mate[2 * far + 1], time[2 * far + 1]
    mate[2 * far + 1] = mate[2 * point] = -1
    time[2 * far + 1] = time[2 * point] = 0.0
    return far, inwards, outwards


@kernel
def _attach(mate: Nodes, time: Floats, point: int, other: int, duration: float) -> None:
    side = 2 * point + 1
    if other > mate[side - 1]:
        mate[side], time[side], side = mate[side - 1], time[side - 1], side - 1
    mate[side], time[side] = other, duration


@kernel
def _follow(mate: Nodes, point: int, behind: int, path: Ints) -> int:
    """Fill in the points from this one to the end of its path, and return how many they are."""
    count = 0
    while point >= 0:
        path[count], count = point, count + 1
        point, behind = int(mate[2 * point + (mate[2 * point] == behind)]), point
    return count


@kernel
def _may_go(checks: Checks, mate: Nodes, time: Floats, room: SieveRoom, count: int) -> bool:
    """Whether an allowed order may take the path in `room` in that direction."""
    path, place, stops, timed = room.path, room.place, room.stop, len(checks.shortest) > 0
    first, last = path[0], path[count - 1]
    if first == RETURN or last == DEPARTURE:
        return False
    for key in range(checks.keys):  # one that is not on the path comes later, earlier or either
        place[key] = count if first == DEPARTURE else -1 if last == RETURN else -2
    for step in range(count):
        place[path[step]] = step
    now = checks.opening[max(stops[first], 0)] * min(checks.rounding, 1.0)
    for step in range(count):
        point, stop = path[step], stops[path[step]]
        if step:
            side = 2 * path[step - 1] + (mate[2 * path[step - 1]] != point)
            now = (now + time[side]) * checks.rounding
            now = service_begins(checks.given, stop, now) if stop >= 0 else now
        if now == np.inf or (stop >= 0 and now > checks.deadline[stop]):
            return False
        for key in range(2, checks.keys if stop > 0 else 0):
            other, later = stops[key], place[key] > step
            if place[key] > -2 and (
                checks.before[other, stop] if later else checks.before[stop, other]
            ):
                return False
            if timed and place[key] == -1 and not step:
                now = max(now, (checks.opening[other] + checks.shortest[other, stop]) / LENIENCE)
            ahead = timed and place[key] == count == step + 1
            if ahead and now + checks.shortest[stop, other] > checks.deadline[other] * LENIENCE:
                return False
    return True


@kernel
def _add_edge(
    checks: Checks, ends: EdgeEnds, edge: int, mate: Nodes, time: Floats, room: SieveRoom
) -> bool:
    """Returns whether the path that the edge is now on may be part of an allowed order."""
    a, b = int(ends.point[edge, 0]), int(ends.point[edge, 1])
    if a == EITHER:
        a = RETURN if mate[0] >= 0 or mate[1] == BACKWARDS else DEPARTURE
        mate[1] = -1
    room.stop[a], room.stop[b] = ends.stop[edge, 0], ends.stop[edge, 1]
    a, into_a, out_of_a = _far_end(checks.keys, mate, time, a)
    b, into_b, out_of_b = _far_end(checks.keys, mate, time, b)
    _attach(mate, time, a, b, into_a + ends.time[edge, 0] + out_of_b)
    _attach(mate, time, b, a, into_b + ends.time[edge, 1] + out_of_a)
    count = _follow(mate, a, b, room.path)
    for _ in range(2):
        count = _follow(mate, room.path[count - 1], -3, room.path)
        room.table.used[WORK] += 1 + count * checks.keys // 16
        if _may_go(checks, mate, time, room, count):
            return True
    return False


@kernel
def sift_labels(
    checks: Checks,
    ends: EdgeEnds,
    arcs: FrontierArcs,
    old: ParetoLabels,
    new: ParetoLabels,
    room: SieveRoom,
    top: float,
    slack: float,
) -> bool:
    """Go on extending the old labels along the arcs, until a pause. False if there is no room."""
    used, pause = room.table.used, room.table.used[WORK] + WORK_PER_CALL
    while used[EXTENDED] < len(old.cost) and used[WORK] < pause:
        label, node = used[EXTENDED], old.node[used[EXTENDED]]
        for arc in range(arcs.start[node], arcs.start[node + 1] if node >= 0 else 0):
            free, cost = used[LABELS], old.cost[label] + arcs.cost[arc]
            if cost + arcs.to_go[arcs.child[arc]] > top:
                continue
            if free == len(new.cost) or used[ARCS] == len(room.table.arcs):
                return False
            mate, time, allowed = new.state[free], new.resources[free], True
            for side in range(len(mate)):
                mate[side], time[side] = old.state[label, side], old.resources[label, side]
            for edge in arcs.edges[arc]:
                if allowed and edge >= 0 and ends.point[edge, 0] != NO_POINT:
                    allowed = _add_edge(checks, ends, edge, mate, time, room)
            new.node[free], new.cost[free] = arcs.child[arc], cost
            used[WORK] += 2 + len(mate) // 16
            if allowed:
                compete(new, room.table, slack, label, arc)
        used[EXTENDED] += 1
    return True


@kernel
def are_allowed(checks: Checks, labels: ParetoLabels, room: SieveRoom) -> bool:
    """For finished labels."""
    for label in range(len(labels.cost)):
        mate, time = labels.state[label], labels.resources[label]
        count = _follow(mate, DEPARTURE, -3, room.path)
        if labels.node[label] >= 0 and not _may_go(checks, mate, time, room, count):
            return False
    return True
