"""``G.graph["labeltsp"]``: keyword arguments that are the defaults of a call on that graph."""

import inspect
from collections.abc import Callable, Mapping, Sized
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import networkx as nx

from .options import Options
from .statement import DEFAULT_SOURCE

KEY = "labeltsp"

NEEDS = {
    "service": ("windows",),
    "travel": ("windows",),
    "time_unit": ("windows",),
    "budget": ("scores", "penalties"),
}
"""Keywords that mean nothing alone. Their defaults lapse when a call empties what they need."""

_OF_THE_SEARCH = {*Options._fields, "init_cycle"}
"""These do not change the problem, so a function that lacks one can do without."""

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def graph_defaults(G: Any) -> dict[str, Any]:
    defaults = G.graph.get(KEY, {}) if isinstance(G, nx.Graph) else {}
    if not isinstance(defaults, Mapping):
        raise TypeError(f'G.graph["{KEY}"] must be a dict of keywords, not {defaults!r:.60}.')
    return dict(defaults)


def _is_empty(value: Any) -> bool:
    return value is None or (isinstance(value, Sized) and not len(value))


def _is_unset(value: Any, default: Any) -> bool:
    return value is DEFAULT_SOURCE or value is default is None


def with_graph_defaults(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """A keyword in the call wins. One that is None, as by default, counts as not given."""
    signature = inspect.signature(function)
    known = signature.parameters
    passes_on = any(one.kind is one.VAR_KEYWORD for one in known.values())

    @wraps(function)
    def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        if not (defaults := graph_defaults(args[0] if args else kwargs.get("G"))):
            return function(*args, **kwargs)
        bound = signature.bind(*args, **kwargs)
        asked = bound.arguments
        emptied = {name for name, value in asked.items() if value is not None and _is_empty(value)}
        for name, value in defaults.items():
            if name not in known:
                if not (passes_on or name in _OF_THE_SEARCH or _is_empty(value)):
                    raise ValueError(
                        f'G.graph["{KEY}"] has {name!r}, which {function.__name__} cannot keep. '
                        "Remove it from there to do without."
                    )
            elif name in emptied and name in NEEDS:
                del asked[name]
            elif name not in asked or _is_unset(asked[name], known[name].default):
                needs = NEEDS.get(name, ())
                held = (defaults.get(n) if asked.get(n) is None else asked[n] for n in needs)
                if not needs or not all(map(_is_empty, held)):
                    asked[name] = value
        return function(*bound.args, **bound.kwargs)

    return call
