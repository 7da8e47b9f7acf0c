"""What is imported and compiled, and when."""

import os
import subprocess
import sys
import time

import pytest

from nx_labeltsp.solver.runtime import limits

KERNEL = """
from nx_labeltsp.solver.runtime.compiled import kernel

@kernel
def double(x: int) -> int:
    return 2 * x

@kernel
def triple(x: int) -> int:
    return 3 * x

print(double(2) + triple(1))
"""


def python(*arguments, **env):
    env = {name: value for name, value in {**os.environ, **env}.items() if value is not None}
    done = subprocess.run([sys.executable, *arguments], env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.split(), done.stderr.splitlines()


def test_small_graphs_need_neither_numba_nor_highs():
    code = """if True:
        import sys, networkx as nx, nx_labeltsp
        print(nx_labeltsp.labelling_tsp(nx.petersen_graph(), trace=True).num_cycles)
        print(nx_labeltsp.labelling_tsp(nx.complete_graph(60)).cost)
        print(*{"numba", "highspy", "matplotlib"} & sys.modules.keys())"""
    assert python("-c", code) == (["66", "60"], [])


def test_the_compile_is_announced_in_one_line_and_then_cached(tmp_path):
    script = tmp_path / "kernels.py"
    script.write_text(KERNEL)
    (_, first), second = python(script), python(script)
    assert len(first) == 1 and "compiling" in first[0]
    assert second == (["7"], [])


def test_kernels_work_with_nowhere_to_cache(tmp_path):
    script, blocked = tmp_path / "kernels.py", tmp_path / "__pycache__"
    script.write_text(KERNEL)
    blocked.touch()  # a file, since permissions do not stop root
    nowhere = {"HOME": str(blocked), "XDG_CACHE_HOME": str(blocked), "NUMBA_CACHE_DIR": None}
    assert python(script, **nowhere)[0] == ["7"]


def test_the_compile_is_off_the_clock(monkeypatch):
    now = [time.monotonic()]
    monkeypatch.setattr(limits.time, "monotonic", lambda: now[-1])
    monkeypatch.setattr(limits.importlib, "import_module", lambda name: now.append(now[-1] + 99))
    clock = limits.Clock(5)
    limits.load_kernels(clock)
    assert len(now) == 2 and clock.remaining == pytest.approx(5)


@pytest.mark.parametrize("first", ["ortools.sat.python.cp_model", "highspy"])
def test_or_tools_and_highs_share_a_process(first):
    pytest.importorskip("ortools", reason="OR-Tools comes with the bench extra")
    code = f"""if True:
        import {first}, networkx as nx, nx_labeltsp
        from ortools.sat.python import cp_model
        print(nx_labeltsp.labelling_tsp(nx.tutte_graph()).cost)
        print(cp_model.CpSolver().solve(cp_model.CpModel()) == cp_model.OPTIMAL)"""
    assert python("-c", code)[0] == ["47", "True"]
