"""A problem as smaller ones, one for each block of its graph that a walk has to enter."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.instance import TIE
from nx_labeltsp.solver.traversal import depth_first
from nx_labeltsp.solver.walks.blocks import Block, blocks_of

from .shortest_paths import ShortestPaths
from .statement import Problem
from .weights import EXACT_BELOW, Arcs


class Bridge(NamedTuple):
    """A block of two nodes, which a walk crosses once each way."""

    nodes: list[int]
    there: float
    back: float


class Part(NamedTuple):
    """Its stops are the problem's own, and the cut nodes that lead to others."""

    nodes: list[int]
    """The whole problem's number for each of its nodes."""
    problem: Problem


Parts = list[Bridge | Part]


def is_integral(problem: Problem) -> bool:
    """Whether every walk worth a look has a cost that is whole, and ties only exactly."""

    most = float(problem.arcs.cost.sum()) * problem.stops
    if problem.arcs.kind == "float":
        return most * TIE < 1 and problem.arcs.are_whole()
    return most < EXACT_BELOW


def split(problem: Problem, undirected: bool) -> Parts | None:
    """For walks: each part after the one that it hangs from. None when there is nothing to gain.

    A problem that may be refused is left whole too, so that the message speaks of its own stops.
    """
    arcs, size = problem.arcs, len(problem.nodes)
    if not problem.closed or 2 * np.diff(arcs.start).min() >= size + 1:
        return None  # the second kind has no cut node, and many arcs to look at
    if arcs.kind != "float" and not is_integral(problem):
        return None
    tail = arcs.tail
    entered = blocks_of(size, tail, arcs.head, problem.stops)
    needed = [True] * problem.stops + [False] * (size - problem.stops)
    for block in entered:
        needed[block.nodes[0]] = True
    if len(entered) < 2 or not _strongly_connected(problem):
        return None
    parts = Parts()
    for block in entered:
        if len(block.nodes) == 2:
            first, second = arcs.cost[block.edges].tolist()
            from_root = tail[block.edges[0]] == block.nodes[0]
            parts.append(Bridge(block.nodes, *((first, second) if from_root else (second, first))))
        else:
            parts.append(_part(problem, tail, block, needed, undirected))
    return parts


def _strongly_connected(problem: Problem) -> bool:
    paths, stops = ShortestPaths(problem.arcs), np.arange(problem.stops)
    return all((depth_first(way)[1][stops] >= 0).all() for way in (paths.outgoing, paths.incoming))


def _part(
    problem: Problem, tail: np.ndarray, block: Block, needed: list[bool], undirected: bool
) -> Part:
    root, *others = block.nodes
    nodes = [root, *sorted(others, key=lambda node: (not needed[node], node))]
    number = np.empty(len(problem.nodes), np.int32)
    number[nodes] = np.arange(len(nodes))
    kept = np.array(block.edges)
    kept = kept[number[tail[kept]].argsort(kind="stable")]
    start = number[tail[kept]].searchsorted(np.arange(len(nodes) + 1)).astype(np.int64)
    arcs = problem.arcs
    arcs = Arcs(start, number[arcs.head[kept]], arcs.cost[kept], arcs.unit, arcs.kind)
    stops = sum(needed[node] for node in nodes)
    named = problem.named(nodes)
    return Part(nodes, replace(problem, nodes=named, stops=stops, arcs=arcs, undirected=undirected))
