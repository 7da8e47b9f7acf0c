"""A problem as the solver's cycle on a matrix, and the solver's orders as walks again."""

from functools import cached_property
from itertools import pairwise

import networkx as nx
import numpy as np

from nx_labeltsp.solver.array_types import Flags, FloatRows, Order
from nx_labeltsp.solver.edges.labels.paper_rule import Course
from nx_labeltsp.solver.edges.ties.pieces import forwards
from nx_labeltsp.solver.instance import TIE, Instance
from nx_labeltsp.solver.required_edges import enforced
from nx_labeltsp.solver.runtime.limits import Clock

from .form import Form
from .shortest_paths import ShortestPaths
from .statement import Problem, Walk
from .weights import EXACT_BELOW


class Model(Form):
    """With revisits, the cost between two stops is that of a shortest path.

    An open path becomes a cycle through an extra home, joined at no cost to the stops where the
    path may start or end. On a symmetric matrix nothing else could hold a path to one given end,
    so the other end hangs from a second extra node, which is home's only other neighbour.
    """

    def __init__(self, problem: Problem, clock: Clock) -> None:
        super().__init__(problem)
        self.paths: ShortestPaths | None = None
        if problem.revisit:
            self.paths = problem.paths if problem.constrained else ShortestPaths(problem.arcs)
        between = self._between(clock)
        self._check_reach(between)
        pairs, either_way = problem.required
        symmetric = either_way and not problem.constrained and np.array_equal(between, between.T)
        self.slots: list[int | None] = list(range(problem.stops))
        """The stop at each row of the matrix, or None for an extra node."""
        cost = between if problem.closed else self._closed_up(between, symmetric)
        first = self.slots.index(0)
        self.between = cost[first : first + problem.stops, first : first + problem.stops]
        """The costs from stop to stop, whatever is required."""
        self._middles: dict[tuple[int, int], int] = {}
        if pairs and not (problem.constrained and either_way):  # those become partners
            cost, lone = enforced(cost, [(first + a, first + b) for a, b in pairs], either_way)
            for row, (a, b) in enumerate(lone, len(self.slots)):
                self._middles[a, b] = self._middles[b, a] = row
            self.slots += [None] * len(lone)
        self.instance = Instance(cost, symmetric, self._integral(between))
        self.one_way = symmetric and (problem.undirected or problem.anchored)

    def _between(self, clock: Clock) -> FloatRows:
        problem, arcs = self.problem, self.problem.arcs
        if self.paths is None:
            return arcs.matrix()
        between = self.paths.between(problem.stops, clock)
        np.fill_diagonal(between, np.inf)
        # The same floats summed in the opposite order differ in their last digits.
        if problem.undirected or (
            arcs.kind == "float" and np.allclose(between, between.T, 1e-14, 0)
        ):
            between = np.minimum(between, between.T)
        return between

    def _integral(self, between: FloatRows) -> bool:
        arcs = self.problem.arcs
        dearest = np.abs(between).max(axis=1, where=np.isfinite(between), initial=0.0)
        most = sum(dearest.tolist())
        if arcs.kind == "float":  # whole floats tie exactly while the tolerance is below 1
            return most * TIE < 1 and arcs.are_whole()
        if most >= EXACT_BELOW:
            raise ValueError(
                f"The weights at node {self.problem.nodes[dearest.argmax()]!r} are too large to "
                "compare exactly: sums must stay below 2**51. Use inf to forbid an edge, or floats."
            )
        return True

    def _spared(self) -> Flags:
        """The stops that an answer may leave out."""
        return np.zeros(self.problem.stops, bool)

    def _check_reach(self, between: FloatRows) -> None:
        """Name what plainly cannot work. The solver finds out the rest."""
        problem, joined = self.problem, np.isfinite(between)
        if np.count_nonzero(joined) == problem.stops * (problem.stops - 1):
            return
        spared = self._spared()
        if problem.stops - spared.sum() <= 1:
            return
        if not problem.revisit:
            if (
                problem.closed
                and not (ways := joined.any(axis=0) & joined.any(axis=1) | spared).all()
            ):
                raise no_cycle(problem, f": node {problem.nodes[ways.argmin()]!r} is a dead end")
            return
        needed = np.full(joined.shape, True) if problem.closed else ~joined.T
        needed[0] |= problem.fixed_start
        needed[:, -1] |= problem.fixed_end
        np.fill_diagonal(needed, False)
        needed[spared] = needed[:, spared] = False
        if (missing := needed & ~joined).any():
            a, b = problem.named(divmod(int(missing.argmax()), problem.stops))
            raise nx.NetworkXError(
                f"There is no path from stop {a!r} to stop {b!r}. "
                "Add edges, or pass nodes= with stops that reach each other."
            )

    def _closed_up(self, between: FloatRows, symmetric: bool) -> FloatRows:
        """An open path's matrix with its extra nodes, which are entered in `slots`."""
        problem = self.problem
        hinged = symmetric and problem.fixed_start != problem.fixed_end
        before = 1 + (hinged and problem.fixed_end)
        after = int(hinged and problem.fixed_start)
        self.slots = [*[None] * before, *self.slots, *[None] * after]
        cost = np.pad(between, (before, after), constant_values=np.inf)
        entrance, exit_ = before - 1, -after
        cost[entrance, before + np.array(self.starts)] = 0
        cost[before + np.array(self.ends), exit_] = 0
        if hinged:
            cost[0, entrance or exit_] = 0
        return np.minimum(cost, cost.T) if symmetric else cost

    @cached_property
    def course(self) -> Course:
        problem = self.problem
        last = problem.stops - 1 if problem.fixed_end else None
        return Course(self.between, self.instance.integral, self.starts, problem.closed, last)

    def alike(self, a: int, b: int) -> bool:
        """Whether rows that can trade places in the matrix can do so in every walk too."""
        if self.paths is None:
            return True
        problem, u, v = self.problem, self.slots[a], self.slots[b]
        free = range(problem.fixed_start, problem.stops - problem.fixed_end)
        return (
            u is not None and v is not None and u in free and v in free and self.paths.alike(u, v)
        )

    def stops_of(self, order: Order) -> list[int]:
        """The stops of an order, with home again at the end of a cycle."""
        stops = [stop for slot in order if (stop := self.slots[slot]) is not None]
        return stops + stops[:1] if self.problem.closed else stops

    def order_of(self, walk: Walk) -> Order:
        """The order in which a walk first reaches the stops, a target last."""
        problem, first = self.problem, self.slots.index(0)
        free = problem.stops - problem.fixed_end
        reached = [first + node for node in dict.fromkeys(walk) if node < free]
        others = len(self.slots) - len(self._middles) // 2
        order = [*range(first), *reached, *range(first + free, others)]
        if self._middles:
            steps = zip(order, order[1:] + order[:1], strict=True)
            order = [
                row for a, b in steps for row in (a, self._middles.get((a, b))) if row is not None
            ]
        return order

    def oriented(self, order: Order) -> Order:
        return forwards(order) if self.instance.symmetric else order

    def walk(self, stops: list[int], clock: Clock | None = None) -> Walk:
        """These stops in turn, joined by shortest paths.

        The order in which a walk first reaches the stops may be another.
        """
        if self.paths is None:
            return stops
        legs = (self.paths.one(a, b, clock)[1:] for a, b in pairwise(stops))
        return stops[:1] + [node for leg in legs for node in leg]


def no_cycle(problem: Problem, reason: str = "") -> nx.NetworkXError:
    if problem.required.pairs:
        answer = "cycle" if problem.closed else "path"
        return nx.NetworkXError(
            f"No {answer} through every stop has all the required edges{reason}."
        )
    return nx.NetworkXError(
        f"No {'cycle' if problem.closed else 'path'} visits each stop exactly once{reason}. "
        "Pass revisit=True to let it pass through nodes again."
    )
