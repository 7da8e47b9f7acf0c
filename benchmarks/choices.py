"""Choosing the stops: python benchmarks/choices.py [part ...]. See docs/choices.md."""

import csv
import sys
from functools import partial
from typing import Any

import numpy as np
from harness import DATA, geometric_mean, run, show, timed
from maps import drawn, street_map

from nx_labeltsp import from_points, labelling_tsp, read_graph

LIMITS = {"groups": 3, "more-groups": 30, "scores": 10, "many-groups": 10, "more-scores": 10}

PEER_CAP = 20.0
"""Seconds. A peer that is not done by then counts as if it were."""


def public(name: str) -> None:
    with open(DATA / "choices" / "optima.csv", newline="") as file:
        known = [row for row in csv.DictReader(file) if row["set"] == name]
    rows = []
    for row in known:
        G, value = read_graph(DATA / "choices" / row["file"]), int(row["value"])
        tour, seconds = timed(labelling_tsp, G, time_limit=LIMITS[name])
        if tour.score is None:
            found, bound = tour.cost, tour.lower_bound
            assert bound <= value, row["file"]
        else:
            found, bound = tour.score, tour.score_bound
            assert bound >= value, row["file"]
        gaps = (f"{number / value - 1:+.2%}" for number in (found, bound))
        rows.append([row["file"], len(G), seconds if tour.optimal else "-", *gaps])
    headers = ["instance", "stops", "proof, s", "found, against the listed value", "bound"]
    show(f"{name}, time_limit={LIMITS[name]}", headers, rows)


def penalised(size: int, seed: int) -> tuple[np.ndarray, list[int]]:
    """Random points, with penalties of up to some three times the distance between neighbours."""
    chance = np.random.default_rng(seed)
    points = chance.random((size, 2)) * 10_000
    cost = np.hypot(*(points[:, None] - points).T).round().astype(int)
    return cost, chance.integers(1, int(22_000 / size**0.5), size).tolist()


def penalties() -> None:
    from choice_peers import cp_sat

    rows = []
    for size in 50, 100:
        for seed in range(5):
            cost, prices = penalised(size, seed)
            tour, ours = timed(labelling_tsp, cost, penalties=dict(enumerate(prices)))
            theirs, seconds = timed(cp_sat, cost, prices, PEER_CAP)
            assert tour.optimal and theirs in (None, tour.cost)
            peer = f"> {seconds:.3g}" if theirs is None else seconds
            rows.append([size, len(tour.skipped), ours, peer, seconds / ours])
    rows.append(["geometric mean", "", "", "", geometric_mean(row[-1] for row in rows)])
    show("a penalty on every stop", ["stops", "left out", "ours, s", "CP-SAT", "ratio"], rows)


def sights(seed: int) -> tuple[Any, dict[str, Any]]:
    """40 in a town that is an hour's walk across, from 10:00 to 16:00, in minutes."""
    chance, stops = np.random.default_rng(seed), range(1, 41)
    opens = chance.choice([540, 540, 600, 660, 720, 780, 840], 41)
    closes = opens + chance.choice([120, 180, 240, 480], 41)
    return from_points(chance.random((41, 2)) * 60), {
        "source": 0,
        "scores": {stop: int(chance.integers(1, 11)) for stop in stops},
        "service": {stop: int(chance.choice([10, 15, 20, 30, 45, 60])) for stop in stops},
        "windows": {0: (600, 960)}
        | {stop: (int(opens[stop]), int(closes[stop])) for stop in stops},
    }


def tourist() -> None:
    rows = []
    for seed in range(10):
        G, asked = sights(seed)
        tour, seconds = timed(labelling_tsp, G, **asked, time_limit=10)
        proof = seconds if tour.optimal else "-"
        rows.append([seed, len(tour.stops) - 1, tour.score, tour.score_bound, proof])
    show("40 sights in six hours", ["seed", "served", "score", "bound", "proof, s"], rows)


def slots(seed: int) -> tuple[np.ndarray, list[tuple[int, int]], int]:
    """In seconds: 60 street stops in eight slots, with a pace at which all but a few fit."""
    name, chance = ("piedmont", "lower-manhattan")[seed % 2], np.random.default_rng(seed)
    lengths = drawn(name, street_map(name), 61, seed).matrix()
    travel = (lengths * 380 / lengths.mean()).round().astype(int)
    opens = (3600 * chance.integers(8, size=60)).tolist()
    return travel, [(0, 9 * 3600), *((time, time + 3600) for time in opens)], 270


def most_served(
    travel: np.ndarray, windows: list[tuple[int, int]], service: int
) -> tuple[np.ndarray, dict[str, Any]]:
    """The matrix and arguments that ask for as many of a day's `slots` as fit."""
    asked = {"windows": dict(enumerate(windows)), "service": service, "missing": np.inf}
    return travel, asked | {"scores": dict.fromkeys(range(len(travel)), 1)}


def courier() -> None:
    from choice_peers import router

    rows = []
    for seed in range(6):
        travel, asked = most_served(*(day := slots(seed)))
        tour, seconds = timed(labelling_tsp, travel, **asked, time_limit=10)
        theirs = router(*day, 10)
        assert theirs <= tour.score_bound
        proof = seconds if tour.optimal else "-"
        rows.append([seed, tour.score - 1, tour.score_bound - 1, proof, theirs - 1])
    headers = ["seed", "served", "bound", "proof, s", "OR-Tools' router"]
    show("60 street stops with one-hour slots, in 10 s", headers, rows)


if __name__ == "__main__":
    parts = {name: partial(public, name) for name in LIMITS}
    run(parts | {"penalties": penalties, "tourist": tourist, "courier": courier}, sys.argv[1:])
