"""A graph's edges as arrays, with every weight checked and put on a scale that floats can sum."""

import math
import numbers
import warnings
from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, reduce
from operator import add
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from nx_labeltsp.arrays.cells import in_seconds
from nx_labeltsp.headings import is_identifier, is_measure
from nx_labeltsp.text import users_level

Weight = Hashable | Callable[[Any, Any, Any], Any] | None
Number = Any
"""An int, float, Fraction or Decimal."""
Scaled = tuple[NDArray[np.float64], Fraction, str]
"""The last three fields of `Arcs`."""

EXACT_BELOW = 2.0**51
"""Whole numbers are exact in float64 to 2**53. The solver also adds and subtracts a few sums."""

HUGE = 1e280
"""Floats above this are scaled down, so that no sum overflows."""
DURATIONS = timedelta, np.timedelta64
"""As weights, they are read as seconds."""
_LARGEST = float(np.finfo(float).max)
_WHOLE = (numbers.Integral, np.bool_)
_EXACT = (*_WHOLE, Fraction, Decimal)
_NUMBERS = (numbers.Real, Decimal, np.bool_)


class Roads(NamedTuple):
    """The arguments that give the edges their costs and times."""

    given: Any
    """`G` as it was passed."""
    weight: Weight
    travel: Any
    missing: Any


@dataclass(frozen=True)
class Arcs:
    """Arcs `start[a]` to `start[a + 1]` leave node a. An undirected edge is two arcs.

    An arc weighs `cost * unit`. Forbidden and hidden edges and self-loops are left out.
    """

    start: NDArray[np.int64]
    head: NDArray[np.int32]
    cost: NDArray[np.float64]
    unit: Fraction
    kind: str
    """The weights' type: "int", "Fraction" or "Decimal" when costs are exact, else "float"."""

    @property
    def tail(self) -> NDArray[np.int32]:
        return np.arange(len(self.start) - 1, dtype=np.int32).repeat(np.diff(self.start))

    def between(self, a: int, b: int) -> float:
        low, high = self.start[a], self.start[a + 1]
        return float(self.cost[low:high][self.head[low:high] == b].min(initial=math.inf))

    @cached_property
    def _by_ends(self) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
        """A rising key for each arc, and its cost; then one that is no arc's."""
        keys = self.tail.astype(np.int64) * len(self.start) + self.head
        turn = keys.argsort()
        return np.append(keys[turn], len(self.start) ** 2), np.append(self.cost[turn], np.inf)

    def along(self, walk: list[int]) -> NDArray[np.float64]:
        """The cost of each step, which is inf where there is no arc."""
        (keys, cost), nodes = self._by_ends, np.array(walk, np.int64)
        wanted = nodes[:-1] * len(self.start) + nodes[1:]
        places = keys.searchsorted(wanted)
        return np.where(keys[places] == wanted, cost[places], np.inf)

    def weight_of(self, walk: list[int]) -> Number:
        """Added up from its start, as the graph's own weights would be."""
        return self.value(reduce(add, self.along(walk).tolist(), 0.0))

    def matrix(self) -> NDArray[np.float64]:
        """The costs, with inf where there is no arc. It may be shared, so must not be changed."""
        matrix = np.full((len(self.start) - 1,) * 2, np.inf)
        matrix[self.tail, self.head] = self.cost
        return matrix

    def are_whole(self) -> bool:
        return bool((self.cost == self.cost.round()).all())

    def value(self, cost: float) -> Number:
        """A cost as the user's kind of number."""
        if self.kind == "float":
            return float(cost) * float(self.unit)
        exact = int(cost) * self.unit
        if self.kind == "Decimal":
            return Decimal(exact.numerator) / exact.denominator
        return int(exact) if self.kind == "int" else exact


