"""Published optima and counts."""

import networkx as nx
import pytest
from brute_force import canonical
from public_data import DATA, rows, street_tasks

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


@pytest.mark.parametrize("row", street_tasks(150))
def test_street_maps(row):
    lines = (DATA / "streets" / f"{row['map']}.csv").read_text().splitlines()[1:]
    G = nx.parse_edgelist(lines, None, ",", nx.DiGraph, int, [("length", int)])
    tour = labelling_tsp(G, weight="length", nodes=range(1, int(row["stops"]) + 1), time_limit=None)
    assert (tour.cost, tour.optimal) == (int(row["cost"]), True)
    assert not row["walks"] or tour.num_cycles == int(row["walks"])
