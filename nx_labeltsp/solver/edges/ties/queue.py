"""All the optimal orders of a finished search, worked out piece by piece as they are asked for."""

import math
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import islice
from typing import TYPE_CHECKING

from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.dag import MOST_ARCS
from nx_labeltsp.solver.edges.labels.path_labels import TooManyLabels
from nx_labeltsp.solver.edges.proof.search import Search
from nx_labeltsp.solver.edges.regions import Region
from nx_labeltsp.solver.runtime.jobs import Job
from nx_labeltsp.solver.runtime.limits import MEMORY_BUDGET, Clock
from nx_labeltsp.solver.runtime.log import log
from nx_labeltsp.solver.runtime.workers import Workers

from .pieces import Piece, Wanted, path_pieces

if TYPE_CHECKING:
    from .tally import Tally

REGIONS_PER_TASK = 4

Parts = list[Piece | Region]


@dataclass(frozen=True)
class Resolve:
    """A task: for each region of the batch, the pieces and regions that take its place."""

    batch: list[Region]
    wanted: Wanted

    def __call__(self, clock: Clock) -> list[list[Piece | Region]]:
        from .resolving import resolve

        return [resolve(region, self.wanted, clock) for region in self.batch]


class Ties:
    """A region is always replaced, in its place, by the same parts.

    So the pieces come in the same order whether they are counted or listed first, and however
    the work is shared out or interrupted.
    """

    def __init__(self, search: Search, wanted: Wanted, workers: int | Executor) -> None:
        self._search, self._wanted, self._workers = search, wanted, workers
        self._done: list[Piece] = []
        self._rest: Parts | None = None
        self._filling: Job[list[Piece]] | None = None
        self._nbytes = 0
        self._lock = threading.Lock()

    @property
    def found(self) -> list[Piece]:
        return self._done + [part for part in self._rest or () if isinstance(part, Piece)]

    @property
    def cheap(self) -> bool:
        """Whether `finish` is sure to take only milliseconds."""
        search = self._search
        if self._wanted.legs is not None:
            return False
        if search.tied_moves is not None:
            return search.tied_moves.labels < 2000
        aside = search.aside or []
        return (
            bool(aside)
            and not search.twins
            and len(aside) <= REGIONS_PER_TASK
            and all(region.labels and region.labels.nbytes < 2**21 for region in aside)
        )

    def finish(self, clock: Clock) -> list[Piece]:
        """Every piece. Raises OutOfTime or MemoryError, and keeps what it has done."""
        with self._turn(clock) as rest, Workers[Resolve](self._workers, clock) as pool:
            while self._settle(rest):
                if self._nbytes > MEMORY_BUDGET:
                    raise MemoryError
                busy = {id(region) for task in pool.pending for region in task.batch}
                idle = (part for part in rest if isinstance(part, Region) and id(part) not in busy)
                while pool.has_room and (batch := list(islice(idle, REGIONS_PER_TASK))):
                    pool.submit(Resolve(batch, self._wanted))
                task, results = pool.collect()
                for region, parts in zip(task.batch, results, strict=True):
                    self._nbytes += _replace(rest, region, parts)
            return self._done

    def pieces(self, clock: Clock) -> Iterator[Piece]:
        """Every piece, in bounded memory: past the budget, they are no longer kept."""
        given, own = 0, Parts()
        while True:
            with self._turn(clock) as rest:
                while self._settle(rest) and given == len(self._done):
                    if self._nbytes > MEMORY_BUDGET // 2:
                        own = rest.copy()
                        break
                    self._nbytes += self._resolve_first(rest, clock)
                ready = self._done[given:]
            if not ready:
                break
            given += len(ready)
            yield from ready
        while own:
            if isinstance(own[0], Piece):
                yield own[0]
                del own[0]
            else:
                self._resolve_first(own, clock)

    @contextmanager
    def _turn(self, clock: Clock) -> Iterator[Parts]:
        """Hold the lock, and give the pieces and regions that are not yet among those done."""
        with clock.waiting_for(self._lock):
            if self._rest is None:
                self._rest = self._first_parts(clock)
                self._nbytes = sum(part.nbytes for part in self._rest)
            yield self._rest

    def _settle(self, rest: Parts) -> bool:
        """Move the leading pieces to those that are done. True when a region is next."""
        while rest and isinstance(piece := rest[0], Piece):
            if not self._done or self._done[-1] is not piece:  # it may be, after Ctrl-C here
                self._done.append(piece)
            del rest[0]
        return bool(rest)

    def _resolve_first(self, parts: Parts, clock: Clock) -> int:
        region = parts[0]
        assert isinstance(region, Region)
        return _replace(parts, region, Resolve([region], self._wanted)(clock)[0])

    def _first_parts(self, clock: Clock) -> Parts:
        """On few stops, labels get a short try, and then the tally is sure to end."""
        if self._filling is None:
            if (tally := self._tally(clock)) is None:
                return self._by_labels(MOST_ARCS, clock)
            if pieces := self._quick_pieces(clock):
                return pieces
            log.info("orders from a tally over %d stops", len(tally.rows))
            self._filling = Job(partial(tally.fill, self._wanted), math.inf)
        return [*self._filling.finish(clock)] or self._by_labels(MOST_ARCS, clock)

    def _tally(self, clock: Clock) -> "Tally | None":
        """Where each order is one cycle, and the stops are few."""
        instance = self._search.instance
        if self.cheap or instance.stops > 2 * tuning.TALLY_STOPS:
            return None
        if self._wanted.legs and not self._wanted.plain(self._steps(), clock):
            return None
        from .tally import Tally

        self._wanted, tally = replace(self._wanted, legs=None), Tally(instance)
        return tally if len(tally.rows) <= tuning.TALLY_STOPS else None

    @cached_property
    def _regions(self) -> list[Region]:
        return self._search.aside or [Region.whole(self._search.instance, self._wanted.twins)]

    def _steps(self) -> Iterable[tuple[int, int]]:
        if (moves := self._search.tied_moves) is not None:
            return moves.edges()
        return (step for region in self._regions for step in region.steps(region.open_edges))

    def _quick_pieces(self, clock: Clock) -> Parts | None:
        """All of them, if labels find them within the small caps of a crowded region."""
        work, moves = tuning.PATH_WORK // tuning.CROWDED_SHARE, self._search.tied_moves
        if moves is not None and moves.labels > work:
            return None
        pieces, tries = Parts(), 0
        for part in self._by_labels(work, clock):
            found = [part]
            if isinstance(part, Region):
                tries += part.labels is None or bool(self._wanted.twins)
                if moves is not None or tries > REGIONS_PER_TASK:
                    return None
                found = Resolve([replace(part, crowded=True, depth=1)], self._wanted)(clock)[0]
            if any(isinstance(other, Region) for other in found):
                return None
            pieces += found
        return pieces

    def _by_labels(self, work: int, clock: Clock) -> Parts:
        search, wanted = self._search, self._wanted
        if (moves := search.tied_moves) is not None:
            log.info("orders from the table's labels")
            edges = moves.edges()
            with suppress(TooManyLabels):
                return [*path_pieces(moves, edges, wanted.settled(edges, clock), work, clock)]
        regions = self._regions
        ready = sum(region.labels is not None for region in regions)
        log.info("orders from %d regions, %d of them labelled by the proof", len(regions), ready)
        self._wanted = wanted.settled(self._steps(), clock)
        return [*sorted(regions, key=lambda region: not region.holds(wanted.order))]


def _replace(parts: Parts, region: Region, by: list[Piece | Region]) -> int:
    """Put these parts in the region's place. Returns the change in bytes."""
    place = next(place for place, part in enumerate(parts) if part is region)
    parts[place : place + 1] = by
    return sum(part.nbytes for part in by) - region.nbytes
