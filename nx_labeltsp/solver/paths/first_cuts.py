"""Prices of sets from the subtour LP, which knows no pair or window. The ascent starts from them.

The LP only proposes them: any prices that are not negative give a true bound.
"""

import numpy as np

from nx_labeltsp.solver.array_types import FlagRows, FloatRows, Floats, Order
from nx_labeltsp.solver.edges.bounds.flows import light_cuts
from nx_labeltsp.solver.edges.bounds.relaxation import OPTIONS, TYPICAL_COST
from nx_labeltsp.solver.runtime.highs import OPTIMAL, Highs
from nx_labeltsp.solver.runtime.limits import Clock

from . import steering


def seldom_entered(flow: FloatRows, below: float, known: FlagRows) -> FlagRows:
    """The known sets, then others without home that the flow crosses less than so often."""
    both = np.triu(flow + flow.T, 1)
    u, v = (both > 0.01).nonzero()
    found = light_cuts(len(flow), u, v, both[u, v], below)
    new = (row for row in found ^ found[:, :1] if 1 < row.sum() < len(row) - 1)
    distinct = {row.tobytes(): row for row in (*known, *new)}
    return np.array(list(distinct.values()), bool).reshape(-1, len(flow))


def subtour_prices(cost: FloatRows, order: Order, clock: Clock) -> tuple[FlagRows, Floats]:
    """On each stop's cheapest steps and those of this order, none of which costs less than 0."""
    stops, highs = len(cost), Highs(OPTIONS)
    sets, prices = np.zeros((0, stops), bool), np.zeros(0)
    taken, near = np.zeros(cost.shape, bool), min(steering.LP_STEPS, stops - 1)
    for axis in (0, 1):
        np.put_along_axis(taken, cost.argpartition(near, axis).take(range(near), axis), True, axis)
    taken[order, np.roll(order, -1)] = True
    u, v = (taken & np.isfinite(cost)).nonzero()
    unit = float(cost[u, v].mean()) / TYPICAL_COST or 1.0
    highs.addVars(len(u), np.zeros(len(u)), np.full(len(u), np.inf))
    highs.changeColsCost(len(u), np.arange(len(u), dtype=np.int32), cost[u, v] / unit)

    def add_rows(counted: FlagRows, most: float) -> None:
        row, column = counted.nonzero()
        ones, starts = np.ones(len(counted)), row.searchsorted(np.arange(len(counted)))
        entries = starts.astype(np.int32), column.astype(np.int32), np.ones(len(row))
        highs.addRows(len(ones), ones, most * ones, len(row), *entries)

    add_rows(np.vstack([ends == np.arange(stops)[:, None] for ends in (u, v)]), 1.0)
    while clock.running() and highs.outcome() == OPTIMAL:
        solution, flow = highs.getSolution(), np.zeros(cost.shape)
        flow[u, v], prices = solution.col_value, np.array(solution.row_dual[2 * stops :])
        if len(sets := seldom_entered(flow, 1.99, sets)) == len(prices):
            break
        add_rows(sets[len(prices) :, v] & ~sets[len(prices) :, u], np.inf)
    return sets[: len(prices)][prices > 0], prices[prices > 0] * unit
