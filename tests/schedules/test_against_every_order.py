"""Pairs and windows against a search of every order, which shares no code with the package."""

import os
import pickle
import random
from decimal import Decimal
from fractions import Fraction
from itertools import islice, pairwise, permutations

import networkx as nx
import pytest
from ways import WAYS, take_way, without_the_edge_search

from nx_labeltsp import from_points, labelling_tsp, ranked_cycles
from nx_labeltsp.solver.paths import steering

ROUNDS = int(os.environ.get("LABELTSP_ROUNDS", "1"))

SCALES = [1, 1, 6, 0.1, 1.0, Decimal("0.1"), Fraction(1, 3)]
"""Every number is drawn whole, so that the search of every order is exact, and then scaled."""


def draw(chance):
    """A graph and arguments in whole numbers. Most windows are near the times of some order."""
    size, revisit = chance.choice([1, 2, 3, 4, 5, 6, 6, 7, 7, 7]), chance.random() < 0.35
    timed, directed = chance.random() < 0.7, chance.random() < 0.5
    nodes = size + revisit * chance.randint(0, 3)
    density = 0.55 if revisit else chance.choice([1, 1, 0.8])
    G = nx.gnp_random_graph(nodes, density, chance.randrange(10**9), directed)
    least = -3 if not timed and not revisit and chance.random() < 0.3 else 0
    most = chance.choice([1, 3, 9, 40])
    for *_, data in G.edges(data=True):
        data["weight"] = chance.randint(least, most)
    stops = chance.sample(range(nodes), size)
    shape = chance.choice(["cycle", "cycle", "from", "to", "both", "free"])
    asked = {"nodes": stops, "revisit": revisit, "cycle": shape == "cycle"}
    asked["source"] = stops[0] if shape in ("cycle", "from", "both") else None
    asked["target"] = stops[-1] if shape in ("to", "both") and size > 1 else None
    pairs = [sorted(chance.sample(range(size), 2)) for _ in range(chance.randint(0, size - 1))]
    asked["before"] = [(stops[a], stops[b])[:: chance.choice([1] * 14 + [-1])] for a, b in pairs]
    if timed or not pairs:
        for *_, data in G.edges(data=True):
            data["weight"] = abs(data["weight"])
        each = {stop: chance.randint(0, 3) for stop in stops[::2]}
        asked["service"], asked["windows"] = chance.choice([None, 2, each]), {}
        shift, width = chance.choice([0, 0, 500, -7]), chance.choice([1, 2, 4, 8]) * (most + 2)
        for place in chance.sample(range(size), chance.randint(1, size)):
            near = shift + (place or size * (shape == "cycle")) * (most + 3) // 2
            ends = near - chance.randint(0, width), near + chance.randint(0, width)
            ends = ends if place else (shift, max(ends[1], shift))
            asked["windows"][stops[place]] = tuple(chance.choice([e, e, e, None]) for e in ends)
    if not revisit and chance.random() < 0.3:
        steps = [step for step in pairwise(stops + stops[: shape == "cycle"]) if G.has_edge(*step)]
        asked["required"] = chance.sample(steps, min(len(steps), chance.randint(1, 3)))
    return G, asked


def every_order(G, nodes, revisit, cycle, source, target, before, **more):
    """{allowed order: (cost, times)}."""
    windows, service = more.get("windows", {}), more.get("service") or 0
    spent = service if isinstance(service, dict) else dict.fromkeys(nodes, service)
    if revisit:
        far = dict(nx.all_pairs_dijkstra_path_length(G))
    else:
        far = {u: {v: data["weight"] for v, data in G[u].items()} for u in G}
    allowed = {}
    for order in permutations(nodes):
        if source not in (None, order[0]) or target not in (None, order[-1]):
            continue
        steps = list(pairwise(order + order[: cycle and len(order) > 1]))
        taken = steps + [step[::-1] for step in steps if not G.is_directed()]
        if any(order.index(a) >= order.index(b) for a, b in before):
            continue
        if any(v not in far[u] for u, v in steps) or set(more.get("required", ())) - set(taken):
            continue
        times = [windows.get(order[0], (0, 0))[0] or 0]
        for u, v in steps:
            time = times[-1] + (u != source) * spent.get(u, 0) + far[u][v]
            opens = windows.get(v, (None, None))[0]
            times.append(time if opens is None else max(time, opens))
        latest = [windows.get(stop, (None, None))[1] for stop in order + order[:1]]
        if all(last is None or time <= last for time, last in zip(times, latest, strict=False)):
            allowed[order] = sum(far[u][v] for u, v in steps), times[: len(order)]
    return allowed


def scaled(G, asked, scale):
    def times(value):
        if isinstance(value, dict):
            return {key: times(inner) for key, inner in value.items()}
        if isinstance(value, tuple):
            return tuple(map(times, value))
        return None if value is None else value * scale

    H = G.copy()
    for *_, data in H.edges(data=True):
        data["weight"] *= scale
    return H, asked | {key: times(asked[key]) for key in ("windows", "service") if key in asked}


