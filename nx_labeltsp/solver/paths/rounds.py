"""The search: sweeps of labels, each wider and better guided, until one has room for them all.

A *guide* is a state-space relaxation (`state_space`), whose cheapest way home bounds a label's.
"""

import math
from collections.abc import Generator, Iterator

import numpy as np

from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.array_types import FlagRows, Flags, Floats, Ints, Order
from nx_labeltsp.solver.constraints import Incumbent
from nx_labeltsp.solver.deductions import Deduced
from nx_labeltsp.solver.edges.bounds.assignment import assign
from nx_labeltsp.solver.instance import Best, Instance, tolerance
from nx_labeltsp.solver.protocol import OrderLabels
from nx_labeltsp.solver.runtime.limits import Clock
from nx_labeltsp.solver.runtime.log import log

from . import state_space, steering
from .label_kernels import ONE_PATH
from .lagrangian import NO_SPANS, Ascent, LagrangianPrices, subtour_prices
from .sweeps import PathSweep, Stepper, depth_first, order_of, tests_for, widest


def _labels(sweep: PathSweep) -> list[OrderLabels]:
    return [OrderLabels(dag, order_of)] if (dag := sweep.dag()) else []


class Rounds:
    """A `Lister`. No guide loses an order that costs at most `best.tie`."""

    hint, next_work, is_hopeless = None, 0.0, False

    def __init__(self, record: Incumbent, known: Deduced, clock: Clock) -> None:
        self.record, self.instance, self.known = record, record.instance, known
        self.work, self.bound, self.is_quick = 0.0, -math.inf, True
        self._proven = -math.inf
        self._erring: tuple[LagrangianPrices | None, float, float] = None, 0.0, 0.0
        """The last rounding error that was worked out, after the prices and the tie it is for."""
        self._top: Best | None = None
        """Once orders are being gathered."""
        self._steps: Iterator[None] | None = None
        self._tests = tests_for(known, np.ones(self.instance.stops, bool), clock)
        record.offer(known.by_deadline(self.instance.nearest_neighbour()))
        self._begin(clock)

    def _begin(self, clock: Clock) -> None:
        stops = self.instance.stops
        self._ties: list[OrderLabels] | None = None
        """Labels that hold every tie and perhaps some near-ties, once a sweep has had room."""
        self._counting: PathSweep | None = None
        self._learning: tuple[Clock, Generator[None, None, bool]] | None = None
        self._round, self._keys, self._paths = 0, np.arange(stops) == 0, list[Ints]()
        self._start_from(np.zeros((0, stops), bool), np.zeros(0), clock)

    @property
    def best(self) -> Best:
        return self._top or self.record.best

    def improve(self, clock: Clock) -> None:
        self._steps = self._steps or self._prove(clock)
        next(self._steps, None)

    def _prove(self, clock: Clock) -> Iterator[None]:
        yield from self._sweep_unguided(clock)
        guides = 0
        while self.record.is_open:
            learnt = yield from self._learn(self.best.better, clock)
            self.bound = max(self.bound, self._proven)
            guides += 1
            if (
                learnt
                and self._round
                and guides < steering.MOST_IN_A_ROW
                and self._is_cheap_to_refine
            ):
                continue
            guides = 0
            if self.record.is_open:
                yield from self._seek(self._width, clock)
                self._next_round(learnt or not self.record.is_open)

    def at_hand(self, top: Best) -> bool:
        return self._ties is not None and top.tie <= self.best.tie

    def _aim_at(self, top: Best, clock: Clock) -> None:
        if top.tie > self.best.tie:
            self._begin(clock)
        self._top, self._steps = top, None

    def within(self, top: Best, clock: Clock) -> list[OrderLabels] | None:
        self._aim_at(top, clock)
        if self._ties is not None:
            return self._ties
        sweep = self._counting = self._counting or self._tie_sweep()
        if sweep.dropped < math.inf:
            self._learn_for_ties(clock)
        elif sweep.finished:
            self._ties, self._counting = _labels(sweep), None
        else:
            self._advance(sweep, top.tie, self._width, clock)
            self.is_quick &= sweep.dropped == math.inf
        return self._ties

    def _learn_for_ties(self, clock: Clock) -> None:
        """One step. If it is interrupted, the round begins again."""
        going, self._learning = self._learning, None
        if going is None or going[0] is not clock:
            log.info("ties overflow %d labels an iteration", self._width)
            going = clock, self._learn(self.best.tie, clock)
        try:
            next(going[1])
            self._learning = going
        except StopIteration as learnt:
            self._next_round(learnt.value)
            self._counting = None

    def some(self, top: Best, clock: Clock) -> list[OrderLabels]:
        self._aim_at(top, clock)
        sweep = self._tie_sweep()
        while not sweep.finished:
            self._advance(sweep, top.tie, steering.WIDTH, clock)
        return _labels(sweep)

    def each(self, top: Best, clock: Clock) -> Iterator[Order]:
        self._aim_at(top, clock)
        log.info("ties depth first")
        orders = depth_first(self._stepper(), self._lenient(top.tie), clock)
        return (order for order in orders if self.instance.cost_of(order) <= top.tie)

    @property
    def _width(self) -> int:
        width = steering.WIDTH * steering.WIDTH_GROWTH**self._round
        return min(int(width), widest(self.instance.stops))

    @property
    def _is_cheap_to_refine(self) -> bool:
        small = len(self._guided[0].stop) < steering.ARCS_PER_LABEL * self._width
        return small and not self._keys.all()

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

    def _price_subtours(self, clock: Clock) -> None:
        cost, metered = np.where(self.known.usable, self.instance.cost, np.inf), clock.metered()
        sets, cuts = subtour_prices(Instance(cost, False, False), self.best, metered)
        self.work += metered.work
        for share in (1.0, steering.SHARE_OF_CUTS):  # the first is for its bound
            self._start_from(sets, share * cuts, clock)

    def _error(self, prices: LagrangianPrices) -> float:
        if self._erring[0] is not prices or self._erring[1] != self.best.tie:
            size = abs(self.best.tie) + self.instance.cancelling
            self._erring = prices, self.best.tie, prices.error(size)
        return self._erring[2]

    def _lenient(self, ceiling: float) -> float:
        return ceiling + self._error(self._guided[1])

    def _raise_bound(self, bound: float, prices: LagrangianPrices) -> None:
        self._proven = max(self._proven, bound - self._error(prices))
        self.record.raise_bound(self._proven)

    def _stepper(self) -> Stepper:
        return Stepper(self.known.given, self._tests, *self._guided)

    def _tie_sweep(self) -> PathSweep:
        """A path that is dearer than another by more than the slack cannot tie."""
        best, integral = self.best, self.instance.integral
        if self._top:
            return PathSweep(self._stepper(), best.tie - (best.cost if integral else best.better))
        size = abs(best.tie) + 2 * self.instance.cancelling  # no tie's weights add up to more
        return PathSweep(self._stepper(), 0.0 if integral else 2 * tolerance(size, size))

    def _advance(self, sweep: PathSweep, ceiling: float, width: int, clock: Clock) -> None:
        before = sweep.stepper.work
        sweep.advance(self._lenient(ceiling), width, clock)
        self.work += sweep.stepper.work - before

    def _count(self, arcs: float, passes: int) -> None:
        self.work += arcs * passes / steering.ARCS_PER_WORK

    def _conclude(self, sweep: PathSweep) -> list[OrderLabels]:
        for labels in (found := _labels(sweep)):
            self.record.offer(order_of(labels.dag.cheapest()))
        self._raise_bound(sweep.dropped, self._guided[1])
        return found

    def _seek(self, width: int, clock: Clock) -> Iterator[None]:
        """A sweep for a better order. If it has room, there is no better one than it finds."""
        sweep = PathSweep(self._stepper(), ONE_PATH)
        while not sweep.finished:
            self._advance(sweep, self.best.better, width, clock)
            yield
        self._conclude(sweep)
        log.info("sweep of width %d: %s", width, self.record)

    def _sweep_unguided(self, clock: Clock) -> Iterator[None]:
        """Where the constraints leave few labels, this proves the optimum and finds its ties."""
        sweep, small = self._tie_sweep(), self.instance.stops <= tuning.TABLE_STOPS
        ordered = self.known.before.sum() > steering.MOSTLY_ORDERED * self.instance.stops**2 / 2
        while not sweep.finished:
            steep = max(steering.STEEP_FROM, int(steering.STEEPEST * sweep.width))
            self._advance(sweep, self.best.tie, min(steep, steering.FIRST_WIDTH), clock)
            if sweep.dropped < math.inf or sweep.arcs > steering.FIRST_LABELS:
                log.info("proof by guided labels")
                self.is_quick = False
                return
            few = (
                sweep.width * sweep.growth <= steering.QUICK_WIDTH
                and sweep.arcs <= steering.QUICK_LABELS
            )
            patient = ordered and self.best.order is not None and self.work < steering.QUICK_WORK
            self.is_quick &= small or few or patient
            if not self.is_quick and not sweep.finished:
                yield
        log.info("proof by labels alone, with %d arcs", sweep.arcs)
        self._ties = self._conclude(sweep)

    def _learn(self, ceiling: float, clock: Clock) -> Generator[None, None, bool]:
        """A guide with more keys, if there is room; else better prices. Returns which it was."""
        old, known = self._keys, self.known
        if not self._paths:
            if self.best.order and len(old) <= steering.MOST_FOR_THE_LP:
                self._price_subtours(clock)
                yield
            return (yield from self._refine(old, ceiling, clock))
        keys = state_space.more_keys(old, known.given, self._paths)
        if keys.sum() > old.sum() and (yield from self._refine(keys, ceiling, clock)):
            return True
        yield from self._refine(old, ceiling, clock)
        return False

    def _refine(self, keys: Flags, ceiling: float, clock: Clock) -> Generator[None, None, bool]:
        """Its prices are raised until the bound is above the ceiling, or for long enough."""
        room, tie = steering.GUIDE_ARCS * steering.GUIDE_GROWTH**self._round, self.best.tie
        room = int(min(room, steering.MOST_GUIDE_ARCS))
        guide = state_space.refined(
            self.known, *self._guided, keys, self._lenient(tie), room, clock
        )
        self._count(room / steering.BULGE if guide is None else len(guide.stop), 50)
        yield
        if guide is None:
            log.info("a guide with %d keys is too large", keys.sum() - 1)
            return False
        ascent = Ascent(self.known, keys, guide, self._guided[1])
        for climb in range(1, steering.CLIMBS + 1):
            if ascent.bound - self._error(ascent.prices) > ceiling:
                break
            aim = (
                self.best.cost
                if self.best.cost < math.inf
                else ascent.bound + 0.1 * abs(ascent.bound)
            )
            ascent.climb(guide, aim, clock)
            self._raise_bound(ascent.bound, ascent.prices)
            self._count(len(guide.stop) + 50_000, steering.CHANGES)
            yield
            if climb % steering.PRUNE_EVERY == 0:
                guide = state_space.pruned(guide, ascent.prices, tie + self._error(ascent.prices))
        self._raise_bound(ascent.bound, ascent.prices)
        guide = state_space.pruned(guide, ascent.prices, tie + self._error(ascent.prices))
        self._guided, self._keys, self._paths = (guide, ascent.prices), keys, list(ascent.paths)
        log.info("guide of %d arcs, with %d keys: %s", len(guide.stop), keys.sum() - 1, self.record)
        return True
