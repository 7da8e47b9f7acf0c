"""Find an optimal cycle and prove it: by the table when small, else by bounds and branching."""

import heapq
import math
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.edges.bounds.assignment import assign
from nx_labeltsp.solver.edges.labels import table
from nx_labeltsp.solver.edges.regions import Region
from nx_labeltsp.solver.instance import Best, Instance, Record
from nx_labeltsp.solver.runtime.limits import MEMORY_BUDGET, Clock, OutOfTime
from nx_labeltsp.solver.runtime.log import log, phase
from nx_labeltsp.solver.runtime.workers import Workers, has_a_second_thread
from nx_labeltsp.solver.twins import Alike, Groups, find_groups

if TYPE_CHECKING:
    from .root import Root


OtherProof = Callable[["Search", Clock], bool]
"""May improve a search's best cycle. True when it has shown that none is better."""


class Agenda:
    """Regions that may still beat the best cycle, most promising first, and those put aside."""

    def __init__(self) -> None:
        self._open: list[tuple[float, int, Region]] = []
        self.aside: list[Region] = []
        """Regions that can at most tie."""
        self.added = self._nbytes = 0

    @property
    def regions(self) -> list[Region]:
        return [region for *_, region in sorted(self._open)] + self.aside

    @property
    def bound(self) -> float:
        return min((region.bound for *_, region in self._open), default=math.inf)

    def add(self, regions: list[Region], best: Best) -> None:
        for region in regions:
            if region.bound > best.tie:
                continue
            self.added += 1
            self._nbytes += region.nbytes
            if region.bound > best.better:
                self.aside.append(region)
            else:
                # Going depth first stops the agenda from growing.
                rank = -math.inf if self._nbytes > MEMORY_BUDGET // 2 else region.estimate
                heapq.heappush(self._open, (rank, -self.added, region))
        if self._nbytes > MEMORY_BUDGET:
            raise MemoryError

    def take(self, best: Best) -> Region | None:
        while self._open:
            region = heapq.heappop(self._open)[-1]
            self._nbytes -= region.nbytes
            if region.bound <= best.better:
                return region
            self.add([region], best)
        return None


@dataclass(frozen=True)
class Explore:
    """A task: examine up to `budget` regions, starting from this batch."""

    batch: list[Region]
    best: Best
    budget: int

    def __call__(self, clock: Clock) -> tuple[list[Region], Best]:
        """The regions that are still open or were put aside, and the best cycle now."""
        from .examining import examine

        agenda, best = Agenda(), self.best
        agenda.add(self.batch, best)
        for _ in range(self.budget):
            if (region := agenda.take(best)) is None:
                break
            parts, best = examine(region, best, clock)
            agenda.add(parts, best)
        return agenda.regions, best


def gathered(aside: list[Region], whole: Region, best: Best) -> list[Region]:
    """What a finished search hands on: regions that hold its ties, and have no local cuts.

    Only frontier labels can keep to a local cut, and ties need other labels too. So where the
    search has made any, its regions become one: the part of `whole` on the edges that they have
    left. Those are few, since they all but tie.
    """
    aside = [region for region in aside if region.bound <= best.tie]
    if not any(region.cuts.local.any() for region in aside):
        return aside
    nodes = whole.shape.nodes
    left = np.concatenate([(region.u * nodes + region.v)[region.edges_left] for region in aside])
    return [replace(whole, labels=None).only(np.isin(whole.u * nodes + whole.v, left).nonzero()[0])]


