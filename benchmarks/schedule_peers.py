"""Peers for time windows. Each gives the optimum, or None if the cap comes first."""

from typing import NamedTuple

import didppy
import numpy as np
from ortools.sat.python import cp_model
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path


class Timed(NamedTuple):
    """Whole numbers. Row 0 is home, and leaves at time 0."""

    travel: np.ndarray
    earliest: list[int]
    latest: list[int]


def cabs(task: Timed, cap: float) -> int | None:
    """Complete anytime beam search, on the model of DIDPPy's tutorial with its dual bounds."""
    size, (_, earliest, latest) = len(task.travel), task
    apart = np.where(np.eye(size, dtype=bool), np.inf, task.travel)
    quickest = shortest_path(csgraph_from_dense(apart, null_value=np.inf)).astype(int)
    model = didppy.Model()
    stop = model.add_object_type(number=size)
    left = model.add_set_var(object_type=stop, target=list(range(1, size)))
    here = model.add_element_var(object_type=stop, target=0)
    now = model.add_int_resource_var(target=0, less_is_better=True)
    travel, least = (model.add_int_table(table.tolist()) for table in (task.travel, quickest))
    for to in range(1, size):
        arrival = now + travel[here, to]
        effects = [(left, left.remove(to)), (here, to), (now, didppy.max(arrival, earliest[to]))]
        cost = travel[here, to] + didppy.IntExpr.state_cost()
        needs = [left.contains(to), arrival <= latest[to]]
        model.add_transition(didppy.Transition(str(to), cost, needs, effects))
        model.add_state_constr(~left.contains(to) | (now + least[here, to] <= latest[to]))
    model.add_base_case([left.is_empty(), now + travel[here, 0] <= latest[0]], travel[here, 0])
    entering, leaving = (model.add_int_table(apart.min(a).astype(int).tolist()) for a in (0, 1))
    model.add_dual_bound(entering[left] + entering[0])
    model.add_dual_bound(leaving[left] + leaving[here])
    found = didppy.CABS(model, time_limit=cap, quiet=True).search()
    return found.cost if found.is_optimal else None


def cp_sat(task: Timed, cap: float) -> int | None:
    """A circuit on the arcs that the windows leave, with a time for each stop. One worker."""
    travel, earliest, latest = task.travel.tolist(), task.earliest, task.latest
    model, stops = cp_model.CpModel(), range(len(travel))
    times = [model.new_int_var(earliest[stop], latest[stop], "") for stop in stops]
    steps = ((u, v) for u in stops for v in stops if u != v)
    arcs = [
        (u, v, model.new_bool_var("")) for u, v in steps if earliest[u] + travel[u][v] <= latest[v]
    ]
    model.add_circuit(arcs)
    for u, v, taken in arcs:
        model.add(times[v] >= (times[u] if u else 0) + travel[u][v]).only_enforce_if(taken)
    model.minimize(sum(travel[u][v] * taken for u, v, taken in arcs))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, cap
    return round(solver.objective_value) if solver.solve(model) == cp_model.OPTIMAL else None
