"""Rough cycles for breeding to start from: the greedy method, on neighbours in a shaken order."""

import numpy as np

from nx_labeltsp.solver.array_types import FloatRows, IntRows, Ints, Order
from nx_labeltsp.solver.native.kernels import kernel

SHAKE = 3.0
"""The most places by which chance moves a neighbour down its stop's list."""


@kernel
def link_paths(near: IntRows, turn: Ints, symmetric: bool, links: IntRows, far: Ints) -> None:
    """Take each step in turn that joins two paths. `far` is the other end of each end's path.

    A stop's links start as -1. If directed, the first comes from a stop and the second goes to one.
    """
    for step in turn:
        a, b = step // near.shape[1], near[step // near.shape[1], step % near.shape[1]]
        leave, enter = (int(links[a, 0] >= 0), int(links[b, 0] >= 0)) if symmetric else (1, 0)
        if links[a, leave] < 0 and links[b, enter] < 0 and far[a] != b:
            links[a, leave], links[b, enter], first, last = b, a, far[a], far[b]
            far[first], far[last] = last, first


@kernel
def chain_paths(cost: FloatRows, links: IntRows, starts: Ints, order: Ints) -> None:
    """Follow a path, and go on to the nearest start of another. `starts` is used up."""
    stop, place, left = starts[0], 0, len(starts)
    while place < len(order):
        first, last = stop, -1
        while stop >= 0:
            order[place], place = stop, place + 1
            last, stop = stop, links[stop, 0] + links[stop, 1] - last
        kept = 0
        for other in starts[:left]:
            if other not in (first, last):
                starts[kept], kept = other, kept + 1
                stop = other if stop < 0 or cost[last, other] < cost[last, stop] else stop
        left = kept


def rough_order(
    cost: FloatRows, near: IntRows, symmetric: bool, random: np.random.Generator
) -> Order:
    """`near[v]` lists stops that are good to go on to from v."""
    turn = (np.arange(near.shape[1]) + SHAKE * random.random(near.shape)).argsort(axis=None)
    links, order = np.full((len(cost), 2), -1), np.arange(len(cost))
    link_paths(near, turn, symmetric, links, order)
    starts = (links[:, int(symmetric)] < 0).nonzero()[0]
    chain_paths(cost, links, random.permutation(starts), order)
    return order.tolist()
