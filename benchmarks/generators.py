"""Prove, list and count on graphs from networkx's generators. Usage: generators.py [PART ...]"""

import math
import random
import sys
from collections.abc import Iterable
from typing import Any

import networkx as nx
from harness import Case, public, run, show, timed

from nx_labeltsp import labelling_tsp

FIRST = 100


def weighted(G: nx.Graph, top: int = 100) -> nx.Graph:
    chance = random.Random(0)
    for *_, data in G.edges(data=True):
        data["weight"] = chance.randint(1, top)
    return G


def by_distance(G: nx.Graph) -> nx.Graph:
    for u, v, data in G.edges(data=True):
        data["weight"] = math.dist(G.nodes[u]["pos"], G.nodes[v]["pos"])
    return G


def largest(G: nx.Graph) -> nx.Graph:
    parts = nx.strongly_connected_components if G.is_directed() else nx.connected_components
    kept = max(parts(G), key=len)
    G.remove_nodes_from([node for node in G if node not in kept])
    return G


def one_way(side: int, seed: int | None = None) -> nx.DiGraph:
    """Streets that run one way each, by turns or by chance, inside a ring road."""
    G, chance = nx.DiGraph(), random.Random(seed)
    for i in range(side):
        for across in (0, 1):
            street = [(i, j) if across else (j, i) for j in range(side)]
            by_turns = i in (0, side - 1) or seed is None
            forwards = (i % 2 != across) if by_turns else chance.random() < 0.5
            nx.add_path(G, street if forwards else street[::-1])
    return G


def torus(side: int) -> nx.DiGraph:
    """Arcs right and down, each with a further node in its middle."""
    G = nx.DiGraph()
    for i, j in nx.grid_2d_graph(side, side):
        for head in ((i + 1) % side, j), (i, (j + 1) % side):
            nx.add_path(G, [(i, j), (i, j, head), head])
    return G


def shuffled(G: nx.Graph) -> nx.Graph:
    """The same graph, built in another order."""
    chance, H = random.Random(1), type(G)()
    H.add_nodes_from(chance.sample(list(G), len(G)))
    H.add_edges_from(chance.sample(list(G.edges(data=True)), G.number_of_edges()))
    return H


SURVEY = """\
karate_club_graph()
davis_southern_women_graph()
les_miserables_graph()
dodecahedral_graph()
tutte_graph()
hoffman_singleton_graph()
generalized_petersen_graph(29, 2)
hypercube_graph(5)
grid_2d_graph(7, 7)
grid_2d_graph(10, 10)
grid_2d_graph(5, 41)
grid_graph((3, 3, 3))
hexagonal_lattice_graph(6, 6)
triangular_lattice_graph(6, 12)
circular_ladder_graph(50)
wheel_graph(60)
balanced_tree(3, 4)
random_labeled_tree(400, seed=1)
barbell_graph(15, 10)
ring_of_cliques(8, 5)
connected_caveman_graph(10, 6)
windmill_graph(8, 6)
complete_bipartite_graph(8, 20)
turan_graph(24, 4)
dorogovtsev_goltsev_mendes_graph(4)
random_regular_graph(3, 60, seed=1)
barabasi_albert_graph(60, 2, seed=1)
connected_watts_strogatz_graph(60, 4, 0.1, seed=1)
powerlaw_cluster_graph(80, 2, 0.5, seed=1)
largest(gnp_random_graph(100, 0.03, seed=1))
gnp_random_graph(20, 0.5, seed=1)
gnp_random_graph(50, 0.5, seed=1)
weighted(complete_graph(100))
weighted(grid_2d_graph(12, 12), 5)
weighted(grid_2d_graph(20, 20))
weighted(barabasi_albert_graph(200, 2, seed=1))
weighted(random_regular_graph(4, 150, seed=1))
weighted(connected_watts_strogatz_graph(300, 4, 0.1, seed=1), 10)
by_distance(largest(random_geometric_graph(150, 0.12, seed=1)))
one_way(12)
one_way(12, seed=1)
weighted(one_way(12))
largest(gnp_random_graph(60, 0.05, seed=1, directed=True))
weighted(gnp_random_graph(80, 0.2, seed=1, directed=True))
largest(DiGraph(scale_free_graph(400, seed=1)))"""


def made(call: str) -> nx.Graph:
    return eval(call, {**vars(nx), **globals()})


def measure(title: str, cases: Iterable[tuple[Case, dict[str, Any]]]) -> None:
    rows = []
    assert labelling_tsp(nx.hexagonal_lattice_graph(6, 6)).num_cycles  # imports SciPy
    for case, options in cases:
        tour, proof = timed(labelling_tsp, case.graph, **options)
        row = [case.name, len(case.graph), f"{tour.cost:g}", proof if tour.optimal else "no"]
        rows.append(row)
        if not tour.optimal:
            continue
        try:
            row.append(timed(tour.cycles.__getitem__, slice(FIRST))[1])
            count, seconds = timed(getattr, tour, "num_cycles")
        except nx.ExceededMaxIterations:
            row += ["no"] * (6 - len(row))
            continue
        case.check(tour)
        assert tour.cycles[-1] in tour.cycles  # the first index ends the search near the tour
        walk, indexing = timed(tour.cycles.__getitem__, count * 2 // 3)
        assert walk in tour.cycles
        row += [
            seconds,
            indexing,
            f"{count:,}" if count < 10**13 else f"10^{math.log10(count):.1f}",
        ]
    headers = ["graph", "nodes", "cost", "proof", f"first {FIRST}", "count", "an index", "cycles"]
    show(f"{title} (seconds)", headers, rows)
    proven, counted = (sum(len(row) > columns for row in rows) for columns in (4, 6))
    print(f"\nOf {len(rows)}, {proven} are proven and {counted} counted.")


def survey() -> None:
    measure("survey", ((Case(call, made(call)), {}) for call in SURVEY.splitlines()))


def structure() -> None:
    """With known counts, and each built in a shuffled order too."""
    known = {
        "grid_2d_graph(7, 7)": ((0, 0), 50, 1_224_880),
        "grid_2d_graph(9, 9)": ((0, 0), 82, 36_011_766_864),
        "tutte_graph()": (0, 47, 912),
        "torus(6)": ((0, 0), 144, 22_437_402_624),
        "torus(8)": ((0, 0), 256, 4_753_384_738_180_300_800),
    }
    cases = [
        (Case(name, made(name), cost, count), {"source": home})
        for call, (home, cost, count) in known.items()
        for name in (call, f"shuffled({call})")
    ]
    for sides, home in ((7, 11), (3, 5)), ((7, 11), (3, 4)), ((9, 9), (4, 3)):
        case = Case(f"grid_2d_graph{sides} from {home}", nx.grid_2d_graph(*sides))
        cases.append((case, {"source": home}))
    for size in (750, 1500, 3000):
        call = f"weighted(random_labeled_tree({size}, seed=1))"
        cases.append((Case(call, made(call)), {}))
    measure("structure", cases)


def limits() -> None:
    calls = "barabasi_albert_graph(100, 2, seed=1)", "random_regular_graph(3, 200, seed=1)"
    cases = [Case(call, made(call)) for call in calls]
    cases += [case for case in public("large") if case.name in ("brg180", "rbg323")]
    measure("at the limits", ((case, {}) for case in cases))


if __name__ == "__main__":
    run({part.__name__: part for part in (structure, survey, limits)}, sys.argv[1:])
