"""The plan of a sweep over links: their order, and the slot in which a label keeps each node."""

from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import Ints
from nx_labeltsp.solver.walks.links import Links


class Step(NamedTuple):
    """One iteration, which decides how often one link is used."""

    link: int
    tail: int
    head: int
    """The slots of its ends."""
    closing: list[tuple[int, int]]
    """(node, slot) for each end whose last link this is."""


class Plan(NamedTuple):
    steps: list[Step]
    width: int
    """The slots: the most nodes that are open at once."""


def plan_sweep(links: Links, order: Ints) -> Plan:
    """Close the nodes in this order, each by deciding the links that it has left."""
    usable, pairs, when = links.most.nonzero()[0], links.pairs(), np.argsort(order)
    ends = when[links.u[usable]], when[links.v[usable]]
    sequence = usable[np.lexsort((np.maximum(*ends), np.minimum(*ends)))].tolist()
    last = {node: link for link in sequence for node in pairs[link]}
    slot: dict[int, int] = {}
    free: list[int] = []
    steps, width = [], 0
    for link in sequence:
        for node in pairs[link]:
            if node not in slot:
                slot[node] = free.pop() if free else width
                width = max(width, slot[node] + 1)
        closing = [(node, slot[node]) for node in pairs[link] if last[node] == link]
        steps.append(Step(link, slot[pairs[link][0]], slot[pairs[link][1]], closing))
        free += (place for _, place in closing)
    return Plan(steps, width)
