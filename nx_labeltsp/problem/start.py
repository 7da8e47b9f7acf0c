"""`init_cycle` as a walk of the problem, with every check of it."""

import math
from collections.abc import Iterable, Mapping, Set
from contextlib import suppress
from itertools import groupby, pairwise
from typing import Any

import networkx as nx
import numpy as np

from nx_labeltsp.solver.instance import TIE
from nx_labeltsp.solver.runtime.limits import Clock

from .choices import Choices
from .form import Form
from .model import Model
from .orders import Orders
from .shortest_paths import ShortestPaths
from .statement import Problem, Walk


def read_start(problem: Problem, init_cycle: Any) -> Walk | None:
    """None when the greedy route gets stuck or is not allowed."""
    if isinstance(init_cycle, str) and init_cycle == "greedy":
        walk = _greedy(problem)
        if walk and problem.constrained and problem.stops > 1:
            with suppress(ValueError):
                _check_stops(problem, walk)
                return _allowed(problem, walk)
            return None
        return walk
    if not isinstance(init_cycle, Iterable) or isinstance(init_cycle, str | Set | Mapping):
        error = ValueError if isinstance(init_cycle, str) else TypeError
        raise error(f"init_cycle must be a list of nodes or 'greedy', not {init_cycle!r}.")
    if problem.constrained and hasattr(init_cycle, "stops"):  # an earlier result's order of service
        end = [*init_cycle][-1:] * (problem.fixed_end and problem.revisit)  # a walk may pass it
        init_cycle = [*init_cycle.stops, *end]
    route = [node for node, _ in groupby(_numbers(problem, init_cycle))]  # staying put is no step
    _check_stops(problem, route)
    if problem.stops == 1:
        return [0]
    if problem.constrained:
        return _allowed(problem, route)
    ring = route[:-1] if route[0] == route[-1] else route
    if len(ring) > problem.stops:  # a walk, and no mere order of the stops
        if not problem.revisit:
            raise _repeated(problem, ring)
        _check_edges(problem, route)
    walk = _joined(problem, _from_home(problem, route, ring))
    _check_edges(problem, walk)
    _check_required(problem, walk)
    return Form(problem).without_loops(walk) if problem.revisit else walk


def _allowed(problem: Problem, route: Walk) -> Walk:
    """The route as an order of service. A walk serves each stop when it first gets there."""
    ring = route[:-1] if route[0] == route[-1] and len(route) > 1 else route
    if len(ring) > len(set(ring)) and not problem.revisit:
        raise _repeated(problem, ring)
    if problem.closed:
        route = _from_home(problem, route, ring)
    answer = _served(problem, route)
    form = Form(problem)
    if problem.fixed_end and ring[-1] in form.ends:  # which it may have passed before
        answer.sort(key=ring[-1].__eq__)
    if not problem.closed and (answer[0] not in form.starts or answer[-1] not in form.ends):
        raise ValueError("init_cycle must begin at the source and end at the target, where given.")
    answer += answer[: problem.closed and len(answer) > 1]
    for step in pairwise(answer):
        if problem.leg(*step)[1] == math.inf:
            raise ValueError(f"init_cycle takes {tuple(problem.named(step))!r}, which is no edge.")
    _check_required(problem, answer)
    served, orders = set[int](), Orders(problem)
    for stop, time in zip(answer, orders.times(answer), strict=True):
        if fault := orders.fault(stop, served, time):
            raise ValueError(f"init_cycle is not an allowed order: it {fault}.")
        served.add(stop)
    if problem.budget is not None:
        length = problem.arcs.weight_of(problem.walk(answer))
        if float(length) > float(problem.budget) * (1 + TIE * (problem.arcs.kind == "float")):
            raise ValueError(f"init_cycle weighs {length}, and the budget is {problem.budget}.")
    return answer


def _check_stops(problem: Problem, route: Walk) -> None:
    choices = Choices(problem)
    reached = {node for node in route if node < problem.stops}
    missed = [stop for stop in range(problem.stops) if stop not in reached and choices.must(stop)]
    if missed or not reached:
        raise ValueError(f"init_cycle misses the stop {problem.nodes[min(missed, default=0)]!r}.")
    for group in choices.left_out(reached - choices.barred):
        if choices.prices[group] == math.inf:
            raise ValueError(
                f"init_cycle misses the group {problem.named(choices.members[group])!r}."
            )


