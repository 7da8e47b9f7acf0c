"""Find violated star cuts, by sliding a handle along the lines of stops that cross it.

`cuts` says what they are. Where stops lie in rows, a parity cut only moves the LP's fraction one
stop along. A star cut has a handle at every step, so it closes the whole row at once.

Tooth j grows from an edge across the first handle: `line[2 * j]` inwards and `line[2 * j + 1]`
outwards. The handles are nested, so they are kept as a `layer` for each node.
"""

from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import Flags, FloatRows, Floats, IntRows, Ints
from nx_labeltsp.solver.edges.cuts import STAR, Cuts
from nx_labeltsp.solver.native.kernels import kernel

from .flows import Network

MOST_TEETH = 9

LONGEST = 32
"""Nodes of a tooth, on either side of the first handle."""

LEAST_PULL = 0.55
"""How much of the solution must join a node to a tooth, for the tooth to take it."""

MOST_EXCESS = 2.5
"""Crossings that a tooth may gain on either side."""

LEAST_DEFICIT = 0.02
"""A handle is of use when its crossings fall short of the teeth and one, by so much."""

LUCK = 0.2
"""The most that chance adds to an edge's claim to start a tooth."""


class _Star(NamedTuple):
    layer: Ints
    """Handle i holds the nodes whose layer is at most i. The first is number 0."""
    tooth: Ints
    """Each node's, or -1."""
    inside: Flags
    """The handle as it slides."""
    line: IntRows
    excess: FloatRows
    """What the tooth gains in crossings, if it is cut off at this place of its line."""
    length: Ints
    at: Ints
    """How far along each line the handle has slid."""
    kept: Ints
    rest: Ints
    """For how many handles each line may stand still."""
    waited: Ints


@kernel
def _pull(net: Network, tooth: Ints, node: int, number: int) -> float:
    pull = 0.0
    for arc in range(net.start[node], net.start[node + 1]):
        pull += net.capacity[arc] * (tooth[net.head[arc]] == number)
    return pull


@kernel
def _change(net: Network, inside: Flags, node: int) -> float:
    """In the handle's crossings, if this node changes sides."""
    change = 0.0
    for arc in range(net.start[node], net.start[node + 1]):
        change += net.capacity[arc] * (1 if inside[net.head[arc]] == inside[node] else -1)
    return change


@kernel
def _plant(net: Network, handle: Ints, star: _Star, luck: Floats) -> tuple[int, float]:
    """Start teeth on the heaviest edges across a handle. Their number, or 0; and its deficit."""
    layer, tooth, inside, crossings = star.layer, star.tooth, star.inside, 0.0
    for node in range(len(layer)):
        layer[node], tooth[node], inside[node] = 2 * len(layer), -1, False
    for node in handle:
        crossings += _change(net, inside, node)
        layer[node], inside[node] = -2 * len(layer), True
    teeth = 2 * int(crossings / 2 + 1e-6) + 1
    if not 3 <= teeth <= MOST_TEETH or teeth + 1 - crossings < LEAST_DEFICIT:
        return 0, 0.0
    for number in range(teeth):
        most, inner, outer = 0.0, -1, -1
        for node in handle:
            for arc in range(net.start[node], net.start[node + 1]):
                other, claim = net.head[arc], net.capacity[arc] + luck[arc]
                if not inside[other] and claim > most and max(tooth[node], tooth[other]) < 0:
                    most, inner, outer = claim, node, other
        if inner < 0:
            return 0, 0.0
        for side, node in ((2 * number, inner), (2 * number + 1, outer)):
            star.line[side, 0], star.excess[side, 0], star.length[side] = node, 0.0, 1
            tooth[node] = number
    return teeth, teeth + 1 - crossings


