"""A user's script, for ``mypy --strict``, which also fails if an ignored error does not occur."""

from concurrent.futures import ThreadPoolExecutor
from datetime import time, timedelta
from pathlib import Path
from typing import assert_type

import networkx as nx

from nx_labeltsp import (
    Comparison,
    Cycle,
    Label,
    Tour,
    Visit,
    compare,
    draw,
    examples,
    from_points,
    labelling_tsp,
    ranked_cycles,
    read_graph,
    traveling_salesman_problem,
    write_tour,
)

G = examples.paper_2()


def solve() -> None:
    tour: Tour = labelling_tsp(G, 1, rule="paper", trace=True, time_limit=None)
    assert_type(tour.num_cycles, int)
    labels: list[Label] = tour.trace[1].kept
    print(labels[0].cost + tour.cost, tour.trace[1].to_markdown(), tour.trace.to_latex())
    for cycle in tour.cycles[:5]:
        print(assert_type(cycle, Cycle).stops, cycle.skipped, cycle in tour.cycles)
    for cost, cycle in ranked_cycles(G, within=0.1, required=[(1, 2)]):
        print(cost - tour.cost, cycle.stops)
    traveling_salesman_problem(nx.cycle_graph(9), nodes=[3, 6], init_cycle="greedy")
    with ThreadPoolExecutor() as pool:
        labelling_tsp([[0, 1], [1, 0]], weight=lambda u, v, data: 1, workers=pool)


def plan() -> None:
    town = from_points({"Depot": (0, 0), "Mill": (3, 4), "Farm": (3, 0)}, metric="manhattan")
    hours = {"Depot": ("8:00", None), "Mill": [(time(9), time(10)), ("13:00", "17:00")]}
    stay = timedelta(minutes=5)
    tour = labelling_tsp(town, windows=hours, service=stay, time_unit="minutes", scores={"Mill": 1})
    visits: list[Visit] = tour.timetable
    for stop, *times in tour.cycles[0].timetable:
        print(stop, times, tour.times[0], f"{visits[0].leave:%H:%M}", tour.score_bound - tour.score)
    labelling_tsp(town, groups={"shop": ["Mill", "Farm"]}, before=[("Depot", "Mill")])
    labelling_tsp(town, penalties={"Mill": 2.5}, budget=10)
    write_tour(town, tour, Path("round.csv"))


def show() -> None:
    table: Comparison = compare(G, methods=["exact", "paper"])
    print([(row.method, row.gap) for row in table], table.optimal)
    draw(G, labelling_tsp(G), ax=table.plot())


def slips() -> None:
    tour = labelling_tsp(G, rule="papr")  # type: ignore[arg-type]
    from_points([(0, 0)], metric="manhatan")  # type: ignore[arg-type]
    read_graph("towns.csv", format="csv")  # type: ignore[arg-type]
    ranked_cycles(G, time_unit="min")  # type: ignore[arg-type]
    labelling_tsp(G, timelimit=5)  # type: ignore[call-arg]
    print(tour.cycles[0].stop)  # type: ignore[attr-defined]
    print(tour.timetable[0].arrival)  # type: ignore[union-attr]
    print(tour.trace[1].labels)  # type: ignore[union-attr]
