"""Find the sets that an LP solution crosses less than twice."""

import numpy as np

from nx_labeltsp.solver.cuts import Cuts

from .flows import light_cuts
from .support import Support

VIOLATED = 1e-3
"""A smaller violation moves the bound by too little to be worth a row."""


def subtour_cuts(support: Support) -> Cuts:
    """Exact: if any is violated, one is that keeps each whole edge inside or outside."""
    small, group = support.shrunk(support.whole)
    sets = light_cuts(*small, below=2 - VIOLATED)
    sets ^= sets[:, :1]
    sets = np.array(list({row.tobytes(): row for row in sets if row.any()}.values()), bool)
    return Cuts.of(sets.reshape(-1, small.nodes).take(group, axis=1))