def check(seed, counts):
    """Returns whether any order was allowed. Without `counts`, ties can only be listed."""
    chance = random.Random(seed)
    G, asked = draw(chance)
    allowed, scale = every_order(G, **asked), chance.choice(SCALES)
    G, asked = scaled(G, asked, scale)
    if not allowed:
        with pytest.raises(nx.NetworkXError):
            labelling_tsp(G, **asked)
        return False

    def near(value):
        return pytest.approx(value * scale) if isinstance(scale, float) else value * scale

    def check_entry(entry, cost):
        whole, times = allowed[tuple(entry.stops)]
        assert cost == near(whole) == nx.path_weight(G, entry, "weight")
        assert entry.times == ([near(time) for time in times] if "windows" in asked else None)
        rest = iter(entry)
        assert all(stop in rest for stop in entry.stops)

    start = {"init_cycle": chance.choice([None, None, "greedy", chance.choice(list(allowed))])}
    tour = labelling_tsp(G, **asked, **start, trace=chance.random() < 0.3)
    least = min(cost for cost, _ in allowed.values())
    ties = sorted(order for order, (cost, _) in allowed.items() if cost == least)
    assert tour.optimal and tour.lower_bound == tour.cost
    check_entry(tour, tour.cost)
    for cycles in tour.cycles, pickle.loads(pickle.dumps(tour)).cycles:
        listed = list(iter(cycles))
        assert sorted(tuple(entry.stops) for entry in listed) == ties
        assert (listed[0], listed[0].stops) == (tour, tour.stops)
        rank = chance.randrange(len(ties))
        check_entry(entry := next(islice(cycles, rank, None)), tour.cost)
        assert entry.stops == listed[rank].stops and list(entry) in cycles
        if counts:
            assert len(cycles) == len(ties) and cycles[rank].stops == entry.stops
            assert cycles.index(entry) == listed.index(entry)
            assert cycles.count(entry) == listed.count(entry)
        assert (entry[::-1] in cycles) == (entry[::-1] in listed)
    if tour.trace is not None:
        ends = {label.path[: len(ties[0])]: label for label in tour.trace[-1].kept}
        assert sorted(ends) == ties and str(tour.trace)
        if "windows" in asked and not asked["cycle"]:
            assert ends[tuple(tour.stops)].time == tour.times[-1]
    if counts:
        ranked = list(islice(ranked_cycles(G, **asked), 25))
        assert [cost for cost, _ in ranked] == [near(c) for c, _ in sorted(allowed.values())[:25]]
        assert len({tuple(entry.stops) for _, entry in ranked}) == len(ranked)
        for cost, entry in ranked:
            check_entry(entry, cost)
        assert (ranked[-1][1] in tour.cycles) == (ranked[-1][1] in listed)
    return True


@pytest.mark.parametrize("way", WAYS)
def test_cost_ties_times_and_ranking(way, monkeypatch, logged):
    take_way(way, monkeypatch)
    count = (80 if way == "labels alone" else 12) * ROUNDS
    possible = sum(check(f"{way} {seed}", way != "depth first") for seed in range(count))
    assert count / 3 < possible and WAYS[way] in logged()


@pytest.mark.parametrize("seed", range(4 * ROUNDS))
def test_guides_lose_nothing_that_labels_alone_find(seed, monkeypatch, logged):
    """With enough stops for prices of sets and of time to matter."""
    chance, size = random.Random(seed), 13
    points = [(chance.randrange(12), chance.randrange(12)) for _ in range(size)]
    G = from_points(points, metric=chance.choice(["manhattan", "euclidean"]))
    order = [0, *chance.sample(range(1, size), size - 1)]
    some = sorted(chance.sample(range(1, size), 5))
    opens = {order[place]: 3 * place + 14 * rank for rank, place in enumerate(some)}
    asked = {"source": 0, "cycle": seed % 3 > 0, "before": [(order[3], order[9])] * (seed % 2)}
    asked |= {"windows": {stop: (time, time + 16) for stop, time in opens.items()}, "service": 2}
    if seed % 4 > 1:  # the times are not the costs, and each stop closes for a while
        asked["travel"] = lambda u, v, data: 1 + (u * v + u) % 7
        asked["windows"] = {stop: [(t // 2, t // 2 + 3), (t, t + 9)] for stop, t in opens.items()}

    def ranking():
        ties = sorted(cycle.stops for cycle in islice(labelling_tsp(G, **asked).cycles, 5000))
        return len(ties) == 5000 or ties, [c for c, _ in islice(ranked_cycles(G, **asked), 12)]

    without_the_edge_search(monkeypatch)
    monkeypatch.setattr(steering, "WIDTH", 10**5)
    ties, costs = ranking()
    assert "guide of" not in logged()
    for name, value in {"FIRST_WIDTH": 2, "WIDTH": 6, "CLIMBS": 3}.items():
        monkeypatch.setattr(steering, name, value)
    assert ranking() == (ties, pytest.approx(costs)) and "guide of" in logged()
