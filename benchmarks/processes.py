"""Start-up, memory, time limits and Ctrl-C, on Linux. Usage: processes.py [PART ...]"""

import compileall
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from harness import ROOT, run, show, timed

PRELUDE = """
import resource, time, networkx as nx
from harness import public, streets, uniform_points, warm_up
from nx_labeltsp import from_points, labelling_tsp
from nx_labeltsp.problem.statement import DEFAULT_SOURCE, read_problem
warm_up()
"""

MEASURE = """
start = time.perf_counter()
try:
    tour = labelling_tsp(G, **options)
    outcome = "proven" if tour.optimal else "not proven"
    took = time.perf_counter() - start
    tour.num_cycles
except nx.ExceededMaxIterations as error:
    outcome, took = str(error).split(";")[0], time.perf_counter() - start
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
print(f"{outcome}|{took:.1f}|{peak}")
"""

HERE = Path(__file__).parent


def _python(code: str, kilobytes: int | None = None) -> list[str]:
    limit = f'ulimit -v {kilobytes or "unlimited"}; exec "$0" -c "$1"'
    command = ["sh", "-c", limit, sys.executable, PRELUDE + code]
    return subprocess.check_output(command, cwd=HERE, text=True).strip().split("|")


SCRIPT = """
import itertools, math, random, networkx as nx
{imports}
random.seed(0)
xy = [(random.random(), random.random()) for _ in range({size})]
G = nx.Graph()
for u, v in itertools.combinations(range({size}), 2):
    G.add_edge(u, v, weight=math.dist(xy[u], xy[v]))
assert len(traveling_salesman_problem(G)) == {size} + 1
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


def _script(module: str, size: int) -> tuple[float, int]:
    """The seconds and peak megabytes of a script that takes the function from this module."""
    code = SCRIPT.format(imports=f"from {module} import traveling_salesman_problem", size=size)
    peak, seconds = timed(subprocess.check_output, [sys.executable, "-c", code], cwd=HERE)
    return seconds, int(peak) // 1024


def start() -> None:
    """Whole scripts on random points, by turns. Each time is the least of nine."""
    # An editable install may have no bytecode, where networkx's has.
    compileall.compile_dir(ROOT / "nx_labeltsp", quiet=1)
    rows, modules = [], ("nx_labeltsp", "networkx.algorithms.approximation")
    for size in (20, 50, 100):
        turns = [[_script(module, size) for module in modules] for _ in range(9)]
        (ours, peak), (theirs, their_peak) = map(min, zip(*turns, strict=True))
        rows.append((size, ours, theirs, ours / theirs, peak, their_peak))
    show("whole scripts", ["points", "labeltsp", "networkx", "ratio", "MB", "networkx's MB"], rows)


def install() -> None:
    """The first and second script after an install from this checkout into a new environment."""
    code = SCRIPT.format(imports="from nx_labeltsp import traveling_salesman_problem", size=100)
    with tempfile.TemporaryDirectory() as folder:
        python = Path(folder, "bin", "python")
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        installing = timed(subprocess.check_output, [python, "-m", "pip", "install", HERE.parent])
        runs = [timed(subprocess.check_output, [python, "-c", code], cwd=folder) for _ in range(2)]
    seconds = [took for _, took in (installing, *runs)]
    show("after installing (seconds)", ["pip install", "first script", "second"], [seconds])


def _named(name: str, instance: str) -> str:
    return f"G = next(c.graph for c in public('{name}') if c.name == '{instance}'); options = {{}}"


def memory() -> None:
    cases = [
        ("gr24_hard", _named("hard", "gr24_hard"), None),
        ("30 stops, 300 x 300 grid", "G, nodes = streets(300); options = dict(nodes=nodes)", None),
        *(
            (name, _named("stress", name), 1_500_000)
            for name in ("25001_hard", "bayg29_hard", "30001_hard")
        ),
        ("30 x 30 grid", "G = nx.grid_2d_graph(30, 30); options = dict(time_limit=20)", 1_500_000),
        ("30 x 30 grid", "G = nx.grid_2d_graph(30, 30); options = dict(time_limit=20)", 900_000),
    ]
    rows = [(name, limit, *_python(setup + MEASURE, limit)) for name, setup, limit in cases]
    show("memory", ["instance", "ulimit -v", "outcome", "seconds", "peak MB"], rows)


def deadlines() -> None:
    """Graphs of the largest size, cut short in one phase after another."""
    code = """
import numpy as np, nx_labeltsp.api as api
from scipy.spatial.distance import cdist
random = np.random.default_rng(0)
points = random.random(({size}, 2))
G = api.as_graph(cdist(points, points) * random.uniform(1, 1 + {skew}, ({size}, {size})))
problem = read_problem(G, DEFAULT_SOURCE, "weight", None, True, None, None)
api.read_problem = lambda *arguments: problem  # so that reading the graph is not timed
over = []
for limit in (0.01, 1, 2, 4, 8):
    start = time.perf_counter()
    tour = labelling_tsp(G, time_limit=limit)
    over.append(f"{{time.perf_counter() - start - limit:+.1f}}")
print(*over, f"{{tour.cost / tour.lower_bound - 1:.1%}}", sep="|")
"""
    kinds = [(size, skew) for size in (2000, 5000) for skew in (0, 0.1)]
    rows = [(size, bool(skew), *_python(code.format(size=size, skew=skew))) for size, skew in kinds]
    headers = ["points", "directed", "0.01", "1", "2", "4", "8", "last gap"]
    show("seconds over each time_limit", headers, rows)


INTERRUPTED = """
import os, signal
signal.signal(signal.SIGINT, signal.default_int_handler)
{setup}
print(flush=True)
try:
    labelling_tsp(G, workers={workers})
except KeyboardInterrupt:
    os._exit(130)  # without the time that Python takes to free a large graph
"""


def _stop(process: subprocess.Popen) -> None:
    process.send_signal(signal.SIGINT)
    process.communicate()  # also waits for any stray worker


def interrupt() -> None:
    """The one is still at its root when the signal comes, and the other is branching."""
    setups = {
        "2,000 points": "G = uniform_points(2000, 2).graph",
        "5 rows": "G = from_points([(i, 6 * j) for i in range(30) for j in range(5)])",
    }
    cases = [
        *(("2,000 points", 1, after) for after in (1, 3, 6)),
        ("5 rows", 1, 9),
        ("5 rows", 2, 9),
    ]
    rows = []
    for name, workers, after in cases:
        code = PRELUDE + INTERRUPTED.format(setup=setups[name], workers=workers)
        command = [sys.executable, "-c", code]
        with subprocess.Popen(command, cwd=HERE, stdout=subprocess.PIPE) as process:
            process.stdout.readline()
            time.sleep(after)
            _, seconds = timed(_stop, process)
        assert process.returncode == 130
        rows.append((name, workers, after, seconds))
    show("Ctrl-C", ["instance", "workers", "sent after", "seconds to stop"], rows)


if __name__ == "__main__":
    parts = start, install, memory, deadlines, interrupt
    run({part.__name__: part for part in parts}, sys.argv[1:])