class Search(Record):
    """One run of the proof."""

    def __init__(self, instance: Instance, alike: Alike | None) -> None:
        super().__init__(instance)
        self._alike = alike
        self.limit: str | None = None
        """What ended the run before a proof: "time" or "memory"."""
        self.first_proof: OtherProof | None = None
        """Tried before any bound. It leaves no regions aside."""
        self.other_proof: OtherProof | None = None
        """Tried once, when branching proves slow. It leaves no regions aside."""
        self._proven_otherwise = False

        # What the proof leaves for the counting of ties.
        self.twins: Groups = []
        self._by_a_small_table = False
        self.aside: list[Region] | None = None
        """Regions that hold every optimal order that visits the twins in turn."""

    def run(self, clock: Clock, workers: int | Executor) -> None:
        small = self.instance.stops <= tuning.TABLE_STOPS
        clock = Clock(None) if small else clock
        try:
            self.twins = find_groups(self.instance, self._alike, clock)
            if small:
                self._fill_table(clock)
            elif self.is_open:
                if not (self.first_proof and self.first_proof(self, clock)):
                    self._branch_and_bound(clock, workers)
            else:
                log.info("proof by each stop's cheapest edge, on %d stops", self.instance.stops)
        except (OutOfTime, MemoryError) as error:
            if self.is_open:
                self.limit = "time" if isinstance(error, OutOfTime) else "memory"
                log.info("the %s ran out", self.limit)
            if self.limit == "time" and not self.beyond_assignment:
                self._assign(clock)
        if self.limit is None:
            self.bound = self.best.cost

    def _assign(self, clock: Clock) -> None:
        """However little time there was, the bound is no worse than this one."""
        self.raise_bound(assign(self.instance.cost, clock).bound)
        self.limit = self.limit if self.is_open else None

    def _fill_table(self, clock: Clock) -> None:
        log.info("proof by the table, on %d stops", self.instance.stops)
        filled = table.HeldKarpTable(self.instance, clock)
        if (order := filled.order()) is not None:
            self.best = self.instance.best(order)
            self.bound = self.best.cost
            self._by_a_small_table = self.instance.stops <= tuning.TABLE_STOPS
            if not self._by_a_small_table:
                self.tied_moves = filled.tied_moves(self.best)

    @cached_property
    def tied_moves(self) -> table.TiedMoves | None:
        """The labels on optimal cycles, where the table was filled and they are not too many.

        No table is kept, since a `Tour` would hold it. A small one is soon filled again.
        """
        if not self._by_a_small_table:
            return None
        return table.HeldKarpTable(self.instance, Clock(None)).tied_moves(self.best)

    def _branch_and_bound(self, clock: Clock, workers: int | Executor) -> None:
        from .root import Root

        log.info("proof by bounds, on %d stops", self.instance.stops)
        root, agenda = Root(self, self.twins, clock), Agenda()
        agenda.add(root.regions(has_a_second_thread(workers)), self.best)
        # Where LP bounds are weak, the table wins. Search for about as long as it would take.
        patience = np.inf
        if table.fits(self.instance):
            patience = 2 ** (self.instance.stops - tuning.TABLE_WORTH_A_REGION)
        finished = agenda.bound > self.best.better
        if not finished:
            try:
                with phase("branching"), Workers[Explore](workers, clock) as pool:
                    finished = self._explore(agenda, pool, root, patience, clock)
            finally:
                log.info("%d regions, of which %d may tie", agenda.added, len(agenda.aside))
        if self._proven_otherwise:
            return
        if finished:
            self.aside = gathered(agenda.regions, root.region, self.best)
        else:
            self._fill_table(clock)

    def _explore(
        self, agenda: Agenda, pool: Workers[Explore], root: "Root", patience: float, clock: Clock
    ) -> bool:
        """True when no region is left open; False after `patience` regions."""

        budget = max(1, int(min(tuning.STOPS_PER_TASK // self.instance.stops, patience)))
        tasks = 0
        while True:
            while pool.has_room and (region := agenda.take(self.best)):
                pool.submit(Explore([region], self.best, budget))
            if not pool.pending:
                return True
            if (tasks + 1) * budget > patience:
                return False
            if tasks % 16 == 0 or tasks < 1000:  # this reads the whole agenda
                in_flight = (region.bound for task in pool.pending for region in task.batch)
                self.raise_bound(min(agenda.bound, *in_flight))
            if (
                tasks == tuning.OTHER_PROOF_AFTER
                and self.other_proof
                and self.other_proof(self, clock)
            ):
                self._proven_otherwise = True
                return True
            _, (regions, best) = pool.collect()
            self.best = self.best.or_better(best)
            agenda.add(regions, self.best)
            tasks += 1
            log.debug("task %d: %s", tasks, self)
            if tasks in tuning.BREED_AFTER:
                root.breed(tuning.LARGE_BROOD if tasks > 1 else 2 * tuning.BROOD, clock)
