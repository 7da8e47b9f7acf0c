"""The sieve: of the cycles in a graph of frontier labels, keep those that are allowed orders.

It is resource-constrained labelling on that graph, so billions of cycles are sifted without
being listed. `sieve_kernels` says what a label holds.
"""

import math
from functools import partial
from typing import Any

import numpy as np

from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.array_types import Flags, Floats, Order
from nx_labeltsp.solver.constraints import Constraints
from nx_labeltsp.solver.dag import MOST_ARCS, Dag, Layer, edges_of
from nx_labeltsp.solver.deductions import Deduced
from nx_labeltsp.solver.edges.labels.frontier_counters import slots
from nx_labeltsp.solver.edges.regions import Region
from nx_labeltsp.solver.pareto import ARCS, EXTENDED, LABELS, WORK, LabelTable, ParetoLabels
from nx_labeltsp.solver.protocol import OrderLabels
from nx_labeltsp.solver.runtime.limits import MEMORY_BUDGET, Clock

from .relaxed import Relaxed
from .sieve_kernels import (
    BACKWARDS,
    DEPARTURE,
    EITHER,
    NO_POINT,
    RETURN,
    Checks,
    EdgeEnds,
    FrontierArcs,
    SieveRoom,
    are_allowed,
    sift_labels,
)


class Crowded(Exception):
    """The labels found no room. Those of a smaller region may."""


def _keys(given: Constraints) -> Flags:
    """A pair binds nothing if it names the only stop that can be first, or last."""
    first, last = np.isfinite(given.cost[0]), np.isfinite(given.cost[:, 0])
    a, b = given.pairs.T
    may_wait = (given.earliest > 0) | np.isfinite(given.pauses).any(axis=1)
    keys = np.isfinite(given.latest) | (may_wait & given.is_timed)
    keys[given.pairs[~(first[a] & (first.sum() == 1) | last[b] & (last.sum() == 1))]] = True
    keys[0] = False
    return keys


