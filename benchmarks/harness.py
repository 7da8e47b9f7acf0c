"""What the benchmarks share: the instances, the stopwatch and the tables."""

import csv
import gc
import importlib
import os
import pkgutil
import random
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import networkx as nx
import numpy as np
from tabulate import tabulate

from nx_labeltsp import Tour, labelling_tsp, read_graph, solver

T = TypeVar("T")

ROOT = Path(__file__).resolve().parents[1]
DATA = Path(os.environ.get("LABELTSP_DATA", ROOT.parent / "shared" / "data"))


class Case(NamedTuple):
    name: str
    graph: nx.Graph
    cost: int | None = None
    cycles: int | None = None

    def check(self, tour: Tour) -> None:
        """A benchmark of a wrong answer is worth nothing."""
        if self.cost is not None:
            assert tour.lower_bound <= self.cost <= tour.cost, self.name
        if self.cycles is not None and tour.optimal:
            assert tour.num_cycles == self.cycles, self.name


def public(name: str) -> Iterator[Case]:
    """The instances of one set in optima.csv."""
    if not (DATA / "optima.csv").exists():
        raise SystemExit("Set LABELTSP_DATA to the public instances: see docs/contributing.md.")
    with open(DATA / "optima.csv", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["set"] == name]
    for row in rows:
        G = read_graph(DATA / row["file"])
        if name == "mstsp":  # bare coordinates, whose distances the set's authors round
            for *_, data in G.edges(data=True):
                data["weight"] = int(data["weight"] + 0.5)
        known = (int(row[key]) if row[key] else None for key in ("cost", "cycles"))
        yield Case(Path(row["file"]).stem, G, *known)


def uniform_points(size: int, seed: int) -> Case:
    xy = np.random.default_rng(seed).random((size, 2)) * 10_000
    distances = np.hypot(*(xy[:, None] - xy).T).round().clip(1).astype(int)
    np.fill_diagonal(distances, 0)
    return Case(f"{size} points, seed {seed}", nx.from_numpy_array(distances))


def streets(side: int) -> tuple[nx.Graph, list]:
    """A grid with random weights, and 30 stops on it."""
    G, chance = nx.grid_2d_graph(side, side), random.Random(0)
    for *_, data in G.edges(data=True):
        data["weight"] = chance.uniform(1, 10)
    return G, chance.sample(list(G), 30)


def warm_up() -> None:
    """So that no instance is billed for an import."""
    for module in pkgutil.walk_packages(solver.__path__, f"{solver.__name__}."):
        importlib.import_module(module.name)
    warnings.filterwarnings("ignore", "Not proven optimal")
    assert labelling_tsp(nx.grid_2d_graph(4, 6)).num_cycles
    assert labelling_tsp(uniform_points(120, 0).graph).num_cycles


def timed(call: Callable[..., T], *args: Any, repeat: int = 1, **kwargs: Any) -> tuple[T, float]:
    """The result, and the least of `repeat` times."""
    times = []
    for _ in range(repeat):
        gc.collect()
        start = time.perf_counter()
        result = call(*args, **kwargs)
        times.append(time.perf_counter() - start)
    return result, min(times)


def counted(G: nx.Graph, **options: Any) -> Tour:
    tour = labelling_tsp(G, **options)
    assert tour.num_cycles
    return tour


def geometric_mean(values: Iterable[float]) -> float:
    return float(np.exp(np.log(list(values)).mean()))


def show(title: str, headers: list[str], rows: Iterable[Iterable[Any]]) -> None:
    cells = [[f"{cell:.3g}" if isinstance(cell, float) else cell for cell in row] for row in rows]
    table = tabulate(cells, headers, "github", disable_numparse=True)
    print(f"\n### {title}\n\n{table}", flush=True)


def cut_short(name: str, limit: float, workers: int = 1) -> None:
    """Show how near each instance of a public set comes to its optimum within the limit."""
    rows = []
    for case in public(name):
        tour, seconds = timed(labelling_tsp, case.graph, time_limit=limit, workers=workers)
        case.check(tour)
        off = (f"{value / case.cost - 1:+.2%}" for value in (tour.cost, tour.lower_bound))
        rows.append((case.name, tour.optimal, *off, seconds))
    headers = ["instance", "proven", "cost", "bound", "seconds"]
    show(f"{name}, time_limit={limit}, workers={workers}", headers, rows)


def run(parts: dict[str, Callable[[], None]], asked: list[str]) -> None:
    """Run the parts named on the command line, or all."""
    if unknown := set(asked) - parts.keys():
        raise SystemExit(f"Unknown part {unknown.pop()!r}. Choose from {', '.join(parts)}.")
    warm_up()
    for name in asked or parts:
        parts[name]()
