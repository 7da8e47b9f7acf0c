"""A problem with side constraints: its best order of service, the ties and the runners-up."""

from collections.abc import Iterator
from concurrent.futures import Executor

import numpy as np

from nx_labeltsp.problem.choices import Choices
from nx_labeltsp.problem.form import Form
from nx_labeltsp.problem.orders import Orders
from nx_labeltsp.problem.schedule_model import ScheduleModel
from nx_labeltsp.problem.shown import score_of
from nx_labeltsp.problem.statement import Problem, Walk
from nx_labeltsp.problem.weights import Number
from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.array_types import Order
from nx_labeltsp.solver.combined.coordinator import Coordinator, serving_all
from nx_labeltsp.solver.combined.numbering import TiedOrders, dearer
from nx_labeltsp.solver.constraints import Constrained, Incumbent
from nx_labeltsp.solver.deductions import Conflict
from nx_labeltsp.solver.instance import TIE, Best
from nx_labeltsp.solver.runtime.limits import Clock, OutOfTime
from nx_labeltsp.solver.runtime.workers import has_a_second_thread

from .optima import Answers


class ConstrainedProof:
    """See `AnyProof`. With scores, a search for the highest comes before that for the cheapest."""

    searches: Coordinator
    """Once it has run."""

    def __init__(self, problem: Problem, clock: Clock) -> None:
        self.model = model = ScheduleModel(problem, clock)
        self.limit: str | None = None
        self._starts: list[Order] = []
        self._scored: Incumbent | None = None
        given, integral, self.scale = model.constraints(), model.instance.integral, 1
        if not problem.chooses:
            self.record = Incumbent(Constrained(given.cost, False, integral, given))
            return
        from nx_labeltsp.problem.objectives import Objectives

        self._objectives = Objectives(problem, given, model.slots.index(0), integral)
        if problem.scores:
            self.record = self._scored = Incumbent(self._objectives.least_lost())
        else:
            self.record, self.scale = Incumbent(self._objectives.cheapest()), self._objectives.scale
        for home in np.flatnonzero(self.record.instance.given.group == 0).tolist():
            self.record.offer([home])
        self.record.offer(
            self.record.instance.one_of_each(np.isinf(self.record.instance.given.fee))
        )

    def start_from(self, answer: Walk) -> None:
        self._starts.append(self.model.order_of(answer))
        self.record.offer(self._starts[-1])

    def run(self, clock: Clock, workers: int | Executor) -> None:
        while (scored := self._scored) is self.record:
            self._prove(clock.share(tuning.SHARE_FOR_SCORES), workers)
            if scored.best.order is None:
                return
            if finer := self._objectives.within_reach(scored.bound):
                self._objectives = finer
                self.record = self._scored = Incumbent(finer.least_lost())
            else:
                self.record = Incumbent(self._objectives.cheapest_losing(scored.best.cost))
            for order in (scored.best.order, *self._starts):
                self.record.offer(order)
        self._prove(clock, workers)

    def _prove(self, clock: Clock, workers: int | Executor) -> None:
        try:
            if self.model.problem.chooses:
                from nx_labeltsp.solver.combined.subsets import choosing

                self.searches = choosing(self.record)
            else:
                self.searches = serving_all(self.record, clock)
            self.searches.prove(clock, has_a_second_thread(workers))
        except Conflict as conflict:
            raise self.model.impossible(conflict.stops) from None
        except (OutOfTime, MemoryError) as error:
            self.limit = self.limit or ("time" if isinstance(error, OutOfTime) else "memory")

    def answer(self) -> Walk | None:
        if self.record.best.order is None and self.limit is None:
            raise self.model.impossible([])
        return self.record.best.order and self.model.answer(self.record.best.order)

    @property
    def cost(self) -> float:
        best, instance = self.record.best, self.record.instance
        if self.record is self._scored and best.order:
            return float(instance.given.load[best.order, np.roll(best.order, -1)].sum())
        return best.cost / self.scale

    @property
    def bound(self) -> float:
        if self.record is self._scored:  # no weight has been bounded yet
            return min(-self.model.instance.cancelling / 2, self.cost)
        bound = np.ceil(self.record.bound) if self.record.instance.integral else self.record.bound
        bound = min(self.cost, float(bound) / self.scale)
        return bound if self.model.problem.arcs.kind == "float" else float(np.floor(bound))

    @property
    def score_bound(self) -> Number | None:
        return self._scored and self._objectives.score(self._scored.bound)

    def best(self, answer: Walk) -> Best:
        return self.record.best

    def optima(self, first: Walk, workers: int | Executor) -> Answers:
        return OptimalOrders(self, first)

    def dearer(self, first: Walk, most: float, clock: Clock) -> Iterator[Walk]:
        return map(self.model.answer, dearer(self.searches, most, clock))


class OptimalOrders:
    """The `Answers` once one is proven."""

    def __init__(self, proof: ConstrainedProof, first: Walk) -> None:
        self.problem, self.first = proof.model.problem, first
        self._model, self._record, self._scale = proof.model, proof.record, proof.scale
        self._ties = TiedOrders(proof.searches, proof.model.order_of(first))

    @property
    def cheap(self) -> bool:
        return self._ties.cheap

    @property
    def found(self) -> int:
        return self._ties.found

    def count(self, clock: Clock) -> int:
        return self._ties.count(clock)

    def walks(self, start: int, clock: Clock) -> Iterator[Walk]:
        if start == 0:
            yield self.first
        yield from map(self._model.answer, self._ties.orders(max(start, 1), clock))

    def holds(self, walk: Walk) -> bool:
        return bool(walk) and any(map(self._holds, [walk, walk[::-1]][: 1 + self.problem.mirrored]))

    def _holds(self, walk: Walk) -> bool:
        problem, instance, tie = self.problem, self._record.instance, self._record.best.tie
        form = Form(problem)
        spare = tie / self._scale - form.cost(walk)
        if walk[0] not in form.starts or form.lacking(walk) or spare < -TIE * abs(tie):
            return False
        spare = (spare + TIE * abs(tie)) * float(problem.arcs.unit)
        if problem.scores:
            full = float(Choices(problem).full_score)
            spare = full * (1 + 2 * TIE) - float(score_of(problem, self.first) or 0)
        answers = Orders(problem).along(walk, spare)
        orders = (
            self._model.order_of(one) for one in answers if problem.closed or one[-1] in form.ends
        )
        return any(instance.allows(order) and instance.cost_of(order) <= tie for order in orders)
