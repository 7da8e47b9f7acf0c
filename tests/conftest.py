import os

import pytest

from nx_labeltsp.solver import search, table, twins

os.environ.setdefault("MPLBACKEND", "Agg")

ROUTES = ["table", "bounds", "branching", "regions", "late table"]


def force(route, patch):
    """Send even a small graph down one of the ways that only large ones take."""
    patch.setattr(twins, "WORTHWHILE", float("inf") if route == "branching" else 2)
    if route == "table":
        return
    from nx_labeltsp.solver import counting, local_search, proving, root

    patch.setattr(search, "TABLE_STOPS", 3)
    if route != "late table":
        patch.setattr(table, "fits", lambda instance: False)
    if route != "bounds":  # a poor first cycle, a thin LP, and labels that always overflow
        patch.setattr(local_search.LocalSearch, "improve", lambda self, order, *rest: order)
        patch.setattr(root, "NEIGHBOURS", 1)
        patch.setattr(root, "FIRST_BEAM", 1)
        patch.setattr(proving, "BEAM", 1)
    if route == "regions":
        patch.setattr(counting, "NARROW_BEAM", 1)
        patch.setattr(counting, "WIDE_BEAM", 2)
        patch.setattr(counting, "PATH_WORK", 60)


@pytest.fixture(params=ROUTES)
def route(request, monkeypatch):
    force(request.param, monkeypatch)
    return request.param
