"""Exhaustive answers that share no code with the package, and random graphs to ask about."""

import math
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise, permutations

import networkx as nx

WEIGHTS = {
    "equal": lambda r: 1,
    "ties": lambda r: r.randint(1, 3),
    "zeros": lambda r: r.choice([0, 0, 1, 2]),
    "negatives": lambda r: r.randint(-3, 3),
    "spread": lambda r: r.randint(1, 100),
    "tenths": lambda r: r.randint(1, 4) / 10,
    "signed tenths": lambda r: r.randint(-3, 3) / 10,
    "zeros and tenths": lambda r: r.choice([0, 0, 0, 0.1, 0.2, 0.3]),
    "zeros that cancel": lambda r: r.choice([0, 0, 0, 0, 0.1, 0.2, 0.3, 0.3, 0.7, -0.1, -0.3]),
    "specks": lambda r: r.choice([1e-20, 1e-20, 2e-20, 0.1, 0.2, 0.3]),
    "floats": lambda r: r.random(),
    "tiny": lambda r: r.randint(1, 4) * 1e-10,
    "forbidden": lambda r: r.choice([0.01, 0.02, 0.03, 0.01, 1e9]),
    "near ties": lambda r: 1 + r.choice([0, 0, 1, 2, 3]) * 2.137e-9,
    "offset": lambda r: 10**13 + r.randint(0, 3),
}


def random_graph(random, size, directed, weights, density=1.0):
    G = nx.empty_graph(size, nx.DiGraph if directed else nx.Graph)
    for u, v in (permutations if directed else combinations)(range(size), 2):
        if random.random() < density:
            G.add_edge(u, v, weight=WEIGHTS[weights](random))
    return G


def sparse_graph(random, size, directed, weights):
    """Grown by short paths that come back anywhere: it has cut nodes, hubs and rings."""
    G = nx.empty_graph(1, nx.DiGraph if directed else nx.Graph)
    while len(G) < size:
        old = [node for node in G for _ in range(1 + G.degree(node) ** 2)]
        start, new = random.choice(old), range(len(G), len(G) + random.choice([0, 1, 1, 1, 2, 3]))
        path = [start, *new[: size - len(G)], random.choice([start, *random.choices(old, k=3)])]
        G.add_weighted_edges_from((u, v, WEIGHTS[weights](random)) for u, v in pairwise(path))
    G.remove_edges_from(list(nx.selfloop_edges(G)))
    return nx.relabel_nodes(G, dict(enumerate(random.sample(range(size), size))))


def with_twins(random, G, copies):
    """G with more nodes, each a copy of one that it has."""
    for _ in range(copies):
        old, new = random.choice(list(G)), len(G)
        arcs = [(u, v, w) for u, v, w in G.to_directed().edges(data="weight") if old in (u, v)]
        G.add_node(new)
        G.add_weighted_edges_from(
            (new if u == old else u, new if v == old else v, w) for u, v, w in arcs
        )
        if arcs and random.random() < 0.7:
            G.add_weighted_edges_from([(old, new, arcs[0][2]), (new, old, arcs[0][2])])
    return G


def canonical(cycles, mirrored):
    """A sorted list, so that a cycle listed twice shows."""
    return sorted(min(tuple(c), tuple(c)[::-1]) if mirrored else tuple(c) for c in cycles)


@cache
def as_written(weight):
    """The exact number that a float stands for, so that 0.1 + 0.2 is 0.3."""
    return Fraction(str(weight))


def _whole(G, exact):
    """Each step's `exact` weight over a common denominator, which is quicker to add; and that."""
    arcs = G.to_directed(as_view=True).edges(data="weight", default=1)
    weights = {(u, v): exact(weight) for u, v, weight in arcs}
    scale = math.lcm(*(weight.denominator for weight in weights.values()))
    return {step: int(weight * scale) for step, weight in weights.items()}, scale


def _cheapest(G, routes):
    if not routes:
        return None, []
    weights, scale = _whole(G, as_written)
    costs = {route: sum(map(weights.get, pairwise(route))) / scale for route in routes}
    best = min(costs, key=costs.get)
    slack = 0
    if any(isinstance(w, float) for *_, w in G.edges(data="weight")):
        slack = 1e-9 * abs(costs[best])
    return costs[best], [route for route, cost in costs.items() if cost <= costs[best] + slack]


def once_each(G, stops, source, target):
    """The cost and the optimal routes that visit each stop once. None for an end means any."""
    edges = set(G.to_directed().edges)
    closed = source is not None and source == target
    start = () if source is None else (source,)
    end = () if target is None or (closed and len(stops) == 1) else (target,)
    middles = permutations(stop for stop in stops if stop not in (source, target))
    routes = ((*start, *middle, *end) for middle in middles)
    return _cheapest(G, [route for route in routes if edges.issuperset(pairwise(route))])


def walks(G, stops, source, target):
    """With revisits: every cheapest route through states (node, stops seen), none twice."""
    wanted = frozenset(stops) - {target}
    starts = [source] if source is not None else sorted(wanted) or [target]
    states = nx.DiGraph()
    states.add_weighted_edges_from(("start", (s, wanted & {s}), 0) for s in starts)
    waiting = list(states["start"])
    # Near-ties tie here, and `_cheapest` tells them apart.
    rounded, _ = _whole(G, lambda weight: Fraction(weight).limit_denominator(1000))
    while waiting:
        node, seen = state = waiting.pop()
        if seen == wanted and target in (None, node):
            states.add_edge(state, "end", weight=0)
            continue
        for other in G[node]:
            after = (other, seen | (wanted & {other}))
            if after not in states:
                waiting.append(after)
            states.add_edge(state, after, weight=rounded[node, other])
    if "end" not in states:
        return None, []
    routes = nx.all_shortest_paths(states, "start", "end", weight="weight")
    return _cheapest(G, {tuple(node for node, _ in route[1:-1]) for route in routes})
