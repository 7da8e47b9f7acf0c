"""Why no order of the stops is allowed, in the user's words."""

import networkx as nx
import numpy as np

from nx_labeltsp.solver.array_types import FloatRows
from nx_labeltsp.text import amount, listing

from .statement import Problem
from .timing import Timing


def check_pairs(problem: Problem) -> None:
    """Raises if a single pair can never hold."""
    for a, b in problem.pairs:
        if a == b or (b == 0 and problem.fixed_start):
            why = "itself" if a == b else f"{problem.nodes[0]!r}, which is home"
            raise _refusal(f": {problem.nodes[a]!r} cannot come before {why}")


def impossible(problem: Problem, stops: list[int], between: FloatRows) -> nx.NetworkXError:
    """`stops` are those of a `Conflict`, or none if only the search showed it."""
    if len(stops) == 1:
        return _refusal(f": {_too_late(problem, stops[0])}")
    if stops:
        links = [_link(problem, a, b) for a, b in zip(stops, stops[1:] + stops[:1], strict=True)]
        return _refusal(f": {listing(links, 12)}")
    kept = ["pairs"] * bool(problem.pairs) + ["windows"] * bool(problem.windows)
    kept += ["required edges"] * bool(problem.required.pairs)
    reason = f": each breaks one of the {' or '.join(kept)}"
    if not problem.revisit and np.isinf(between).sum() > problem.stops:
        reason += ", or lacks an edge"
        reason += ". Pass revisit=True to pass through nodes again" * (not problem.required.pairs)
    return _refusal(reason)


def _refusal(reason: str) -> nx.NetworkXError:
    return nx.NetworkXError(f"No order of the stops is allowed{reason}.")


def _too_late(problem: Problem, stop: int) -> str:
    name, latest = problem.nodes[stop], problem.windows.get(stop, (None, None))[1]
    limits = [f"by its latest time, {amount(latest)}"] * (latest is not None)
    if stop and problem.closed and 0 in Timing(problem).due:
        back = amount(problem.windows[0][1])
        limits.append(f"in time to be back at {problem.nodes[0]!r} by {back}")
    return f"{name!r} cannot be served {', and '.join(limits)}"


def _link(problem: Problem, a: int, b: int) -> str:
    if (a, b) in problem.pairs:
        why = "as a pair"
    elif (a == 0 and problem.fixed_start) or (b == problem.stops - 1 and problem.fixed_end):
        why = "by the ends of the path"
    else:
        why = "to be on time"
    return f"{problem.nodes[a]!r} must come before {problem.nodes[b]!r} {why}"