def _served(problem: Problem, route: Walk) -> Walk:
    """The first stop of each group that it reaches."""
    choices, served = Choices(problem), dict[int, int]()
    for stop in dict.fromkeys(node for node in route if node < problem.stops):
        passed = stop in choices.barred or served.setdefault(choices.group[stop], stop) != stop
        if passed and not problem.revisit:
            raise ValueError(
                f"init_cycle has {problem.nodes[stop]!r}, but another of its group is served."
            )
    return list(served.values())


def _repeated(problem: Problem, ring: Walk) -> ValueError:
    twice = next(node for place, node in enumerate(ring) if node in ring[:place])
    return ValueError(f"init_cycle visits {problem.nodes[twice]!r} twice, with no revisits.")


def _check_required(problem: Problem, walk: Walk) -> None:
    if lacking := Form(problem).lacking(walk):
        raise ValueError(f"init_cycle lacks the required edge {tuple(problem.named(lacking))!r}.")


def _numbers(problem: Problem, nodes: Iterable[Any]) -> Iterable[int]:
    for node in nodes:
        try:
            yield problem.number[node]
        except (KeyError, TypeError):
            what = "in G" if problem.revisit else "a stop"
            raise ValueError(f"init_cycle has {node!r}, which is not {what}.") from None


def _check_edges(problem: Problem, walk: Walk) -> None:
    for step, cost in zip(pairwise(walk), problem.arcs.along(walk), strict=True):
        if cost == math.inf:
            raise ValueError(f"init_cycle takes {tuple(problem.named(step))!r}, which is no edge.")


def _from_home(problem: Problem, route: Walk, ring: Walk) -> Walk:
    """The route, turned so that it starts and ends as the problem asks."""
    if problem.closed:
        homes = set(Form(problem).starts) - (Choices(problem).barred if problem.homes else set())
        home = next(place for place, node in enumerate(ring) if node in homes)
        return ring[home:] + ring[: home + 1]
    form = Form(problem)
    starts, ends = set(form.starts), set(form.ends)
    turns = []
    for way in (ring, ring[::-1]) if problem.undirected else (ring,):
        # Cutting the ring before a place saves the step into it, which comes last in these costs.
        saved = problem.arcs.along(way[-1:] + way).tolist()
        fitting = (z for z in range(len(way)) if way[z] in starts and way[z - 1] in ends)
        turns += [(saved[z], way, z) for z in fitting if not form.is_required(way[z - 1], way[z])]
    for way in (route, route[::-1]) if problem.undirected else (route,):
        if way[0] in starts and way[-1] in ends and (route is ring or not turns):
            return way
    if not turns:
        named = [problem.nodes[0]] * problem.fixed_start
        named += [problem.nodes[problem.stops - 1]] * problem.fixed_end
        raise ValueError(f"init_cycle cannot be cut into an open path with the ends {named!r}.")
    _, way, z = max(turns, key=lambda turn: turn[0])
    return way[z:] + way[:z]


def _joined(problem: Problem, route: Walk) -> Walk:
    """With revisits, an order of stops is joined by shortest paths, and so is a walk left open."""
    if not problem.revisit:
        return route
    paths, walk = ShortestPaths(problem.arcs), route[:1]
    for (a, b), cost in zip(pairwise(route), problem.arcs.along(route), strict=True):
        an_order = len(route) == problem.stops + problem.closed
        wanted = (an_order or cost == math.inf) and paths.tree(a)[0][b] < math.inf
        walk += paths.one(a, b)[1:] if wanted else [b]
    return walk


def _greedy(problem: Problem) -> Walk | None:
    """As networkx's `greedy_tsp`: from home, always to the nearest stop that is left."""
    try:
        model = Model(problem, Clock(None))
    except nx.NetworkXError:  # the search will say so
        return None
    left, stops = np.arange(1, problem.stops - problem.fixed_end), [0]
    while len(left):
        nearest = int(model.between[stops[-1], left].argmin())
        stops.append(int(left[nearest]))
        left = np.delete(left, nearest)
    stops += [0] * problem.closed + [problem.stops - 1] * problem.fixed_end
    if np.isinf(model.between[stops[:-1], stops[1:]]).any() or model.lacking(stops):
        return None
    return model.without_loops(model.walk(stops)) if problem.revisit else stops
