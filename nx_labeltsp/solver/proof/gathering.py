"""What a finished search hands on: regions that hold its ties, and have no local cuts."""

from dataclasses import replace

import numpy as np

from nx_labeltsp.solver.arrays import Ints
from nx_labeltsp.solver.dag import edges_of
from nx_labeltsp.solver.instance import Best
from nx_labeltsp.solver.regions import OUT, Region


def gathered(aside: list[Region], whole: Region, best: Best) -> list[Region]:
    """Only frontier labels can keep to a local cut, and ties need other labels too.

    So where the search has made any, its regions become one: the part of `whole` on the edges
    that they have left. Those are few, since they all but tie.
    """
    aside = [region for region in aside if region.bound <= best.tie]
    if not any(region.cuts.local.any() for region in aside):
        return aside
    left = np.concatenate([_names(region)[_edges_left(region)] for region in aside])
    return [replace(whole, labels=None).fixing(~np.isin(_names(whole), left), OUT).compacted()]


def _names(region: Region) -> Ints:
    return region.u * region.shape.nodes + region.v


def _edges_left(region: Region) -> Ints:
    if region.labels is None:
        return region.open_edges
    return edges_of([layer.choice for layer in region.labels.layers])
