"""Groups, penalties and scores against a search of every order of every subset of the stops."""

import math
import os
import pickle
import random
from decimal import Decimal
from fractions import Fraction
from itertools import islice, pairwise, permutations

import networkx as nx
import pytest
from ways import take_way

from nx_labeltsp import labelling_tsp, ranked_cycles

ROUNDS = int(os.environ.get("LABELTSP_ROUNDS", "1"))

SCALES = [1, 1, 6, 0.1, 1.0, Decimal("0.1"), Fraction(1, 3)]
"""Every number is drawn whole, so that the search of every order is exact, and then scaled."""


def draw(chance, share_timed=0.4):
    size, revisit = chance.choice([1, 2, 3, 4, 5, 6, 6, 6, 7]), chance.random() < 0.3
    timed, directed = chance.random() < share_timed, chance.random() < 0.4
    nodes, most = size + revisit * chance.randint(0, 2), chance.choice([1, 3, 9, 40])
    density = 0.55 if revisit else chance.choice([1, 1, 0.75])
    G = nx.gnp_random_graph(nodes, density, chance.randrange(10**9), directed)
    least = -3 if not timed and not revisit and chance.random() < 0.3 else 0
    for *_, data in G.edges(data=True):
        data["weight"] = chance.randint(least, most)
        data["minutes"] = chance.randint(0, most)
    stops = chance.sample(range(nodes), size)
    shape = chance.choice(["cycle", "cycle", "roaming", "roaming", "from", "to", "both", "free"])
    asked = {"nodes": stops, "revisit": revisit, "cycle": shape in ("cycle", "roaming")}
    asked["source"] = stops[0] if shape in ("cycle", "from", "both") else None
    asked["target"] = stops[-1] if shape in ("to", "both") and size > 1 else None
    kind = chance.choice(["groups", "penalties", "penalties", "scores", "scores"])
    pool, groups, values = chance.sample(stops, size), [], {}
    while pool:
        several = chance.random() < (0.7 if kind == "groups" else 0.25)
        count = chance.randint(2, 3) if several else 1
        group, pool, price = pool[:count], pool[count:], chance.randint(0, 2 * most)
        groups += [group] * (several or (not groups and kind == "groups"))
        if kind != "groups" and (not values or chance.random() < 0.8):
            values |= {s: chance.randint(0, most) if kind == "scores" else price for s in group}
    asked |= {"groups": groups, kind: values or groups}
    if kind != "groups" and (chance.random() < 0.3 or (kind == "scores" and not timed)):
        asked["budget"] = chance.randint(0, size * most // 2 + 1)
    if size > 1 and chance.random() < 0.3:
        pairs = (sorted(chance.sample(range(size), 2)) for _ in range(chance.randint(1, 3)))
        asked["before"] = [(stops[a], stops[b]) for a, b in pairs]
    if timed:
        opens = {
            stop: chance.randint(0, size * most // 2) for stop in stops if chance.random() < 0.6
        }
        asked["windows"] = {stop: (t, t + chance.randint(0, 2 * most)) for stop, t in opens.items()}
        asked["windows"][stops[0]] = (
            chance.choice([0, 2]),
            2 + chance.randint(most, size * most + 9),
        )
        asked["service"] = chance.choice([0, 2])
        asked["travel"] = "minutes" if G.size() and not revisit and chance.random() < 0.4 else None
    if not revisit and chance.random() < 0.15:
        steps = [step for step in pairwise(stops) if G.has_edge(*step)]
        asked["required"] = chance.sample(steps, min(len(steps), chance.randint(1, 2)))
    return G, asked


def every_choice(G, nodes, revisit, cycle, source, target, groups, **more):
    """{allowed order: (minus its score, its cost, its weights)}."""
    values = more.get("penalties") or more.get("scores") or {}
    windows, before = more.get("windows", {}), more.get("before", [])
    groups = groups + [[stop] for stop in nodes if not any(stop in group for group in groups)]
    homes = next(group for group in groups if nodes[0] in group)
    far = {u: {v: data["weight"] for v, data in G[u].items()} for u in G}
    far = dict(nx.all_pairs_dijkstra_path_length(G)) if revisit else far
    allowed = {}
    for order in (one for n in range(len(nodes)) for one in permutations(nodes, n + 1)):
        if source not in (None, order[0]) or target not in (None, order[-1]):
            continue
        served = [len(set(group).intersection(order)) for group in groups]
        out = [group[0] for group, count in zip(groups, served, strict=True) if not count]
        if max(served) > 1 or set(out) - set(values) or (cycle and order[0] not in homes):
            continue
        if any(b in order and a not in order[: order.index(b)] for a, b in before):
            continue
        steps = list(pairwise(order + order[: cycle and len(order) > 1]))
        taken = steps + [step[::-1] for step in steps if not G.is_directed()]
        if any(v not in far[u] for u, v in steps) or set(more.get("required", ())) - set(taken):
            continue
        time, late = windows.get(order[0], (0, 0))[0], False
        for u, v in steps if windows else ():
            at_home = u == order[0] and (cycle or source is not None)
            time += G[u][v]["minutes"] if more["travel"] else far[u][v]
            opens, closes = windows.get(v, (0, math.inf))
            time = max(time + (not at_home) * more["service"], opens)
            late |= time > closes
        length = sum(far[u][v] for u, v in steps)
        if not late and length <= more.get("budget", math.inf):
            score = sum(more.get("scores", {}).get(stop, 0) for stop in order)
            paid = sum(values[stop] for stop in out) * ("penalties" in more)
            allowed[order] = -score, length + paid, length
    return allowed


def scaled(G, asked, scale, worth):
    def times(value, factor=scale):
        if isinstance(value, dict):
            return {key: times(inner, factor) for key, inner in value.items()}
        return tuple(map(times, value)) if isinstance(value, tuple) else value * factor

    H, keys = G.copy(), asked.keys() & {"windows", "service", "penalties", "budget"}
    for *_, data in H.edges(data=True):
        data.update(times(data))
    scores = {"scores": times(asked["scores"], worth)} if "scores" in asked else {}
    return H, asked | {key: times(asked[key]) for key in keys} | scores


def near(value, scale):
    return pytest.approx(value * scale) if isinstance(scale, float) else value * scale


def check(seed, counts=True):
    """Returns whether any order was allowed. Without `counts`, ties can only be listed."""
    chance = random.Random(seed)
    G, asked = draw(chance, 1 if seed.startswith("skipping") else 0.4)
    allowed, scale, worth = every_choice(G, **asked), *chance.choices(SCALES, k=2)
    G, asked = scaled(G, asked, scale, worth)
    if not allowed:
        with pytest.raises(nx.NetworkXError):
            labelling_tsp(G, **asked)
        return False
    free = asked["cycle"] or asked["source"] is asked["target"] is None
    mirrored = free and not (G.is_directed() or "before" in asked or "windows" in asked)

    def key(stops):
        back = (stops[0], *stops[:0:-1]) if asked["cycle"] else tuple(stops[::-1])
        return min(tuple(stops), back) if mirrored else tuple(stops)

    def check_entry(entry, cost):
        _, whole, length = allowed[tuple(entry.stops)]
        assert cost == near(whole, scale)
        assert nx.path_weight(G, entry, "weight") == near(length, scale)
        assert sorted(entry.stops + entry.skipped) == sorted(asked["nodes"])

    start = chance.choice([None, None, "greedy", chance.choice(list(allowed))])
    tour = labelling_tsp(G, **asked, init_cycle=start, trace=chance.random() < 0.3)
    best = min(value[:2] for value in allowed.values())
    ties = sorted({key(order) for order, value in allowed.items() if value[:2] == best})
    assert tour.optimal and tour.lower_bound == tour.cost == near(best[1], scale)
    assert tour.score == tour.score_bound == (near(-best[0], worth) if "scores" in asked else None)
    for kept in tour, pickle.loads(pickle.dumps(tour)):
        listed = list(iter(kept.cycles))
        assert sorted(key(entry.stops) for entry in listed) == ties
        assert (listed[0], listed[0].stops, kept.score) == (tour, tour.stops, tour.score)
        check_entry(entry := chance.choice(listed), tour.cost)
        assert list(entry) in kept.cycles and (not counts or len(kept.cycles) == len(ties))
    if not asked["revisit"]:
        other = chance.choice(list(allowed))
        walk = [*other, *other[: asked["cycle"] and len(other) > 1]]
        assert (walk in tour.cycles) == (key(other) in ties)
    if tour.trace is not None:
        paths = {label.path for iteration in tour.trace for label in iteration.kept}
        assert str(tour.trace) and (len(tour) == 1 or asked["revisit"] or tuple(tour) in paths)
    if counts and "scores" not in asked and "budget" not in asked:
        ranked = list(islice(ranked_cycles(G, **asked), 15))
        costs = sorted({key(order): value[1] for order, value in allowed.items()}.values())
        assert [cost for cost, _ in ranked] == [near(cost, scale) for cost in costs[:15]]
        assert len({key(entry.stops) for _, entry in ranked}) == len(ranked)
        for cost, entry in ranked:
            check_entry(entry, cost)
        assert (ranked[-1][1] in tour.cycles) == (ranked[-1][1] in listed) or asked["revisit"]
    return True


@pytest.mark.parametrize(
    ("way", "count", "phrase"),
    [
        ("labels alone", 40, "ranking the costs"),
        ("no local search", 15, "ties overflow"),
        ("depth first", 15, "ties depth first"),
        ("skipping", 30, "that leaves stops out"),
        ("sieve", 20, "without the constraints"),
    ],
)
def test_cost_score_ties_and_ranking(way, count, phrase, monkeypatch, logged):
    take_way(way, monkeypatch)
    possible = sum(check(f"{way} {n}", way != "depth first") for n in range(count * ROUNDS))
    assert count * ROUNDS / 3 < possible and phrase in logged()
