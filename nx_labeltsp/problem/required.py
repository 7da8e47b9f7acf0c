"""Edges that every cycle must use, with every check of them."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from .weights import Arcs

FIXED = "fixed_edges"
"""The graph attribute that stands in for `required`."""

Pair = tuple[int, int]


class Required(NamedTuple):
    pairs: tuple[Pair, ...] = ()
    """Of stops' numbers."""
    either_way: bool = True


NONE_REQUIRED = Required()


def as_pairs(pairs: Any, origin: str) -> list[tuple[Any, Any]]:
    if not isinstance(pairs, Iterable) or isinstance(pairs, str):
        raise TypeError(f"{origin} must be an iterable of pairs (u, v), not {pairs!r}.")
    found = []
    for pair in pairs:
        ends = tuple(pair) if isinstance(pair, Iterable) and not isinstance(pair, str) else ()
        if len(ends) != 2:
            raise TypeError(f"{origin} must hold pairs (u, v), not {pair!r}.")
        found.append((ends[0], ends[1]))
    return found


def read_pairs(G: nx.Graph, required: Any, revisit: bool) -> list[tuple[Any, Any]]:
    origin = "required" if required is not None else f'G.graph["{FIXED}"]'
    found = as_pairs(G.graph.get(FIXED, ()) if required is None else required, origin)
    if found and revisit:
        way_out = "" if required is not None else " Or pass required=[] to do without them."
        raise ValueError(
            f"The edges of {origin} need revisit=False, so that each stop is visited once.{way_out}"
        )
    return found


def numbered(
    G: nx.Graph, pairs: list[tuple[Any, Any]], stops: list[Any], arcs: Arcs, closed: bool
) -> Required:
    """Names what plainly cannot work. The solver finds out the rest."""
    number, directed, found = {stop: i for i, stop in enumerate(stops)}, G.is_directed(), set()
    for u, v in pairs:
        if u not in G or v not in G or not G.has_edge(u, v):
            raise nx.NetworkXError(f"The required pair {(u, v)!r} is not an edge of G.")
        if u not in number or v not in number:
            raise nx.NetworkXError(f"The required edge {(u, v)!r} has an end that is not a stop.")
        a, b = number[u], number[v]
        if min(arcs.between(a, b), np.inf if directed else arcs.between(b, a)) == np.inf:
            raise nx.NetworkXError(f"The required edge {(u, v)!r} is forbidden, or a self-loop.")
        found.add((a, b) if directed or a < b else (b, a))
    held = (nx.DiGraph if directed else nx.Graph)(sorted(found))
    degrees = [*held.in_degree, *held.out_degree] if directed else held.degree
    for stop, degree in degrees:
        if degree > 2 - directed:
            raise nx.NetworkXError(f"Too many required edges meet at node {stops[stop]!r}.")
    for loop in nx.simple_cycles(held):
        if len(loop) < len(stops) or not closed:
            names = [stops[stop] for stop in loop]
            answer = "cycle through every stop" if closed else "open path"
            raise nx.NetworkXError(f"The required edges close the loop {names!r}: no {answer} can.")
    return Required(tuple(sorted(found)), not directed)
