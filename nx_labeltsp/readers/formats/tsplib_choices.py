"""What TSPLIB's GTSP and OP files add to a graph: sets of nodes, or scores and a limit."""

from collections.abc import Callable
from typing import Any

from nx_labeltsp.text import amount, counted

from ..errors import FormatError
from ..tables.notation import Number, to_number
from .tsplib_entries import TsplibEntry, miscount

Required = Callable[[str], TsplibEntry]


def read_sets(required: Required, nodes: list[int]) -> tuple[dict[str, Any], str]:
    """Each set is its number, its nodes and -1. Returns the solver's arguments, and a remark."""
    section, count = required("GTSP_SET_SECTION"), required("GTSP_SETS")
    groups: list[list[Number]] = []
    free, is_open = set[Number](nodes), False
    for number, line in section.numbers():
        if not is_open:
            groups.append([])
        elif number in free:
            free.remove(number)
            groups[-1].append(number)
        elif number != -1:
            raise FormatError(line, f"node {number} is unknown or in two sets; correct it")
        is_open = number != -1
    if is_open or not all(groups):
        raise FormatError(section.last_line, "a set needs its number, then its nodes, then -1")
    if len(groups) != (expected := to_number(count.value, count.line)):
        raise miscount(section.last_line, section, len(groups), expected, "sets")
    return {"groups": groups}, counted(len(groups), "set")


def read_scores(
    required: Required, depots: TsplibEntry | None, nodes: list[int]
) -> tuple[dict[str, Any], str]:
    """Without a DEPOT_SECTION, home is the first node."""
    section, limit = required("NODE_SCORE_SECTION"), required("COST_LIMIT")
    numbers = [number for number, _ in section.numbers()]
    if len(numbers) != 2 * len(nodes):
        raise miscount(section.last_line, section, len(numbers), 2 * len(nodes), "numbers")
    scores = dict(zip(numbers[::2], numbers[1::2], strict=True))
    if scores.keys() != set(nodes):
        raise FormatError(section.line, f"{section.key} must list each node once, with its score")
    homes = [number for number, _ in depots.numbers() if number != -1] if depots else nodes[:1]
    if depots and (len(homes) != 1 or homes[0] not in scores):
        raise FormatError(depots.line, f"{depots.key} must list one node, then -1")
    budget = to_number(limit.value, limit.line)
    found = {"scores": scores, "budget": budget, "source": homes[0]}
    return found, f"scores, and a budget of {amount(budget)}"
