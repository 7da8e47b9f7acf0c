"""Graphs of forgetful labels, whose cheapest way home bounds an exact label's.

Such a label knows how many stops it has served, its last, the *keys* among them, a few others
nearby (the ng-routes of Baldacci, Mingozzi and Roberti, 2012), and roughly its time. So there are
few. Each guide is made from what the bound has left of the last, and remembers what that one's
cheapest paths got wrong.
"""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import FlagRows, Flags, Floats, Ints
from nx_labeltsp.solver.runtime.limits import Clock

from . import steering
from .ascent import Prices
from .constraints import time_lost
from .deductions import LENIENCE, Deduced
from .label_kernels import Guide, cheapest_path, hasten, prune
from .sweeps import Stepper, tests_for


class Detail(NamedTuple):
    """What a guide's labels tell apart."""

    keys: Flags
    memory: FlagRows
    """For each stop, those that a label does not forget when it goes there."""
    tick: float
    """Times within a span of this length are one."""

    @classmethod
    def least(cls, known: Deduced) -> "Detail":
        home = np.arange(len(known.before)) == 0
        return cls(home, np.zeros(known.before.shape, bool), math.inf)

    def __str__(self) -> str:
        return f"{self.keys.sum() - 1} keys, {self.memory.sum()} memories, ticks of {self.tick:.3g}"


def flat_guide(known: Deduced, to_go: Floats) -> Guide:
    """One node for each stop, with every step that may be taken."""
    stops = np.arange(len(to_go), dtype=np.int32)
    start = np.append(0, known.usable.sum(axis=1).cumsum())
    head = np.broadcast_to(stops, known.usable.shape)[known.usable]
    return Guide(start, head, head, stops, np.minimum(known.given.latest, known.deadline), to_go)


def refined(
    known: Deduced,
    guide: Guide,
    prices: Prices,
    detail: Detail,
    ceiling: float,
    room: int,
    clock: Clock,
) -> Guide | None:
    """Its paths within the ceiling, told apart in more detail. None if that takes too many arcs.

    The new guide's `to_go` has yet to be filled in.
    """
    keys, partners = detail.keys, known.given.partners
    partners = np.where(keys[:, None] & keys[partners], partners, -1)
    given = known.given._replace(cost=prices.reduced, partners=partners)
    stepper = Stepper(given, tests_for(known, keys, detail.memory, clock), guide, prices)
    labels, most = stepper.blank(1), max(1, steering.BULGE * room // max(len(keys), 20))
    degrees, children, olds, nodes = [], [], [labels.node], 1
    for step in range(1, len(keys) + 1):
        base = labels.cost + prices.total
        moves, dropped = stepper.moves(labels, base, step, ceiling, most, clock)
        if dropped < math.inf or (room := room - len(moves.cost)) < 0:
            return None
        labels, joined = stepper.merge(labels, moves, 0.0, detail.tick, clock)
        degrees.append(np.bincount(moves.parent, minlength=len(base)))
        children.append(joined + np.int32(nodes))
        olds.append(labels.node.copy())
        nodes += len(labels.node)
    if not len(olds[-1]):  # no path gets home, but the last node is always home
        olds[-1] = np.zeros(1, np.int32)
    old, child = np.concatenate(olds), np.concatenate(children)
    start = np.concatenate([[0], *degrees, [0]]).cumsum()
    end = guide.end[old]
    new = Guide(start, end[child], child, end, guide.due[old], np.empty(len(old)))
    hasten(new, given.travel, LENIENCE)
    return new


def pruned(guide: Guide, prices: Prices, ceiling: float) -> Guide:
    """The arcs on paths within the ceiling. The old guide is overwritten."""
    cheapest_path(guide, prices.reduced, np.empty(0, np.int64))
    spent = np.full(len(guide.end), np.inf)
    spent[0] = 0
    number = np.empty(len(spent), np.int32)
    nodes = prune(guide, prices.reduced, ceiling - prices.total, spent, number)
    start, stop, child, end, due, to_go = guide
    arcs = start[nodes]
    return Guide(
        start[: nodes + 1], stop[:arcs], child[:arcs], end[:nodes], due[:nodes], to_go[:nodes]
    )


def with_keys(detail: Detail, known: Deduced, paths: Sequence[Ints]) -> Detail | None:
    """Keys for the pairs, partners and windows that these paths break or dodge most often.

    If there are none, stops that the paths often miss or repeat, far from the other keys. No path
    can then leave a whole district to the rest.
    """
    given, stops = known.given, len(detail.keys)
    timed, (a, b) = np.isfinite(given.latest) | (given.earliest > 0), given.pairs.T
    tied, side = (given.partners >= 0).nonzero()
    partners = np.column_stack((tied, given.partners[tied, side]))
    broken: Counter[tuple[int, ...]] = Counter()
    for path in paths:
        first, last = np.full(stops, stops), np.full(stops, -1)
        last[path], first[path[::-1]] = np.arange(stops), np.arange(stops)[::-1]
        not_once, apart = first != last, np.abs(first[tied] - first[partners[:, 1]])
        broken.update(map(tuple, given.pairs[(last[a] > first[b]) | (last[a] < 0)].tolist()))
        broken.update(
            map(tuple, partners[not_once[tied] | (apart != 1) & (apart != stops - 1)].tolist())
        )
        broken.update((stop,) for stop in (timed & not_once).nonzero()[0].tolist())
    keys = detail.keys.copy()
    for group, _ in broken.most_common():
        if keys.sum() < detail.keys.sum() + steering.NEW_KEYS:
            keys[list(group)] = True
    missed = sum(np.abs(np.bincount(path, minlength=stops) - 1) for path in paths)
    for _ in range(steering.FAR_KEYS if (keys == detail.keys).all() else 0):
        apart = np.minimum(given.cost[keys].min(axis=0), given.cost[:, keys].min(axis=1))
        apart = np.where(np.isfinite(apart), apart, apart.max(where=apart < np.inf, initial=0.0))
        worth = (apart - apart.min(initial=0.0) + np.finfo(float).tiny) * missed * ~keys
        keys[worth.argmax()] = True
    return detail._replace(keys=keys) if (keys != detail.keys).any() else None


def with_memory(detail: Detail, known: Deduced, paths: Sequence[Ints]) -> Detail | None:
    """Memory against the shortest loops in these paths."""
    loops = set()
    for path in map(np.ndarray.tolist, paths):
        seen: dict[int, int] = {}
        for place, stop in enumerate(path):
            if stop in seen and not detail.keys[stop]:
                loops.add((place - seen[stop], stop, tuple(path[seen[stop] + 1 : place])))
            seen[stop] = place
    memory, added = detail.memory.copy(), np.zeros(len(detail.keys), int)
    for _, stop, between in sorted(loops):
        lacking = [other for other in between if not memory[other, stop]]
        if (added[lacking] < steering.NEW_MEMORIES).all():
            memory[lacking, stop] = True
            added[lacking] += 1
    return detail._replace(memory=memory) if added.any() else None


def with_ticks(detail: Detail, known: Deduced, paths: Sequence[Ints]) -> Detail | None:
    """Finer times, if most of these paths are late."""
    given = known.given
    if 2 * sum(time_lost(given, path) > 0 for path in paths) <= len(paths):
        return None
    if detail.tick < math.inf:
        return detail._replace(tick=detail.tick / steering.TICK_GROWTH)
    steps = given.travel[paths[-1], np.roll(paths[-1], -1)]
    return detail._replace(tick=float(steps.mean()) or math.inf)


LESSONS = with_keys, with_ticks, with_memory
"""The ways to more detail, in the order in which they pay. Each gives None if it has none."""
