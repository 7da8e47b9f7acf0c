"""Published optima and counts."""

import pytest
from brute_force import canonical
from public_data import DATA, rows

from nx_labeltsp import labelling_tsp, read_graph


@pytest.mark.parametrize("row", rows("core", "hard", "large"))
def test_cost_and_count(row):
    tour = labelling_tsp(read_graph(DATA / row["file"]), time_limit=None)
    assert (tour.cost, tour.optimal) == (int(row["cost"]), True)
    if row["cycles"]:
        assert tour.num_cycles == int(row["cycles"])


@pytest.mark.parametrize("row", rows("mstsp"))
def test_the_cycles_are_the_published_ones(row):
    G = read_graph(DATA / row["file"])
    tour = labelling_tsp(G, weight=lambda u, v, data: int(data["weight"] + 0.5))
    published = []
    for line in (DATA / row["file"]).with_suffix(".solution").read_text().splitlines():
        cycle = [int(node) + 1 for node in line.split()[1:-1]]
        published.append(cycle[cycle.index(1) :] + cycle[: cycle.index(1) + 1])
    assert (tour.cost, tour.num_cycles, tour.optimal) == (
        int(row["cost"]),
        int(row["cycles"]),
        True,
    )
    assert canonical(tour.cycles, True) == canonical(published, True)
