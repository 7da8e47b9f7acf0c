"""What a finished search hands on: regions that hold its ties, and have no local cuts."""

from dataclasses import replace

import numpy as np

from nx_labeltsp.solver.array_types import Ints
from nx_labeltsp.solver.instance import Best
from nx_labeltsp.solver.regions import Region


def gathered(aside: list[Region], whole: Region, best: Best) -> list[Region]:
    """Only frontier labels can keep to a local cut, and ties need other labels too.

    So where the search has made any, its regions become one: the part of `whole` on the edges
    that they have left. Those are few, since they all but tie.
    """
    aside = [region for region in aside if region.bound <= best.tie]
    if not any(region.cuts.local.any() for region in aside):
        return aside
    left = np.concatenate([_names(region)[region.edges_left] for region in aside])
    return [replace(whole, labels=None).only(np.isin(_names(whole), left).nonzero()[0])]


def _names(region: Region) -> Ints:
    return region.u * region.shape.nodes + region.v
