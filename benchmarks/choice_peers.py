"""Peers for a choice of stops, on matrices of whole numbers. Row 0 is home."""

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2
from ortools.sat.python import cp_model


def cp_sat(cost: np.ndarray, penalties: list[int], cap: float) -> int | None:
    """A circuit with a loop at each stop that is left out. None if the cap comes first."""
    model, size = cp_model.CpModel(), len(cost)
    arcs = [(a, b, model.new_bool_var("")) for a in range(size) for b in range(size) if a or b]
    model.add_circuit(arcs)
    model.minimize(sum((penalties[a] if a == b else int(cost[a, b])) * on for a, b, on in arcs))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, cap
    solver.parameters.linearization_level = 2  # without its subtour cuts it proves far fewer
    return round(solver.objective_value) if solver.solve(model) == cp_model.OPTIMAL else None


def router(travel: np.ndarray, windows: list[tuple[int, int]], service: int, seconds: int) -> int:
    """How many stops OR-Tools' router serves, home included, by guided local search."""
    rows = pywrapcp.RoutingIndexManager(len(travel), 1, 0)
    routing = pywrapcp.RoutingModel(rows)
    spent = np.append(0, np.full(len(travel) - 1, service))[:, None]
    steps = routing.RegisterTransitMatrix((travel + spent).tolist())
    routing.SetArcCostEvaluatorOfAllVehicles(steps)
    routing.AddDimension(steps, windows[0][1], windows[0][1], False, "time")
    clock = routing.GetDimensionOrDie("time")
    for stop, window in enumerate(windows):
        clock.CumulVar(rows.NodeToIndex(stop)).SetRange(*window)
        if stop:
            routing.AddDisjunction([rows.NodeToIndex(stop)], 10 * windows[0][1])
    search = pywrapcp.DefaultRoutingSearchParameters()
    kinds = routing_enums_pb2.LocalSearchMetaheuristic
    search.local_search_metaheuristic, search.time_limit.seconds = (
        kinds.GUIDED_LOCAL_SEARCH,
        seconds,
    )
    found = routing.SolveWithParameters(search)
    return sum(found.Value(routing.NextVar(row)) != row for row in range(routing.Size()))
