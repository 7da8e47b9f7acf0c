"""A problem with pairs or windows: its best order, the ties and the runners-up."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from nx_labeltsp.problem.form import Form
from nx_labeltsp.problem.options import Options
from nx_labeltsp.problem.schedule_model import ScheduleModel
from nx_labeltsp.problem.scheduled import Scheduled
from nx_labeltsp.problem.statement import Walk
from nx_labeltsp.solver.constraints import Constrained, Incumbent
from nx_labeltsp.solver.instance import ROUNDING
from nx_labeltsp.solver.paths.deductions import Conflict, deduce
from nx_labeltsp.solver.paths.numbering import TiedOrders, dearer
from nx_labeltsp.solver.paths.rounds import Rounds
from nx_labeltsp.solver.runtime.limits import Clock, OutOfTime
from nx_labeltsp.solver.runtime.log import log, phase
from nx_labeltsp.trace.timed import scheduled_trace

from .optima import Answers, Listed, first_walks
from .progress import Progress
from .rules import Outcome, Weigh, none_found, warn_unproven


class OrderProof:
    """`cost` and `bound` are true at every moment, so it may end at any."""

    rounds: Rounds
    """Once it has run."""

    def __init__(self, problem: Scheduled, start: Walk | None, clock: Clock) -> None:
        self.model = ScheduleModel(problem, clock)
        self._record = Incumbent(
            Constrained(
                self.model.instance.cost,
                False,
                self.model.instance.integral,
                self.model.constraints(),
            )
        )
        if start is not None:
            self._record.offer(self.model.order_of(start))

    def run(self, clock: Clock) -> Walk:
        """An optimal answer."""
        try:
            known = deduce(self._record.instance.given, clock)
        except Conflict as conflict:
            raise self.model.impossible(conflict.stops) from None
        self.rounds = Rounds(self._record, known, clock)
        self.rounds.prove(clock)
        if (answer := self.answer) is None:
            raise self.model.impossible([])
        return answer

    @property
    def answer(self) -> Walk | None:
        return self._record.best.order and self.model.answer(self._record.best.order)

    @property
    def cost(self) -> float:
        return self._record.best.cost

    @property
    def bound(self) -> float:
        bound = self._record.bound
        return min(self.cost, float(np.ceil(bound)) if self.model.instance.integral else bound)


class OptimalOrders:
    """The `Answers` once one is proven. Without its proof, the search is run again when needed."""

    def __init__(self, problem: Scheduled, first: Walk, proof: OrderProof | None = None) -> None:
        self.problem, self.first = problem, first
        self._solved = self._with_ties(proof) if proof else None

    def _with_ties(self, proof: OrderProof) -> tuple[OrderProof, TiedOrders]:
        return proof, TiedOrders(proof.rounds, proof.model.order_of(self.first))

    def _ready(self, clock: Clock) -> tuple[OrderProof, TiedOrders]:
        if self._solved is None:
            proof = OrderProof(self.problem, self.first, clock)
            proof.run(clock)
            self._solved = self._with_ties(proof)
        return self._solved

    @property
    def cheap(self) -> bool:
        return self._solved is not None and self._solved[1].cheap

    @property
    def found(self) -> int:
        return self._solved[1].found if self._solved else 1

    def count(self, clock: Clock) -> int:
        return self._ready(clock)[1].dag(clock).paths

    def walks(self, start: int, clock: Clock) -> Iterator[Walk]:
        if start == 0:
            yield self.first
        proof, ties = self._ready(clock)
        yield from map(proof.model.answer, ties.orders(max(start, 1), clock))

    def holds(self, walk: Walk) -> bool:
        form, tie = Form(self.problem), self._ready(Clock(None))[0].rounds.best.tie
        formed = bool(walk) and walk[0] in form.starts and not form.lacking(walk)
        return formed and form.cost(walk) <= tie and self.problem.has_order(walk)


def solve_scheduled(
    problem: Scheduled, options: Options, weigh: Weigh, start: Walk | None
) -> Outcome:
    """The result is no dearer than `start`."""
    if options.rule == "paper":
        raise ValueError("The paper's rule has no place for pairs or windows. Use rule='exact'.")
    log.info("problem: %s", problem)
    proof = None
    try:
        with phase("search"), Progress(options.progress, problem.arcs) as progress:
            clock = Clock(options.seconds_left(), progress.tick if options.progress else None)
            proof = progress.proof = OrderProof(problem, start, clock)
            answers: Answers = OptimalOrders(problem, proof.run(clock), proof)
        limit = None
    except (OutOfTime, MemoryError) as error:
        limit = "time" if isinstance(error, OutOfTime) else "memory"
        if (best := (proof and proof.answer) or start) is None or not (proof or problem.revisit):
            raise none_found(limit, options) from None
        answers = Listed(problem, [best])
    route = problem.shown(answers.first)
    bound = cost = weigh(route)
    if limit:  # with no proof, the shortest paths were not done, and no weight is negative
        bound = min(cost, problem.arcs.value(proof.bound if proof else 0.0))
        warn_unproven(cost, bound, limit, options, stacklevel=4)
    head = partial(first_walks, answers)
    trace = scheduled_trace(problem, head, not limit, clock) if options.trace else None
    return Outcome(route, cost, not limit, bound, answers, trace)


def ranked_orders(problem: Scheduled, within: float | None, clock: Clock) -> Iterator[Walk]:
    """Raises OutOfTime or MemoryError rather than pass one over."""
    proof = OrderProof(problem, None, clock)
    yield from OptimalOrders(problem, proof.run(clock), proof).walks(0, clock)
    best, most = proof.rounds.best, math.inf
    if within is not None and within < math.inf:
        most = best.tie + within * abs(best.cost) * (1 + ROUNDING)
    yield from map(proof.model.answer, dearer(proof.rounds, most, clock))
