"""A cycle from the loops of an assignment, by Karp's patching."""

import numpy as np

from nx_labeltsp.solver.array_types import FloatRows, Ints, Order
from nx_labeltsp.solver.runtime.limits import Clock


def patched(cost: FloatRows, after: Ints, clock: Clock) -> Order | None:
    """Join each loop, the smallest first, to another by the cheapest exchange of two steps.

    None if time runs out.
    """
    after, loop = after.copy(), np.full(len(after), -1)
    for stop in range(len(after)):
        if loop[stop] < 0:
            loop[_loop_of(after, stop)] = stop
    step = cost[np.arange(len(after)), after]
    for number in np.bincount(loop).argsort(kind="stable"):
        if not clock.running(grace=0.5):
            return None
        inside = (loop == number).nonzero()[0]
        if 0 < len(inside) < len(after):
            more = (
                cost[inside].take(after, axis=1)
                + cost[:, after[inside]].T
                - step
                - step[inside, None]
            )
            more[:, inside] = np.inf
            row, b = divmod(int(more.argmin()), len(after))
            a = inside[row]
            loop[inside], after[a], after[b] = loop[b], after[b], after[a]
            step[[a, b]] = cost[[a, b], after[[a, b]]]
    return _loop_of(after, 0)


def _loop_of(after: Ints, first: int) -> Order:
    order = [first]
    while (stop := after.item(order[-1])) != first:
        order.append(stop)
    return order
