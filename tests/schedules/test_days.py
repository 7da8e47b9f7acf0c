"""Travel apart from cost, several windows, clock times and timetables, against every order.

The oracle counts whole minutes, tries every path for a leg and every minute for the departure.
"""

import os
import pickle
import random
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import islice, pairwise, permutations

import networkx as nx
import pytest
from ways import WAYS, take_way

from nx_labeltsp import labelling_tsp, ranked_cycles

ROUNDS = int(os.environ.get("LABELTSP_ROUNDS", "1"))
MIDNIGHT = datetime(2030, 1, 31)
ALWAYS = [(None, None)]


def draw(chance):
    size, revisit = chance.choice([1, 2, 3, 4, 5, 5, 6, 6, 6]), chance.random() < 0.4
    nodes = size + revisit * chance.randint(0, 7 - size)
    density = 0.55 if revisit else chance.choice([1, 1, 0.8])
    G = nx.gnp_random_graph(nodes, density, chance.randrange(10**9), chance.random() < 0.5)
    apart, most = chance.random() < 0.75, chance.choice([1, 3, 9])
    least, dearest = -3 * (apart and not revisit), chance.choice([1, 2, 20])
    for *_, data in G.edges(data=True):
        data["time"] = chance.randint(0, most)
        data["weight"] = chance.randint(least, dearest) if apart else data["time"]
    stops = chance.sample(range(nodes), size)
    shape = chance.choice(["cycle", "cycle", "from", "to", "both", "free"])
    asked = {"nodes": stops, "revisit": revisit, "cycle": shape == "cycle"}
    asked["source"] = stops[0] if shape in ("cycle", "from", "both") else None
    asked["target"] = stops[-1] if shape in ("to", "both") and size > 1 else None
    asked["before"] = [(stops[1], stops[2])] if size > 2 and chance.random() < 0.2 else []
    asked["travel"] = "time" if apart else None
    asked["service"] = {stop: chance.randint(0, 3) for stop in stops[:: chance.choice([1, 2, 9])]}
    asked["windows"], day = {}, size * (most + 3)
    for stop in chance.sample(stops, chance.randint(1, size)):
        opens = [chance.randint(0, day) for _ in range(chance.choice([1, 2, 2, 3, 4]))]
        own = [(time, time + chance.randint(0, chance.choice([1, most, day]))) for time in opens]
        own += chance.choice([[], [], [(None, chance.randint(0, 4))], [(day, None)]])
        asked["windows"][stop] = own + [(2 * day, 2 * day)] * (stop == asked["source"])
    return G, asked


def legs(G, revisit):
    """{(u, v): (cost, time)}."""
    found = {(u, u): (0, 0) for u in G}
    for u, v in permutations(G, 2):
        paths = nx.all_simple_paths(G, u, v, None if revisit else 1)
        if sums := [tuple(nx.path_weight(G, p, key) for key in ("weight", "time")) for p in paths]:
            found[u, v] = min(sums)
    return found


class Oracle:
    def __init__(self, G, asked):
        self.asked, self.legs, self.cycle = asked, legs(G, asked["revisit"]), asked["cycle"]

    def begin(self, stop, time):
        """None if every window has closed."""
        own = self.asked["windows"].get(stop, ALWAYS)
        return min((max(time, a or 0) for a, b in own if b is None or time <= b), default=None)

    def drive(self, order, time):
        """Rows of arrival, start and leaving, if the first stop is served at just this time."""
        rows = []
        for u, v in pairwise(order[:1] + order + order[: self.cycle]):
            arrival = rows[-1][2] + self.legs[u, v][1] if rows else time
            if (begin := self.begin(v, arrival)) is None:
                return None
            spent = self.asked["service"].get(v, 0) * (v != self.asked["source"])
            rows.append((arrival, begin, begin + spent))
        return rows if rows[0][1] == time else None

    def allowed(self):
        """{order: (cost, times)}."""
        asked, found = self.asked, {}
        for order in permutations(asked["nodes"]):
            steps = list(pairwise(order + order[: self.cycle]))
            if (
                asked["source"] in (None, order[0])
                and asked["target"] in (None, order[-1])
                and all(order.index(a) < order.index(b) for a, b in asked["before"])
                and all(step in self.legs for step in steps)
                and (rows := self.drive(order, self.begin(order[0], 0)))
            ):
                times = [row[1] for row in rows[: len(order)]]
                found[order] = sum(self.legs[step][0] for step in steps), times
        return found

    def timetable(self, order):
        start = self.begin(order[0], 0)
        end = self.drive(order, start)[-1][not self.cycle]
        tries = (self.drive(order, time) for time in range(end, start - 1, -1))
        rows = next(rows for rows in tries if rows and rows[-1][not self.cycle] <= end)
        rows[0] = None, None, rows[0][2]
        return [*rows[:-1], (rows[-1][0], None, None)] if self.cycle else rows


