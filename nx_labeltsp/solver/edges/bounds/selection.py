"""Choose a few cuts out of many, so that no two say nearly the same."""

import numpy as np

from nx_labeltsp.solver.array_types import Flags, Floats, Ints
from nx_labeltsp.solver.native.kernels import kernel

from .coefficients import Rows


@kernel
def pick(
    rows: Rows, unit: Floats, turn: Ints, most: int, cosine: float, chosen: Ints, row: Floats
) -> int:
    """`unit` holds the entries of rows of length 1, and `row` zeros. Returns how many it chose."""
    count, start, edge = 0, rows.start, rows.edge
    for cut in turn:
        for entry in range(start[cut], start[cut + 1]):
            row[edge[entry]] = unit[entry]
        overlap = 0.0
        for other in chosen[:count]:
            overlap = 0.0
            for entry in range(start[other], start[other + 1]):
                overlap += row[edge[entry]] * unit[entry]
            if overlap > cosine:
                break
        for entry in range(start[cut], start[cut + 1]):
            row[edge[entry]] = 0.0
        chosen[count] = cut
        count += overlap <= cosine
        if count == most:
            break
    return count


def lengths(rows: Rows, values: Floats) -> Floats:
    """Of each row as a vector, with these values for its entries; never 0."""
    return np.sqrt(np.bincount(rows.cut, values**2, len(rows.start) - 1)) + 1e-9


def varied(rows: Rows, values: Floats, merit: Floats, most: int, cosine: float) -> Flags:
    """The rows of most merit, above 0, less any at a greater cosine to a better one."""
    turn = np.argsort(-merit, kind="stable")[: np.count_nonzero(merit > 0)]
    unit, chosen = values / lengths(rows, values)[rows.cut], np.empty(most, np.int64)
    count = pick(rows, unit, turn, most, cosine, chosen, np.zeros(rows.edge.max(initial=0) + 1))
    return np.bincount(chosen[:count], minlength=len(merit)) > 0
