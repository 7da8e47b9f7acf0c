"""Time and memory of a whole process, for each way in: ``python benchmarks/scale.py [SIZE ...]``.

Each run is a process of its own on uniform random points, with a time limit of 10 s.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from scipy.spatial.distance import cdist
from tabulate import tabulate

LIMIT = 10
SOLVE = """
import json, sys, numpy as np
from nx_labeltsp import from_points, labelling_tsp
tour = labelling_tsp({}, time_limit={})
print(json.dumps(dict(cost=tour.cost, lower_bound=tour.lower_bound)))
"""


def commands(size: int, folder: Path) -> dict[str, list[str]]:
    """Writes the instance in each form."""
    points = np.random.default_rng(0).random((size, 2)) * 10_000
    distances = cdist(points, points)
    np.save(folder / "points.npy", points)
    np.save(folder / "matrix.npy", distances)
    np.savetxt(folder / "points.csv", points, "%.3f", ",", header="x,y", comments="")
    np.savetxt(folder / "matrix.csv", distances.round(), "%d", ",")
    rows = np.c_[np.arange(1, size + 1), points]
    header = f"DIMENSION: {size}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION"
    np.savetxt(folder / "points.tsp", rows, "%d %.3f %.3f", header=header, comments="")
    solve = ["-m", "nx_labeltsp", "solve", "--json", "--time-limit", str(LIMIT)]
    return {
        "labeltsp solve points.csv": [*solve, "points.csv"],
        "labeltsp solve points.tsp": [*solve, "points.tsp"],
        "labeltsp solve matrix.csv": [*solve, "matrix.csv"],
        "from_points": ["-c", SOLVE.format("from_points(np.load('points.npy'))", LIMIT)],
        "a NumPy matrix": ["-c", SOLVE.format("np.load('matrix.npy')", LIMIT)],
    }


def measure(arguments: list[str], folder: Path) -> tuple[float, float, float]:
    """Seconds, peak gigabytes, and the proven gap."""
    began = time.perf_counter()
    command = [sys.executable, "-W", "ignore", *arguments]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, cwd=folder, **pipes) as process:
        result = json.load(process.stdout)
        peak = os.wait4(process.pid, 0)[2].ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return time.perf_counter() - began, peak / 1e9, result["cost"] / result["lower_bound"] - 1


def main() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for size in map(int, sys.argv[1:] or [500, 5000]):
            ways = commands(size, folder).items()
            rows += [(size, way, *measure(arguments, folder)) for way, arguments in ways]
    headers = ["points", "way in", "seconds", "GB", "gap"]
    print(tabulate(rows, headers, "github", floatfmt=["", "", ".1f", ".2f", ".2%"]))


if __name__ == "__main__":
    main()
