import os

import pytest

from nx_labeltsp.solver import twins
from nx_labeltsp.solver.labels import table
from nx_labeltsp.solver.proof import search

os.environ.setdefault("MPLBACKEND", "Agg")

ROUTES = ["table", "bounds", "branching", "regions", "late table"]


def force(route, patch):
    """Send even a small graph down one of the ways that only large ones take."""
    patch.setattr(twins, "WORTHWHILE", float("inf") if route == "branching" else 2)
    if route == "table":
        return
    from nx_labeltsp.result.numbering import assembly, head
    from nx_labeltsp.solver.circuits import counting
    from nx_labeltsp.solver.footprints import annealing
    from nx_labeltsp.solver.footprints import search as footprints
    from nx_labeltsp.solver.proof import examining, root
    from nx_labeltsp.solver.ties import resolving
    from nx_labeltsp.solver.tours import local_search, scout

    patch.setattr(search, "TABLE_STOPS", 3)
    patch.setattr(assembly, "FEW_ORDERS", 0)
    if route != "late table":
        patch.setattr(table, "fits", lambda instance: False)
    if route != "bounds":  # a poor first cycle, a thin LP, and labels that always overflow
        patch.setattr(local_search.LocalSearch, "improve", lambda self, order, *rest: order)
        patch.setattr(scout, "NEIGHBOURS", 1)
        patch.setattr(scout, "DIRECTED_NEIGHBOURS", 1)
        patch.setattr(scout.Scout, "breed", lambda self, cycles, best, *rest: best)
        patch.setattr(root, "FIRST_BEAM", 1)
        patch.setattr(examining, "BEAM", 1)
        patch.setattr(head.Head, "MOST", 3)
    if route == "branching":  # footprints: every region is split, and strands always have room
        patch.setattr(footprints, "BEAMS", (2, 3, 4))
        patch.setattr(counting, "LABELS_PER_LINK", 10**4)
        patch.setattr(counting, "FIRST_ROOM", -(10**6))
        patch.setattr(annealing, "MOVES_PER_NODE", 2)
    if route == "late table":  # footprints are counted one by one
        patch.setattr(counting, "LABELS_PER_LINK", 0)
    if route == "regions":  # footprints give up, and orders take over
        patch.setattr(assembly, "MOST_WORK", -1)
        patch.setattr(resolving, "NARROW_BEAM", 1)
        patch.setattr(resolving, "WIDE_BEAM", 2)
        patch.setattr(resolving, "PATH_WORK", 60)


@pytest.fixture(params=ROUTES)
def route(request, monkeypatch):
    force(request.param, monkeypatch)
    return request.param
