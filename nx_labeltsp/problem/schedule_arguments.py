"""`before`, `windows` and what goes with them, added to a problem."""

from collections.abc import Iterable, Set
from dataclasses import replace
from typing import Any

import networkx as nx

from .clock_times import read_unit
from .required import as_pairs
from .statement import Problem
from .weights import Roads

BEFORE = "before"
"""The graph attribute that stands in for the argument."""


def with_schedule(
    G: nx.Graph,
    problem: Problem,
    before: Any,
    windows: Any,
    service: Any,
    time_unit: Any,
    roads: Roads,
) -> Problem:
    def stop(node: Any, origin: str) -> int:
        if node not in G:
            raise nx.NodeNotFound(f"Node {node!r} of {origin} is not in G.")
        if problem.number.get(node, problem.stops) >= problem.stops:
            raise ValueError(f"Node {node!r} of {origin} is not a stop. Add it to nodes=.")
        return problem.number[node]

    origin = "before" if before is not None else f'G.graph["{BEFORE}"]'
    before = G.graph.get(BEFORE, ()) if before is None else before
    if pairs := {(stop(a, origin), stop(b, origin)) for a, b in _pairs(before, origin)}:
        problem = replace(problem, pairs=tuple(sorted(pairs)))
    if windows is not None and not hasattr(windows, "items"):
        raise TypeError(f"windows must map stops to (earliest, latest), not be {windows!r:.60}.")
    unit, listed = read_unit(time_unit), () if windows is None else windows.items()
    if not (spans := {stop(node, "windows"): span for node, span in listed}):
        for name, value in ("service", service), ("travel", roads.travel):
            if value is not None:
                raise ValueError(f"{name} needs windows: without them, time changes nothing.")
        return problem
    if hasattr(service, "items"):
        service = {stop(node, "service"): time for node, time in service.items()}
    from .travel import with_travel
    from .windows import with_windows

    problem, durations = with_travel(G, problem, roads)
    return with_windows(problem, spans, 0 if service is None else service, unit, durations)


def _pairs(before: Any, origin: str) -> list[tuple[Any, Any]]:
    if isinstance(before, nx.Graph) and before.is_directed():
        return list(before.edges())
    if isinstance(before, nx.Graph | dict) and len(before):
        kind = type(before).__name__
        raise TypeError(f"{origin} must be pairs (a, b) or a DiGraph of them, not a {kind}.")
    before = (
        list(before) if isinstance(before, Iterable) and not isinstance(before, str) else before
    )
    pairs = as_pairs(before, origin)
    if unordered := next((pair for pair in before if isinstance(pair, Set)), None):
        raise TypeError(f"{origin} must hold pairs (a, b), and the set {unordered!r} has no order.")
    return pairs
