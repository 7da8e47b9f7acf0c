import os

import pytest
from forcing import force

os.environ.setdefault("MPLBACKEND", "Agg")

ROUTES = ["table", "bounds", "branching", "regions", "late table"]


@pytest.fixture(params=ROUTES)
def route(request, monkeypatch):
    force(request.param, monkeypatch)
    return request.param
