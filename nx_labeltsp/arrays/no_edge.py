"""Stand-ins: numbers such as -1, 0 or 9999 that are written where there is no edge."""

import math
import numbers
import re
from decimal import Decimal
from typing import Any

import networkx as nx
import numpy as np

from nx_labeltsp.headings import is_length_or_time
from nx_labeltsp.text import amount

Weights = tuple[np.ndarray, np.ndarray]
"""A matrix's values, and which of them are edges."""

HALF_ZEROS = (
    "half of the matrix is zeros; pass missing=0 if it is a triangle, "
    "or missing=inf if they are distances"
)

_LARGEST_INTEGERS = np.float64(2**63), np.float64(2**64)
"""Of int64 and uint64, which have no infinity. A float or a spreadsheet rounds them a little."""

_MANY_ZEROS, _FEW_ZEROS = 0.25, 0.1
"""Shares of the cells. Above the first, zeros are suspect; below the second, they may be chance."""

_MOST_EXAMINED, _SAMPLED_NODES = 200, 30
"""Zeros that are checked against the rest of their rows, and nodes whose detours are."""

_SLACK = 0.1
"""By how much, besides 1 for rounding, measured distances may break the triangle inequality."""


def check_missing(missing: Any) -> None:
    if isinstance(missing, bool) or not isinstance(missing, numbers.Real | Decimal | None):
        raise TypeError(f"missing must be a number or None, not {missing!r}.")


def is_stand_in(values: np.ndarray, missing: Any) -> np.ndarray:
    """Which values are `missing`, or the largest 64-bit integer, unless `missing` is inf."""
    with np.errstate(over="ignore", invalid="ignore"):
        found = np.zeros(values.shape, bool) if missing is None else values == missing
        for largest in _LARGEST_INTEGERS if missing != math.inf else ():
            found |= (largest - 2**16 < values) & (values < largest + 2**16)
    return found


def without_stand_ins(
    values: np.ndarray, present: np.ndarray, missing: Any, directed: bool
) -> Weights:
    """Drop the stand-ins. If `missing` fills one half of the matrix, the other is mirrored."""
    absent = present & is_stand_in(values, missing)
    present = present & ~absent
    if missing is not None and len(values) > 2 and not directed:
        for half in (lower := np.tri(len(values), k=-1, dtype=bool), lower.T):
            if absent[half].all():
                return np.where(half, values.T, values), present | present.T
    return values, present


def matrix_doubts(values: np.ndarray, present: np.ndarray, name: str, complete: bool) -> list[str]:
    """A warning of the number in a matrix that most likely is a stand-in, if any is."""
    if len(values) < 3 or not len(weights := values[present]):
        return []
    if not complete and _is_half_zeros(values, present):
        return [HALF_ZEROS]
    if weights.min() < 0:
        distances = len(values) > 3 and _are_distances(values, present & (values > 0))
        return _negative_doubts(weights, name, distances)
    if complete:
        return []
    gapless = len(weights) == len(values) * (len(values) - 1)  # else it has its own way to say so
    if gapless and weights.min() == 0 and _zeros_are_gaps(values, weights, present):
        return _huge_doubts(weights, True) or [_doubt(0)]
    return _huge_doubts(weights, gapless)


def graph_doubts(G: nx.Graph, attribute: str, name: str, *, sparse: bool = False) -> list[str]:
    """The same for listed edges, whose weights are `attribute`, and `name` in the input.

    The zeros of a `sparse` array are suspect if they are many: arithmetic leaves them stored.
    """
    edges = [edge for edge in G.edges(data=attribute) if isinstance(edge[2], int | float)]
    edges = [edge for edge in edges if edge[2] < math.inf]
    weights, size = np.array([weight for *_, weight in edges], object), len(G)
    arcs = len(edges) * (1 if G.is_directed() else 2)
    if size > 2 and arcs == size * (size - 1) and not G.is_multigraph():  # a matrix, row by row
        values = nx.to_numpy_array(G, weight=attribute, dtype=object, nonedge=0)
        return matrix_doubts(values, ~np.eye(size, dtype=bool), name, False)
    if sparse and size > 3 and np.count_nonzero(weights == 0) > _FEW_ZEROS * len(weights):
        return [_doubt(0)]
    return (_negative_doubts(weights, name, False) or _huge_doubts(weights, False)) if edges else []


