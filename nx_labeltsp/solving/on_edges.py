"""The proof on a sparse graph's own edges, which a slow search turns to if every node is a stop.

Where hubs are passed many times, a vast number of orders stand for each footprint. Branching on
the matrix then hardly moves the bound, and an LP on the edges has no such trouble.
"""

from functools import partial

import networkx as nx
import numpy as np

from nx_labeltsp.problem.statement import Problem
from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.proof.search import OtherProof, Search
from nx_labeltsp.solver.runtime.jobs import Job, Steps, TooMuchWork
from nx_labeltsp.solver.runtime.limits import Clock
from nx_labeltsp.solver.runtime.log import log
from nx_labeltsp.solver.walks.links import Links


def proof_on_edges(problem: Problem) -> OtherProof | None:
    if not (problem.revisit and problem.closed and len(problem.nodes) == problem.stops):
        return None
    cost = problem.arcs.cost
    sparse = (
        problem.stops <= tuning.MOST_NODES_ON_EDGES
        and len(cost) <= tuning.MOST_ARCS_PER_NODE * problem.stops
    )
    return partial(_prove, problem) if sparse and cost.all() else None


def _prove(problem: Problem, search: Search, clock: Clock) -> bool:
    from nx_labeltsp.solver.walks.footprints.link_search import Footprints, Limit  # needs SciPy

    def rule_out_cheaper() -> Steps[None]:
        regions = Footprints(links, Limit(search.best.better, 0.0))
        while regions.regions:
            if found := (yield from regions.examine()):
                graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
                graph.add_edges_from(found.cheapest())
                order = list(dict.fromkeys(node for node, _ in nx.eulerian_circuit(graph, 0)))
                search.best = search.best.or_better(search.instance.best(order))
                regions.limit = Limit(search.best.better, 0.0)

    arcs, directed = problem.arcs, not problem.undirected
    kept = (arcs.tail < arcs.head) | directed
    u, v = arcs.tail[kept].astype(np.int64), arcs.head[kept].astype(np.int64)
    most, once = np.full_like(u, problem.stops if directed else 2), np.zeros(problem.stops, bool)
    links = Links(u, v, arcs.cost[kept], 0 * most, most, once, directed)
    log.info("proof on the graph's edges, since branching is slow")
    try:
        Job(rule_out_cheaper, tuning.WORK_ON_EDGES).finish(clock)
    except TooMuchWork:
        log.info("that took too much work, so branching goes on")
        return False
    return True