def read_arcs(G: nx.Graph, nodes: list[Any], weight: Weight, stops: int, revisit: bool) -> Arcs:
    """The arcs among these nodes."""
    number = {node: i for i, node in enumerate(nodes)}
    weigh = weigher(G, weight)
    by_name = not callable(weight) and not G.is_multigraph()
    heads: list[int] = []
    values: list[Any] = []
    start = [0]
    adjacency = dict(G.adjacency())
    for u in nodes:
        edges = adjacency[u]
        if len(nodes) < len(adjacency) or u in edges:
            edges = {v: data for v, data in edges.items() if v in number and number[v] != number[u]}
        heads += map(number.__getitem__, edges)
        if by_name and weight is not None:
            values += [data.get(weight, 1) for data in edges.values()]
        else:
            values += [weigh(u, v, data) for v, data in edges.items()]
        start.append(len(heads))
    _warn_if_unused(G, weight)

    def name(arc: Any) -> str:
        tail = int(np.searchsorted(start, arc, side="right")) - 1
        return f"({nodes[tail]!r}, {nodes[heads[arc]]!r})"

    kinds = set(map(type, values))
    if any(issubclass(kind, DURATIONS) for kind in kinds):
        values = _in_seconds(values, name)
        kinds = set(map(type, values))
    cost = _checked(values, kinds, name, revisit)
    usable = np.isfinite(cost)
    if not usable.all():
        values = [value for value, use in zip(values, usable.tolist(), strict=True) if use]
        kinds = set(map(type, values))
    scaled = _whole_numbers(values, kinds, cost[usable], stops * (len(nodes) if revisit else 1))
    scaled = scaled or _floats(values, kinds, cost[usable], lambda i: name(usable.nonzero()[0][i]))
    head = np.fromiter(heads, np.int32, len(heads))
    return Arcs(np.append(0, usable.cumsum())[start], head[usable], *scaled)


def path_weight(G: nx.Graph, path: list[Any], weight: Weight) -> Number:
    """The sum of the graph's own weights, as Python numbers so that none can overflow."""
    weigh = weigher(G, weight)
    return total(_plain(weigh(u, v, G.adj[u][v])) for u, v in nx.utils.pairwise(path))


def total(terms: Iterable[Number]) -> Number:
    values = list(terms)
    try:
        return in_range(reduce(add, values, 0))
    except TypeError:  # a Decimal beside a float or a Fraction
        floats = any(isinstance(value, float) for value in values)
        return in_range(sum(map(float if floats else Fraction, values)))


def in_range(value: Number) -> Number:
    if isinstance(value, float) and not math.isfinite(value):
        raise ValueError(
            "The weights add up to more than a float can hold (about 1.8e308). "
            "Scale them down, and use inf to forbid an edge."
        )
    return value


def _in_seconds(values: list[Any], name: Callable[[Any], str]) -> list[Any]:
    for arc, value in enumerate(values):
        if not isinstance(value, DURATIONS) and value not in (0, math.inf):
            raise TypeError(f"Edge {name(arc)} has weight {value!r}, but others have durations.")
    return list(map(in_seconds, values))


def _plain(value: Any) -> Number:
    if type(value) in (int, float):
        return value
    if isinstance(value, DURATIONS):
        return in_seconds(value)
    if isinstance(value, _WHOLE):
        return int(value)
    return value if isinstance(value, Fraction | Decimal) else float(value)


def weigher(G: nx.Graph, weight: Weight) -> Callable[[Any, Any, Any], Any]:
    """As in networkx's shortest paths, a function gets all the parallel edges' data by key."""
    if weight is None:
        return lambda u, v, data: 1
    if callable(weight):
        return lambda u, v, data: math.inf if (value := weight(u, v, data)) is None else value
    if G.is_multigraph():
        return lambda u, v, keyed: _lightest([data.get(weight, 1) for data in keyed.values()])
    return lambda u, v, data: data.get(weight, 1)


def _lightest(values: list[Any]) -> Any:
    """The least, or else one that is no number, to be refused with the rest."""
    if len(values) > 1:
        if any(isinstance(value, DURATIONS) for value in values):
            return min(values, key=in_seconds)
        for value in values:
            if not isinstance(value, _NUMBERS) or math.isnan(_as_float(value)):
                return value
    return min(values)


def _warn_if_unused(G: nx.Graph, weight: Weight) -> None:
    """A graph with no numbers on its edges is simply unweighted, unless a name was asked for."""
    if weight is None or callable(weight):
        return
    others: dict[Hashable, Any] = {}
    for *_, data in G.edges(data=True):
        if weight in data:
            return
        others |= data
    numeric = [name for name, value in others.items() if _may_be_weight(name, value)]
    if not numeric and (weight == "weight" or not G.number_of_edges()):
        return
    message = f"No edge has the attribute {weight!r}, so every edge counts 1."
    if numeric:
        likeliest, *rest = sorted(numeric, key=lambda name: not is_measure(name))
        more = f" (or {', '.join(map(repr, rest[:5]))})" if rest else ""
        message += f" Pass weight={likeliest!r}{more} to use that, or weight=None to count edges."
    warnings.warn(message, UserWarning, stacklevel=users_level())


