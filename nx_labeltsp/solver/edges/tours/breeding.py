"""Better cycles than kicks can find: breed a population of them until all are alike."""

import numpy as np

from nx_labeltsp.solver.array_types import IntRows, Order
from nx_labeltsp.solver.runtime.limits import Clock

from .crossover import Nursery, Terrain, follow, generation
from .greedy import rough_order
from .local_search import LocalSearch
from .neighbours import Neighbours

MOST_CYCLES = 250
"""An edge's uses are counted in a byte."""

PATIENCE = 3
"""Generations in which no cycle improves."""


def breed(
    search: LocalSearch, near: Neighbours, start: Order, size: int, seed: int, clock: Clock
) -> Order:
    """The best of `size` cycles, `start` among them, when they stop improving or time runs out."""
    before, after = near
    cost, stops = search.cost, len(search.cost)
    entry = 0 if search.symmetric else stops
    room = Nursery.of(stops + entry, seed)
    random, founders = np.random.default_rng(seed), [start]
    while len(founders) < min(size, MOST_CYCLES) and clock.running():
        order = rough_order(cost, after, search.symmetric, random)
        founders.append(search.improve(order, before, 0, clock))
    tails = np.array(founders, np.int64)
    heads = np.roll(tails, -1, axis=1)
    lengths = cost[tails, heads].sum(axis=1)
    uses = np.zeros(cost.shape, np.uint8)
    np.add.at(uses, (tails, heads) if entry else tuple(np.sort((tails, heads), axis=0)), 1)
    share = np.arange(len(tails) + 2) / len(tails)
    joins = np.concatenate((after + entry, before)) if entry else before
    land = Terrain(cost, joins, entry, uses, -share * np.log(share.clip(1e-9)))
    population = _links(tails, entry)
    idle, grain = 0, 1e-12 * float(np.abs(lengths).max())
    while idle < PATIENCE and clock.running():
        turn = random.permutation(len(population))
        idle = 0 if generation(population, lengths, turn, land, room, grain) else idle + 1
    follow(population[lengths.argmin()], room.order, room.place)
    return room.order[room.order < stops].tolist()


def _links(orders: IntRows, entry: int) -> IntRows:
    count, stops = orders.shape
    links, row = np.empty((count, stops + entry, 2), np.int64), np.arange(count)[:, None]
    links[row, orders, 0] = np.roll(orders, -1, axis=1) + entry
    links[row, orders + entry, 0 if entry else 1] = np.roll(orders, 1, axis=1)
    if entry:
        links[row, orders, 1], links[row, orders + entry, 1] = orders + entry, orders
    return links.reshape(count, -1)
