"""Stand-ins: numbers such as -1, 0 or 9999 that are written where there is no edge."""

from typing import Any

import numpy as np

from nx_labeltsp.text import amount

Weights = tuple[np.ndarray, np.ndarray]
"""A matrix's values, and which of them are edges."""

HALF_ZEROS = (
    "half of the matrix is zeros; pass missing=0 if it is a triangle, "
    "or missing=inf if they are distances"
)

_MANY_ZEROS, _FEW_ZEROS = 0.25, 0.1
"""Shares of the cells. Above the first, zeros are suspect; below the second, they may be chance."""

_MOST_EXAMINED, _SAMPLED_NODES = 200, 30
"""Zeros that are checked against the rest of their rows, and nodes whose detours are."""

_SLACK = 0.1
"""By how much, besides 1 for rounding, measured distances may break the triangle inequality."""


def without_stand_in(
    values: np.ndarray, present: np.ndarray, missing: Any, directed: bool
) -> Weights:
    """Drop the cells that hold `missing`. If they fill one half, the other half is mirrored."""
    if missing is None:
        return values, present
    absent = present & (values == missing)
    present = present & ~absent
    if len(values) > 2 and not directed:
        for half in (lower := np.tri(len(values), k=-1, dtype=bool), lower.T):
            if absent[half].all():
                return np.where(half, values.T, values), present | present.T
    return values, present


def negative_doubts(weights: np.ndarray) -> list[str]:
    """A warning if all the negative weights share one value, and there are other weights."""
    negative = weights[weights < 0]
    lone = 0 < len(negative) < len(weights) and negative.min() == negative.max()
    return [_doubt(negative.tolist()[0])] if lone else []


def matrix_doubts(values: np.ndarray, present: np.ndarray, complete: bool) -> list[str]:
    """A warning of the number that most likely is a stand-in, if any is."""
    if len(values) < 3 or not len(weights := values[present]):
        return []
    if not complete and _is_half_zeros(values, present):
        return [HALF_ZEROS]
    if complete or weights.min() < 0:
        return negative_doubts(weights)
    if len(weights) < len(values) * (len(values) - 1):
        return []  # this matrix has its own way to say so
    largest = weights[[weights.argmax()]].tolist()[0]
    rest = np.max(weights, where=weights < largest, initial=0)
    if _is_round_and_huge(largest) and 0 < 10 * float(rest) <= largest:
        return [_doubt(largest)]
    return [_doubt(0)] if weights.min() == 0 and _zeros_are_gaps(values, weights, present) else []


def _doubt(value: Any) -> str:
    text = amount(int(value) if abs(value) < 1e16 and value == int(value) else value)
    return (
        f"{text} is read as the weight of an edge, but may stand for no edge; "
        f"pass missing={text} if it does, or missing=inf if not"
    )


def _is_half_zeros(values: np.ndarray, present: np.ndarray) -> bool:
    zero = present & (values == 0)
    halves = (all(row[:i].all() for i, row in enumerate(side)) for side in (zero, zero.T))
    return sum(halves) == 1


def _is_round_and_huge(value: Any) -> bool:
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
        near, far = np.sort([values[a, others], values[b, others]], axis=0).astype(float)
        if (far - near > _SLACK * far + 1).any():
            return True
    return False


def _are_distances(values: np.ndarray, roads: np.ndarray) -> bool:
    """Whether a detour is seldom much shorter than the direct way. Of other costs it often is."""
    corner = (slice(_SAMPLED_NODES),) * 2
    costs = np.where(roads[corner], values[corner].clip(max=1e300), np.nan).astype(float)
    excess = costs[:, None, :] - (1 + _SLACK) * (costs[:, :, None] + costs[None])
    return bool(np.count_nonzero(excess > 1) <= 0.03 * np.count_nonzero(~np.isnan(excess)))
