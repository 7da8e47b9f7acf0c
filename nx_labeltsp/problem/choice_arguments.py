"""`groups`, `penalties`, `scores` and `budget`, with every check of them."""

import math
import numbers
from collections.abc import Iterable, Set
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from .statement import Problem
from .weights import HUGE, Number


class ChoiceArguments(NamedTuple):
    """By the graph's own nodes."""

    groups: list[list[Any]]
    penalties: dict[Any, Number]
    scores: dict[Any, Number]
    budget: Number | None

    @property
    def named(self) -> list[Any]:
        """These are stops."""
        return [*(node for group in self.groups for node in group), *self.penalties, *self.scores]

    def added_to(self, problem: Problem, default_home: bool) -> Problem:
        number = problem.number
        groups = tuple(tuple(sorted(number[node] for node in group)) for group in self.groups)
        at_home = (group for group in groups if group[0] == 0 and default_home and problem.closed)
        return replace(
            problem,
            groups=groups,
            homes=next(at_home, ()),
            penalties={number[node]: value for node, value in self.penalties.items()},
            scores={number[node]: value for node, value in self.scores.items()},
            budget=self.budget,
        )


def read_choices(
    G: nx.Graph, groups: Any, penalties: Any, scores: Any, budget: Any
) -> ChoiceArguments:
    prices, earnings = _values(G, penalties, "penalty"), _values(G, scores, "score")
    if prices and earnings:
        raise ValueError("Give scores or penalties, not both: a tour can be the best by only one.")
    if budget is not None and not (prices or earnings):
        raise ValueError("budget needs scores or penalties: without them, no stop may be left out.")
    budget = None if budget is None else _amount(budget, "budget")
    listed, optional = _groups(G, groups), prices or earnings
    for name, group in listed.items():
        if 0 < len(lacking := [node for node in group if node not in optional]) < len(group):
            raise ValueError(
                f"In group {name!r}, {lacking[0]!r} has no {'penalty' if prices else 'score'}. "
                "Give one to every member, so that the group may be left out, or to none."
            )
        if len({prices.get(node) for node in group}) > 1:
            raise ValueError(f"The penalties in group {name!r} differ. It is left out as a whole.")
    return ChoiceArguments(list(listed.values()), prices, earnings, budget)


def _own(G: nx.Graph, node: Any, origin: str) -> Any:
    if node not in G:
        raise nx.NodeNotFound(f"Node {node!r} of {origin} is not in G.")
    return node


def _is_collection(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _in_order(G: nx.Graph, nodes: Iterable[Any], origin: str) -> list[Any]:
    """A set's own order would depend on the hash seed."""
    listed = list(dict.fromkeys(_own(G, node, origin) for node in nodes))
    return [node for node in G if node in nodes] if isinstance(nodes, Set) else listed


def _groups(G: nx.Graph, groups: Any) -> dict[Any, list[Any]]:
    if groups is None:
        return {}
    if not _is_collection(groups):
        raise TypeError(f"groups must be collections of nodes, not {groups!r:.60}.")
    found, owner = {}, dict[Any, Any]()
    for name, group in groups.items() if hasattr(groups, "items") else enumerate(groups):
        if not _is_collection(group):
            raise TypeError(
                f"A group must be a collection of nodes, not {group!r:.60}. "
                "Pass groups=[[a, b], [c, d]], or map each group's name to its nodes."
            )
        if not (members := _in_order(G, group, f"group {name!r}")):
            raise ValueError(f"Group {name!r} is empty, so none of it can be served.")
        if shared := [node for node in members if node in owner]:
            raise ValueError(
                f"Groups {owner[shared[0]]!r} and {name!r} overlap: both have {shared[0]!r}."
            )
        found[name] = members
        owner |= dict.fromkeys(members, name)
    if isinstance(groups, Set):
        place = {node: place for place, node in enumerate(G)}
        return dict(sorted(found.items(), key=lambda item: place[item[1][0]]))
    return found


def _values(G: nx.Graph, given: Any, what: str) -> dict[Any, Number]:
    origin = "penalties" if what == "penalty" else "scores"
    if given is not None and not hasattr(given, "items"):
        if _is_collection(given) and not list(given):
            return {}
        raise TypeError(
            f"{origin} must map stops to numbers, not be {given!r:.60}. "
            "For the same at each, pass dict.fromkeys(stops, number)."
        )
    found: dict[Any, Number] = {}
    for node, value in () if given is None else given.items():
        if _own(G, node, origin) in found:
            raise ValueError(f"{origin} has {node!r} twice.")
        found[node] = _amount(value, f"{what} of {node!r}")
        if found[node] == math.inf and what == "score":
            raise ValueError(f"The score of {node!r} is infinite. A stop with none must be served.")
    return found


def _amount(value: Any, what: str) -> Number:
    if not isinstance(value, numbers.Real | Decimal | np.bool_) or isinstance(
        value, np.timedelta64
    ):
        raise TypeError(f"The {what} must be a number, not {value!r:.60}.")
    if isinstance(value, numbers.Integral | np.bool_):
        value = int(value)
    elif not isinstance(value, Decimal | Fraction):
        value = float(value)
    if (value.is_nan() if isinstance(value, Decimal) else value != value) or value < 0:
        raise ValueError(f"The {what} is {value}, and must be a number that is not negative.")
    if HUGE < value < math.inf:
        raise ValueError(f"The {what} is beyond {HUGE:g}, too large to add up.")
    return math.inf if value == math.inf else value
