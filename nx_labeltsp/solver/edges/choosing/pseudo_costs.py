"""Which variable to branch on, by reliability branching (Achterberg, Koch and Martin, 2005)."""

import math
from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import Flags, Floats, Ints
from nx_labeltsp.solver.edges.bounds.support import NEARLY
from nx_labeltsp.solver.runtime.limits import Clock

from .choice_lp import ChoiceLP

STOPS_TRIED, EDGES_TRIED, PROBE_ITERATIONS = 6, 4, 30

LITTLE = 0.1
"""Where no stop closes this share of the gap, the doubt may be about the order: edges are tried."""

PseudoCosts = dict[int, Floats]
"""For a variable that was probed, what the LP gained for each unit down, and up."""


class Branch(NamedTuple):
    share: float
    """Of the gap, that it is expected to close."""
    variable: int
    first: bool
    """The more promising value."""


def best_branch(lp: ChoiceLP, free: Flags, known: PseudoCosts, top: float, clock: Clock) -> Branch:
    """With no fraction to branch on, it is the first free variable."""
    columns = ((np.minimum(lp.x, 1 - lp.x) > NEARLY) & free[lp.columns]).nonzero()[0]
    gap = max(top - lp.value, 1e-9 * abs(lp.value), 1e-100)
    best, of_stops = Branch(0.0, int(free.argmax()), True), columns < lp.form.stops
    for some, tried in (columns[of_stops], STOPS_TRIED), (columns[~of_stops], EDGES_TRIED):
        if len(some) and best.share < LITTLE:
            best = max(best, _best_of(lp, some, known, tried, gap, clock))
    return best


def _best_of(
    lp: ChoiceLP, columns: Ints, known: PseudoCosts, tried: int, gap: float, clock: Clock
) -> Branch:
    variables, moves = lp.columns[columns].tolist(), np.c_[lp.x[columns], 1 - lp.x[columns]]
    usual = np.mean([known[one] for one in variables if one in known] or [np.full(2, gap)], axis=0)
    shares = moves * np.array([known.get(one, usual) for one in variables]) / gap
    turn = np.argsort(-shares.prod(axis=1), kind="stable")[:tried]
    for place in turn.tolist():
        if variables[place] not in known:
            values = lp.probe(int(columns[place]), PROBE_ITERATIONS, clock)
            shares[place] = ((values - lp.value) / gap).clip(1e-4, 1)
            known[variables[place]] = shares[place] * gap / moves[place]
    best = turn[shares[turn].prod(axis=1).argmax()]
    down, up = shares[best].tolist()
    return Branch(math.sqrt(down * up), variables[best], up <= down)
