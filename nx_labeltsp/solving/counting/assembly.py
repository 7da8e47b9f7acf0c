"""Assemble the tree of blocks, with the optimal footprints of each, from a finished proof."""

import math
from concurrent.futures import Executor
from dataclasses import replace
from functools import cached_property, partial
from itertools import islice

from nx_labeltsp.problem.parts import Bridge
from nx_labeltsp.problem.shortest_paths import ShortestPaths
from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.edges.ties.pieces import Piece, Wanted
from nx_labeltsp.solver.edges.ties.queue import Ties
from nx_labeltsp.solver.edges.ties.steps import TiedSteps, tied_steps
from nx_labeltsp.solver.runtime.jobs import Job, Steps, TooMuchWork
from nx_labeltsp.solver.runtime.limits import MEMORY_BUDGET, Clock
from nx_labeltsp.solver.twins import in_turn
from nx_labeltsp.solver.walks.blocks import blocks_of
from nx_labeltsp.solver.walks.circuits.block_tree import BlockTree
from nx_labeltsp.solver.walks.circuits.families import Family, Rings, Single
from nx_labeltsp.solver.walks.circuits.per_block import NearTies, counted, families_of
from nx_labeltsp.solver.walks.circuits.strands import Weights
from nx_labeltsp.solver.walks.links import Links
from nx_labeltsp.solving.proving import Proof, Searched

from .linking import Linking, NarrowLinking, Unsuited

MOST_CELLS = 50_000_000
"""Links times stops. The LP's cuts are kept in arrays of about this size."""