class Sieve:
    def __init__(self, relaxed: Relaxed, known: Deduced) -> None:
        self._relaxed, self._known, given = relaxed, known, known.given
        self._keys, self.work = _keys(given).nonzero()[0], 0.0
        times = np.concatenate((given.travel, given.earliest, given.pauses[:, 1::2]), axis=None)
        self._error = 0.0 if (times == times.round()).all() else (len(given.cost) + 8) * math.ulp(1)
        """Of a sum of times, as a share, since an order adds them up in another way."""
        shortest = known.shortest if given.is_timed else np.zeros((0, 0))
        deadline = np.minimum(known.deadline, given.latest)
        tests = known.opening, deadline, shortest, known.before, 1 - self._error
        self._checks = Checks(given, 2 + len(self._keys), *tests)

    def _ends(self, region: Region, dag: Dag) -> EdgeEnds:
        relaxed, given = self._relaxed, self._known.given
        rows = np.column_stack((region.u, region.v - region.shape.entry))
        first, last = np.full((2, len(relaxed.stop)), [[len(dag.layers)], [0]])
        for z, layer in enumerate(dag.layers):
            touched = rows[np.bincount(layer.choice.ravel() + 1)[1:].nonzero()[0]]
            first[touched], last[touched] = np.minimum(first[touched], z), z
        first[self._keys], last[self._keys] = len(dag.layers), -1  # which takes up no slot
        point = self._checks.keys + slots(first, last)
        point[self._keys] = 2 + np.arange(len(self._keys))
        point[0] = EITHER if region.shape.symmetric else DEPARTURE
        if relaxed.back:
            point[[0, relaxed.back]] = DEPARTURE, RETURN
        points, stops, real = point[rows], relaxed.stop[rows], rows.copy()
        # The way into the middle of a required edge takes all its time.
        middle = rows[:, 1] - (len(relaxed.stop) - len(relaxed.middles))
        real[middle >= 0, 1] = relaxed.middles[middle[middle >= 0]].sum(1) - rows[middle >= 0, 0]
        a, b = relaxed.stop[real].T
        time = np.column_stack((given.travel[a, b], np.where(middle < 0, given.travel[b, a], 0.0)))
        if not region.shape.symmetric:
            points[b == 0, 1], time[:, 1] = RETURN, np.inf
        points[a == b] = NO_POINT
        if self._is_never_late(dag, time.max(axis=1, where=time < np.inf, initial=0.0) * (a != b)):
            time = np.where(time < np.inf, 0.0, np.inf)  # so that far more labels are alike
        return EdgeEnds(points.astype(np.int32), stops.astype(np.int32), time)

    def _is_never_late(self, dag: Dag, times: Floats) -> bool:
        """Whether no cycle of these labels can miss a deadline, however long it waits."""
        given, times = self._known.given, np.append(times, 0.0)
        if not given.is_timed:
            return True
        longest = Dag([one._replace(cost=times[one.choice].sum(1)) for one in dag.layers]).dearest()
        opens = given.pauses.max(where=given.pauses < np.inf, initial=given.earliest.max())
        return (opens + longest) * (1 + self._error) <= given.latest.min()

    def sift(
        self, region: Region, dag: Dag, top: float, slack: float, clock: Clock
    ) -> OrderLabels | None:
        """The orders up to `top`, but for those that are more than `slack` above an allowed one.

        Raises MemoryError if rounding leaves it in doubt whether one is on time.
        """
        ends = self._ends(region, dag)
        points = max(self._checks.keys, int(ends.point.max()) + 1)
        ways = 1 + bool((ends.point == EITHER).any())
        labels = ParetoLabels.empty(ways, 2 * points, 2 * points)
        labels.node[:], labels.cost[:], labels.state[:], labels.resources[:] = 0, 0, -1, 0
        labels.state[1:, 1] = BACKWARDS
        stop, room, size = np.zeros(points, np.int64), None, 0
        stop[2 : self._checks.keys] = self._keys
        layers = [_fan(np.zeros(ways), np.arange(ways), labels.state[:, :2].copy())]
        for layer, to_go in zip(dag.layers, dag.costs_to_go(np.minimum)[1:], strict=True):
            start = layer.parent.searchsorted(np.arange(layer.parent[-1] + 2))
            arcs, old = FrontierArcs(start, layer.child, layer.choice, layer.cost, to_go), labels
            labels, room = self._extended(ends, arcs, old, stop, top, slack, clock)
            parent, child, arc = room.table.arcs[: room.table.used[ARCS]].T
            near = old.cost[parent] + layer.cost[arc] - labels.cost[child] <= slack
            kept = (near & (labels.node[child] >= 0)).nonzero()[0]
            layers.append(Layer(parent[kept], child[kept], *layer.take(arc[kept])[2:]))
            if not len(kept):
                return None
            if (size := size + len(kept)) > 2 * MOST_ARCS:
                raise Crowded
        assert room is not None
        if not are_allowed(self._checks._replace(rounding=1 + self._error), labels, room):
            raise MemoryError
        alive = (labels.node >= 0).nonzero()[0]
        layers.append(_fan(alive, 0 * alive, np.full((len(alive), 2), -1, np.int32)))
        sifted = Dag.trimmed(layers)
        return OrderLabels(sifted, partial(self._order, region)) if sifted else None

    def _extended(
        self,
        ends: EdgeEnds,
        arcs: FrontierArcs,
        old: ParetoLabels,
        stop: Any,
        top: float,
        slack: float,
        clock: Clock,
    ) -> tuple[ParetoLabels, SieveRoom]:
        moves = int(np.diff(arcs.start)[old.node].sum())
        size = min(moves, tuning.SIEVE_LABELS, MEMORY_BUDGET // 100 // len(stop)) + 1
        new = ParetoLabels.empty(size, 2 * len(stop), 2 * len(stop))
        table, (path, place) = (
            LabelTable.empty(size, min(moves, 4 * size) + 1),
            np.empty((2, len(stop)), np.int64),
        )
        room = SieveRoom(table, stop, path, place)
        try:
            while room.table.used[EXTENDED] < len(old.cost):
                clock.check()
                fits = sift_labels(self._checks, ends, arcs, old, new, room, top, slack)
                if not fits or room.table.used[WORK] > tuning.SIEVE_WORK:
                    raise Crowded
        finally:
            self.work += 100 + room.table.used.item(WORK) / 30
        return new.take(slice(table.used[LABELS])), room

    def _order(self, region: Region, choices: Any) -> Order:
        edges = edges_of(choices)
        ways = self._relaxed.orders(region.order(edges) or [])
        if len(ways) == 1:
            return ways[0]
        other = region.v[edges[region.u[edges] == 0][0]]
        if (middle := other - len(self._known.opening)) >= 0:
            other = self._relaxed.middles[middle].sum()
        return ways[int((ways[0][1] == other) == (choices[0][1] == BACKWARDS))]


def _fan(parent: Any, child: Any, choice: Any) -> Layer:
    """An iteration that takes no edge."""
    return Layer(parent.astype(np.int32), child.astype(np.int32), choice, np.zeros(len(parent)))
