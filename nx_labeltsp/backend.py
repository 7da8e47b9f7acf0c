"""The networkx backend "labeltsp", which implements `traveling_salesman_problem` alone.

networkx loads it on first use. What it knows before then is in the package `_nx_labeltsp`.
"""

import inspect
from collections.abc import Iterator
from typing import Any

import networkx as nx

from . import api
from .problem.options import read_options
from .result.tour import Tour

_ACCEPTED = {*inspect.signature(api.labelling_tsp).parameters, "method", "seed"}

_SHARED = {"weight", "nodes", "cycle", "method", "seed", "source"}
"""Keywords that networkx may be able to answer too."""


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
        if api.own_settings(args[4] if len(args) > 4 else kwargs.get("method")) is None:
            return "the call gives its own method"
        if unknown := sorted(kwargs.keys() - _ACCEPTED):
            return f"labelling_tsp takes no {unknown[0]!r}"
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
        except (ValueError, TypeError, nx.NetworkXException) as refusal:
            if _networkx_is_next(args, kwargs):
                raise NotImplementedError(str(refusal)) from refusal
            raise


def _networkx_is_next(args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool:
    """Whether networkx chose us by priority, and could still take the call as it was made."""
    spent = any(isinstance(value, Iterator) for value in (*args, *kwargs.values()))
    return "labeltsp" in nx.config.backend_priority.algos and kwargs.keys() <= _SHARED and not spent
