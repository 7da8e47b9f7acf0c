"""Find the labels that are in the same state, a whole iteration at a time."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_labeltsp.solver.array_types import Ints
from nx_labeltsp.solver.runtime.jobs import Steps

_MIX = np.uint64(0x9E3779B97F4A7C15)


def group(rows: NDArray[Any]) -> Steps[tuple[Ints, Ints]]:
    """A number for each row, and a row for each number. Rows with one number are equal.

    Rows are sorted by a hash and then compared in full. So a collision can leave two equal rows
    apart, which costs a label, but can never join two that differ.
    """
    size = rows.shape[1] * rows.itemsize
    padded = np.zeros((len(rows), (size + 7) // 8 * 8), np.uint8)
    padded[:, :size] = np.ascontiguousarray(rows).view(np.uint8)
    words = padded.view(np.uint64)
    mixed = np.zeros(len(rows), np.uint64)
    for column in words.T:
        yield 0
        mixed = (mixed ^ column) * _MIX
        mixed ^= mixed >> np.uint64(29)
    # The low bits give way to the row's place, which makes the quicker plain sort a stable one.
    bits = np.uint64(len(rows).bit_length())
    keys = np.sort((mixed * _MIX) >> bits << bits | np.arange(len(rows), dtype=np.uint64))
    order = (keys - (keys >> bits << bits)).astype(np.int64)
    new = np.zeros(len(rows), bool)
    new[:1] = True
    for column in words.T:
        yield 0
        column = column[order]
        new[1:] |= column[1:] != column[:-1]
    number = np.empty(len(rows), np.int64)
    number[order] = new.cumsum() - 1
    return number, order[new]
