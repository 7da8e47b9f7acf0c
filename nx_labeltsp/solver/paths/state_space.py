"""The state-space relaxation that bounds the way home (Christofides, Mingozzi and Toth, 1981).

An exact label knows all the stops that it has served. A relaxed one knows only how many, its last,
and which of some *key* stops are among them. So there are few, and their graph, a *guide*, holds
every order, and also paths that miss a stop or repeat one. Its cheapest way home is a lower bound.

Each guide is built from the arcs that the bound has left of the last, with more keys: the stops
that its cheapest paths got wrong. This is decremental state-space relaxation (Righini and Salani,
2008), or successive sublimation (Ibaraki and Nakamura, 1994).
"""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from nx_labeltsp.solver.array_types import Flags, Floats, Ints
from nx_labeltsp.solver.constraints import Constraints
from nx_labeltsp.solver.deductions import LENIENCE, Deduced, packed
from nx_labeltsp.solver.runtime.limits import Clock

from . import steering
from .label_kernels import FORGETFUL, StateSpace, prune, tighten_deadlines
from .lagrangian import LagrangianPrices
from .sweeps import Stepper, tests_for


def flat_guide(known: Deduced, to_go: Floats) -> StateSpace:
    """One node for each stop, with every step that may be taken."""
    stops = np.arange(len(to_go), dtype=np.int32)
    start = np.append(0, known.usable.sum(axis=1).cumsum())
    head = np.broadcast_to(stops, known.usable.shape)[known.usable]
    due, served = np.minimum(known.given.latest, known.deadline), 0 * packed(known.usable)
    return StateSpace(start, head, head, stops, served, due, to_go, *np.zeros((2, len(stops))))


def refined(
    known: Deduced,
    guide: StateSpace,
    prices: LagrangianPrices,
    keys: Flags,
    ceiling: float,
    room: int,
    clock: Clock,
) -> StateSpace | None:
    """Its paths within the ceiling, told apart by more keys. None if that takes too many arcs.

    The new guide has yet to be priced.
    """
    partners = known.given.partners
    partners = np.where(keys[:, None] & keys[partners], partners, -1)
    given = known.given._replace(partners=partners)
    stepper = Stepper(given, tests_for(known, keys, clock), guide, prices)
    labels, most = stepper.blank(1), max(1, steering.BULGE * room // max(len(keys), 20))
    labels.cost[0] = prices.total + guide.toll[0]
    degrees, children, olds, sets, nodes = [], [], [labels.node], [labels.served], 1
    for step in range(1, len(keys) + 1):
        moves, dropped = stepper.moves(labels, labels.cost, step, ceiling, most, clock)
        if dropped < math.inf or (room := room - len(moves.cost)) < 0:
            return None
        moves.cost[:] = moves.bound + (guide.toll - guide.to_go)[moves.node]
        degrees.append(np.bincount(moves.parent, minlength=len(labels.cost)))
        labels, joined = stepper.merge(labels, moves, FORGETFUL, clock)
        if step == len(keys) and not len(labels.cost):  # none gets home, but the last node is home
            labels = stepper.blank(1)
        children.append(joined + np.int32(nodes))
        olds.append(labels.node.copy())
        sets.append(labels.served.copy())
        nodes += len(labels.node)
    old, child = np.concatenate(olds), np.concatenate(children)
    start, end = np.concatenate([[0], *degrees, [0]]).cumsum(), guide.end[old]
    served, unpriced = np.concatenate(sets), np.zeros((3, len(old)))
    new = StateSpace(start, end[child], child, end, served, guide.due[old], *unpriced)
    tighten_deadlines(new, given.travel, LENIENCE)
    return new


def pruned(guide: StateSpace, prices: LagrangianPrices, ceiling: float) -> StateSpace:
    """The arcs on paths within the ceiling, at these prices. The old guide is overwritten."""
    prices.bound(guide, np.empty(0, np.int64))
    spent = np.full(len(guide.end), np.inf)
    spent[0] = prices.total
    nodes = prune(guide, prices.steps, ceiling, spent, np.empty(len(spent), np.int32))
    sizes = nodes + 1, guide.start[nodes], guide.start[nodes], *[nodes] * (len(guide) - 3)
    columns: Any = zip(guide, sizes, strict=True)
    return StateSpace._make(column[:size] for column, size in columns)


def _delays(given: Constraints, path: Ints) -> list[tuple[int, int]]:
    """Each stop at which a path is late, after the last one at which it waited."""
    time, waited, found = given.earliest.item(0), 0, []
    for last, stop in pairwise([*path.tolist(), 0]):
        time += given.travel.item(last, stop)
        if time < given.earliest.item(stop):
            time, waited = given.earliest.item(stop), stop
        elif time > given.latest.item(stop):
            time = given.latest.item(stop)
            found.append((waited, stop))
    return found


def more_keys(keys: Flags, given: Constraints, paths: Sequence[Ints]) -> Flags:
    """With those of the pairs, partners and windows that these paths break or dodge most often.

    If there are none, with stops that the paths often miss or repeat, far from the other keys. No
    path can then leave a whole district to the rest.
    """
    stops, new = len(keys), keys.copy()
    timed, (a, b) = np.isfinite(given.latest) | (given.earliest > 0), given.pairs.T
    tied, side = (given.partners >= 0).nonzero()
    partners = np.column_stack((tied, given.partners[tied, side]))
    broken: Counter[tuple[int, ...]] = Counter()
    for path in paths:
        first, last = np.full(stops, stops), np.full(stops, -1)
        last[path], first[path[::-1]] = np.arange(stops), np.arange(stops)[::-1]
        not_once = np.bincount(path, minlength=stops) != 1
        apart = np.abs(first[tied] - first[partners[:, 1]])
        parted = not_once[tied] | (apart != 1) & (apart != stops - 1)
        broken.update(map(tuple, given.pairs[(last[a] > first[b]) | (last[a] < 0)].tolist()))
        broken.update(map(tuple, partners[parted].tolist()))
        broken.update((stop,) for stop in (timed & not_once).nonzero()[0].tolist())
        broken.update(_delays(given, path))
    for group, _ in broken.most_common():
        if new.sum() < keys.sum() + steering.NEW_KEYS:
            new[list(group)] = True
    missed = sum(np.abs(np.bincount(path, minlength=stops) - 1) for path in paths) + 0.1
    for _ in range(steering.FAR_KEYS if (new == keys).all() else 0):
        far = np.minimum(given.cost[new].min(axis=0), given.cost[:, new].min(axis=1))
        far = np.minimum(far, far.max(where=far < np.inf, initial=0.0))
        new[np.where(new, -1.0, (far - far.min()) * missed).argmax()] = True
    return new
