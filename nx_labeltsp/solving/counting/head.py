"""The first cycles of the list: the tour, and ties that lie near it.

Numbering all the ties can take long, or never end. These come at once, and do not wait for it.
"""

import random
import threading
from collections.abc import Iterator

from nx_labeltsp.problem.form import Form
from nx_labeltsp.problem.statement import Walk
from nx_labeltsp.solver.edges.ties.nearby import Nearby
from nx_labeltsp.solver.runtime.limits import Clock
from nx_labeltsp.solving.proving import Proof, Searched

PATIENCE = 30
"""Moves without a new tie after which the search gives up: for each stop, and more as more ties
are found."""

MOST_MOVES = 100_000
"""About 0.4 s. Building a walk counts as one for every eight of its nodes."""

STOPS_PER_MOVE = 300
"""A move counts once more for this many stops, since it shifts a part of the order."""


class Head:
    MOST = 200

    def __init__(self, proof: Proof, first: Walk, alone: bool) -> None:
        """With `alone` it is the tour only, for problems whose ties are quick to number."""
        self._proof, self._form, self._walks = proof, Form(proof.problem), [first]
        self._places = {self._form.key(first): 0}
        self._done = alone
        self._search: Iterator[list[Walk]] | None = None
        self._clock = Clock(None)
        """That of whoever is running the search."""
        self._lock = threading.Lock()

    @property
    def found(self) -> int:
        return len(self._walks)

    def walks(self, clock: Clock) -> Iterator[Walk]:
        given = 0
        while given < len(self._walks) or self._grow(given, clock):
            yield self._walks[given]
            given += 1

    def places(self, clock: Clock) -> dict[tuple[int, ...], int]:
        """The number of each of them, by its key."""
        self._grow(self.MOST, clock)
        if len(self._places) < len(self._walks):
            self._places = {self._form.key(walk): n for n, walk in enumerate(self._walks)}
        return self._places

    def _grow(self, place: int, clock: Clock) -> bool:
        """Whether there is one with this number. A search that is cut short repeats itself."""
        with clock.waiting_for(self._lock):
            self._clock = clock
            while len(self._walks) <= place and not self._done:
                clock.check()
                search, self._search = self._search or self._finds(), None
                if (walks := next(search, None)) is None:
                    self._done = True
                elif len(walks) > len(self._walks):
                    self._walks.append(walks[len(self._walks)])
                self._search = search
        return place < len(self._walks)

    def _finds(self) -> Iterator[list[Walk]]:
        """The walks so far, after each try: another order in one part, and other turns anywhere."""
        proof, chance = self._proof, random.Random(0)
        rounds, walks = proof.walks(self._clock), self._walks[:1]
        movable = [
            (place, part, Nearby(part.model.instance, part.search.best, chance))
            for place, part in enumerate(proof.parts)
            if isinstance(part, Searched) and part.model.instance.stops > 2
        ]
        seen, spent, idle = {self._form.key(walks[0])}, 0, 0
        stops = proof.problem.stops
        while len(walks) < self.MOST and spent < MOST_MOVES:
            if idle > PATIENCE * stops * len(walks).bit_length():
                return
            changed, moves = not movable, 0
            if movable:
                place, part, nearby = chance.choice(movable)
                order, moves = nearby.another()
                moves *= 1 + part.model.problem.stops // STOPS_PER_MOVE
                if order:
                    own = part.walk(order, self._clock)
                    changed, rounds[place] = True, [part.nodes[node] for node in own]
                elif len(movable) > 1 and proof.undirected:
                    changed, rounds[place] = True, rounds[place][::-1]
            # Other turns are tried for as long as they give new walks.
            if changed or idle < stops:
                walk = proof.joined(rounds, chance) if proof.problem.revisit else rounds[0]
                moves += 1 + len(walk) // 8
                if (key := self._form.key(walk)) not in seen:
                    seen.add(key)
                    walks.append(walk)
                    idle = -moves
            spent, idle = spent + moves, idle + moves
            yield walks
