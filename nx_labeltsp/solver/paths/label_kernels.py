"""One step of the dynamic program for the TSPTW and the SOP, and the pricing of its bound.

A *label* is a state of that program: a path from home, known by its set of stops, its last stop and
its time. `list_moves` extends each label by one stop, and `merge_moves` applies dominance.

A move is dropped if its cost so far, plus a *completion bound*, is too high. That bound comes from
a *guide*: a state-space relaxation, whose states remember only some stops, the *keys*. The same two
kernels build it. `cheapest_path` then gives each of its nodes the cheapest way home under
Lagrangian prices, and `prune` removes the arcs that no good order can take.
"""

from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import Flags, FloatRows, Floats, IntRows, Ints, Nodes
from nx_labeltsp.solver.constraints import Constraints, service_begins
from nx_labeltsp.solver.native.kernels import kernel

ARCS_PER_CALL = 3_000_000
COMPARISONS_PER_CALL = 2_000_000
MIX = -0x61C8864680B583EB
"""2**64 over the golden ratio, as a signed number: multiplying by it spreads a set's bits."""

ONE_PATH, FORGETFUL = -1.0, -2.0
"""In place of a slack: see `merge_moves`."""


class StateSpace(NamedTuple):
    """A graph in which every order worth a look is a path from node 0. So are some other walks.

    Arcs `start[a]` to `start[a + 1]` leave node a, each for a different stop.
    """

    start: Ints
    stop: Nodes
    child: Nodes
    end: Nodes
    """The stop at each node."""
    served: IntRows
    """The keys that have been served there."""
    due: Floats
    """No path from a node is on time if service there begins later."""
    to_go: Floats
    """No path from a node has a lower reduced cost, the node's own toll included."""
    rate: Floats
    """What the spans that are open at a node charge for each unit of time on its arcs."""
    toll: Floats
    """What the spans that begin at a node charge: less their price for all the time they allow."""


class Spans(NamedTuple):
    """If `first` comes before `last`, the way between them takes at most `closes - opens`.

    Both are keys. As a first, home is the departure, and as a last the return.
    """

    first: Ints
    last: Ints
    opens: Floats
    closes: Floats
    price: Floats
    """Of each unit of time beyond that."""


class Steps(NamedTuple):
    reduced: FloatRows
    travel: FloatRows


class Tests(NamedTuple):
    """What a move to each stop is checked against. Sets are rows of bits."""

    keys: Ints
    """One set for all."""
    needed: IntRows
    """The keys that come before it."""
    barred: IntRows
    """Itself, and the stops that come after it."""
    steps: IntRows
    """The first and the last iteration that may reach it."""
    start: Ints
    urgent: Nodes
    """From `start[stop]` on: the keys with deadlines, the one that presses most first."""
    leave_by: Floats
    """For each of those, the latest time at this stop from which it can be met."""
    timed: Flags
    """Whether a stop that is no key may follow, and has a deadline."""


class PathLabels(NamedTuple):
    served: IntRows
    node: Nodes
    """Where the label's cheapest path ends in the guide."""
    cost: Floats
    time: Floats
    """When service begins at its last stop; -inf once no deadline is left."""
    move: Nodes
    """The last move of that path; -1 when the label has been put out."""


class Moves(NamedTuple):
    parent: Nodes
    node: Nodes
    cost: Floats
    time: Floats
    bound: Floats


@kernel
def _has(sets: IntRows, row: int, stop: int) -> bool:
    return sets[row, stop >> 6] >> (stop & 63) & 1 != 0


@kernel
def _next_partner(partners: IntRows, served: IntRows, label: int, end: int, step: int) -> int:
    """The stop that has to come next, or -1. Home's partner comes first or else last."""
    chosen = -1
    for side in range(2 if step > 1 else 0):
        partner = partners[end, side]
        if partner >= 0 and not _has(served, label, partner) and (partner or step > 2):
            chosen = partner if chosen < 0 else len(partners)
    return chosen


