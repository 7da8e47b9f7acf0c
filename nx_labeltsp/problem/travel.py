"""The travelling times of the edges, where they are not the weights, with every check of them."""

import math
import warnings
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import networkx as nx
import numpy as np

from nx_labeltsp.arrays.cells import in_seconds
from nx_labeltsp.arrays.graph import arrays_of
from nx_labeltsp.arrays.matrices import GraphOrMatrix, as_graph, is_frame
from nx_labeltsp.text import users_level

from .matrix_arcs import MatrixArcs, matrix_arcs
from .statement import Problem
from .weights import DURATIONS, Arcs, Roads, Weight, read_arcs, weigher


def with_travel(G: nx.Graph, problem: Problem, roads: Roads) -> tuple[Problem, bool]:
    """Less the edges that have no time. Also whether the times were durations, now seconds."""
    given, weight, travel, _ = roads
    if travel is None:
        if not problem.revisit:  # or else they have been checked
            why = ", but under windows a weight is a travelling time, unless travel is given"
            _check_signs(problem, problem.arcs, "weight", why)
        return problem, _has_durations(given, weight)
    source, nodes, quicker = travel, problem.nodes, False
    if not callable(travel) and not _is_name(travel):
        G, nodes = _matrix_graph(G, nodes, roads)
        travel = "weight"
    else:
        source = given
        if not callable(travel):
            _check_name(G, travel)
            if G.is_multigraph():
                travel, quicker = _of_the_lightest(G, weight, travel)
    steps = problem.stops * (len(nodes) if problem.revisit else 1)
    try:
        times = matrix_arcs(G, nodes, travel, False)
        times = times or read_arcs(G, nodes, travel, steps, False)
    except (TypeError, ValueError) as error:
        if not str(error).startswith(("Edge ", "The weights")):  # from the user's own function
            raise
        raise type(error)(str(error).replace("weight", "travelling time")) from None
    _check_signs(problem, times, "travelling time", "")
    problem = replace(problem, quicker_edges=quicker, **_aligned(problem, times))
    return problem, _has_durations(source, travel)


def _is_name(travel: Any) -> bool:
    rows = isinstance(travel, tuple) and all(isinstance(row, tuple | list) for row in travel)
    return isinstance(travel, Hashable) and not rows and not hasattr(travel, "shape")


def _matrix_graph(G: nx.Graph, nodes: list[Any], roads: Roads) -> tuple[nx.Graph, list[Any]]:
    """A matrix of times as a graph, and these nodes in it. Two frames are matched by label."""
    if isinstance(roads.given, nx.Graph):
        raise TypeError(
            "travel must be the name of an edge attribute, or a function (u, v, data). "
            "It can be a matrix only if G is one."
        )
    try:
        T = as_graph(roads.travel, roads.missing, warn=False)
    except (TypeError, ValueError) as error:
        raise type(error)(str(error).replace("G ", "travel ")) from None
    if len(T) != len(G):
        raise ValueError(f"travel has {len(T):,} rows, but G has {len(G):,}.")
    labelled = is_frame(roads.given) and is_frame(roads.travel)
    if labelled and set(T) == set(G):
        return T, nodes
    if labelled and list(range(len(G))) not in (list(G), list(T)):
        stray = next(node for node in G if node not in T)
        raise ValueError(f"G has a row {stray!r}, but travel has none. Use the same labels.")
    row = dict(zip(G, T, strict=True))
    return T, [row[node] for node in nodes]


def _check_name(G: nx.Graph, name: Hashable) -> None:
    if (arrays := arrays_of(G)) and name in arrays.layers:
        return
    if not (lacking := [(u, v) for u, v, d in G.edges(data=True) if name not in d and u != v]):
        return
    if len(lacking) == G.number_of_edges() - nx.number_of_selfloops(G):
        others = dict.fromkeys(key for *_, data in G.edges(data=True) for key in data)
        hint = f" They have {', '.join(map(repr, list(others)[:6]))}." if others else ""
        raise ValueError(f"No edge has the attribute {name!r}, which travel names.{hint}")
    warnings.warn(
        f"Edge {lacking[0]!r} has no attribute {name!r}, so its travelling time counts 1. "
        f"Edges without it: {len(lacking):,}.",
        UserWarning,
        stacklevel=users_level(),
    )


