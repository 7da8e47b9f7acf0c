"""Graph and arguments to a `Problem`, with every check of them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any

import networkx as nx

from nx_labeltsp.arrays.matrices import HOME

from .clock_times import Dial
from .matrix_arcs import matrix_arcs
from .options import flag
from .required import NONE_REQUIRED, Pair, Required, numbered, read_pairs
from .shortest_paths import ShortestPaths
from .weights import Arcs, Number, Weight, read_arcs

MOST_STOPS = 5000


class _DefaultSource(int):
    """Equal to 1, yet told apart from a 1 that the caller wrote."""


DEFAULT_SOURCE: Any = _DefaultSource(1)

Walk = list[int]
"""A cycle or a path, as numbers of the problem's nodes."""


@dataclass(frozen=True)
class Problem:
    """Every problem. The defaults of the side constraints constrain nothing.

    An *answer* of a plain problem is a walk. That of a `constrained` one lists the stops as they
    are served, with home again at the end of a cycle, and stands for one walk.
    """

    nodes: list[Any]
    """The graph's own objects. The stops come first; others follow only when walks may use them."""
    stops: int
    arcs: Arcs
    undirected: bool
    revisit: bool
    closed: bool
    fixed_start: bool
    """At stop 0. Always so for a cycle."""
    fixed_end: bool
    """An open path ends at the last stop."""
    required: Required = NONE_REQUIRED
    pairs: tuple[Pair, ...] = ()
    windows: dict[int, tuple[Number, Number]] = field(default_factory=dict)
    """From the first opening to the last closing. None is an open end."""
    service: dict[int, Number] = field(default_factory=dict)
    time_kind: str = "int"
    """Among `timing.KINDS`: the type of each earliest time and service."""
    pauses: dict[int, tuple[tuple[Number, Number], ...]] = field(default_factory=dict)
    """For a stop with several windows, in order: when one closes, and the next opens."""
    travel: Arcs | None = None
    """The same arcs with their travelling times, where those are not the weights."""
    quicker_edges: bool = False
    """Some edge that was passed over for a lighter, parallel one is quicker."""
    pace: Fraction = Fraction(1)
    """A travelling time of 1, in the unit of the windows and the service."""
    dial: Dial | None = None
    """With clock times, that unit is the second, and this says from when they count."""
    groups: tuple[tuple[int, ...], ...] = ()
    homes: tuple[int, ...] = ()
    """The group of stop 0, if a cycle starts at whichever of them is served."""
    penalties: dict[int, Number] = field(default_factory=dict)
    scores: dict[int, Number] = field(default_factory=dict)
    budget: Number | None = None

    @property
    def chooses(self) -> bool:
        return bool(self.groups or self.penalties or self.scores)

    @property
    def constrained(self) -> bool:
        return bool(self.pairs or self.windows) or self.chooses

    @property
    def anchored(self) -> bool:
        """An open path with a direction, so that its reverse is no answer."""
        return not self.closed and (self.fixed_start or self.fixed_end)

    @property
    def mirrored(self) -> bool:
        """A cycle and its reverse are one."""
        return self.undirected and not (self.anchored or self.pairs or self.windows)

    @cached_property
    def number(self) -> dict[Any, int]:
        return {node: i for i, node in enumerate(self.nodes)}

    def __str__(self) -> str:
        words = [f"a {'cycle' if self.closed else 'path'} through {self.stops} stops"]
        words += ["undirected" if self.undirected else "directed"]
        words += [f"with revisits among {len(self.nodes)} nodes"] * self.revisit
        words += [f"with costs in units of {self.arcs.unit}"] * (self.arcs.unit != 1)
        sides = {
            name: getattr(self, name)
            for name in ("pairs", "windows", "groups", "penalties", "scores")
        }
        words += [f"with {len(own)} {name}" for name, own in sides.items() if own]
        return ", ".join(words)

    def named(self, walk: Iterable[int]) -> list[Any]:
        return [self.nodes[node] for node in walk]

    def told(self, time: Number) -> Any:
        """In the user's kind of time."""
        return time if self.dial is None or time is None else self.dial.shown(time)

    @cached_property
    def paths(self) -> ShortestPaths:
        return ShortestPaths(self.arcs, self.travel)

    @cached_property
    def _legs(self) -> dict[Pair, tuple[Walk, float]]:
        return {}

    def leg(self, a: int, b: int) -> tuple[Walk, float]:
        """From one stop of an order to the next: the nodes after `a`, and the cost, or inf."""
        if (a, b) not in self._legs:
            cost = float(self.paths.tree(a)[0][b]) if self.revisit else self.arcs.between(a, b)
            if cost == math.inf:
                return [], cost
            self._legs[a, b] = self.paths.one(a, b)[1:] if self.revisit else [b], cost
        return self._legs[a, b]

    def leg_time(self, a: int, b: int) -> Number:
        """The travelling time of that leg, in the numbers that it was given in."""
        if self.travel is None:
            return self.arcs.value(self.leg(a, b)[1])
        time = self.paths.tree(a).time[b] if self.revisit else self.travel.between(a, b)
        return self.travel.value(time)

    def walk(self, answer: Walk) -> Walk:
        if not (self.revisit and self.constrained):
            return answer
        return answer[:1] + [node for step in pairwise(answer) for node in self.leg(*step)[0]]

    def same(self, answer: Walk, walk: Walk) -> bool:
        return self.walk(answer) == walk or (self.mirrored and self.walk(answer) == walk[::-1])


