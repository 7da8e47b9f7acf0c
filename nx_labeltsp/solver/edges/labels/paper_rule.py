"""Labelling as the paper writes it: every label a whole path, every iteration a table.

The published rule compares all labels that end at the same stop. The exact rule, which is run
here only to be shown, compares those that have also visited the same stops.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import FloatRows, Floats, Ints
from nx_labeltsp.solver.instance import ROUNDING, TIE
from nx_labeltsp.solver.runtime.limits import Clock

from .path_labels import TooManyLabels


def most_labels(stops: int) -> int:
    """Tied labels in one iteration. Each has a row of flags and a row of costs."""
    return min(100_000, 25_000_000 // stops)


class Course(NamedTuple):
    """A problem on the stops alone, without the extra nodes that close an open path."""

    cost: FloatRows
    integral: bool
    starts: list[int]
    closed: bool
    last: int | None
    """The stop at which an open path must end."""


class Step(NamedTuple):
    """One iteration's candidates: each extends kept label `parent` of the one before."""

    parent: Ints
    stop: Ints
    cost: Floats
    kept: Ints
    """The candidates that go on."""
    tied: np.ndarray
    """Flags the candidates that the rule keeps. More than go on, if the labels were cut."""


def iterate(course: Course, exact: bool, most: int, clock: Clock) -> Iterator[Step]:
    """The starts, then each iteration; ends early if no label can be extended.

    Past `most` ties the paper's rule raises TooManyLabels. The exact rule goes on with that
    many, and with one for each (visited set, end stop), so that its costs stay right.
    """
    stops = len(course.cost)
    end = np.array(course.starts)
    cost, size = np.zeros(len(end)), np.zeros(len(end))
    visited = end[:, None] == np.arange(stops)
    yield Step(np.full(len(end), -1), end, cost, np.arange(len(end)), np.ones(len(end), bool))
    for z in range(1, stops + course.closed):
        clock.check(grace=0.2)
        final = z == stops + course.closed - 1
        onward = np.where(visited, np.inf, course.cost[end])
        if final and course.closed:
            onward[:, 0] = course.cost[end, 0]
        if not final and course.last is not None:
            onward[:, course.last] = np.inf
        parent, stop = np.isfinite(onward).nonzero()
        if not len(parent):
            return
        clock.check(grace=0.2)
        step = onward[parent, stop]
        cost, size = cost[parent] + step, size[parent] + np.abs(step)
        rivals = stop * (not final)
        if exact and not final:
            rivals = (visited @ (1 << np.arange(stops)))[parent] * stops + stop
        clock.check(grace=0.2)
        least = np.full(rivals.max() + 1, np.inf)
        np.minimum.at(least, rivals, cost)
        slack: float | Floats = 0.0
        if not course.integral:  # either label may be the one whose weights cancel
            rival_size, cheapest = np.zeros(len(least)), cost == least[rivals]
            np.maximum.at(rival_size, rivals[cheapest], size[cheapest])
            slack = np.maximum(TIE * np.abs(cost), ROUNDING * np.maximum(size, rival_size[rivals]))
        tied = cost <= least[rivals] + slack
        kept = tied.nonzero()[0]
        if len(kept) > most:
            if not exact:
                raise TooManyLabels
            kept = np.union1d(kept[:most], kept[np.unique(rivals[kept], return_index=True)[1]])
        yield Step(parent, stop, cost, kept, tied)
        end, cost, size, visited = stop[kept], cost[kept], size[kept], visited[parent[kept]]
        visited[np.arange(len(kept)), end] = True
