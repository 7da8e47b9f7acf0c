"""The networkx backend "labeltsp", which implements `traveling_salesman_problem` alone.

networkx loads it on first use. It has no `backend_info` entry point, since that would import
this package on every `import networkx`.
"""

import inspect
from typing import Any

import networkx as nx

from . import api
from .result.tour import Tour

_ACCEPTED = {*inspect.signature(api.labelling_tsp).parameters, "method", "seed"}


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
        if (args[4] if len(args) > 4 else kwargs.get("method")) is not None:
            return "the call gives its own method"
        if unknown := sorted(kwargs.keys() - _ACCEPTED):
            return f"labelling_tsp takes no {unknown[0]!r}"
        return True

    @staticmethod
    def traveling_salesman_problem(G: nx.Graph, *args: Any, **kwargs: Any) -> Tour:
        # networkx has just cached the "conversion", and would warn on finding it next time.
        cache = getattr(G, "__networkx_cache__", None) or {}
        cache.get("backends", {}).pop("labeltsp", None)
        return api.traveling_salesman_problem(G, *args, **kwargs)
