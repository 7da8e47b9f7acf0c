"""A walk and a bound, for when there is no time for the shortest paths between stops."""

import math
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import networkx as nx
import numpy as np

from nx_labeltsp.problem.form import Form
from nx_labeltsp.problem.shortest_paths import ShortestPaths
from nx_labeltsp.problem.statement import Problem, Walk
from nx_labeltsp.solver.array_types import Ints
from nx_labeltsp.solver.nearest import Nearest
from nx_labeltsp.solver.runtime.limits import Clock, OutOfTime

from .proving import Proof


def some_walk(problem: Problem, known: Walk | None, clock: Clock) -> Walk | None:
    """The cheapest of `known` and those that are soon found. None if there is none."""
    walks = [known]
    with suppress(MemoryError):
        walks.append(_by_nearest_neighbour(problem))
        walks.append(_once_each(problem, clock))
    return min(filter(None, walks), key=Form(problem).cost, default=None)


def some_bound(problem: Problem) -> float:
    """Each stop is left by its cheapest arc, except for the last of an open path."""
    arcs = problem.arcs
    leaving = (arcs.cost[low:high] for low, high in pairwise(arcs.start[: problem.stops + 1]))
    cheapest = sorted(costs.min(initial=np.inf) for costs in leaving)
    return math.fsum(cheapest if problem.closed and problem.stops > 1 else cheapest[:-1])


def _once_each(problem: Problem, clock: Clock) -> Walk | None:
    """On a dense graph a tour that passes no node again is nearly as good, and needs no paths."""
    if len(problem.nodes) > problem.stops or 4 * len(problem.arcs.head) < problem.stops**2:
        return None
    with suppress(nx.NetworkXError, ValueError, OutOfTime):  # there may be no such tour
        proof = Proof(replace(problem, revisit=False), clock)
        proof.run(clock, workers=1)
        return proof.walk()
    return None


def _by_nearest_neighbour(problem: Problem) -> Walk | None:
    """None only if the stops do not reach each other."""
    form, turn = Form(problem), _turns(problem)
    walk = [min(form.starts, key=turn.__getitem__)]
    free = np.setdiff1d(np.arange(problem.stops - problem.fixed_end), walk)
    groups = [free[turn[free] == number] for number in np.unique(turn[free])]
    groups += [np.array([0])] * problem.closed + [np.array(form.ends)] * problem.fixed_end
    nearest = Nearest(ShortestPaths(problem.arcs).outgoing)
    for group in groups:
        nearest.wanted[group] = True
        for _ in group:
            if (leg := nearest.path_from(walk[-1])) is None:
                return None
            walk += leg
    return form.without_loops(walk)


def _turns(problem: Problem) -> Ints:
    """For each node, the place of its strongly connected component in a topological order.

    An open path cannot come back to a component, so it must finish each before it goes on.
    """
    arcs, size = problem.arcs, len(problem.nodes)
    if problem.closed or problem.undirected:
        return np.zeros(size, np.int64)
    from scipy.sparse import csgraph, csr_matrix

    joined = csr_matrix((np.ones(len(arcs.head)), arcs.head, arcs.start), (size, size))
    # SciPy numbers the components as it completes them, which is the last one first.
    return -csgraph.connected_components(joined, connection="strong")[1].astype(np.int64)
