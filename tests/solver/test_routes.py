"""Each forced route is really taken, says so in the log, and gives the cycles of brute force."""

import random
import re

import networkx as nx
from brute_force import canonical, once_each, random_graph, sparse_graph, walks
from graphs import points

from nx_labeltsp import labelling_tsp

STEPS = {
    "table": ["proof by the table", "orders from the table", "ties by orders"],
    "bounds": [
        "spanning trees took",
        "subtour cuts took",
        "(?s)rehearsals.*all made",
        "ties by footprints",
    ],
    "branching": ["parity cuts took", "branching took", "proof by blocks", "ties by footprints"],
    "regions": [
        "foreseen",
        "branching took",
        "a region of ties is split",
        "footprints do not suit: that took",
    ],
    "late table": [r"branching took.*\n.*\nproof by the table"],
    "narrow": ["since it is narrow", "ties by the graph's edges\ncount took", "from a tally"],
}


def test_the_route_is_taken(route, logged):
    """It takes as many graphs as that needs. `test_against_brute_force` has many more."""

    def steps_missed():
        said = logged()
        return [step for step in STEPS[route] if not re.search(step, said)]

    r = random.Random(0)
    assert labelling_tsp(nx.petersen_graph(), 0).num_cycles == 66
    for number, directed in enumerate((False, True) * 7):
        dense = random_graph(r, 7, directed, r.choice(["ties", "spread"]))
        sparse = sparse_graph(r, 8, directed, "equal")
        for G, exhaustive in ((dense, once_each), (sparse, walks)):
            cycles = labelling_tsp(G, 0, revisit=G is sparse).cycles
            expected = set(canonical(exhaustive(G, list(G), 0, 0)[1], not directed))
            assert canonical(cycles, not directed) == sorted(expected)
        if number and not steps_missed():
            break
    assert steps_missed() == []


def test_the_log_tells_what_a_call_did(logged, capfd):
    tour = labelling_tsp(points(100, 1))
    assert tour.num_cycles and capfd.readouterr() == ("", "")
    said = logged()
    assert said.startswith("problem: a cycle through 100 stops, undirected")
    assert f"best {tour.cost}, bound {tour.cost}" in said
    assert all(f"{phase} took" in said for phase in ("first tour", "search", "count"))