@kernel
def list_moves(
    given: Constraints,
    tests: Tests,
    guide: StateSpace,
    reduced: FloatRows,
    labels: PathLabels,
    base: Floats,
    step: int,
    ceiling: float,
    moves: Moves,
    done: Ints,
) -> None:
    """Append the allowed moves whose bound is at most `ceiling`, while there is room.

    A move's bound is its label's `base`, plus the least reduced cost of a way home that begins with
    it. `done` holds the numbers of labels that have been extended, and of moves.
    """
    label, count, scanned, served = done[0], done[1], 0, labels.served
    while label < len(base) and count + len(reduced) <= len(moves.cost) and scanned < ARCS_PER_CALL:
        node = labels.node[label]
        end = guide.end[node]
        forced = _next_partner(given.partners, served, label, end, step)
        scanned += guide.start[node + 1] - guide.start[node]
        for arc in range(guide.start[node], guide.start[node + 1]):
            stop, child = guide.stop[arc], guide.child[arc]
            bound = base[label] + reduced[end, stop] + guide.to_go[child]
            bound += guide.rate[node] * given.travel[end, stop]
            if bound > ceiling or _has(served, label, stop) or (forced >= 0 and stop != forced):
                continue
            time = service_begins(given, stop, labels.time[label] + given.travel[end, stop])
            if time > guide.due[child] or not tests.steps[stop, 0] <= step <= tests.steps[stop, 1]:
                continue
            wrong = 0
            for word in range(served.shape[1]):
                wrong |= tests.needed[stop, word] & ~served[label, word]
                wrong |= tests.barred[stop, word] & served[label, word]
            if wrong:
                continue
            place, last = tests.start[stop], tests.start[stop + 1]
            while place < last and _has(served, label, tests.urgent[place]):
                place += 1
            if place < last and time > tests.leave_by[place]:
                continue
            moves.parent[count], moves.node[count], moves.bound[count] = label, child, bound
            moves.cost[count] = labels.cost[label] + given.cost[end, stop]
            moves.time[count] = time if place < last or tests.timed[stop] else -np.inf
            count += 1
        label += 1
    done[0], done[1] = label, count


class Index(NamedTuple):
    """A hash table of new labels: the first in each slot, and each one's next. -1 is none."""

    first: Nodes
    following: Nodes
    label: Nodes
    """The label that each move has joined."""


@kernel
def merge_moves(
    keys: Ints,
    end: Nodes,
    served: IntRows,
    moves: Moves,
    slack: float,
    new: PathLabels,
    index: Index,
    done: Ints,
) -> None:
    """Go on merging moves into labels. `done` holds the numbers of moves, and of labels.

    Labels compete when they have the same set and last stop. One puts out another if it is no
    later, and cheaper by more than `slack`; or just as cheap, for ONE_PATH. Those with the same
    time are one. FORGETFUL ones always are, and take the least cost and the least time.
    """
    move, count, compared = done[0], done[1], 0
    while move < len(moves.cost) and compared < COMPARISONS_PER_CALL:
        node, cost, time = moves.node[move], moves.cost[move], moves.time[move]
        stop, parent = end[node], moves.parent[move]
        code = stop * MIX
        for word in range(served.shape[1]):
            bits = (served[parent, word] | int(word == stop >> 6) << (stop & 63)) & keys[word]
            new.served[count, word] = bits
            code = (code ^ code >> 32 ^ bits) * MIX
        slot = (code ^ code >> 29) * MIX >> 32 & len(index.first) - 1
        other, previous, joined = index.first[slot], -1, count
        compared += 4
        while other >= 0 and joined >= 0:
            compared += 1
            same = end[new.node[other]] == stop
            for word in range(served.shape[1]):
                same = same and new.served[other, word] == new.served[count, word]
            saving = cost - new.cost[other]
            if same and slack == FORGETFUL:
                joined, new.time[other] = other, min(time, new.time[other])
            elif same and new.time[other] <= time and saving >= 0 and saving > slack:
                joined = -1
            elif same and new.time[other] == time:
                joined = other
            elif same and new.time[other] > time and saving <= 0 and -saving > slack:
                new.move[other] = -1
                if previous < 0:
                    index.first[slot] = index.following[other]
                else:
                    index.following[previous] = index.following[other]
            previous = other if new.move[other] >= 0 else previous
            other = index.following[other]
        if joined == count:
            index.following[count], index.first[slot] = index.first[slot], count
            new.cost[count], new.time[count] = np.inf, time
            count += 1
        if joined >= 0 and cost < new.cost[joined]:
            new.node[joined], new.cost[joined], new.move[joined] = node, cost, move
        index.label[move] = joined
        move += 1
    done[0], done[1] = move, count


@kernel
def _is_open(spans: Spans, span: int, served: IntRows, row: int) -> bool:
    begun = spans.first[span] == 0 or _has(served, row, spans.first[span])
    return begun and not _has(served, row, spans.last[span])


