"""Where the public instances are, and what is known of them."""

import csv
import os
from pathlib import Path

import pytest

DATA = Path(os.environ.get("LABELTSP_DATA", Path(__file__).parents[2] / "shared" / "data"))

needs_data = pytest.mark.skipif(
    not (DATA / "optima.csv").exists(),
    reason="the public instances are absent: set LABELTSP_DATA to their folder",
)


def rows(*sets):
    """The rows of optima.csv in these sets; one placeholder to skip when there is no data."""
    if not (DATA / "optima.csv").exists():
        return [pytest.param(None, marks=needs_data, id="no-data")]
    with open(DATA / "optima.csv", newline="") as file:
        found = [row for row in csv.DictReader(file) if row["set"] in sets]
    return [pytest.param(row, id=Path(row["file"]).stem) for row in found]
