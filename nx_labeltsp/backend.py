"""The networkx backend "labeltsp", which implements `traveling_salesman_problem` alone.

networkx loads it on first use. What it knows before then is in the package `_nx_labeltsp`.
"""

import inspect
import numbers
import threading
from collections.abc import Iterable, Iterator
from decimal import Decimal
from operator import length_hint
from typing import Any

import networkx as nx

from . import api
from .problem.defaults import KEY
from .problem.options import read_options
from .problem.required import FIXED
from .problem.schedule_arguments import BEFORE
from .result.tour import Tour

_KEYS = BEFORE, FIXED, KEY
"""Keys of `G.graph` that are part of the question, and that networkx would ignore."""

_dispatch = threading.local()
"""Its `by_priority` is whether networkx chose us for this call, and so would take it back."""


class Backend:
    @staticmethod
    def convert_from_nx(graph: nx.Graph, *args: Any, **kwargs: Any) -> nx.Graph:
        """The graph itself, so that no weight can be stale."""
        return graph

    @staticmethod
    def convert_to_nx(result: Any, *args: Any, **kwargs: Any) -> Any:
        return result

    @staticmethod
    def can_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
        _dispatch.by_priority = False
        if api.own_settings(args[4] if len(args) > 4 else kwargs.get("method")) is None:
            return "the call gives its own method"
        return True

    @staticmethod
    def should_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool:
        """networkx asks this after `can_run`, and only if the call names no backend."""
        _dispatch.by_priority = True
        return True

    @staticmethod
    def on_start_tests(items: list[Any]) -> None:
        """Called when networkx's own tests are run on this backend."""
        import pytest

        for item in items:
            if item.name == "test_TSP_incomplete_graph_short_path":
                reason = "It expects networkx's path of 13 nodes, and the shortest has 12."
                item.add_marker(pytest.mark.xfail(reason=reason))

    @staticmethod
    def traveling_salesman_problem(G: nx.Graph, *args: Any, **kwargs: Any) -> Tour:
        by_priority = vars(_dispatch).pop("by_priority", False)
        # networkx has just cached the "conversion", and would warn on finding it next time.
        cache = getattr(G, "__networkx_cache__", None) or {}
        cache.get("backends", {}).pop("labeltsp", None)
        own = api.own_settings(args[3] if len(args) > 3 else kwargs.get("method")) or {}
        config = dict(nx.config.backends.labeltsp)
        # Checked here, so that a bad setting does not send the call to networkx in silence.
        read_options("exact", False, config.get("time_limit"), False, config.get("workers", 1))
        config = {key: value for key, value in config.items() if key not in own}
        try:
            return api.traveling_salesman_problem(G, *args, **config | kwargs)
        except (ValueError, TypeError, nx.NetworkXError) as refusal:
            if by_priority and _networkx_can_answer(G, *args, **kwargs):
                raise NotImplementedError(str(refusal)) from refusal
            raise


def _networkx_can_answer(
    G: nx.Graph,
    weight: Any = "weight",
    nodes: Any = None,
    cycle: Any = True,
    method: Any = None,
    **kwargs: Any,
) -> bool:
    """Whether its heuristic would give a right answer to the question that we refused."""
    heuristic = nx.approximation.asadpour_atsp if G.is_directed() else nx.approximation.christofides
    if method is not None or not kwargs.keys() <= inspect.signature(heuristic).parameters.keys():
        return False
    if not isinstance(weight, str) or any(length_hint(G.graph.get(key, ()), 1) for key in _KEYS):
        return False
    if isinstance(nodes, Iterator) or not isinstance(nodes, Iterable | None):  # spent, or wrong
        return False
    stops = list(G if nodes is None else nodes)
    if len(stops) < 2 or not all(stop in G for stop in stops):
        return False
    if (source := kwargs.get("source")) is not None and not (cycle and source in stops):
        return False
    edges = [edge for edge in G.edges(data=weight, default=1) if edge[2] is not None]
    if not all(_is_a_length(value) for *_, value in edges):
        return False
    usable = nx.empty_graph(G, nx.DiGraph if G.is_directed() else nx.Graph)
    usable.add_edges_from((u, v) for u, v, _ in edges)
    if G.is_directed():
        return nx.is_strongly_connected(usable)
    return nx.node_connected_component(usable, stops[0]).issuperset(stops)


def _is_a_length(value: Any) -> bool:
    """With NaN or a negative weight, networkx's shortest paths may be wrong in silence."""
    is_number = isinstance(value, numbers.Real | Decimal)
    return is_number and value == value and value >= 0
