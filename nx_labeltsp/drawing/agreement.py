"""On which edges a tour and its ties agree, in words that claim no more than is known."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any, NamedTuple

import networkx as nx

from nx_labeltsp.result.tour import Tour
from nx_labeltsp.text import amount

Edge = tuple[Any, Any]

SECONDS = 2.0
"""For finding ties. A picture is worth no longer a wait."""

MOST_CYCLES, MOST_STEPS = 5000, 500_000
"""The ties that are gone through, and their steps in all: a fraction of a second's work."""


class Group(NamedTuple):
    """Edges that are drawn alike."""

    kind: str
    """Either "shared" by all ties, "undecided", or varying: "taken" or "passed" by this tour."""
    label: str
    edges: list[Edge]


class Agreement(NamedTuple):
    title: str
    groups: list[Group]
    repeated: list[Edge]
    """The edges that the tour itself travels more than once."""
    stops: list[Any]
    """Of a plain list, every node."""


def agreement(G: nx.Graph, tour: Iterable[Any], walk: list[Any]) -> Agreement:
    """`walk` is `tour` as a list."""
    noun = "cycle" if walk[0] == walk[-1] else "path"
    steps = _stepper(G)
    own = Counter(steps(walk))
    repeated = [edge for edge, times in own.items() if times > 1]
    ties: list[list[Any]] = []
    if isinstance(tour, Tour):
        ties, whole = tour.cycles._head(min(MOST_CYCLES, MOST_STEPS // len(walk) + 1), SECONDS)
    if not isinstance(tour, Tour) or ties[:1] != [walk]:  # its attributes ignore edits to the list
        groups = [Group("shared", noun.capitalize(), list(own))]
        return Agreement("", groups, repeated, list(dict.fromkeys(walk)))
    uses = Counter(edge for tie in ties for edge in dict.fromkeys(steps(tie)))
    shared, taken, passed = _labels(tour, noun, len(ties), whole)
    groups = [
        Group("shared" if whole else "undecided", shared, [e for e in own if uses[e] == len(ties)]),
        Group("taken", taken, [edge for edge in own if uses[edge] < len(ties)]),
        Group("passed", passed, [edge for edge in uses if edge not in own and G.has_edge(*edge)]),
    ]
    problem = tour.cycles._answers.problem
    stops = problem.nodes[: problem.stops]
    return Agreement(_title(tour, noun, len(ties), whole), groups, repeated, stops)


def _stepper(G: nx.Graph) -> Callable[[list[Any]], list[Edge]]:
    """A function from a walk to its edges, an undirected one always the same way round."""
    directed = G.is_directed()
    rank: dict[Any, int] = defaultdict(lambda: len(rank))  # ties may leave a subgraph being drawn
    return lambda walk: [
        (u, v) if directed or rank[u] < rank[v] else (v, u) for u, v in pairwise(walk) if u != v
    ]


def _labels(tour: Tour, noun: str, count: int, whole: bool) -> tuple[str, str, str]:
    """For the edges in every tie that was seen, and those in some: taken here, and passed."""
    ties = f"{'optimal' if tour.optimal else 'tied'} {noun}s"
    if count == 1 and not tour.optimal:
        shared = f"Best {noun} found"
    elif count == 1:
        shared = f"The only optimal {noun}" if whole else f"This {noun}; others may differ"
    elif whole:
        shared = f"In both {ties}" if count == 2 else f"In all {count:,} {ties}"
    else:
        shared = f"In the {count:,} examined; others may differ"
    return shared, f"In some {ties}, including this", f"In some {ties}, but not this"


def _title(tour: Tour, noun: str, count: int, whole: bool) -> str:
    cost, plural = f"Cost {amount(tour.cost)}", "s" * (count > 1)
    if tour.lower_bound is None:
        return f"{cost} by the paper's rule, not proven"
    if not tour.optimal:
        return f"{cost}, not proven; the lower bound is {amount(tour.lower_bound)}"
    if whole:
        return f"{cost}: {count:,} optimal {noun}{plural}"
    return f"{cost}: at least {count:,} optimal {noun}{plural}; any others not examined"
