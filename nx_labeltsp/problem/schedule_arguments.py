"""`before`, `windows` and `service`, with every check of them."""

import math
import numbers
from collections.abc import Iterable, Mapping, Set
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

import networkx as nx
import numpy as np

from .required import as_pairs
from .statement import Problem
from .timing import KINDS
from .weights import Number

BEFORE = "before"
"""The graph attribute that stands in for the argument."""

_NUMBERS: Any = numbers.Real, Decimal


def with_schedule(
    G: nx.Graph, problem: Problem, before: Any, windows: Any, service: Any
) -> Problem:
    def stop(node: Any, origin: str) -> int:
        if node not in G:
            raise nx.NodeNotFound(f"Node {node!r} of {origin} is not in G.")
        if problem.number.get(node, problem.stops) >= problem.stops:
            raise ValueError(f"Node {node!r} of {origin} is not a stop. Add it to nodes=.")
        return problem.number[node]

    origin = "before" if before is not None else f'G.graph["{BEFORE}"]'
    before = G.graph.get(BEFORE, ()) if before is None else before
    pairs = {(stop(a, origin), stop(b, origin)) for a, b in _pairs(before, origin)}
    if windows is not None and not hasattr(windows, "items"):
        raise TypeError(f"windows must map stops to (earliest, latest), not be {windows!r:.60}.")
    listed = () if windows is None else windows.items()
    spans = {stop(node, "windows"): _window(node, span) for node, span in listed}
    if service is not None and not spans:
        raise ValueError("service needs windows: without them, time changes nothing.")
    if not pairs and not spans:
        return problem
    if hasattr(service, "items"):
        spent = {stop(n, "service"): _duration(t, f"service at {n!r}") for n, t in service.items()}
    else:
        each = 0 if service is None else _duration(service, "service")
        spent = dict.fromkeys(range(problem.stops), each)
    if problem.fixed_start:
        spent.pop(0, None)
    if spans:
        _check_weights(problem)
    added = [*(earliest for earliest, _ in spans.values()), *spent.values()]
    kinds = {problem.arcs.kind, *(type(time).__name__ for time in added if time is not None)}
    kind = max(kinds, key=list(KINDS).index)
    own = KINDS[kind]
    for number, (earliest, latest) in spans.items():
        latest = float(latest) if own is float and latest is not None else latest
        spans[number] = None if earliest is None else own(earliest), latest
    return replace(
        problem,
        pairs=tuple(sorted(pairs)),
        windows=spans,
        service={number: own(time) for number, time in spent.items() if time},
        time_kind=kind,
    )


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


def _number(value: Any, what: str) -> Number:
    """As one of `KINDS`, and an int if it is whole."""
    if not isinstance(value, _NUMBERS) or isinstance(value, np.timedelta64):
        raise TypeError(f"The {what} must be a number, in the unit of the weights, not {value!r}.")
    if isinstance(value, numbers.Integral):
        return int(value)
    if value.is_nan() if isinstance(value, Decimal) else value != value:
        raise ValueError(f"The {what} is NaN. Give a number, or None for an open end of a window.")
    if abs(value) == math.inf:
        return float(value)
    if value == int(value):
        return int(value)
    return value if type(value) in (Decimal, Fraction) else float(value)


def _duration(value: Any, what: str) -> Number:
    if not 0 <= (time := _number(value, what)) < math.inf:
        raise ValueError(f"The {what} must be finite and not negative, but is {value}.")
    return time


def _window(node: Any, span: Any) -> tuple[Number, Number]:
    ordered = isinstance(span, Iterable) and not isinstance(span, str | Set | Mapping)
    if len(ends := tuple(span) if ordered else (None, None) if span is None else ()) != 2:
        raise TypeError(f"The window of {node!r} must be (earliest, latest), not {span!r}.")
    earliest = -math.inf if ends[0] is None else _number(ends[0], f"earliest time of {node!r}")
    latest = math.inf if ends[1] is None else _number(ends[1], f"latest time of {node!r}")
    if latest < earliest or earliest == math.inf or latest == -math.inf:
        raise ValueError(
            f"The window of {node!r} closes at {latest}, before it opens at {earliest}."
        )
    return None if earliest == -math.inf else earliest, None if latest == math.inf else latest


def _check_weights(problem: Problem) -> None:
    """Those of a problem with revisits are known not to be negative."""
    if not problem.revisit and (matrix := problem.arcs.matrix()).min() < 0:
        edge = tuple(problem.named(divmod(int(matrix.argmin()), len(matrix))))
        raise ValueError(
            f"Edge {edge!r} has the negative weight {problem.arcs.value(matrix.min())}, "
            "but under windows a weight is a travelling time."
        )
