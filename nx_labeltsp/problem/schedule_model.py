"""A constrained problem as the solver's constraints, and a conflict in the user's words."""

import math
from fractions import Fraction

import networkx as nx
import numpy as np

from nx_labeltsp.solver.array_types import FloatRows, Floats, Order
from nx_labeltsp.solver.constraints import Constraints
from nx_labeltsp.solver.instance import Instance
from nx_labeltsp.solver.runtime.limits import Clock
from nx_labeltsp.text import amount, listing

from .model import Model
from .statement import Problem, Walk
from .timing import Timing
from .weights import EXACT_BELOW, Number


class ScheduleModel(Model):
    """Every edge has a direction here. An open path has one extra row, which comes first."""

    def __init__(self, problem: Problem, clock: Clock) -> None:
        super().__init__(problem, clock)
        self._first, self._timing = self.slots.index(0), Timing(problem)
        if problem.closed and problem.stops == 1:
            self.instance = Instance(np.zeros((1, 1)), False, True)

    def answer(self, order: Order) -> Walk:
        return self.stops_of(order) if self.problem.stops > 1 else [0]

    def constraints(self) -> Constraints:
        """Raises if a single pair can never hold."""
        problem, cost, first = self.problem, self.instance.cost, self._first
        for a, b in problem.pairs:
            if a == b or (b == 0 and problem.fixed_start):
                why = "itself" if a == b else f"{problem.nodes[0]!r}, which is home"
                raise self._refusal(f": {problem.nodes[a]!r} cannot come before {why}")
        pairs = [*problem.pairs]
        pairs += [(0, b) for b in range(1, problem.stops) if problem.fixed_start]
        pairs += [(a, problem.stops - 1) for a in range(problem.stops - 1) if problem.fixed_end]
        rows = np.array(pairs, np.int64).reshape(-1, 2) + first
        partners = np.full((len(cost), 2), -1, np.int64)
        for a, b in problem.required.pairs if problem.required.either_way else ():
            for stop, other in (a + first, b + first), (b + first, a + first):
                partners[stop, int(partners[stop, 0] >= 0)] = other
        travel, earliest, latest = self._times()
        return Constraints.none(cost)._replace(
            travel=travel,
            earliest=earliest,
            latest=latest,
            pairs=rows[rows[:, 0] > 0],
            partners=partners,
        )

    def _times(self) -> tuple[FloatRows, Floats, Floats]:
        """From the earliest start on. Exact times are counted in a unit that makes them whole."""
        problem, cost, first = self.problem, self.instance.cost, self._first
        earliest, latest, service = (
            np.zeros(len(cost)),
            np.full(len(cost), np.inf),
            np.zeros(len(cost)),
        )
        if not self._timing.due:
            return np.where(cost < np.inf, 0.0, np.inf), earliest, latest
        origin, exact = Fraction(self._timing.origin), problem.time_kind != "float"
        opening = {stop: time for stop, (time, _) in problem.windows.items() if time is not None}
        added = problem.arcs.unit, *opening.values(), *problem.service.values()
        scale = math.lcm(*(Fraction(time).denominator for time in added)) if exact else 1

        def since(time: Number) -> float:
            ticks = min(max((Fraction(time) - origin) * scale, Fraction(-1)), Fraction(10**300))
            return float(math.floor(ticks) if exact else ticks)

        for stop, time in opening.items():
            earliest[first + stop] = max(since(time), 0.0)
        for stop, time in self._timing.due.items():
            latest[first + stop] = since(time)
        for stop, time in problem.service.items():
            service[first + stop] = time * scale
        travel = cost * float(problem.arcs.unit * scale) + service[:, None]
        if first:
            travel[0, 1:] += [since(self._timing.start(stop)) for stop in range(problem.stops)]
        longest = travel.max(axis=1, where=travel < np.inf, initial=0.0)
        latest[latest > 1.001 * (earliest.max() + longest.sum())] = np.inf  # none can be so late
        if exact and latest.max(where=latest < np.inf, initial=0.0) >= EXACT_BELOW:
            raise ValueError("The times have too many digits to compare exactly. Give floats.")
        return travel, earliest, latest

    def impossible(self, rows: list[int]) -> nx.NetworkXError:
        """`rows` are those of a `Conflict`, or none if only the search showed it."""
        problem, stops = self.problem, [row - self._first for row in rows]
        if len(stops) == 1:
            return self._refusal(f": {self._too_late(stops[0])}")
        if stops:
            links = [self._link(a, b) for a, b in zip(stops, stops[1:] + stops[:1], strict=True)]
            return self._refusal(f": {listing(links, 12)}")
        kept = ["pairs"] * bool(problem.pairs) + ["windows"] * bool(problem.windows)
        kept += ["required edges"] * bool(problem.required.pairs)
        reason = f": each breaks one of the {' or '.join(kept)}"
        if not problem.revisit and np.isinf(self.between).sum() > problem.stops:
            reason += ", or lacks an edge"
            reason += ". Pass revisit=True to pass through nodes again" * (
                not problem.required.pairs
            )
        return self._refusal(reason)

    def _refusal(self, reason: str) -> nx.NetworkXError:
        return nx.NetworkXError(f"No order of the stops is allowed{reason}.")

    def _too_late(self, stop: int) -> str:
        problem = self.problem
        name, latest = problem.nodes[stop], problem.windows.get(stop, (None, None))[1]
        limits = [f"by its latest time, {amount(latest)}"] * (latest is not None)
        if stop and problem.closed and 0 in self._timing.due:
            back = amount(problem.windows[0][1])
            limits.append(f"in time to be back at {problem.nodes[0]!r} by {back}")
        return f"{name!r} cannot be served {', and '.join(limits)}"

    def _link(self, a: int, b: int) -> str:
        problem = self.problem
        if (a, b) in problem.pairs:
            why = "as a pair"
        elif (a == 0 and problem.fixed_start) or (b == problem.stops - 1 and problem.fixed_end):
            why = "by the ends of the path"
        else:
            why = "to be on time"
        return f"{problem.nodes[a]!r} must come before {problem.nodes[b]!r} {why}"
