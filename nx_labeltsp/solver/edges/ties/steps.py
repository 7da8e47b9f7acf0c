"""Which stops can follow each other in an optimal order, as far as that is quick to tell."""

from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.array_types import FlagRows
from nx_labeltsp.solver.edges.bounds.pricing import narrowed
from nx_labeltsp.solver.edges.proof.search import Search
from nx_labeltsp.solver.edges.regions import Region
from nx_labeltsp.solver.runtime.limits import Clock


class TiedSteps(NamedTuple):
    steps: FlagRows
    """Every step of an optimal order, and maybe others."""
    crowded: bool
    """The orders were too many to label, so there are probably many others."""


def tied_steps(search: Search, clock: Clock) -> TiedSteps:
    """The search keeps the labels that are made here."""
    steps = np.zeros(search.instance.cost.shape, bool)
    if search.tied_moves is not None:
        steps[tuple(np.array(search.tied_moves.edges()).T)] = True
        return TiedSteps(steps, False)
    search.aside = _labelled(search, clock)
    for region in search.aside:
        edges = region.edges_left
        steps[region.u[edges], region.v[edges] - region.shape.entry] = True
    if search.instance.symmetric:
        steps |= steps.T
    np.fill_diagonal(steps, False)
    for group in search.twins:  # regions visit them in one turn only
        steps[group] = steps[group].any(axis=0)
        steps[:, group] = steps[:, group].any(axis=1, keepdims=True)
    np.fill_diagonal(steps, False)
    return TiedSteps(steps, any(region.labels is None for region in search.aside))


def _labelled(search: Search, clock: Clock) -> list[Region]:
    """Where one region has too many labels the others will too, and are left as they are."""
    from .resolving import labelled

    regions, done = search.aside or [Region.whole(search.instance, search.twins)], list[Region]()
    beams = [max(1, tuning.WIDE_BEAM // tuning.CROWDED_SHARE)]
    for place, region in enumerate(regions):
        if (found := labelled(region, search.best, beams, clock)) is None:
            continue
        if found.region.labels is None:
            return [*done, narrowed(*found[:3]), *regions[place + 1 :]]
        done.append(found.region)
    return done
