"""Every walk of a problem, cheapest first: the optimal ones, then those of each dearer order."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import networkx as nx

from nx_labeltsp.problem.model import Model, no_cycle
from nx_labeltsp.problem.scheduled import Scheduled
from nx_labeltsp.problem.statement import Problem, Walk
from nx_labeltsp.problem.weights import Number, in_range
from nx_labeltsp.solver.edges.ranking.bands import dearer_orders
from nx_labeltsp.solver.instance import ROUNDING, Best
from nx_labeltsp.solver.runtime.limits import Clock, OutOfTime

from .legs import ShortestLegs
from .optima import Optima
from .proving import Proof


class Ranking(Iterator[tuple[Number, list[Any]]]):
    """What `ranked_cycles` returns. Each next entry gets the time limit afresh.

    Once it has failed it fails again, so that an early end is never taken for the true one.
    """

    def __init__(self, problem: Problem, within: float | None, time_limit: float | None) -> None:
        self._problem, self._time_limit, self._clock = problem, time_limit, Clock(None)
        if isinstance(problem, Scheduled):
            from .scheduling import ranked_orders

            self._walks = ranked_orders(problem, within, self._clock)
        else:
            self._walks = _ranked_walks(Proof(problem, self._clock), within, self._clock)
        self._given = 0
        self._cost: Number = None
        self._failure: Exception | None = None

    def __next__(self) -> tuple[Number, list[Any]]:
        if self._failure is not None:
            raise self._failure
        self._clock.restart(self._time_limit)
        try:
            walk = next(self._walks, None)
            cost: Number = walk and in_range(self._problem.arcs.weight_of(self._problem.walk(walk)))
        except (OutOfTime, MemoryError) as error:
            late = isinstance(error, OutOfTime)
            limit = f"time_limit={self._time_limit:g} s" if late else "the memory at hand"
            self._failure = self._cut_short(f"The next cycle was not found within {limit}")
            raise self._failure from None
        except BaseException as error:
            interrupted = self._cut_short("The ranking was interrupted")
            self._failure = error if isinstance(error, Exception) else interrupted
            raise
        if walk is None:
            raise StopIteration
        # Floats that tie can differ in their last digits, which must not look like disorder.
        self._cost = cost if self._cost is None else max(cost, self._cost)
        self._given += 1
        return self._cost, self._problem.shown(walk)

    def _cut_short(self, reason: str) -> nx.ExceededMaxIterations:
        return nx.ExceededMaxIterations(f"{reason}; {self._given:,} were given, and none skipped.")


def _ranked_walks(proof: Proof, within: float | None, clock: Clock) -> Iterator[Walk]:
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

    legs = ShortestLegs(model.problem, model.slots, spare, model.one_way)
    for order in dearer_orders(instance, best, most, False, legs, clock):
        for walk in legs.walks(model.stops_of(order), spare, clock):
            clock.check()
            back = walk[::-1]
            if not (model.problem.mirrored and back < walk and goes_by_shortest_paths(back)):
                yield walk
