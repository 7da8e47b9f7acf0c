"""What the driver, the ranking and an unpickled tour need of a proof, and the choice of one."""

from collections.abc import Iterator
from concurrent.futures import Executor
from typing import Protocol

from nx_labeltsp.problem.statement import Problem, Walk
from nx_labeltsp.problem.weights import Number
from nx_labeltsp.solver.instance import Best
from nx_labeltsp.solver.runtime.limits import Clock

from .optima import Answers
from .plain_proof import PlainProof
from .proving import check_limit


class AnyProof(Protocol):
    """`cost`, `bound` and `answer` are true at every moment, so a run may end at any."""

    @property
    def cost(self) -> float: ...
    @property
    def bound(self) -> float: ...
    @property
    def score_bound(self) -> Number | None: ...
    @property
    def limit(self) -> str | None:
        """What ended the run before its proof: "time" or "memory"."""

    def start_from(self, answer: Walk) -> None: ...
    def run(self, clock: Clock, workers: int | Executor) -> None: ...
    def answer(self) -> Walk | None:
        """The best that was found. Raises NetworkXError if the run showed that there is none."""

    def best(self, answer: Walk) -> Best:
        """The thresholds that an optimal answer sets. This and the rest need a finished run."""

    def optima(self, first: Walk, workers: int | Executor) -> Answers: ...
    def dearer(self, first: Walk, most: float, clock: Clock) -> Iterator[Walk]:
        """The answers that do not tie, up to a cost of `most`, cheapest first."""


def begin(problem: Problem, clock: Clock) -> AnyProof:
    if not problem.constrained:
        return PlainProof(problem, clock)
    from .constrained_proof import ConstrainedProof

    return ConstrainedProof(problem, clock)


def finish(proof: AnyProof, clock: Clock) -> Walk:
    """An optimal answer, or else OutOfTime or MemoryError."""
    proof.run(clock, workers=1)
    check_limit(proof.limit)
    answer = proof.answer()
    assert answer is not None
    return answer


class Reopened:
    """The optima of a tour that was unpickled. The search is run again when they are asked for."""

    cheap = False

    def __init__(self, problem: Problem, first: Walk) -> None:
        self.problem, self.first = problem, first
        self._optima: Answers | None = None

    @property
    def found(self) -> int:
        return self._optima.found if self._optima else 1

    def _solved(self, clock: Clock) -> Answers:
        if self._optima is None:
            proof = begin(self.problem, clock)
            if self.problem.constrained:
                proof.start_from(self.first)
            finish(proof, clock)
            self._optima = proof.optima(self.first, workers=1)
        return self._optima

    def count(self, clock: Clock) -> int:
        return self._solved(clock).count(clock)

    def walks(self, start: int, clock: Clock) -> Iterator[Walk]:
        if start == 0:
            yield self.first
        yield from self._solved(clock).walks(max(start, 1), clock)

    def holds(self, walk: Walk) -> bool:
        return self._solved(Clock(None)).holds(walk)