@kernel
def add_open_prices(
    labels: PathLabels,
    end: Nodes,
    stops: Floats,
    sets: IntRows,
    cuts: Floats,
    spans: Spans,
    base: Floats,
) -> None:
    """Each label's cost, plus the prices of the stops and sets that it has yet to enter, less
    those of the time that it has left in each open span."""
    served = labels.served
    for label in range(len(base)):
        total, last = labels.cost[label], end[labels.node[label]]
        for stop in range(len(stops)):
            total += stops[stop] * (1 - (served[label, stop >> 6] >> (stop & 63) & 1))
        for cut in range(len(cuts)):
            left = 0
            for word in range(served.shape[1]):
                left |= sets[cut, word] & ~served[label, word]
            total += cuts[cut] * ((left != 0) & (not _has(sets, cut, last)))
        for span in range(len(spans.price)):
            if _is_open(spans, span, served, label):
                total -= spans.price[span] * (spans.closes[span] - labels.time[label])
        base[label] = total


@kernel
def _step(guide: StateSpace, steps: Steps, node: int, arc: int) -> float:
    end, stop = guide.end[node], guide.stop[arc]
    return steps.reduced[end, stop] + guide.rate[node] * steps.travel[end, stop]


@kernel
def cheapest_path(guide: StateSpace, steps: Steps, spans: Spans, path: Ints) -> None:
    """Price every node; and fill in `path` with the stops of a cheapest path, if there is any."""
    start, stop, child, to_go = guide.start, guide.stop, guide.child, guide.to_go
    to_go[len(to_go) - 1] = 0.0
    for node in range(len(to_go) - 2, -1, -1):
        end, least, rate, toll = guide.end[node], np.inf, 0.0, 0.0
        for span in range(len(spans.price)):
            price = spans.price[span] * _is_open(spans, span, guide.served, node)
            rate += price
            toll -= price * (spans.first[span] == end) * (spans.closes[span] - spans.opens[span])
        reduced, travel = steps.reduced[end], steps.travel[end]
        for arc in range(np.uint64(start[node]), np.uint64(start[node + 1])):
            to = np.uint32(stop[arc])
            through = reduced[to] + rate * travel[to] + to_go[np.uint32(child[arc])]
            least = through if through < least else least
        to_go[node], guide.rate[node], guide.toll[node] = least + toll, rate, toll
    node = 0
    for place in range(len(path) if to_go[0] < np.inf else 0):
        path[place], best, least = guide.end[node], 0, np.inf
        for arc in range(start[node], start[node + 1]):
            through = _step(guide, steps, node, arc) + to_go[child[arc]]
            if through < least:
                best, least = child[arc], through
        node = best


@kernel
def prune(guide: StateSpace, steps: Steps, most: float, spent: Floats, number: Nodes) -> int:
    """Keep, in place, the arcs on paths whose bound is at most `most`. Returns the nodes left.

    `spent` starts infinite but for node 0. The last node always stays.
    """
    nodes, arcs, low = 0, 0, 0
    for node in range(len(spent)):
        high = guide.start[node + 1]
        if spent[node] < np.inf or node == len(spent) - 1:
            number[node], guide.start[nodes] = nodes, arcs
            for arc in range(low, high):
                child = guide.child[arc]
                through = spent[node] + guide.toll[node] + _step(guide, steps, node, arc)
                if through + guide.to_go[child] <= most:
                    spent[child] = min(spent[child], through)
                    guide.stop[arcs], guide.child[arcs] = guide.stop[arc], child
                    arcs += 1
            guide.end[nodes] = guide.end[node]
            for column in (guide.due, guide.to_go, guide.rate, guide.toll):
                column[nodes] = column[node]
            for word in range(guide.served.shape[1]):
                guide.served[nodes, word] = guide.served[node, word]
            nodes += 1
        low = high
    guide.start[nodes] = arcs
    for arc in range(arcs):
        guide.child[arc] = number[guide.child[arc]]
    return nodes


@kernel
def tighten_deadlines(guide: StateSpace, travel: FloatRows, lenience: float) -> None:
    """Bring each node's `due` forward to the latest time from which a child's can be met."""
    for node in range(len(guide.due) - 2, -1, -1):
        latest, row = -np.inf, travel[guide.end[node]]
        for arc in range(guide.start[node], guide.start[node + 1]):
            latest = max(latest, guide.due[guide.child[arc]] * lenience - row[guide.stop[arc]])
        guide.due[node] = min(guide.due[node], latest)
