"""A tour, one of its ties or a plain list, as files and pictures need it."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any

import networkx as nx

from nx_labeltsp.arrays.geometry import bends
from nx_labeltsp.arrays.positions import Point
from nx_labeltsp.problem.shown import Cycle, Visit
from nx_labeltsp.problem.weights import Number, path_weight

from .tour import Tour

MOMENTS = Visit._fields[1:]


@dataclass(frozen=True)
class Journey:
    G: nx.Graph
    walk: list[Any]
    tour: Tour | None
    cycle: Cycle | None
    """None for a plain list, and for a result that was edited since."""

    @classmethod
    def of(cls, G: nx.Graph, tour: Any) -> "Journey":
        walk = _read_walk(G, tour)
        cycle = tour._cycle if isinstance(tour, Tour) else tour
        if not isinstance(cycle, Cycle) or cycle != walk:
            return cls(G, walk, None, None)
        return cls(G, walk, tour if isinstance(tour, Tour) else None, cycle)

    @cached_property
    def _problem(self) -> Any:
        """A pickled Cycle has none."""
        problem = getattr(self.cycle, "_problem", None)
        return problem if problem and set(self.walk) <= problem.number.keys() else None

    @cached_property
    def stops(self) -> list[Any]:
        return list(dict.fromkeys(self.walk)) if self.cycle is None else self.cycle.stops

    @property
    def skipped(self) -> list[Any]:
        return [] if self.cycle is None else self.cycle.skipped

    @property
    def timetable(self) -> list[Visit] | None:
        return None if self.cycle is None else self.cycle.timetable

    @property
    def is_ordered(self) -> bool:
        """Whether the order of service is more than the walk shows, or was asked for."""
        return bool(self._problem.constrained if self._problem else self.timetable)

    @cached_property
    def served(self) -> list[int]:
        """The places in the walk at which the stops are served, and a cycle returns."""
        back = [len(self.walk) - 1] * (len(self.walk) > 1 and self.walk[0] == self.walk[-1])
        if self._problem and self.is_ordered:
            order = [self._problem.number[stop] for stop in self.stops]
            lengths = (len(self._problem.leg(*step)[0]) for step in pairwise(order))
            return [*accumulate(lengths, initial=0), *back]
        places = [0]
        for stop in self.stops[1:]:
            places.append(self.walk.index(stop, places[-1]))
        return places + back

    @cached_property
    def legs(self) -> list[Number]:
        """The cost of each step, by the weights that it was solved with if those are known."""
        steps, problem = list(pairwise(self.walk)), self._problem
        if problem is None:
            return [0 if u == v else path_weight(self.G, [u, v], "weight") for u, v in steps]
        arcs, number = problem.arcs, problem.number
        return [0 if u == v else arcs.value(arcs.between(number[u], number[v])) for u, v in steps]

    def bends(self, u: Any, v: Any, start: Point, end: Point) -> list[Point]:
        """Of the edge that the tour would take from `u` to `v`, if those lie at these points."""
        number = self._problem.number if self._problem and self.G.is_multigraph() else {}
        cost = None
        if u in number and v in number and len(self.G[u].get(v, ())) > 1:
            scaled = self._problem.arcs.between(number[u], number[v])
            cost = self._problem.arcs.value(scaled) if scaled < float("inf") else None
        return bends(self.G, u, v, start, end, cost)


def _read_walk(G: nx.Graph, tour: Any) -> list[Any]:
    if not isinstance(tour, Iterable):
        raise TypeError(f"tour must be a Tour or a list of nodes, not {tour!r}.")
    walk = list(tour)
    if not walk:
        raise nx.NetworkXPointlessConcept("tour is empty, so there is nothing to show.")
    for node in walk:
        if node not in G:
            raise nx.NodeNotFound(f"Node {node!r} of the tour is not in G.")
    for u, v in pairwise(walk):
        if u != v and not G.has_edge(u, v):
            raise nx.NetworkXError(
                f"The tour goes from {u!r} to {v!r}, which is no edge of G. "
                "Pass the graph that it was found on."
            )
    return walk


def to_the_second(moment: Any) -> Any:
    """A clock time as a `time` or a `datetime`, rounded. A number or None stays as it is."""
    if getattr(getattr(moment, "dtype", None), "kind", None) == "M":
        moment = moment.astype("datetime64[us]").item()
    if isinstance(moment, time):
        later = to_the_second(datetime.combine(datetime.min, moment))
        return later.time() if later.day == 1 else moment.replace(microsecond=0)
    if not isinstance(moment, datetime):
        return moment
    whole = moment.replace(microsecond=0)
    return whole + timedelta(seconds=1) if moment.microsecond >= 500_000 else whole


def as_text(moment: Any) -> Any:
    """A clock time as ISO 8601 writes it. A number or None stays as it is."""
    moment = to_the_second(moment)
    return moment.isoformat() if isinstance(moment, time | datetime) else moment
