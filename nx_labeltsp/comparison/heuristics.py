"""Heuristics, from networkx or the user: the graph that they get, and checks of their cycles."""

import numbers
import random
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from itertools import groupby, pairwise
from typing import Any

import networkx as nx
import numpy as np

from nx_labeltsp.problem.model import Model
from nx_labeltsp.problem.statement import Walk
from nx_labeltsp.problem.weights import Number

NETWORKX = ("christofides", "greedy", "simulated_annealing", "threshold_accepting", "asadpour")

NEEDS = "needs "
"""How the note of a method that does not apply begins."""


class NoAnswer(Exception):
    """A method does not apply, or returned no valid cycle. The message is its row's note."""


def read_seed(seed: Any) -> int | None:
    if seed is not None and not isinstance(seed, numbers.Integral):
        raise TypeError(f"seed must be an integer or None, not {seed!r}.")
    return None if seed is None else int(seed)


def run_networkx(name: str, H: nx.Graph, seed: int | None) -> list[Any]:
    """One of NETWORKX, at networkx's defaults, on a complete graph whose first node is home."""
    if name == "christofides" and H.is_directed():
        raise NoAnswer(NEEDS + "an undirected graph")
    if name == "asadpour" and not H.is_directed():
        raise NoAnswer(NEEDS + "a directed graph")
    home = next(iter(H))
    if len(H) <= 2:  # the only cycle, on which some of them stumble
        return [*H, home]
    tsp = nx.approximation
    chance = random.Random(seed)  # its own, so that no row depends on another or on global state
    calls: dict[str, Callable[[], list[Any]]] = {
        "christofides": lambda: tsp.christofides(H),
        "greedy": lambda: tsp.greedy_tsp(H, source=home),
        "simulated_annealing": lambda: tsp.simulated_annealing_tsp(
            H, "greedy", source=home, seed=chance
        ),
        "threshold_accepting": lambda: tsp.threshold_accepting_tsp(
            H, "greedy", source=home, seed=chance
        ),
        "asadpour": lambda: tsp.asadpour_atsp(H, source=home, seed=chance),
    }
    return calls[name]()


class Closure:
    """A model as the complete graph on its stops, and cycles of that graph as walks again."""

    def __init__(self, model: Model) -> None:
        self._model, self._problem = model, model.problem
        self.stops = self._problem.nodes[: self._problem.stops]

    @property
    def integer_names(self) -> Sequence[int]:
        """Integers for the stops. networkx breaks ties in set order, which varies for strings."""
        own = all(type(stop) is int for stop in self.stops)
        return self.stops if own else range(len(self.stops))

    def graph(self, names: Sequence[Any], weight: str = "weight") -> nx.Graph:
        """A new graph each time, as methods may change it. Weights are also under "weight"."""
        undirected = self._problem.undirected
        H = nx.Graph() if undirected else nx.DiGraph()
        H.add_nodes_from(names)
        H.add_edges_from(
            (names[a], names[b], {"weight": value, weight: value})
            for a, row in enumerate(self._weights())
            for b, value in enumerate(row)
            if b > a or (b < a and not undirected)
        )
        return H

    def _weights(self) -> Iterable[list[Number]]:
        """In the user's units, on which annealing depends: ints where they are, else floats.

        networkx needs every edge, and a finite weight on it. So a missing edge weighs enough
        that any cycle with one is dearer than every cycle without.
        """
        cost, arcs = self._model.between, self._problem.arcs
        present = np.isfinite(cost)
        dearest = np.abs(cost).max(where=present, initial=0.0) or 1.0
        for row in np.where(present, cost, 2 * len(cost) * dearest):
            if arcs.kind == "int":
                unit = int(arcs.unit)
                yield [int(value) * unit for value in row.tolist()]
            else:
                yield (row * float(arcs.unit)).tolist()

    def cycle(self, result: Any, names: Sequence[Any]) -> list[Any]:
        """What a method returned for `graph(names)`, checked, as a walk in G from home."""
        order = self._read(result, names)
        self._check_visits(order)
        first = order.index(0)
        order = order[first:] + order[: first + 1] if len(order) > 1 else order
        return self._problem.named(self._walk(order))

    def _read(self, result: Any, names: Sequence[Any]) -> Walk:
        """The stops' numbers, without the return to the first."""
        if not isinstance(result, Iterable) or isinstance(result, str | Set | Mapping):
            raise NoAnswer(f"returned {type(result).__name__}, not a list of nodes")
        number, order = {name: i for i, name in enumerate(names)}, []
        for node in result:
            try:
                order.append(number[node])
            except (KeyError, TypeError):
                raise NoAnswer(f"returned {node!r}, which is not a stop") from None
        if order[:1] != order[-1:]:
            raise NoAnswer("returned a path that does not end where it starts")
        order = [stop for stop, _ in groupby(order)]  # staying put is no step
        return order[:-1] or order

    def _check_visits(self, order: Walk) -> None:
        visits = Counter(order)
        for number, stop in enumerate(self.stops):
            if not visits[number]:
                raise NoAnswer(f"its cycle misses stop {stop!r}")
            if visits[number] > 1 and not self._problem.revisit:
                raise NoAnswer(f"its cycle visits stop {stop!r} more than once")

    def _walk(self, order: Walk) -> Walk:
        for a, b in pairwise(order):
            if np.isinf(self._model.between[a, b]):
                edge = self.stops[a], self.stops[b]
                raise NoAnswer(f"its cycle needs the missing edge {edge!r}")
        if lacking := self._model.lacking(order):
            raise NoAnswer(
                f"its cycle lacks the required edge {tuple(self._problem.named(lacking))!r}"
            )
        return self._model.walk(order)
