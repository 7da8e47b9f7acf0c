"""Check an installed wheel: run this outside the checkout, in a Python that has no numba."""

import ctypes
import importlib
import importlib.util
import math
import random
import sys
from itertools import islice, pairwise, permutations
from pathlib import Path

import networkx as nx

import nx_labeltsp
from nx_labeltsp import labelling_tsp, ranked_cycles
from nx_labeltsp.solver.native import building, kernels, platforms


def check(name, found, expected):
    if found != expected:
        sys.exit(f"{name}: {found}, where {expected} is right")


def solved(G, **options):
    tour = labelling_tsp(G, time_limit=None, **options)
    return tour.cost, tour.num_cycles


def ring(size, chance):
    """Points on a circle, shuffled, with the length of their best tour: the one round it."""
    angles = sorted(chance.uniform(0, 2 * math.pi) for _ in range(size))
    points = [(math.cos(angle), math.sin(angle)) for angle in angles]
    length = sum(math.dist(*step) for step in pairwise(points + points[:1]))
    return nx_labeltsp.from_points(chance.sample(points, size)), round(length, 9)


check("numba", importlib.util.find_spec("numba"), None)
checkout = Path(__file__).resolve().parents[1]
check("from the checkout", Path(nx_labeltsp.__file__).resolve().parents[1] == checkout, False)
for module in building.modules_with_kernels():
    importlib.import_module(module)
    names = [kernel.function.__name__ for kernel in kernels.entries_of(module)]
    library = ctypes.CDLL(str(kernels.library_path(module))) if names else None
    check(f"missing from {module}", [name for name in names if not hasattr(library, name)], [])

chance = random.Random(0)
check("Petersen graph", solved(nx.petersen_graph()), (11, 66))
check("Tutte graph", solved(nx.tutte_graph(), source=0), (47, 912))
check("6 by 6 grid", solved(nx.grid_2d_graph(6, 6), revisit=False), (36, 1072))
check("complete graph", solved(nx.complete_graph(16)), (16, math.factorial(15) // 2))
G, length = ring(150, chance)
check("ring", round(solved(G)[0], 9), length)

D = [[chance.randint(1, 30) for _ in range(8)] for _ in range(8)]
orders = [(0, *middle, 0) for middle in permutations(range(1, 8))]
costs = {order: sum(D[a][b] for a, b in pairwise(order)) for order in orders}
check("ranking", [cost for cost, _ in islice(ranked_cycles(D), 50)], sorted(costs.values())[:50])
allowed = [
    cost for order, cost in costs.items() if order.index(5) < order.index(2) < order.index(1)
]
check("pairs", solved(D, before=[(5, 2), (2, 1)]), (min(allowed), allowed.count(min(allowed))))

# These take LPs, cuts and breeding. The order of the nodes changes every step, but not the answer.
points = [(chance.randrange(300), chance.randrange(300)) for _ in range(200)]
symmetric = [[round(math.dist(a, b)) for b in points] for a in points]
directed = [[chance.randint(1, 200) for _ in range(60)] for _ in range(60)]
for name, D in ("points", symmetric), ("directed", directed):
    check(name, solved([row[::-1] for row in D[::-1]]), solved(D))

tour = nx.approximation.traveling_salesman_problem(nx.petersen_graph(), backend="labeltsp")
check("backend", tour.cost, 11)
print(f"The wheel for {platforms.this_platform().wheel} works.")
