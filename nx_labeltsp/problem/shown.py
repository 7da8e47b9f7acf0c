"""An answer as the user gets it."""

from collections.abc import Iterable
from typing import Any

from .statement import Problem, Walk
from .timing import Timing
from .weights import Number


class Route(list[Any]):
    """A cycle or path, with its `stops` in order of service and the `times` when each begins."""

    def __init__(self, nodes: Iterable[Any], stops: list[Any], times: list[Number] | None) -> None:
        super().__init__(nodes)
        self.stops, self.times = stops, times


def shown(problem: Problem, answer: Walk) -> list[Any]:
    if not problem.constrained:
        return problem.named(answer)
    stops = answer[: problem.stops]
    times = Timing(problem).times(stops) if problem.windows else None
    return Route(problem.named(problem.walk(answer)), problem.named(stops), times)