def _negative_doubts(weights: np.ndarray, name: str, are_distances: bool) -> list[str]:
    """One negative value among others may be a stand-in. Several are faults, in distances."""
    negative = weights[weights < 0].tolist()
    if 0 < len(negative) < len(weights) and min(negative) == max(negative):
        return [_doubt(negative[0])]
    if negative and (
        is_length_or_time(name) or (are_distances and 2 * len(negative) < len(weights))
    ):
        return [
            f"{len(negative):,} of the distances or times are negative, down to "
            f"{amount(min(negative))}; correct them, or pass missing=inf if they are right"
        ]
    return []


def _huge_doubts(weights: np.ndarray, gapless: bool) -> list[str]:
    """A largest weight such as 9999 that is ten times the rest may be a stand-in.

    Where other edges are absent there is no need of one, so it must look more like one.
    """
    largest = weights[[weights.argmax()]].tolist()[0]
    pattern = "32767|65535|2147483647|4294967295|" + ("9{3,}|10{3,}" if gapless else "9{4,}|10{6,}")
    is_round = re.fullmatch(pattern, str(int(min(max(largest, 0), 10**30))))
    if not (is_round or (gapless and largest >= 2**31 - 1)):
        return []
    rest = np.array([np.max(weights, where=weights < largest, initial=0)]).tolist()[0]
    return [_doubt(largest)] if 0 < 10 * rest <= largest else []


def _doubt(value: Any) -> str:
    text = int(value) if abs(value) < 1e16 and value == int(value) else value
    return (
        f"{text} is read as the weight of an edge, but may stand for no edge; "
        f"pass missing={text} if it does, or missing=inf if not"
    )


def _is_half_zeros(values: np.ndarray, present: np.ndarray) -> bool:
    zero = present & (values == 0)
    halves = (all(row[:i].all() for i, row in enumerate(side)) for side in (zero, zero.T))
    return sum(halves) == 1


def _zeros_are_gaps(values: np.ndarray, weights: np.ndarray, present: np.ndarray) -> bool:
    """Not if they join places at one spot, or are the least of small costs, or cut a node off."""
    roads = present & (values != 0)
    if not (roads.any(axis=0) & roads.any(axis=1)).all():
        return False
    zeros = np.count_nonzero(weights == 0)
    if len(values) > 3 and zeros >= _MANY_ZEROS * len(weights):
        return True
    if zeros <= 3 * np.count_nonzero(weights == 1):
        return False
    if zeros < _FEW_ZEROS * len(weights) and not _are_distances(values, roads):
        return False
    for a, b in np.argwhere(present & ~roads)[:_MOST_EXAMINED]:
        others = present[a] & present[b]
        near, far = np.sort([values[a, others], values[b, others]], axis=0).astype(float)
        if (far - near > _SLACK * far + 1).any():
            return True
    return False


def _are_distances(values: np.ndarray, roads: np.ndarray) -> bool:
    """Whether a detour is seldom much shorter than the direct way. Of other costs it often is."""
    corner = (slice(_SAMPLED_NODES),) * 2
    costs = np.where(
        roads[corner], values[corner].astype(object).clip(-1e300, 1e300), np.nan
    ).astype(float)
    excess = costs[:, None, :] - (1 + _SLACK) * (costs[:, :, None] + costs[None])
    return bool(np.count_nonzero(excess > 1) <= 0.03 * np.count_nonzero(~np.isnan(excess)))