def _of_the_lightest(G: nx.Graph, weight: Weight, name: Hashable) -> tuple[Weight, bool]:
    """Of parallel edges the lightest counts, and of those the quickest, so as a function.

    Also whether some dearer edge is quicker.
    """
    weigh, quickest = weigher(G, weight), weigher(G, name)

    def cost(u: Any, v: Any, key: Any, data: Any) -> Any:
        try:
            return in_seconds(weigh(u, v, {key: data}))
        except KeyError:  # a function that asks for another of the edges
            return math.inf

    def time(u: Any, v: Any, keyed: Any) -> Any:
        if len(keyed) > 1:
            costs = {key: cost(u, v, key, data) for key, data in keyed.items()}
            keyed = {key: keyed[key] for key in keyed if costs[key] == min(costs.values())}
        return quickest(u, v, keyed)

    parallel = ((u, v, keyed) for u in G for v, keyed in G.adj[u].items() if len(keyed) > 1)
    return time, any(time(*edge) != quickest(*edge) for edge in parallel if edge[0] != edge[1])


def _check_signs(problem: Problem, times: Arcs, what: str, why: str) -> None:
    if isinstance(times, MatrixArcs):
        least, edge = (
            times.matrix().min(),
            divmod(int(times.matrix().argmin()), len(times.matrix())),
        )
    elif len(times.cost):
        arc = times.cost.argmin()
        least, edge = times.cost[arc], (int(times.tail[arc]), int(times.head[arc]))
    else:
        return
    if least < 0:
        ends = tuple(problem.named(edge))
        raise ValueError(f"Edge {ends!r} has the negative {what} {times.value(least)}{why}.")


def _aligned(problem: Problem, times: Arcs) -> dict[str, Any]:
    """The problem's `arcs` and `travel`, which have the same arcs in the same order."""
    arcs = problem.arcs
    if (
        isinstance(arcs, MatrixArcs)
        and isinstance(times, MatrixArcs)
        and np.array_equal(np.isfinite(arcs.matrix()), np.isfinite(times.matrix()))
    ):
        return {"travel": MatrixArcs(times.matrix(), arcs._order, times.unit, times.kind)}
    if np.array_equal(arcs.start, times.start) and np.array_equal(arcs.head, times.head):
        time = times.cost
    else:
        time = times.along(np.column_stack((arcs.tail, arcs.head)).ravel().tolist())[::2]
    kept = np.isfinite(time)
    shape = np.append(0, kept.cumsum())[arcs.start], arcs.head[kept]
    return {
        "arcs": Arcs(*shape, arcs.cost[kept], arcs.unit, arcs.kind),
        "travel": Arcs(*shape, time[kept], times.unit, times.kind),
    }


def _has_durations(G: GraphOrMatrix, weight: Weight) -> bool:
    """Beside durations only 0 and inf can be plain numbers, so one other edge tells."""
    if isinstance(G, nx.Graph):
        weigh = weigher(G, weight)
        values = (weigh(u, v, data) for u in G for v, data in G.adj[u].items() if u != v)
        plain = (
            value for value in values if isinstance(value, DURATIONS) or 0 != value != math.inf
        )
        return isinstance(next(plain, None), DURATIONS)
    if callable(weight) or weight != "weight":
        return False
    cells = np.asarray(G, None if hasattr(G, "shape") else object)
    kinds = set(map(type, cells.flat)) if cells.dtype == object else {cells.dtype.type}
    return any(issubclass(kind, DURATIONS) for kind in kinds)
