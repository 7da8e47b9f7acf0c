"""The search: sweeps of labels, each wider and better guided, until one has room for them all."""

import math
from collections.abc import Iterator
from functools import cache, partial

import numpy as np

from nx_labeltsp.solver.array_types import FlagRows, Flags, Floats, Ints, Order
from nx_labeltsp.solver.constraints import Incumbent
from nx_labeltsp.solver.dag import Dag
from nx_labeltsp.solver.edges.bounds.assignment import assign
from nx_labeltsp.solver.instance import Best, tolerance
from nx_labeltsp.solver.runtime.limits import Clock
from nx_labeltsp.solver.runtime.log import log

from . import state_space, steering
from .annealing import Annealer, by_deadline
from .deductions import Deduced
from .first_cuts import subtour_prices
from .label_kernels import ONE_PATH
from .lagrangian import NO_SPANS, Ascent, LagrangianPrices
from .sweeps import PathSweep, Stepper, depth_first, order_of, tests_for, widest


class Rounds:
    """The record is true at every moment, so a method may run out of time or memory.

    No guide loses an order that costs at most `best.tie`. So a search that is given a higher tie
    than the optimum's finds the runners-up too.
    """

    def __init__(self, record: Incumbent, known: Deduced, clock: Clock) -> None:
        instance, stops = record.instance, record.instance.stops
        self.record, self.instance, self.known = record, instance, known
        self.ties: Dag | None = None
        """Labels that hold every tie and perhaps some near-ties, once a sweep has had room."""
        self._proven, self._round = False, 0
        self._tests = tests_for(known, np.ones(stops, bool), clock)
        self._start_from(np.zeros((0, stops), bool), np.zeros(0), clock)
        self._keys, self._paths = np.arange(stops) == 0, list[Ints]()
        self._counting: PathSweep | None = None

    @property
    def best(self) -> Best:
        return self.record.best

    def prove(self, clock: Clock) -> None:
        """Afterwards `best` is optimal, or has no order because none is allowed."""
        guess = by_deadline(self.known, self.instance.nearest_neighbour())
        self.record.offer(guess)
        self._sweep_unguided(clock)
        annealer = cache(partial(Annealer, self.known))
        while self.record.is_open:
            self._reorder(annealer(), guess, clock)
            learnt = self._learn(self.best.better, clock)
            if self.record.is_open:
                self._seek(self._width, clock)
                self._next_round(learnt or not self.record.is_open)
        self._proven = True

    def some_ties(self, clock: Clock) -> Dag | None:
        """Once `best` is optimal: those that a narrow sweep finds, unless all are at hand."""
        if self.ties is None:
            sweep = self._finish(self._tie_sweep(), self.best.tie, steering.WIDTH, clock)
            if sweep.dropped < math.inf:
                return (dag := sweep.dag()) and dag.within(self.best.tie, clock)
            self.ties = sweep.dag()
        return self.ties and self.ties.within(self.best.tie, clock)

    def all_ties(self, clock: Clock) -> Dag:
        """Once `best` is optimal: labels that hold every tie. Goes on from where time ran out."""
        self._proven = True
        while self.ties is None:
            sweep = self._counting = self._counting or self._tie_sweep()
            while not sweep.finished and sweep.dropped == math.inf:
                sweep.advance(self._lenient(self.best.tie), self._width, clock)
            if sweep.dropped == math.inf:
                self.ties = sweep.dag()
                assert self.ties is not None  # the best order is among them
            else:
                log.info("ties overflow %d labels an iteration", self._width)
                self._next_round(self._learn(self.best.tie, clock))
            self._counting = None
        return self.ties

    def each_tie(self, clock: Clock) -> Iterator[Order]:
        """For when their labels do not fit in memory."""
        log.info("ties depth first")
        orders = depth_first(self._stepper(), self._lenient(self.best.tie), clock)
        return (order for order in orders if self.instance.cost_of(order) <= self.best.tie)

    @property
    def _width(self) -> int:
        width = steering.WIDTH * steering.WIDTH_GROWTH**self._round
        return min(int(width), widest(self.instance.stops))

    def _next_round(self, promising: bool) -> None:
        if not promising and self._width == widest(self.instance.stops):
            raise MemoryError
        self._round += 1

    def _start_from(self, sets: FlagRows, cuts: Floats, clock: Clock) -> None:
        """A guide of one node a stop, with these prices of sets and the best of stops for them."""
        known, free = self.known, np.zeros(self.instance.stops)
        reduced = LagrangianPrices.of(known.given, free, sets, cuts, NO_SPANS).steps.reduced
        found = assign(np.where(known.usable, reduced, np.inf), clock)
        prices = LagrangianPrices.of(
            known.given, found.leaving + found.entering, sets, cuts, NO_SPANS
        )
        self._guided = state_space.flat_guide(known, found.leaving - found.leaving[0]), prices
        self._raise_bound(found.bound + cuts.sum(), prices)

    def _price_subtours(self, order: Order, clock: Clock) -> None:
        cost = np.where(self.known.usable, self.instance.cost, np.inf)
        found = assign(cost, clock)
        sets, cuts = subtour_prices(cost - found.leaving[:, None] - found.entering, order, clock)
        for share in (1.0, steering.SHARE_OF_CUTS):  # the first is for its bound
            self._start_from(sets, share * cuts, clock)

    def _error(self, prices: LagrangianPrices) -> float:
        return prices.error(abs(self.best.tie) + self.instance.cancelling)

    def _lenient(self, ceiling: float) -> float:
        return ceiling + self._error(self._guided[1])

    def _raise_bound(self, bound: float, prices: LagrangianPrices) -> None:
        self.record.raise_bound(bound - self._error(prices))

    def _stepper(self) -> Stepper:
        return Stepper(self.known.given, self._tests, *self._guided)

    def _tie_sweep(self) -> PathSweep:
        """A path that is dearer than another by more than the slack cannot tie."""
        best, integral = self.best, self.instance.integral
        if self._proven:
            return PathSweep(self._stepper(), best.tie - (best.cost if integral else best.better))
        size = abs(best.tie) + 2 * self.instance.cancelling  # no tie's weights add up to more
        return PathSweep(self._stepper(), 0.0 if integral else 2 * tolerance(size, size))

    def _finish(self, sweep: PathSweep, ceiling: float, width: int, clock: Clock) -> PathSweep:
        while not sweep.finished:
            sweep.advance(self._lenient(ceiling), width, clock)
        return sweep

    def _conclude(self, sweep: PathSweep) -> Dag | None:
        if dag := sweep.dag():
            self.record.offer(order_of(dag.cheapest()))
        self._raise_bound(sweep.dropped, self._guided[1])
        return dag

    def _seek(self, width: int, clock: Clock) -> None:
        """A sweep for a better order. If it has room, there is no better one than it finds."""
        sweep = PathSweep(self._stepper(), ONE_PATH)
        self._conclude(self._finish(sweep, self.best.better, width, clock))
        log.info("sweep of width %d: %s", width, self.record)

    def _sweep_unguided(self, clock: Clock) -> None:
        """Where the constraints leave few labels, this proves the optimum and finds its ties."""
        sweep, scouted, stops = self._tie_sweep(), False, self.instance.stops
        while not sweep.finished:
            steep = max(steering.STEEP_FROM, int(steering.STEEPEST * sweep.width))
            sweep.advance(self._lenient(self.best.tie), min(steep, steering.FIRST_WIDTH), clock)
            failed = sweep.dropped < math.inf or sweep.arcs > steering.FIRST_LABELS
            if not scouted and (failed or sweep.arcs > steering.SCOUT_AFTER):
                width = min(steering.SCOUTING_WIDTH, 1 + steering.SCOUTING_ARCS // stops**2)
                self._seek(width, clock)
                scouted = True
            if failed:
                log.info("proof by guided labels")
                return
        log.info("proof by labels alone, with %d arcs", sweep.arcs)
        self.ties = self._conclude(sweep)

    def _reorder(self, annealer: Annealer, guess: Order, clock: Clock) -> None:
        stops = self.instance.stops
        tries = stops * min(steering.TRIES_PER_PAIR * stops, steering.MOST_TRIES_PER_STOP)
        for _ in range(min(1 + self._round, 2 + self._width // steering.WIDTH_PER_RUN)):
            self.record.offer(annealer.run(self.best.order or guess, tries, clock))

    def _learn(self, ceiling: float, clock: Clock) -> bool:
        """A guide with more keys, if there is room; else better prices. Returns which it was."""
        old, known = self._keys, self.known
        if not self._paths:
            if self.best.order and len(old) <= steering.MOST_FOR_THE_LP:
                self._price_subtours(self.best.order, clock)
            return self._refine(old, ceiling, clock)
        keys = state_space.more_keys(old, known.given, self._paths)
        if keys.sum() > old.sum() and self._refine(keys, ceiling, clock):
            return True
        self._refine(old, ceiling, clock)
        return False

    def _refine(self, keys: Flags, ceiling: float, clock: Clock) -> bool:
        """Its prices are raised until the bound is above the ceiling, or for long enough."""
        room, tie = steering.GUIDE_ARCS * steering.GUIDE_GROWTH**self._round, self.best.tie
        room = int(min(room, steering.MOST_GUIDE_ARCS))
        guide = state_space.refined(
            self.known, *self._guided, keys, self._lenient(tie), room, clock
        )
        if guide is None:
            log.info("a guide with %d keys is too large", keys.sum() - 1)
            return False
        ascent = Ascent(self.known, keys, guide, self._guided[1])
        for climb in range(1, steering.CLIMBS + 1):
            if ascent.bound - self._error(ascent.prices) > ceiling:
                break
            aim = self.best.cost if self.best.order else ascent.bound + 0.1 * abs(ascent.bound)
            ascent.climb(guide, aim, clock)
            self._raise_bound(ascent.bound, ascent.prices)
            if climb % steering.PRUNE_EVERY == 0:
                guide = state_space.pruned(guide, ascent.prices, tie + self._error(ascent.prices))
        self._raise_bound(ascent.bound, ascent.prices)
        guide = state_space.pruned(guide, ascent.prices, tie + self._error(ascent.prices))
        self._guided, self._keys, self._paths = (guide, ascent.prices), keys, list(ascent.paths)
        log.info("guide of %d arcs, with %d keys: %s", len(guide.stop), keys.sum() - 1, self.record)
        return True
