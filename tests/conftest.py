import logging
import os
import re

import pytest
from forcing import force

os.environ.setdefault("MPLBACKEND", "Agg")

ROUTES = ["table", "bounds", "branching", "regions", "late table", "narrow"]


@pytest.fixture
def logged(caplog):
    """A function that gives all that the package has logged in this test."""
    caplog.set_level(logging.DEBUG, "nx_labeltsp")
    return lambda: "\n".join(record.getMessage() for record in caplog.get_records("call"))


@pytest.fixture(params=ROUTES)
def route(request, monkeypatch, logged):
    """Forces a route, and fails the test if the table answered in its place, or the reverse.

    Whether a graph gets as far as each later step depends on the graph: `test_routes` has some
    that do.
    """
    force(request.param, monkeypatch)
    yield request.param
    tables = [int(stops) for stops in re.findall(r"by the table, on (\d+)", logged())]
    bounds = [int(stops) for stops in re.findall(r"by bounds, on (\d+)", logged())]
    if request.param == "table":
        assert min(bounds, default=15) > 14
    elif request.param != "late table":
        assert max(tables, default=0) <= 3
