"""Better cycles than kicks can find: breed a population of them until all are alike."""

import numpy as np

from nx_labeltsp.solver.array_types import Ints, Order
from nx_labeltsp.solver.runtime.limits import Clock

from .crossover import Nursery, Terrain, follow, mate, wander
from .local_search import LocalSearch
from .neighbours import Neighbours

MOST_CYCLES = 250
"""An edge's uses are counted in a byte."""

PATIENCE = 5
"""Generations in which no cycle improves."""


def breed(
    search: LocalSearch, near: Neighbours, start: Order, size: int, seed: int, clock: Clock
) -> Order:
    """The best of `size` cycles, `start` among them, when they stop improving or time runs out."""
    before, after = near
    cost, stops = search.cost, len(search.cost)
    entry = 0 if search.symmetric else stops
    room = Nursery.of(stops + entry, seed)
    founders = [np.array(start, np.int64)]
    while len(founders) < min(size, MOST_CYCLES) and clock.running():
        order = np.empty(stops, np.int64)
        wander(cost, before, room.state, order, room.place)
        founders.append(np.array(search.improve(order.tolist(), before, 0, clock), np.int64))
    tails = np.array(founders)
    heads = np.roll(tails, -1, axis=1)
    lengths = cost[tails, heads].sum(axis=1)
    uses = np.zeros(cost.shape, np.uint8)
    np.add.at(uses, (tails, heads) if entry else tuple(np.sort((tails, heads), axis=0)), 1)
    share = np.arange(len(tails) + 2) / len(tails)
    joins = np.concatenate((after + entry, before)) if entry else before
    land = Terrain(cost, joins, entry, uses, -share * np.log(share.clip(1e-9)))
    population = [_links(order, entry) for order in founders]
    random, idle = np.random.default_rng(seed), 0
    grain = 1e-12 * float(np.abs(lengths).max())
    while idle < PATIENCE and clock.running():
        idle += 1
        turn = random.permutation(len(population)).tolist()
        for a, b in zip(turn, turn[1:] + turn[:1], strict=True):
            if gain := mate(population[a], population[b], land, room, grain):
                lengths[a] -= gain
                idle = 0
    follow(population[lengths.argmin()], room.order, room.place)
    return room.order[room.order < stops].tolist()


def _links(order: Ints, entry: int) -> Ints:
    links = np.empty((len(order) + entry, 2), np.int64)
    if entry:
        links[order, 0], links[order + entry, 0] = np.roll(order, -1) + entry, np.roll(order, 1)
        links[order, 1], links[order + entry, 1] = order + entry, order
    else:
        links[order, 0], links[order, 1] = np.roll(order, -1), np.roll(order, 1)
    return links.ravel()