class Assembly:
    """Nodes are the problem's own, but for an open path: see `Linking`."""

    def __init__(self, proof: Proof, tie: float, workers: int | Executor, narrow: bool) -> None:
        """With `narrow`, those parts that are narrow are counted on the graph's own edges."""
        self._narrow: dict[Searched, NarrowLinking] | None = None if narrow else {}
        self._proof, self._tie, self._tolerance = proof, tie, max(tie - proof.cost, 0.0)
        self._workers, self._problem = workers, proof.problem
        self._steps: dict[Searched, TiedSteps] = {}
        self._linkings: dict[Searched, Linking] = {}
        self._ties: dict[Searched, Ties] = {}
        self._pieces: dict[Searched, list[Piece]] = {}
        self._owner: dict[int, Linking | NarrowLinking | None] = {}
        """For each node but home, the part that a walk reaches it in; None for a bridge."""
        self._own_number: dict[int, int] = {}
        self._job = Job(self._grow, tuning.FOOTPRINT_WORK)
        self._nbytes = 0

    def finish(self, clock: Clock) -> BlockTree:
        """Raises Unsuited, or OutOfTime and keeps what it has done."""
        try:
            if self._narrow is None:
                self._narrow = self._narrow_parts()
            if not self._narrow:
                self._reconsider(clock)
            for part in self._proof.searched:
                if part not in self._narrow:
                    self._prepare(part, clock)
            return self._job.finish(clock)
        except (TooMuchWork, MemoryError):
            raise Unsuited("that took too much work or memory") from None
        except NearTies:
            raise Unsuited("some footprints nearly tie") from None

    @property
    def nodes(self) -> list[int]:
        return [0, *self._owner]

    @property
    def _adds_up(self) -> bool:
        """Whether there are several parts, whose near-ties would share one tolerance."""
        return self._proof.is_split and self._tolerance > 0

    @cached_property
    def may_retrace(self) -> bool:
        """Whether the optimum is just the way to the farthest stop and back."""
        problem = self._problem
        if not (problem.closed and problem.undirected):
            return False
        farthest = ShortestPaths(problem.arcs).tree(0)[0][: problem.stops].max()
        return bool(2 * farthest >= 2 * self._proof.cost - self._tie)

    def _narrow_parts(self) -> dict[Searched, NarrowLinking]:
        narrow = {part: graph for part in self._proof.searched if (graph := part.on_edges.to_count)}
        if not narrow:
            raise Unsuited("no part is narrow")
        parts = {
            part: NarrowLinking(part, graph)
            for part, graph in narrow.items()
            if not _mostly_twins(part) and graph.problem.arcs.cost.min() > 2 * self._tolerance
        }
        if not parts:
            raise Unsuited("each narrow part is mostly twins, or has an edge that costs nothing")
        if self.may_retrace:  # the numbering allows for one footprint that is a line, not several
            raise Unsuited("a walk may be its own reverse")
        return parts

    def _tied_steps(self, part: Searched, clock: Clock) -> TiedSteps:
        if part not in self._steps:
            search = part.within(self._tie, clock, self._workers) if self._adds_up else part.search
            self._steps[part] = tied_steps(search, clock)
        return self._steps[part]

    def _reconsider(self, clock: Clock) -> None:
        """A problem that was proven whole may suit orders, or have cut nodes not yet looked for."""
        if self._proof.is_split:
            return
        (whole,) = self._proof.searched
        mostly_twins = _mostly_twins(whole)
        if not mostly_twins:
            steps, crowded = self._tied_steps(whole, clock)
            if steps.sum() // (1 + whole.model.instance.symmetric) - len(steps) <= tuning.FEW_STEPS:
                raise Unsuited("the optimal orders hardly differ")
            if not crowded:
                return
        self._proof = self._proof.by_parts(clock, self._workers)
        if mostly_twins and not self._proof.is_split:
            raise Unsuited("most stops are twins")  # only path labels know of twins

    def _prepare(self, part: Searched, clock: Clock) -> None:
        """Give a part its links or, if each of its orders is one walk, its pieces."""
        proof, search = self._proof, part.search
        if part not in self._linkings:
            steps = self._tied_steps(part, clock).steps
            linking = Linking(part, proof.undirected, self._tolerance)
            if not linking.is_plain(steps, clock):
                linking.link(steps, MOST_CELLS // len(steps), clock)
            elif self._adds_up:  # pieces do not tell ties from near-ties
                linking.link(steps, tuning.MOST_LINKS_PER_STOP * len(steps), clock)
            self._linkings[part] = linking
        if self._linkings[part].links is None and part not in self._pieces:
            if not proof.is_split:
                raise Unsuited("each order is one walk")
            best = replace(search.best, order=in_turn(search.best.order or [], search.twins))
            wanted = Wanted(best, proof.undirected, None, search.twins)
            ties = self._ties.setdefault(part, Ties(search, wanted, self._workers))
            pieces = list(islice(ties.pieces(clock), tuning.MOST_PIECES + 1))
            if len(pieces) > tuning.MOST_PIECES:
                raise Unsuited("a block has too many optimal orders")
            self._pieces[part] = pieces

    def _grow(self) -> Steps[BlockTree]:
        """Add the parts from the leaves up, so that each knows the walks that hang from it."""
        tree, self._nbytes = BlockTree(), 0
        for part in reversed(self._proof.parts):
            if isinstance(part, Bridge):
                if part.there + part.back <= self._tolerance:
                    raise Unsuited("a bridge costs next to nothing")
                self._owner[part.nodes[1]] = None
                tree.add(part.nodes, [Single([(0, 1), (1, 0)], 1, tree.hanging(part.nodes[1], 1))])
                yield 1
            elif self._narrow and part in self._narrow:
                yield from self._add_narrow(tree, self._narrow[part])
            else:
                yield from self._add_part(tree, self._linkings[part])
        return tree

    def _own(self, linking: Linking | NarrowLinking, count: int) -> list[int]:
        """Enter so many of a part's first nodes as the linking's, and return them."""
        nodes = list(range(count + 1)) if linking.shift else linking.part.nodes[:count]
        self._owner.update(dict.fromkeys(nodes[1:], linking))
        self._own_number.update((node, own) for own, node in enumerate(nodes) if own)
        return nodes

    @cached_property
    def _parts_at_home(self) -> int:
        return sum(part.nodes[0] == 0 for part in self._proof.parts)

    def _add_narrow(self, tree: BlockTree, linking: NarrowLinking) -> Steps[None]:
        nodes, tolerance = self._own(linking, len(linking.part.nodes)), self._tolerance
        sweep, cost = (yield from linking.graph.sweep()), linking.part.search.best.cost
        swept = yield from sweep.within(not self._proof.undirected, cost + tolerance, tolerance)
        assert swept is not None
        alone = nodes[0] == 0 and self._parts_at_home == 1
        weights = Weights([1] * len(swept.pairs), partial(_hanging, tree, nodes), alone)
        self._add(tree, nodes, (yield from counted(swept, cost, tolerance, weights, None)))

    def _add_part(self, tree: BlockTree, linking: Linking) -> Steps[None]:
        part, links = linking.part, linking.links
        nodes = self._own(linking, part.model.problem.stops)
        if links is None:
            each = math.prod(tree.hanging(node, 1) for node in nodes[1:]) << self._proof.undirected
            self._add(tree, nodes, [Rings(piece, each) for piece in self._pieces[part]])
            return
        # With only the links that may be used, the part often falls into blocks of its own.
        spent, ways = linking.tour_uses() * links.cost, list(linking.ways.values())
        blocks = blocks_of(links.nodes, links.u, links.v)
        at_home = sum(nodes[block.nodes[0]] == 0 for block in blocks)
        if nodes[0] == 0:
            at_home += self._parts_at_home - 1
        for block in reversed(blocks):
            inside = [nodes[node] for node in block.nodes]
            hanging = partial(_hanging, tree, inside)
            weights = Weights(
                [ways[link] for link in block.edges], hanging, inside[0] == 0 and at_home == 1
            )
            cost = math.fsum(spent[block.edges].tolist())
            self._add(tree, inside, (yield from self._families(links.within(block), cost, weights)))

    def _families(self, links: Links, cost: float, weights: Weights) -> Steps[list[Family]]:
        if links.nodes == 2:
            ways = weights.link[0] * weights.link[-1] * weights.node(1, 1)
            return [Single([(0, 1), (1, 0)], 1, ways)]
        return (yield from families_of(links, cost, self._tolerance, weights))

    def _add(self, tree: BlockTree, nodes: list[int], families: list[Family]) -> None:
        self._nbytes += sum(family.nbytes for family in families)
        if self._nbytes > MEMORY_BUDGET:
            raise MemoryError
        tree.add(nodes, families)

    def link(self, a: int, b: int) -> tuple[Linking | NarrowLinking | None, int, int]:
        """The part that holds a link, and its ends as numbered there. No part holds a bridge."""
        owner, number = self._owner, self._own_number
        if a in owner and b in owner and owner[a] is owner[b]:
            return owner[a], number.get(a, 0), number.get(b, 0)
        if (linking := owner.get(b)) and linking.part.nodes[0] == a:
            return linking, 0, number[b]
        if (linking := owner.get(a)) and linking.part.nodes[0] == b:
            return linking, number[a], 0
        return None, a, b


def _mostly_twins(part: Searched) -> bool:
    return 2 * sum(map(len, part.search.twins)) > part.model.problem.stops


def _hanging(tree: BlockTree, nodes: list[int], node: int, passes: int) -> int:
    return tree.hanging(nodes[node], passes)