def _may_be_weight(name: Hashable, value: Any) -> bool:
    number = isinstance(value, _NUMBERS) and not isinstance(value, bool | np.bool_)
    return is_measure(name) or (number and not is_identifier(name))


def _as_float(value: Any) -> float:
    """A finite number too large for a float stays finite, since it is still an edge."""
    try:
        converted = float(value)
    except OverflowError:
        converted = math.inf if value > 0 else -math.inf
    except ValueError:  # Decimal's signalling NaN
        return math.nan
    overflowed = math.isinf(converted) and converted != value
    return math.copysign(_LARGEST, converted) if overflowed else converted


def _checked(
    values: list[Any], kinds: set[type], name: Callable[[Any], str], revisit: bool
) -> NDArray[np.float64]:
    if not all(issubclass(kind, _NUMBERS) for kind in kinds):
        arc = next(arc for arc, value in enumerate(values) if not isinstance(value, _NUMBERS))
        raise TypeError(
            f"Edge {name(arc)} has weight {values[arc]!r}, which is not a number. "
            "Give it a number, or inf to forbid it."
        )
    cost = None
    with suppress(OverflowError):
        cost = None if Decimal in kinds else np.fromiter(values, float, len(values))
    if cost is None:
        cost = np.array([_as_float(value) for value in values])
    if (bad := ~(cost > -np.inf)).any():
        raise ValueError(
            f"Edge {name(bad.argmax())} has weight {values[bad.argmax()]}. "
            "Give it a finite number, or inf to forbid it."
        )
    if revisit and (bad := cost < 0).any():
        raise ValueError(
            f"Edge {name(bad.argmax())} has the negative weight {values[bad.argmax()]}, which a "
            "walk could collect for ever. Pass revisit=False to visit each stop once."
        )
    return cost


def _whole_numbers(
    values: list[Any], kinds: set[type], cost: NDArray[np.float64], steps: int
) -> Scaled | None:
    """Costs with no common factor, if they can be exact. A cycle has at most `steps` edges."""
    whole = all(issubclass(kind, _WHOLE) for kind in kinds)
    largest = float(np.abs(cost).max(initial=0))
    if (
        largest < EXACT_BELOW
        and (whole or (cost == cost.round()).all())
        and not kinds & {Fraction, Decimal}
    ):
        factor = int(np.gcd.reduce(cost.astype(np.int64))) or 1
        return cost / factor, Fraction(factor), "int" if whole else "float"
    if all(issubclass(kind, _EXACT) for kind in kinds):
        exact = {value: Fraction(_plain(value)) for value in values}
        unit = _common_unit(list(exact.values()))
        if unit and (whole or max(map(abs, exact.values())) / unit * steps < EXACT_BELOW):
            scaled = {value: _as_float(fraction / unit) for value, fraction in exact.items()}
            kind = "int" if whole else "Fraction" if Fraction in kinds else "Decimal"
            return np.array([scaled[value] for value in values]), unit, kind
    return None


def _floats(
    values: list[Any], kinds: set[type], cost: NDArray[np.float64], name: Callable[[Any], str]
) -> Scaled:
    size, factor = np.abs(cost), 1
    if size.max() > HUGE:
        factor = 2**64  # so that no sum overflows
        lost = (size > 0) & (size < 1e-280)
        lost[[arc for arc in (size == _LARGEST).nonzero()[0] if abs(values[arc]) > _LARGEST]] = True
        if lost.any():
            raise ValueError(
                f"The weights span more than floats can: see edge {name(lost.argmax())}. "
                "Use inf to forbid an edge."
            )
    if all(issubclass(kind, _EXACT) for kind in kinds):
        warnings.warn(
            "The weights have too many digits to sum exactly, so they are compared as floats, "
            "which tie within a relative 1e-9. Round them for exact ties.",
            UserWarning,
            stacklevel=users_level(),
        )
    return cost / float(factor), Fraction(factor), "float"


def _common_unit(fractions: list[Fraction]) -> Fraction | None:
    denominator = 1
    for fraction in fractions:
        denominator = math.lcm(denominator, fraction.denominator)
        if denominator.bit_length() > 256:
            return None
    return Fraction(math.gcd(*(fraction.numerator for fraction in fractions)) or 1, denominator)
