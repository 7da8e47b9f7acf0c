"""Why no order of the stops is allowed, in the user's words."""

import networkx as nx
import numpy as np

from nx_labeltsp.solver.array_types import FloatRows
from nx_labeltsp.solver.instance import ROUNDING
from nx_labeltsp.solver.runtime.limits import Clock
from nx_labeltsp.text import listing

from .form import Form
from .shortest_paths import ShortestPaths
from .statement import Problem
from .timing import Timing


def check_pairs(problem: Problem) -> None:
    """Raises if a single pair can never hold."""
    for a, b in problem.pairs:
        if a == b or (b == 0 and problem.fixed_start and len(problem.homes) < 2):
            why = "itself" if a == b else f"{problem.nodes[0]!r}, which is home"
            raise _refusal(f": {problem.nodes[a]!r} cannot come before {why}")


def impossible(problem: Problem, stops: list[int], between: FloatRows) -> nx.NetworkXError:
    """`stops` are those of a `Conflict`, or none if only the search showed it."""
    timed = bool(problem.windows)
    if len(stops) == 1:
        reason = _too_late(problem, stops[0])
    elif stops:
        links = [_link(problem, a, b) for a, b in zip(stops, stops[1:] + stops[:1], strict=True)]
        reason, timed = listing(links, 12), any(link.endswith("on time") for link in links)
    else:
        kept = ["pairs"] * bool(problem.pairs) + ["windows"] * timed
        kept += ["required edges"] * bool(problem.required.pairs)
        faults = [f"breaks one of the {' or '.join(kept)}"] * bool(kept)
        faults += [f"passes the budget of {problem.budget}"] * (problem.budget is not None)
        faults += ["lacks an edge"] * bool(np.isinf(between).sum() > problem.stops or not faults)
        reason = f"each {', or '.join(faults)}"
        if problem.chooses:
            reason = f"the stops that must be served do not fit, as {reason}"
        if "lacks an edge" in faults and not (problem.revisit or problem.required.pairs):
            reason += ". Pass revisit=True to pass through nodes again"
    if len(starts := Form(problem).starts) == 1 and problem.fixed_start:
        timing = Timing(problem)
        reason += f". Home is {problem.nodes[starts[0]]!r}"
        reason += f", which can be left from {timing.said(timing.origin)}" * timed
    if timed and _could_hurry(problem):
        reason += (
            ". Each leg is a cheapest path, and quicker but dearer paths might allow an order: "
            "pass the travelling times as the weight to find out"
        )
    if timed or problem.budget is not None:
        reason += ". To serve as many stops as fit, " + (
            "give a penalty to each" if problem.penalties else "pass scores=dict.fromkeys(stops, 1)"
        )
    return _refusal(f": {reason}")


def _refusal(reason: str) -> nx.NetworkXError:
    return nx.NetworkXError(f"No order of the stops is allowed{reason}.")


def _could_hurry(problem: Problem) -> bool:
    """Whether some leg is not the quickest way between its stops."""
    if problem.quicker_edges or not (problem.travel and problem.revisit):
        return problem.quicker_edges
    quickest = ShortestPaths(problem.travel).between(problem.stops, Clock(None))
    taken = problem.paths.between(problem.stops, Clock(None), timed=True)
    return bool((quickest * (1 + ROUNDING) < taken).any())


def _too_late(problem: Problem, stop: int) -> str:
    timing, limits = Timing(problem), []
    if stop in timing.due:
        limits.append(f"by its latest time, {timing.said(problem.windows[stop][1])}")
    if stop and problem.closed and 0 in timing.due:
        back = timing.said(problem.windows[0][1])
        limits.append(f"in time to be back at {problem.nodes[0]!r} by {back}")
    return f"{problem.nodes[stop]!r} cannot be served {', and '.join(limits)}"


def _link(problem: Problem, a: int, b: int) -> str:
    if (a, b) in problem.pairs:
        why = "as a pair"
    elif (a == 0 and problem.fixed_start) or (b == problem.stops - 1 and problem.fixed_end):
        why = "by the ends of the path"
    else:
        why = "to be on time"
    return f"{problem.nodes[a]!r} must come before {problem.nodes[b]!r} {why}"
