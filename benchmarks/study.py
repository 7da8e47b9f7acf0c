"""How far the heuristics and the paper's rule are from the optimum. Usage: study.py [PART ...]"""

import random
import statistics
import sys
from collections import defaultdict
from functools import partial
from itertools import combinations, permutations

import networkx as nx
from harness import geometric_mean, public, run, show, timed

from nx_labeltsp import compare, labelling_tsp

GRAPHS = 300
SWEEPS = 100


def annealing_for(seconds: float, G: nx.Graph) -> partial:
    """networkx's annealing, with a schedule that takes about this long.

    It cools to a hundredth of a tenth of a greedy edge in SWEEPS steps of equal length.
    """
    greedy = nx.approximation.greedy_tsp(G)
    anneal = partial(
        nx.approximation.simulated_annealing_tsp,
        init_cycle="greedy",
        temp=nx.path_weight(G, greedy, "weight") / len(G) / 10,
        alpha=1 - 0.01 ** (1 / SWEEPS),
        max_iterations=SWEEPS,
        seed=0,
    )
    one, eleven = (timed(anneal, G, N_inner=moves)[1] for moves in (1, 11))
    return partial(anneal, N_inner=max(1, round(1 + 10 * (seconds - one) / (eleven - one))))


def methods() -> None:
    gaps, times = defaultdict(list), defaultdict(list)
    for case in public("core"):
        rows = list(compare(case.graph))
        anneal = annealing_for(rows[0].seconds, case.graph)
        rows += compare(case.graph, methods={"annealing, given our time": anneal})
        for row in rows:
            if row.gap is not None:
                gaps[row.method].append(row.gap)
                times[row.method].append(row.seconds / rows[0].seconds)
    table = [
        (
            method,
            len(found),
            found.count(0),
            f"{statistics.mean(found):.1%}",
            f"{max(found):.1%}",
            geometric_mean(times[method]),
        )
        for method, found in gaps.items()
    ]
    headers = ["method", "instances", "optimal", "mean gap", "worst gap", "time / exact"]
    show("methods on core", headers, table)


def _misses(size: int, directed: bool) -> tuple[str, str]:
    chance, gaps = random.Random(size), []
    for _ in range(GRAPHS):
        G = nx.DiGraph() if directed else nx.Graph()
        pairs = (permutations if directed else combinations)(range(1, size + 1), 2)
        G.add_weighted_edges_from((u, v, chance.randint(1, 100)) for u, v in pairs)
        gaps.append(labelling_tsp(G, rule="paper").cost / labelling_tsp(G).cost - 1)
    return f"{sum(gap > 0 for gap in gaps) / GRAPHS:.0%}", f"{statistics.mean(gaps):.1%}"


def paper() -> None:
    rows = [(size, *_misses(size, False), *_misses(size, True)) for size in range(4, 13)]
    headers = ["nodes", "undirected: missed", "mean gap", "directed: missed", "mean gap"]
    show(f"the paper's rule on {GRAPHS} graphs, weights 1 to 100", headers, rows)


if __name__ == "__main__":
    run({"methods": methods, "paper": paper}, sys.argv[1:])