def clock(minutes):
    return (MIDNIGHT + timedelta(minutes=minutes)).time()


def times_of(scale):
    return lambda number: number * scale


NUMBERS = [times_of(s) for s in (1, 1, 6, 0.1, 0.7, 1.0, Decimal("0.1"), Fraction(1, 3))]
KINDS = [(scaled, scaled, None) for scaled in NUMBERS] + [
    (clock, times_of(1), "minutes"),
    (clock, lambda minutes: minutes / 60, "hours"),
    (lambda minutes: MIDNIGHT + timedelta(minutes=minutes), times_of(timedelta(minutes=1)), None),
    (times_of(1), times_of(timedelta(minutes=1)), "minutes"),
]
"""What whole minutes become as a time and as a duration, and the unit that goes with that."""


def check(seed, counts):
    chance = random.Random(seed)
    G, asked = draw(chance)
    oracle, (moment, duration, unit) = Oracle(G, asked), chance.choice(KINDS)
    allowed, price = oracle.allowed(), chance.choice(NUMBERS) if asked["travel"] else duration
    for *_, data in G.edges(data=True):
        data.update(weight=price(data["weight"]), time=duration(data["time"]))
    asked = asked | {
        "time_unit": unit or ("minutes" if not G.size() else None),
        "service": {stop: duration(time) for stop, time in asked["service"].items()},
        "windows": {
            stop: [tuple(None if end is None else moment(end) for end in ends) for ends in own]
            for stop, own in asked["windows"].items()
        },
    }
    if not allowed:
        with pytest.raises(nx.NetworkXError):
            labelling_tsp(G, **asked)
        return False

    def near(value):
        value = value.total_seconds() if isinstance(value, timedelta) else value
        return pytest.approx(value) if isinstance(value, float) else value

    def told(times):
        return [None if time is None else near(moment(time)) for time in times]

    def check_entry(entry, cost):
        whole, times = allowed[order := tuple(entry.stops)]
        assert cost == near(price(whole)) and entry.times == told(times) and entry.skipped == []
        rows = zip(order * 2, oracle.timetable(order), strict=False)
        assert entry.timetable == [(stop, *told(row)) for stop, row in rows]
        walked = sum((G.edges[step]["time"] for step in pairwise(entry)), duration(0))
        least = sum(oracle.legs[step][1] for step in pairwise(order + order[: asked["cycle"]]))
        assert near(walked) == near(duration(least))

    start = chance.choice([None, "greedy", chance.choice(list(allowed))])
    tour = labelling_tsp(G, **asked, init_cycle=start, trace=chance.random() < 0.3)
    costs = sorted(cost for cost, _ in allowed.values())
    ties = sorted(order for order, (cost, _) in allowed.items() if cost == costs[0])
    assert tour.optimal
    for kept in tour, pickle.loads(pickle.dumps(tour)):
        check_entry(kept, kept.cost)
        listed = list(iter(kept.cycles))
        assert sorted(tuple(entry.stops) for entry in listed) == ties
        check_entry(entry := pickle.loads(pickle.dumps(chance.choice(listed))), tour.cost)
        assert entry in kept.cycles and (not counts or kept.num_cycles == len(ties))
    if tour.trace is not None:
        ends = {label.path[: len(ties[0])]: label for label in kept.trace[-1].kept}
        assert sorted(ends) == ties and str(tour.trace)
        assert asked["cycle"] or ends[tuple(tour.stops)].time == tour.times[-1]
    if counts:
        ranked = list(islice(ranked_cycles(G, **asked), 12))
        assert [cost for cost, _ in ranked] == [near(price(cost)) for cost in costs[:12]]
        assert len({tuple(entry.stops) for _, entry in ranked}) == len(ranked)
        for cost, entry in ranked:
            check_entry(entry, cost)
    return True


@pytest.mark.parametrize("way", WAYS)
def test_cost_ties_timetables_and_ranking(way, monkeypatch):
    take_way(way, monkeypatch)
    count = (50 if way == "labels alone" else 6) * ROUNDS
    possible = sum(check(f"{way} {seed}", way != "depth first") for seed in range(count))
    assert count / 3 < possible
