"""On which edges a tour and its ties agree, in words that claim no more than is known."""

from collections import Counter
from collections.abc import Iterable
from itertools import chain, pairwise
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
    """The edges that the tour itself travels more than once, in either direction."""
    stops: list[Any]
    """Those that are served. Of a plain list, every node."""
    nodes: list[Any]
    """Those of the tour, in order, then those that only its ties pass."""


def agreement(G: nx.Graph, tour: Iterable[Any], walk: list[Any]) -> Agreement:
    """`walk` is `tour` as a list.

    Ties agree on an edge whichever way they travel it. Among two-way streets any loop can be
    driven either way round, and hardly an arc would be shared.
    """
    noun = "cycle" if walk[0] == walk[-1] else "path"
    own = list(dict.fromkeys(_steps(walk)))
    times = Counter(map(frozenset, _steps(walk)))
    repeated = [edge for edge in own if times[frozenset(edge)] > 1]
    ties: list[Any] = []
    if isinstance(tour, Tour):
        ties, whole = tour.cycles._head(min(MOST_CYCLES, MOST_STEPS // len(walk) + 1), SECONDS)
    if not isinstance(tour, Tour) or ties[:1] != [walk]:  # its attributes ignore edits to the list
        nodes = list(dict.fromkeys(walk))
        return Agreement("", [Group("shared", noun.capitalize(), own)], repeated, nodes, nodes)
    uses = Counter(pair for tie in ties for pair in set(map(frozenset, _steps(tie))))
    arcs = Counter(arc for tie in ties for arc in dict.fromkeys(_steps(tie)))
    common = [edge for edge in own if uses[frozenset(edge)] == len(ties)]
    others = [edge for edge in arcs if frozenset(edge) not in times and G.has_edge(*edge)]
    shared, taken, passed = _labels(tour, noun, len(ties), whole)
    if whole and G.is_directed() and any(arcs[edge] < len(ties) for edge in common):
        shared += ", one way or the other"
    groups = [
        Group("shared" if whole else "undecided", shared, common),
        Group("taken", taken, [edge for edge in own if uses[frozenset(edge)] < len(ties)]),
        Group("passed", passed, others),
    ]
    problem, skipped = tour.cycles._answers.problem, set(tour.skipped)
    stops = [stop for stop in problem.nodes[: problem.stops] if stop not in skipped]
    nodes = list(dict.fromkeys(chain(walk, *others)))
    return Agreement(_title(tour, noun, len(ties), whole), groups, repeated, stops, nodes)


def _steps(walk: list[Any]) -> list[Edge]:
    return [(u, v) for u, v in pairwise(walk) if u != v]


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
    if tour.score is not None:
        cost = f"Score {amount(tour.score)}, {cost.lower()}"
    if tour.score != tour.score_bound:
        return f"{cost}, not proven; no tour scores more than {amount(tour.score_bound)}"
    if tour.lower_bound is None:
        return f"{cost} by the paper's rule, not proven"
    if not tour.optimal:
        return f"{cost}, not proven; the lower bound is {amount(tour.lower_bound)}"
    if whole:
        return f"{cost}: {count:,} optimal {noun}{plural}"
    return f"{cost}: at least {count:,} optimal {noun}{plural}; any others not examined"
