"""The proof that a search turns to when every node of a sparse graph is a stop."""

from functools import partial

import numpy as np

from nx_labeltsp.problem.statement import Problem
from nx_labeltsp.solver.arrays import Order
from nx_labeltsp.solver.footprints.links import Links
from nx_labeltsp.solver.proof.search import OtherProof, Search
from nx_labeltsp.solver.runtime.jobs import Job, TooMuchWork
from nx_labeltsp.solver.runtime.limits import Clock

MOST_ARCS_PER_NODE = 8

MOST_NODES = 1000

MOST_WORK = 30_000_000
"""In labels: several seconds. Then the search goes on as before."""


def proof_on_edges(problem: Problem) -> OtherProof | None:
    if not (problem.revisit and problem.closed and len(problem.nodes) == problem.stops):
        return None
    cost = problem.arcs.cost
    sparse = problem.stops <= MOST_NODES and len(cost) <= MOST_ARCS_PER_NODE * problem.stops
    return partial(_prove, problem) if sparse and cost.all() else None


def _prove(problem: Problem, search: Search, clock: Clock) -> bool:
    from nx_labeltsp.solver.footprints.proving import rule_out_cheaper

    def improve(order: Order) -> float:
        search.best = search.best.or_better(search.instance.best(order))
        return search.best.better

    arcs, directed = problem.arcs, not problem.undirected
    kept = (arcs.tail < arcs.head) | directed
    u, v = arcs.tail[kept].astype(np.int64), arcs.head[kept].astype(np.int64)
    most, once = np.full_like(u, problem.stops if directed else 2), np.zeros(problem.stops, bool)
    links = Links(u, v, arcs.cost[kept], 0 * most, most, once, directed)
    try:
        Job(partial(rule_out_cheaper, links, search.best.better, improve), MOST_WORK).finish(clock)
    except TooMuchWork:
        return False
    return True
