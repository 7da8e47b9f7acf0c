"""Numbers that stand for "no edge" in a matrix: the one that was named, and those that may."""

from collections.abc import Hashable, Mapping, Sequence

import numpy as np

from nx_labeltsp.arrays.matrices import Weights, is_half_zeros, matrix_graph
from nx_labeltsp.text import amount

from .errors import FormatError
from .notation import Number
from .reading import Options, Reading, counted

_MANY_ZEROS, _FEW_ZEROS = 0.25, 0.1
"""Shares of the cells: more than places at one spot account for, and no more than chance may."""

_MOST_EXAMINED, _SAMPLED_NODES = 200, 30
"""Zeros that are checked against the rest of their rows, and nodes whose detours are."""

_SLACK = 0.1
"""By how much, besides 1 for rounding, measured distances may break the triangle inequality."""


def matrix_reading(
    nodes: Sequence[Hashable],
    layers: Mapping[str, Weights],
    options: Options,
    line: int | None,
    positions: np.ndarray | None = None,
) -> Reading:
    """The graph of these matrices, of which one is "weight", without their missing edges."""
    values, present = layers["weight"]
    doubts = []
    if options.missing is not None:
        layers = {name: _without(*layer, options) for name, layer in layers.items()}
    elif len(nodes) > 2 and is_half_zeros(values, present):
        raise FormatError(
            line,
            "half of the matrix is zeros; pass missing=0 if it is a triangle, "
            "or missing=inf if they are distances",
        )
    elif (value := _likely_stand_in(values, present)) is not None:
        doubts.append(stand_in_doubt(value))
    G = matrix_graph(nodes, layers, directed=bool(options.directed), positions=positions)
    gaps = len(nodes) * (len(nodes) - 1) - int(np.count_nonzero(layers["weight"][1]))
    summary = f"a {'directed' if G.is_directed() else 'symmetric'} matrix of "
    summary += counted(len(nodes), "node")
    if gaps:
        summary += f", {counted(gaps if G.is_directed() else gaps // 2, 'missing edge')}"
    return Reading(G, summary, tuple(doubts))


def stand_in_doubt(value: Number) -> str:
    text = amount(int(value) if value == int(value) and abs(value) < 1e16 else value)
    return (
        f"{text} is read as the weight of an edge, but may stand for no edge; "
        f"pass missing={text} if it does, or missing=inf if not"
    )


def lone_negative(weights: np.ndarray) -> Number | None:
    """The value that all the negative weights share, if they do and there are others."""
    negative = weights[weights < 0]
    if 0 < len(negative) < len(weights) and negative.min() == negative.max():
        return negative.tolist()[0]
    return None


def _without(values: np.ndarray, present: np.ndarray, options: Options) -> Weights:
    """Where the stand-in fills one whole half, the other half is a triangle."""
    absent = present & (values == options.missing)
    present = present & ~absent
    if len(values) > 2 and not options.directed:
        for half in (lower := np.tri(len(values), k=-1, dtype=bool), lower.T):
            if absent[half].all():
                return np.where(half, values.T, values), present | present.T
    return values, present


def _likely_stand_in(values: np.ndarray, present: np.ndarray) -> Number | None:
    weights = values[present]
    if len(values) < 3 or not len(weights):
        return None
    if (negative := lone_negative(weights)) is not None:
        return negative
    if len(weights) < len(values) * (len(values) - 1) or weights.min() < 0:
        return None  # this file has its own way to say so, or its weights are no distances
    largest = weights[[weights.argmax()]].tolist()[0]
    if _is_round_and_huge(largest):
        rest = np.max(weights, where=weights < largest, initial=0)
        if 0 < 10 * float(rest) <= largest:
            return largest
    return 0 if weights.min() == 0 and _zeros_are_gaps(values, weights, present) else None


def _is_round_and_huge(value: Number) -> bool:
    digits = str(int(value))
    return value >= 2**31 - 1 or (
        value >= 999 and (set(digits) == {"9"} or digits.rstrip("0") == "1")
    )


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
        near, far = np.sort([values[a, others], values[b, others]], axis=0)
        if (far - near > _SLACK * far + 1).any():
            return True
    return False


def _are_distances(values: np.ndarray, roads: np.ndarray) -> bool:
    """Whether a detour is seldom much shorter than the direct way. Of other costs it often is."""
    corner = (slice(_SAMPLED_NODES),) * 2
    costs = np.where(roads[corner], values[corner].clip(max=1e300), np.nan).astype(float)
    excess = costs[:, None, :] - (1 + _SLACK) * (costs[:, :, None] + costs[None])
    return bool(np.count_nonzero(excess > 1) <= 0.03 * np.count_nonzero(~np.isnan(excess)))
