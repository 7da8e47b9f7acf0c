"""The plan of a sweep over links: their order, and the slot in which a label keeps each node."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import Ints
from nx_labeltsp.solver.dag import Dag
from nx_labeltsp.solver.walks.links import Links


class LinkStep(NamedTuple):
    """One iteration, which decides how often one link is used."""

    link: int
    tail: int
    head: int
    """The slots of its ends."""
    closing: list[tuple[int, int]]
    """(node, slot) for each end whose last link this is."""


class Plan(NamedTuple):
    steps: list[LinkStep]
    width: int
    """The slots: the most nodes that are open at once."""


class Swept(NamedTuple):
    """Footprints as labels. An arc's choice is the uses of its step's link."""

    pairs: list[tuple[int, int]]
    directed: bool
    plan: Plan
    dag: Dag

    @classmethod
    def of(cls, links: Links, plan: Plan, dag: Dag) -> "Swept":
        return cls(links.pairs(), links.directed, plan, dag)

    def links(self, choices: list[Any]) -> list[int]:
        """Those along a path of labels, each once for every use."""
        return np.array([step.link for step in self.plan.steps]).repeat(choices).tolist()


def plan_sweep(links: Links, order: Ints) -> Plan:
    """Close the nodes in this order, each by deciding the links that it has left."""
    usable, when = links.most.nonzero()[0], np.argsort(order)
    ends = when[links.u[usable]], when[links.v[usable]]
    sequence = usable[np.lexsort((np.maximum(*ends), np.minimum(*ends)))]
    return plan_links(links.pairs(), sequence.tolist())


def plan_links(
    pairs: list[tuple[int, int]], sequence: Sequence[int], final: int | None = None
) -> Plan:
    """Decide the links in this sequence. A `final` node stays open, and closes after all others."""
    last = {node: link for link in sequence for node in pairs[link]}
    slot: dict[int, int] = {}
    free: list[int] = []
    steps, width = [], 0
    for link in sequence:
        for node in pairs[link]:
            if node not in slot:
                slot[node] = free.pop() if free else width
                width = max(width, slot[node] + 1)
        closing = [(n, slot[n]) for n in pairs[link] if last[n] == link and n != final]
        steps.append(LinkStep(link, slot[pairs[link][0]], slot[pairs[link][1]], closing))
        free += (place for _, place in closing)
    if final is not None:
        steps[-1].closing.append((final, slot[final]))
    return Plan(steps, width)