def read_problem(
    G: nx.Graph,
    source: Any,
    weight: Weight,
    nodes: Any,
    cycle: Any,
    target: Any,
    revisit: Any,
    required: Any = None,
    further: Sequence[Any] = (),
) -> Problem:
    """`G` is a graph: see `as_graph` for a matrix. The `further` nodes are stops too."""
    try:
        hash(weight)
    except TypeError:
        if not callable(weight):
            raise TypeError(f"weight must be a name, a function or None, not {weight!r}.") from None
    closed = flag("cycle", cycle) and target is None
    if revisit is None:
        revisit = nodes is not None or not _is_complete(G)
    revisit = flag("revisit", revisit)

    pairs = read_pairs(G, required, revisit)
    _check_slip(G, source)
    stops, first, last = _read_stops(G, nodes, further, source, target)
    if first is None and closed:
        home = {G.graph.get(HOME, 1)} if source is DEFAULT_SOURCE else set()
        first = next((stop for stop in stops if stop in home), stops[0])
    if first is last is not None:
        closed, last = True, None
    middle = [stop for stop in stops if stop is not first and stop is not last]
    listed = [stop for stop in (first, *middle, last) if stop is not None]
    if revisit:
        chosen = set(stops)
        listed += [node for node in G if node not in chosen]

    arcs = matrix_arcs(G, listed, weight, revisit)
    arcs = arcs or read_arcs(G, listed, weight, len(stops), revisit)
    # A weight function may give the two directions of an undirected edge different weights.
    undirected = not G.is_directed() and (not callable(weight) or ShortestPaths(arcs).symmetric)
    ends = first is not None, last is not None
    needed = numbered(G, pairs, listed, arcs, closed) if pairs else NONE_REQUIRED
    return Problem(listed, len(stops), arcs, undirected, revisit, closed, *ends, needed)


def _check_slip(G: nx.Graph, source: Any) -> None:
    """networkx's functions take the weight second, where ours take the source."""
    if not (isinstance(source, str) or callable(source)) or source in G or not len(G):
        return
    if callable(source) or source == "weight" or any(source in d for *_, d in G.edges(data=True)):
        raise nx.NodeNotFound(
            f"Source {source!r} is not in G. The second argument is the source here, not the "
            f"weight as in networkx: pass weight={'...' if callable(source) else repr(source)}."
        )


def _read_stops(
    G: nx.Graph, nodes: Any, further: Sequence[Any], source: Any, target: Any
) -> tuple[list[Any], Any, Any]:
    """The stops, and the source and target where the caller named them, as G's own objects."""
    if not len(G):
        raise nx.NetworkXPointlessConcept("G has no nodes, so there is nothing to visit.")
    own = {node: node for node in G}

    def find(node: Any, role: str) -> Any:
        if node not in G:
            raise nx.NodeNotFound(f"{role} {node!r} is not in G.")
        return own[node]

    if nodes is not None and not isinstance(nodes, Iterable):
        raise TypeError(f"nodes must be an iterable of nodes, not {nodes!r}.")
    stops = list(own) if nodes is None else [find(node, "Stop") for node in nodes]
    if not stops and not further:
        raise nx.NetworkXPointlessConcept("nodes is empty. Name a stop, or pass None for all.")
    if isinstance(nodes, set | frozenset):  # their order depends on the hash seed
        stops = [node for node in G if node in nodes]
    stops += map(own.__getitem__, further)
    first = None if source is None or source is DEFAULT_SOURCE else find(source, "Source")
    last = None if target is None else find(target, "Target")
    stops = list(dict.fromkeys([*stops, *(end for end in (first, last) if end is not None)]))
    if len(stops) > MOST_STOPS:
        raise ValueError(
            f"There are {len(stops):,} stops, and at most {MOST_STOPS:,} can be handled. "
            "Choose fewer with nodes=."
        )
    return stops, first, last


def _is_complete(G: nx.Graph) -> bool:
    others = len(G) - 1
    return all(len(edges) - (node in edges) == others for node, edges in G.adjacency())
