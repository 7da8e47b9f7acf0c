"""Every kernel runs as plain Python, which checks its indices, and gives what machine code does.

To cover a new kernel, add a small problem to `CASES`.
"""

import importlib
import math
import random
from functools import cache
from itertools import islice

import networkx as nx
import numpy as np
import pytest
from brute_force import random_graph, sparse_graph
from forcing import force
from graphs import awkward, points
from ways import WAYS, take_way

from nx_labeltsp import labelling_tsp, ranked_cycles
from nx_labeltsp.problem import shortest_paths
from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.constraints import Constrained, Constraints, Incumbent
from nx_labeltsp.solver.edges.tours.scout import Scout
from nx_labeltsp.solver.instance import Instance, Record
from nx_labeltsp.solver.native import building, kernels
from nx_labeltsp.solver.ruin_and_recreate import RuinAndRecreate
from nx_labeltsp.solver.runtime.limits import Clock
from nx_labeltsp.solving.counting.head import Head


def drawn(size, directed=False, weights="ties", kind=random_graph, seed=3):
    return kind(random.Random(seed), size, directed, weights)


def optima(G, **options):
    tour = labelling_tsp(G, **options)
    return tour.cost, tour.num_cycles, sorted(tour.cycles)


def ranking(G, **options):
    return [cost for cost, _ in islice(ranked_cycles(G, **options), 8)]


def bred(G):
    """A search would prove so small a graph before it bred any cycle."""
    cost = nx.to_numpy_array(G, nonedge=math.inf)
    scout = Scout(Record(Instance(cost, not G.is_directed(), True)), Clock(None))
    scout.breed(6, Clock(None))
    return scout.order


def recreated(G):
    """So would a search with constraints before it ran the heuristic for long."""
    cost = nx.to_numpy_array(G, nonedge=math.inf)
    group, latest = np.array([0, 1, 1, 2, 2, 3, 4, 5]), np.full(8, 3000.0)
    given = Constraints.none(cost)._replace(
        travel=cost,
        latest=latest,
        group=group,
        fee=np.array([np.inf] * 4 + [300.0] * 2),
        load_fee=np.zeros(6),
    )
    record = Incumbent(Constrained(cost, False, False, given))
    RuinAndRecreate(record).run(2500, Clock(None), list(range(8)))
    return record.best.cost


def case(route, G, ask=optima, patches=(), **options):
    """By a route of `forcing` or one of the `WAYS`, and then `patches`: triples for `setattr`."""

    def answer(patch):
        (take_way if route in (*WAYS, "skipping") else force)(route, patch)
        for triple in patches:
            patch.setattr(*triple)
        return ask(G, **options)

    return answer


EVERY_CUT = [(tuning, "FIRST_PARITY", tuning.Effort(3, 0.01, True, thorough=True))]
EVERY_CUT += [(tuning, "LABEL_READY", 0)]
NO_TIME = [(Clock, "running", lambda *_, **__: False), (shortest_paths, "ARCS_PER_CHECK", 1)]
PAIRS, WINDOWS = [(2, 3), (4, 3), (3, 5)], {2: (0, 900), 3: (1500, 2500)}

CHOICES = {"groups": [[4, 5]], "scores": {stop: stop for stop in range(2, 7)}}

CASES = {
    "table": case("table", drawn(7)),
    "trees and labels": case("bounds", points(12, 8)),
    "branching": case("branching", drawn(8)),
    "directed branching": case("branching", drawn(8, True)),
    "every cut": case("branching", awkward(random.Random(0), False, "ties"), patches=EVERY_CUT),
    "breeding": case("table", drawn(40, False, "spread"), bred),
    "directed breeding": case("table", drawn(40, True, "spread"), bred),
    "tally": case("narrow", nx.complete_graph(5), patches=[(Head, "MOST", 1)]),
    "narrow": case("narrow", nx.petersen_graph()),
    "directed narrow": case("narrow", drawn(9, True, "equal", sparse_graph)),
    "footprints": case("branching", nx.grid_2d_graph(3, 3)),
    "assignments": case("branching", drawn(6, True, "spread"), ranking),
    "no time": case("table", nx.petersen_graph(), patches=NO_TIME),
    "pairs": case("table", drawn(6), before=PAIRS),
    "windows": case("table", points(7, 1), windows=WINDOWS),
    "guided": case("no local search", points(8, 5), windows=WINDOWS),
    "sieve": case("sieve", points(7, 1), before=PAIRS, windows=WINDOWS),
    "skipping": case("skipping", points(7, 1), before=PAIRS, windows=WINDOWS, **CHOICES),
    "served sets": case(
        "no local search", points(9, 2), scores=dict.fromkeys(range(2, 9), 1), budget=1800
    ),
    "ruin and recreate": case("table", points(8, 1), recreated),
}


@cache
def run(name):
    """Its answers by machine code and as plain Python, and the kernels that it reaches."""
    reached, call = set(), kernels.Kernel.__call__

    def noted(self, *arguments):
        reached.add(self)
        return call(self, *arguments)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(kernels, "PLAIN", False)
        compiled = CASES[name](patch)
        patch.setattr(kernels, "PLAIN", True)
        patch.setattr(kernels.Kernel, "__call__", noted)
        return compiled, CASES[name](patch), reached


@pytest.mark.filterwarnings("ignore:Not proven")
@pytest.mark.parametrize("name", CASES)
def test_plain_python_gives_the_same_answer(name):
    compiled, plain, reached = run(name)
    assert plain == compiled and reached


@pytest.mark.filterwarnings("ignore:Not proven")
def test_every_kernel_is_reached():
    modules = map(importlib.import_module, building.modules_with_kernels())
    values = (value for module in modules for value in vars(module).values())
    every = {value for value in values if isinstance(value, kernels.Kernel)}
    missed = every.difference(*(run(name)[2] for name in CASES))
    names = sorted(f"{one.__module__}.{one.__name__}" for one in missed)
    assert len(every) > 100
    assert not names, f"No case reaches {', '.join(names)}"
