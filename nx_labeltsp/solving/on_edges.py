"""Proofs on a sparse graph's own edges, for walks.

In a warehouse, or where hubs are passed many times, a vast number of orders stand for each
footprint. Branching on the matrix then hardly moves the bound, and the edges have no such trouble.
"""

from functools import cached_property
from typing import TYPE_CHECKING

import networkx as nx
import numpy as np

from nx_labeltsp.problem.model import Model
from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.edges.proof.search import Search
from nx_labeltsp.solver.runtime.jobs import Job, Steps, TooMuchWork
from nx_labeltsp.solver.runtime.limits import Clock
from nx_labeltsp.solver.runtime.log import log
from nx_labeltsp.solver.walks.links import Links

if TYPE_CHECKING:
    from nx_labeltsp.solver.walks.footprints.link_plan import Swept

    from .narrow_graph import NarrowGraph


class OnEdges:
    """Proofs in place of bounds: `at_once` runs before them, and `later` when branching is slow."""

    def __init__(self, model: Model) -> None:
        self._model, self._problem = model, model.problem
        self._swept = False
        """Whether the sweep of a narrow graph gave the proof."""

    @cached_property
    def narrow(self) -> "NarrowGraph | None":
        problem = self._problem
        if not problem.revisit or problem.stops < 2:
            return None
        if len(problem.arcs.cost) // 2 - len(problem.nodes) > tuning.RINGS_PER_STOP * problem.stops:
            return None
        from .narrow_graph import NarrowGraph

        graph = NarrowGraph(problem)
        return graph if graph.work <= tuning.NARROW_WORK else None

    @property
    def to_count(self) -> "NarrowGraph | None":
        """The graph, if a sweep is likely to be the quickest way to its footprints."""
        if self._problem.stops <= tuning.TABLE_STOPS or (graph := self.narrow) is None:
            return None
        quick = graph.work <= max(self._work_at_once, tuning.NARROW_WORK_TO_COUNT)
        return graph if quick or self._swept else None

    @property
    def _work_at_once(self) -> float:
        return min(tuning.NARROW_WORK_AT_ONCE * self._problem.stops**2, tuning.NARROW_WORK)

    def at_once(self, search: Search, clock: Clock) -> bool:
        """Prove by a quick tour or a short sweep. False if neither does."""
        # A sweep that is cut short gives less than a search does, so it needs time to end.
        work = min(self._work_at_once, clock.remaining * tuning.NARROW_WORK_A_SECOND)
        if work <= 0 or self.narrow is None:
            return False
        log.info("a sweep would make about %d labels, and %d are allowed", self.narrow.work, work)
        if self.narrow.work > work:
            return False
        from nx_labeltsp.solver.edges.tours.scout import Scout

        # Without weights a good cycle often meets the first bound.
        Scout(search, clock).kick(min(self._problem.stops, tuning.MOST_KICKED) // 2, clock)
        if not search.is_open:
            log.info("proof by each stop's cheapest edge, on %d stops", search.instance.stops)
            return True
        work = min(tuning.NARROW_OVERRUN * self._work_at_once, tuning.NARROW_WORK)
        return self._by_a_sweep(search, work, clock)

    def later(self, search: Search, clock: Clock) -> bool:
        return self._by_a_sweep(search, tuning.NARROW_WORK, clock) or self._by_an_lp(search, clock)

    def _by_a_sweep(self, search: Search, work: float, clock: Clock) -> bool:
        def prove() -> Steps["Swept"]:
            assert graph is not None
            sweep = yield from graph.sweep()
            search.raise_bound(sweep.bound)
            return (yield from sweep.cheapest(graph.directed, search.best.cost))

        if (graph := self.narrow) is None:
            return False
        log.info("proof on the graph's edges, since it is narrow")
        try:
            self._offer(search, Job(prove, work).finish(clock))
        except (TooMuchWork, MemoryError):
            log.info("that took too much work, so the search goes on")
            return False
        self._swept = True
        return True

    def _by_an_lp(self, search: Search, clock: Clock) -> bool:
        """For a wide graph in which every node is a stop."""
        problem, arcs, stops = self._problem, self._problem.arcs, self._problem.stops
        if not (problem.revisit and problem.closed and len(problem.nodes) == stops):
            return False
        if stops > tuning.MOST_NODES_ON_EDGES or len(arcs.cost) > tuning.MOST_ARCS_PER_NODE * stops:
            return False
        if not arcs.cost.all():
            return False
        from nx_labeltsp.solver.walks.footprints.link_search import Footprints, Limit  # needs SciPy

        def rule_out_cheaper() -> Steps[None]:
            regions = Footprints(links, Limit(search.best.better, 0.0))
            while regions.regions:
                if found := (yield from regions.examine()):
                    self._offer(search, found.swept)
                    regions.limit = Limit(search.best.better, 0.0)

        directed = not problem.undirected
        kept = (arcs.tail < arcs.head) | directed
        u, v = arcs.tail[kept].astype(np.int64), arcs.head[kept].astype(np.int64)
        most, once = np.full_like(u, stops if directed else 2), np.zeros(stops, bool)
        links = Links(u, v, arcs.cost[kept], 0 * most, most, once, directed)
        log.info("proof on the graph's edges, since branching is slow")
        try:
            Job(rule_out_cheaper, tuning.WORK_ON_EDGES).finish(clock)
        except TooMuchWork:
            log.info("that took too much work, so branching goes on")
            return False
        return True

    def _offer(self, search: Search, found: "Swept") -> None:
        """The order in which a walk along a cheapest footprint reaches the stops."""
        graph = nx.MultiDiGraph() if found.directed else nx.MultiGraph()
        graph.add_edges_from(found.pairs[link] for link in found.links(found.dag.cheapest()))
        ring = [0, *(node for _, node in nx.eulerian_circuit(graph, 0))]
        search.offer(self._model.order_of(self._model.cut_open(ring)))
