"""Regions: sets of cycles, each with all that is needed to bound, label or split it.

Regions live on an undirected graph. A directed problem gets there by splitting each stop i into
node i, which arcs leave, and node K + i, which they enter, joined by an edge that is always in.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_labeltsp.solver.array_types import FlagRows, Flags, Floats, Ints, Order
from nx_labeltsp.solver.dag import Dag
from nx_labeltsp.solver.instance import Best, Instance
from nx_labeltsp.solver.twins import Groups, chained

from .cuts import Cuts

OUT, FREE, IN = -1, 0, 1
"""The values of `Region.fixed`."""

ABSENT, AT_ZERO, BASIC, AT_ONE = -1, 0, 1, 2
"""The values of `Region.columns`. All but the first are HiGHS's own."""


class Shape(NamedTuple):
    """What a region has to know of its instance."""

    stops: int
    symmetric: bool
    integral: bool
    noise: float
    twins: bool

    @property
    def entry(self) -> int:
        """Stop i is entered at node `entry + i`."""
        return 0 if self.symmetric else self.stops

    @property
    def nodes(self) -> int:
        return self.stops + self.entry


class Duals(NamedTuple):
    """A price for each node, and one for each cut. Any prices give a bound, if only those
    of cuts that are crossed exactly twice are negative.
    """

    nodes: Floats
    cuts: Floats


@dataclass(frozen=True)
class Region:
    """The cycles on edges (u, v) that take every edge fixed in, and none fixed out.

    Edges that no cycle tying with the best can take are dropped, so `bound` speaks of those only.
    """

    shape: Shape
    u: Ints
    v: Ints
    cost: Floats
    fixed: NDArray[np.int8]
    columns: NDArray[np.int8]
    """Each edge's place in the last LP basis. Most start absent, until pricing calls for them."""
    cuts: Cuts
    duals: Duals
    rows: NDArray[np.int8] | None = None
    """The rows' places in that basis."""
    bound: float = -math.inf
    estimate: float = -math.inf
    """A guess at the bound after the next LP. It orders the search and proves nothing."""
    depth: int = 0
    crowded: bool = False
    """It is part of a region whose tied cycles were too many to label."""
    allowed: tuple[int, ...] = ()
    """For a part made by `branching.along_a_path`, the stops open to each of the first steps."""
    labels: Dag | None = None
    """Its cheapest cycles as frontier labels, once they are all found."""

    @classmethod
    def whole(cls, instance: Instance, twins: Groups) -> "Region":
        """Holds every order that visits twins in turn. Stops are priced by their cheapest edge."""
        shape = Shape(
            instance.stops, instance.symmetric, instance.integral, instance.noise, bool(twins)
        )
        present = chained(instance.cost, twins, shape.symmetric)
        u, v = map(
            np.ascontiguousarray, (np.triu(present) if shape.symmetric else present).nonzero()
        )
        cost = instance.cost[u, v]
        fixed = np.zeros(len(u), np.int8)
        leaving = np.nan_to_num(instance.cost.min(axis=1), posinf=0.0)
        if shape.symmetric:
            prices = leaving / 2
        else:
            stops = np.arange(shape.stops)
            u, v = np.append(u, stops), np.append(v, stops) + shape.entry
            cost = np.append(cost, np.zeros(shape.stops))
            fixed = np.append(fixed, np.full(shape.stops, IN, np.int8))
            prices = np.append(leaving, np.zeros(shape.stops))
        cuts = Cuts.none()
        columns = np.where(fixed, AT_ONE, ABSENT).astype(np.int8)
        return cls(shape, u, v, cost, fixed, columns, cuts, Duals(prices, np.zeros(0)))

    @property
    def nbytes(self) -> int:
        labels = self.labels.nbytes if self.labels else 0
        return 26 * len(self.u) + self.cuts.nbytes + 16 * self.shape.nodes + 2000 + labels

    @property
    def open_edges(self) -> Ints:
        return (self.fixed != OUT).nonzero()[0]

    @property
    def edges_left(self) -> Ints:
        """Those that a cycle of the region may take and still tie."""
        return self.labels.edges() if self.labels else self.open_edges

    def only(self, edges: Ints) -> "Region":
        """With every other edge fixed out."""
        others = np.ones(len(self.u), bool)
        others[edges] = False
        return self.fixing(others, OUT).compacted()

    def seeded(self, steps: FlagRows) -> "Region":
        """With the flagged steps between stops in its first LP."""
        steps = steps | steps.T if self.shape.symmetric else steps
        columns = np.where(steps[self.u, self.v - self.shape.entry], AT_ZERO, self.columns)
        return replace(self, columns=columns.astype(np.int8))

    def fixing(self, edges: Any, state: Any, **changes: Any) -> "Region":
        fixed = self.fixed.copy()
        fixed[edges] = state
        return replace(self, fixed=fixed, **changes)

    def crossing(self, cut: Cuts, **changes: Any) -> "Region":
        """The cycles that also obey one local cut."""
        duals = Duals(self.duals.nodes, np.append(self.duals.cuts, 0.0))
        rows = None if self.rows is None else np.append(self.rows, np.int8(BASIC))
        return replace(self, cuts=Cuts.joined(self.cuts, cut), duals=duals, rows=rows, **changes)

    def compacted(self) -> "Region":
        """Without the edges that are fixed out, but for those that the basis needs."""
        keep = ((self.fixed != OUT) | (self.columns == BASIC)).nonzero()[0]
        names = "u", "v", "cost", "fixed", "columns"
        return replace(self, **{name: getattr(self, name)[keep] for name in names})

    def steps(self, edges: Ints) -> Iterator[tuple[int, int]]:
        """These edges as pairs of stops; in both directions when symmetric."""
        heads = self.v[edges] - self.shape.entry
        for i, j in zip(self.u[edges].tolist(), heads.tolist(), strict=True):
            if i != j:
                yield i, j
                if self.shape.symmetric:
                    yield j, i

    def order(self, edges: Ints) -> Order | None:
        """The order along edges that meet each node twice; None if they are several cycles."""
        onward: list[list[int]] = [[] for _ in range(self.shape.stops)]
        for i, j in self.steps(edges):
            onward[i].append(j)
        order, stop = [0], min(onward[0])
        while stop:
            order.append(stop)
            stop = onward[stop][-1 if onward[stop][0] == order[-2] else 0]
        return order if len(order) == self.shape.stops else None

    def best(self, edges: Ints) -> Best | None:
        order, shape = self.order(edges), self.shape
        return Best.of(order, self.cost[edges], shape.integral, shape.noise) if order else None

    def along(self, order: Order) -> Flags:
        """The edges that an order takes, as far as the region has them."""
        after = np.empty(self.shape.stops, np.int64)
        after[order] = order[1:] + order[:1]
        head = self.v - self.shape.entry
        return (after[self.u] == head) | (
            after[head] == self.u if self.shape.symmetric else head == self.u
        )

    def holds(self, order: Order) -> bool:
        taken = self.along(order)
        return bool(
            (self.fixed[taken] != OUT).sum() == self.shape.nodes and taken[self.fixed == IN].all()
        )
