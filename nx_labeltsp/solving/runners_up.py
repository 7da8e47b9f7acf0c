"""Every walk of a problem, cheapest first: the optimal ones, then those of each dearer order."""

import math
from collections.abc import Iterator

import networkx as nx

from nx_labeltsp.problem.shown import Cycle, shown, with_penalties
from nx_labeltsp.problem.statement import Problem, Walk
from nx_labeltsp.problem.weights import Number, in_range
from nx_labeltsp.solver.instance import ROUNDING
from nx_labeltsp.solver.runtime.limits import Clock, OutOfTime

from .proofs import AnyProof, begin, finish


class Ranking(Iterator[tuple[Number, Cycle]]):
    """What `ranked_cycles` returns. Each next entry gets the time limit afresh.

    Once it has failed it fails again, so that an early end is never taken for the true one.
    """

    def __init__(self, problem: Problem, within: float | None, time_limit: float | None) -> None:
        self._problem, self._time_limit, self._clock = problem, time_limit, Clock(None)
        self._walks = _ranked(problem, begin(problem, self._clock), within, self._clock)
        self._given = 0
        self._cost: Number = None
        self._failure: Exception | None = None

    def __next__(self) -> tuple[Number, Cycle]:
        if self._failure is not None:
            raise self._failure
        self._clock.restart(self._time_limit)
        try:
            walk = next(self._walks, None)
            cost: Number = walk and self._cost_of(walk)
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
        return self._cost, shown(self._problem, walk)

    def _cost_of(self, answer: Walk) -> Number:
        weights = in_range(self._problem.arcs.weight_of(self._problem.walk(answer)))
        return with_penalties(self._problem, answer, weights)

    def _cut_short(self, reason: str) -> nx.ExceededMaxIterations:
        return nx.ExceededMaxIterations(f"{reason}; {self._given:,} were given, and none skipped.")


def _ranked(
    problem: Problem, proof: AnyProof, within: float | None, clock: Clock
) -> Iterator[Walk]:
    """`proof` has yet to be run. Raises OutOfTime or MemoryError rather than pass one over."""
    first = finish(proof, clock)
    yield from proof.optima(first, workers=1).walks(0, clock)
    if within == 0 or problem.stops == 1:
        return
    best, most = proof.best(first), math.inf
    if within is not None and within < math.inf:
        most = best.tie + within * abs(best.cost) * (1 + ROUNDING)
    yield from proof.dearer(first, most, clock)
