"""Time and memory of a whole process, for each way in: ``python benchmarks/scale.py [SIZE ...]``.

Each run is a process of its own on uniform random points, with a time limit of 10 s.
``python benchmarks/scale.py oversized`` measures how files beyond a limit are refused.
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import numpy as np
from openpyxl import Workbook
from scipy.spatial.distance import cdist
from tabulate import tabulate

LIMIT = 10
TIMED = """
import resource, subprocess, sys, time
began = time.perf_counter()
subprocess.run(sys.argv[1:])
print(time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""
"""A small parent, since a child's peak memory starts at its parent's."""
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


def oversized(folder: Path) -> Iterator[Path]:
    """Writes files that are beyond a limit, one at a time."""
    chance = np.random.default_rng(0)
    points = (chance.random((1_000_000, 2)) * 80).round(5).tolist()
    row = ",".join(map(str, chance.integers(1, 9999, 6000))) + "\n"
    names = [f"stop {i}" for i in range(6000)]
    shape = '{{"geometry": {{"type": "Point", "coordinates": [{}, {}]}}}}\n'
    texts = {
        "matrix-6000.csv": (row for _ in range(6000)),
        "named-matrix-6000.csv": chain(
            [",".join(["", *names]), "\n"], (f"{n},{row}" for n in names)
        ),
        "million-points.csv": (f"{x},{y}\n" for x, y in points),
        "million-points.json": [json.dumps([{"x": x, "y": y} for x, y in points])],
        "million-points.geojson": (shape.format(*point) for point in points),
        "million-points.gpx": ["<gpx>", *(f'<wpt lat="{y}" lon="{x}"/>' for x, y in points)],
        "long-integer.json": ["[[0, ", "9" * 5_000_000, "], [1, 0]]"],
        "one-line.csv": ["12," * 16_000_000],
    }
    for name, parts in texts.items():
        with open(folder / name, "w") as file:
            file.writelines(parts)
        yield folder / name
    book = Workbook(write_only=True)
    sheet = book.create_sheet()
    for i, point in enumerate(points[:300_000]):
        sheet.append([f"stop {i}", *point])
    book.save(folder / "300000-points.xlsx")
    yield folder / "300000-points.xlsx"


def measure(arguments: list[str], folder: Path) -> tuple[float, float, str]:
    """Seconds, peak gigabytes, and the proven gap or else the refusal."""
    command = [sys.executable, "-c", TIMED, sys.executable, "-W", "ignore", *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
    output, _, last = done.stdout.rstrip().rpartition("\n")
    seconds, peak = map(float, last.split())
    result = json.loads(output) if output else None
    outcome = f"{result['cost'] / result['lower_bound'] - 1:.2%}" if result else done.stderr.strip()
    return seconds, peak * (1 if sys.platform == "darwin" else 1024) / 1e9, outcome


def main() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if sys.argv[1:] == ["oversized"]:
            for path in oversized(folder):
                solve = ["-m", "nx_labeltsp", "solve", path.name]
                rows.append(
                    (f"{path.stat().st_size / 1e6:.0f} MB", path.name, *measure(solve, folder))
                )
        else:
            for size in map(int, sys.argv[1:] or [500, 5000]):
                ways = commands(size, folder).items()
                rows += [(size, way, *measure(arguments, folder)) for way, arguments in ways]
    headers = ["size", "way in", "seconds", "GB", "gap or refusal"]
    print(tabulate(rows, headers, "github", floatfmt=["", "", ".1f", ".2f", ""]))


if __name__ == "__main__":
    main()
