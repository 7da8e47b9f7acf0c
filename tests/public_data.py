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


def street_tasks(most_stops):
    """The rows of the street maps' costs.csv, up to this size."""
    if not (DATA / "streets" / "costs.csv").exists():
        return [pytest.param(None, marks=pytest.mark.skip(needs_data.kwargs["reason"]))]
    with open(DATA / "streets" / "costs.csv", newline="") as file:
        found = [row for row in csv.DictReader(file) if int(row["stops"]) <= most_stops]
    return [pytest.param(row, id=f"{row['map']}-{row['stops']}") for row in found]


def rows(*sets):
    """The rows of optima.csv in these sets; one placeholder to skip when there is no data."""
    if not (DATA / "optima.csv").exists():
        return [pytest.param(None, marks=needs_data, id="no-data")]
    with open(DATA / "optima.csv", newline="") as file:
        found = [row for row in csv.DictReader(file) if row["set"] in sets]
    return [pytest.param(row, id=Path(row["file"]).stem) for row in found]
