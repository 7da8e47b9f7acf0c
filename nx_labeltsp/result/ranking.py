"""Every walk of a problem, cheapest first: the optimal ones, then those of each dearer order."""

import math
from collections.abc import Iterator
from dataclasses import replace

from nx_labeltsp.problem.model import Model, no_cycle
from nx_labeltsp.problem.statement import Walk
from nx_labeltsp.solver.instance import ROUNDING, Best
from nx_labeltsp.solver.ranking.bands import dearer_orders
from nx_labeltsp.solver.runtime.limits import Clock

from .optima import Optima
from .proof import Proof
from .walks import Legs


def ranked_walks(proof: Proof, within: float | None, clock: Clock) -> Iterator[Walk]:
    """`proof` has yet to be run. Raises OutOfTime or MemoryError rather than pass one over."""
    problem = proof.problem
    proof.run(clock, workers=1)
    proof.check()
    if (first := proof.walk()) is None:
        raise no_cycle(problem)
    if problem.stops == 1:
        yield first
        return
    yield from Optima(proof, first, workers=1).walks(0, clock)
    if within == 0:
        return
    model = proof.whole_model(clock)
    best = replace(proof.best(first), order=model.order_of(first))
    most = math.inf
    if within is not None and within < math.inf:
        most = best.tie + within * abs(best.cost) * (1 + ROUNDING)
    if problem.revisit:
        yield from _dearer_walks(model, best, most, clock)
    else:
        for order in dearer_orders(model.instance, best, most, model.one_way, None, clock):
            yield model.stops_of(order)


def _dearer_walks(model: Model, best: Best, most: float, clock: Clock) -> Iterator[Walk]:
    """Of a walk and its reverse, both of which may go by shortest paths, the lesser is given."""
    instance, spare = model.instance, best.tolerance
    rounding = 1 + ROUNDING * (not instance.integral)

    def goes_by_shortest_paths(walk: Walk) -> bool:
        return (
            model.is_answer(walk)
            and model.cost(walk) <= instance.cost_of(model.order_of(walk)) * rounding + spare
        )

    legs = Legs(model.problem, model.slots, spare, model.one_way)
    for order in dearer_orders(instance, best, most, False, legs, clock):
        for walk in legs.walks(model.stops_of(order), spare, clock):
            clock.check()
            back = walk[::-1]
            if not (model.problem.mirrored and back < walk and goes_by_shortest_paths(back)):
                yield walk
