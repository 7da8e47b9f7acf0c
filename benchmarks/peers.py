"""Solvers to measure against. An exact one gives the optimum, or None if the cap comes first."""

import time

import networkx as nx
import numpy as np
from ortools.sat.python import cp_model
from scipy.optimize import LinearConstraint, milp
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components


def cp_sat(G: nx.Graph, cap: float) -> int | None:
    return next(iter(cp_sat_ranking(G, 1, cap)), None)


def cp_sat_ranking(G: nx.Graph, count: int, cap: float) -> list[int]:
    """The costs of the best cycles, as far as the cap allows. Each that is found is forbidden.

    This is OR-Tools' circuit constraint, with the settings that did best on these instances.
    """
    deadline, directed, costs = time.monotonic() + cap, G.is_directed(), list[int]()
    G = nx.convert_node_labels_to_integers(G).to_directed(as_view=True)
    model = cp_model.CpModel()
    arcs = [(u, v, model.new_bool_var("")) for u, v in G.edges]
    model.add_circuit(arcs)
    weights = [weight for *_, weight in G.edges(data="weight")]
    model.minimize(cp_model.LinearExpr.weighted_sum([taken for *_, taken in arcs], weights))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    literal = {(u, v): taken for u, v, taken in arcs}
    while len(costs) < count and (left := deadline - time.monotonic()) > 0:
        solver.parameters.max_time_in_seconds = left
        if solver.solve(model) != cp_model.OPTIMAL:
            break
        costs.append(round(solver.objective_value))
        cycle = [(u, v) for u, v, taken in arcs if solver.value(taken)] if count > 1 else []
        for way in (cycle,) if directed else (cycle, [arc[::-1] for arc in cycle]):
            model.add_bool_or([~literal[arc] for arc in way])
    return costs


def lkh(matrix: np.ndarray, seconds: float) -> tuple[int, float]:
    """The cost of the best cycle of LKH's runs until this time has passed, and the time taken."""
    import elkai

    problem = elkai.DistanceMatrix(np.nan_to_num(matrix, posinf=0).round().astype(int).tolist())
    began = time.perf_counter()
    problem.solve_tsp(runs=1)
    runs = max(1, round(seconds / (time.perf_counter() - began)))
    began, cycle = time.perf_counter(), problem.solve_tsp(runs=runs)
    return round(matrix[cycle[:-1], cycle[1:]].sum()), time.perf_counter() - began


def milp_loop(G: nx.Graph, cap: float) -> int | None:
    """Solve the degree model, forbid each subtour of the solution, and solve again."""
    deadline, size = time.monotonic() + cap, len(G)
    u, v, weight = np.array(list(nx.convert_node_labels_to_integers(G).edges(data="weight"))).T
    entry, degree = (size, 1) if G.is_directed() else (0, 2)
    places = np.append(u, v + entry).astype(np.int32), np.tile(np.arange(len(u), dtype=np.int32), 2)
    rows = [LinearConstraint(coo_array((np.ones(2 * len(u)), places)), degree, degree)]
    while (left := deadline - time.monotonic()) > 0:
        options = {"time_limit": left, "mip_rel_gap": 0}
        result = milp(weight, integrality=1, bounds=(0, 1), constraints=rows, options=options)
        if result.status != 0:
            break
        taken = result.x > 0.5
        chosen = coo_array((result.x[taken], (u[taken], v[taken])), shape=(size, size))
        count, part = connected_components(chosen, directed=False)
        if count == 1:
            return int(weight[taken].sum())
        inside = (part[u] == part[v]).nonzero()[0]
        subtours = coo_array((np.ones(len(inside)), (part[u[inside]], inside)), (count, len(u)))
        rows.append(LinearConstraint(subtours, ub=np.bincount(part) - 1))
    return None