@kernel
def _grow(net: Network, star: _Star, teeth: int) -> None:
    """By turns, each line takes the free node on its side that is most joined to its tooth."""
    line, excess, length = star.line, star.excess, star.length
    for place in range(1, LONGEST):
        for side in range(2 * teeth):
            most, chosen = LEAST_PULL, -1
            for node in line[side, max(place - 4, 0) : place if length[side] == place else 0]:
                for other in net.head[net.start[node] : net.start[node + 1]]:
                    if star.tooth[other] < 0 and star.inside[other] == star.inside[node]:
                        pull = _pull(net, star.tooth, other, side // 2)
                        most, chosen = (pull, other) if pull > most else (most, chosen)
            if chosen >= 0 and excess[side, place - 1] + 2 - 2 * most <= MOST_EXCESS:
                line[side, place], star.tooth[chosen], length[side] = chosen, side // 2, place + 1
                excess[side, place] = excess[side, place - 1] + 2 - 2 * most


@kernel
def _best_end(star: _Star, side: int, first: int) -> int:
    end = first
    for place in range(first, star.length[side]):
        end = place if star.excess[side, place] < star.excess[side, end] - 1e-9 else end
    return end


@kernel
def _pass(net: Network, star: _Star, side: int, layer: int) -> float:
    """Slide the handle past a line's next node. Returns the change in its crossings."""
    node = star.line[side, star.at[side]]
    change = _change(net, star.inside, node)
    star.inside[node], star.layer[node] = not star.inside[node], layer
    star.at[side], star.waited[side] = star.at[side] + 1, 0
    return change


@kernel
def _slide(net: Network, star: _Star, teeth: int, outwards: int, deficit: float) -> int:
    """Make handles on one side of the first, and trim the lines there. Returns how many pay."""
    at, length, sides = star.at, star.length, range(outwards, 2 * teeth, 2)
    for side in sides:
        at[side], star.waited[side] = 0, star.rest[side] if outwards else 1
    handles, gain, most, paying = 0, 0.0, -np.inf, 0
    while deficit >= LEAST_DEFICIT:
        worth = gain
        for side in sides:
            worth -= star.rest[side] * star.excess[side, _best_end(star, side, at[side])]
        if worth > most:
            most, paying = worth, handles
            for side in sides:
                star.kept[side] = _best_end(star, side, at[side])
        layer, handles = handles + 1 if outwards else -handles, handles + 1
        for side in sides:
            if star.waited[side] >= star.rest[side]:
                deficit -= _pass(net, star, side, layer) if at[side] + 1 < length[side] else np.inf
        while deficit > -np.inf:  # a handle may run slantwise, as the solution's edges do
            least, chosen = np.inf if deficit < LEAST_DEFICIT else -deficit / 2, -1
            for side in sides:
                change = _change(net, star.inside, star.line[side, at[side]])
                if at[side] + 1 < length[side] and change < least:
                    least, chosen = change, side
            if chosen < 0:
                break
            deficit -= _pass(net, star, chosen, layer)
        gain += deficit
        for side in sides:
            star.waited[side] += 1
    for side in sides:
        for place in range(length[side]):
            star.inside[star.line[side, place]] = not outwards
            star.tooth[star.line[side, place]] = side // 2 if place <= star.kept[side] else -1
    return paying


@kernel
def find_star(net: Network, handle: Ints, star: _Star, luck: Floats, evenly: bool) -> int:
    """Leaves layers from 0 up, and returns the number of handles.

    With `evenly`, a short tooth is passed more slowly than a long one, and so counts several times.
    """
    teeth, deficit = _plant(net, handle, star, luck)
    if not teeth:
        return 0
    _grow(net, star, teeth)
    longest = 0
    for side in range(2 * teeth):
        star.rest[side] = star.length[side] + star.length[side ^ 1] - 1
        longest = max(longest, min(star.rest[side], LONGEST))
    for side in range(2 * teeth):
        star.rest[side] = max(1, int(longest / star.rest[side] + 0.7)) if evenly else 1
    inner, outer = _slide(net, star, teeth, 0, deficit), _slide(net, star, teeth, 1, deficit)
    for node in range(len(star.layer)):
        star.layer[node] = min(max(star.layer[node], -inner), outer + 1) + inner
    return inner + outer + 1


@kernel
def count_star(net: Network, layer: Ints, tooth: Ints, handles: int, times: Ints) -> float:
    """Fill in how often each tooth counts, and return what the solution lacks.

    This form is all that the cut's validity rests on, so a slip in the search does no harm.
    """
    teeth, lack = 0, 0.0
    for number in range(len(times)):
        times[number] = 0
    for node in range(len(layer)):  # for now, a bit for each layer that the tooth has
        if tooth[node] >= 0:
            times[tooth[node]] |= 1 << layer[node]
            teeth = max(teeth, tooth[node] + 1)
    for number in range(teeth):
        layers, gap, times[number] = times[number], 0, 0
        if not (layers & 1 and layers >> handles & 1):
            return 0.0
        for place in range(1, handles + 1):
            times[number] = max(times[number], gap + 1)
            gap = 0 if layers >> place & 1 else gap + 1
        lack += 2 * times[number]
    for node in range(len(layer)):
        for arc in range(net.start[node], net.start[node + 1]):
            count = max(layer[net.head[arc]] - layer[node], 0)
            if tooth[node] >= 0 and tooth[node] != tooth[net.head[arc]]:
                count += times[tooth[node]]
            lack -= count * net.capacity[arc]
    return lack + handles * (teeth + 1) if teeth % 2 and teeth > 1 else 0.0


def star_cuts(net: Network, seeds: Cuts, random: np.random.Generator) -> Cuts:
    """Those that grow from these sets as their first handles, and that the solution breaks."""
    nodes, sides = len(net.start) - 1, 2 * MOST_TEETH
    layer, tooth = np.empty((2, nodes), np.int64)
    lines = np.empty((sides, LONGEST), np.int64), np.empty((sides, LONGEST))
    star = _Star(layer, tooth, np.empty(nodes, bool), *lines, *np.empty((5, sides), np.int64))
    luck, times = LUCK * random.random(len(net.head)), np.empty(MOST_TEETH, np.int64)
    found = [Cuts.none()]
    for seed in np.split(seeds.members, seeds.first_member[1:-1]):
        handles = find_star(net, seed, star, luck, random.random() < 0.5)
        if 1 < handles < 63 and count_star(net, layer, tooth, handles, times) > LEAST_DEFICIT:
            teeth = np.arange(MOST_TEETH).repeat(times)
            sets = Cuts.of(
                np.vstack((layer <= np.arange(handles)[:, None], tooth == teeth[:, None]))
            )
            least = handles * (np.count_nonzero(times) + 1) + 2 * len(teeth)
            found.append(
                Cuts(sets.members, sets.lengths, *np.array([[len(sets)], [STAR], [least]]))
            )
    return Cuts.joined(*found)
