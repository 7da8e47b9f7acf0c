"""What is imported and compiled, and when."""

import os
import random
import subprocess
import sys
import time

import numpy as np
import pytest
from brute_force import random_graph

from nx_labeltsp import labelling_tsp
from nx_labeltsp.solver.runtime import kernel_cache, limits
from nx_labeltsp.solver.runtime.compiled import kernel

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


def test_the_compile_is_announced_in_one_line(tmp_path):
    script = tmp_path / "kernels.py"
    script.write_text(KERNEL)
    own = {"NUMBA_CACHE_DIR": str(tmp_path)}
    printed, said = python(script, **own)
    assert printed == ["7"] and len(said) == 1 and "compiling" in said[0]


@pytest.fixture
def compile_afresh(tmp_path, monkeypatch):
    """Makes a kernel as a new process would, for a solver whose sources are in `tmp_path`."""
    monkeypatch.setattr(kernel_cache, "SOLVER", tmp_path)
    monkeypatch.setattr(kernel_cache.numba.config, "CACHE_DIR", "")

    def make(factor):
        def times(x: int) -> int:
            return factor * x

        kernel_cache.folders.cache_clear()
        return kernel(times)

    yield make
    kernel_cache.folders.cache_clear()


def test_kernels_work_with_nowhere_to_cache(compile_afresh, tmp_path, monkeypatch):
    (tmp_path / "blocked").touch()  # a file, since permissions do not stop root
    monkeypatch.setattr(kernel_cache.numba.config, "CACHE_DIR", str(tmp_path / "blocked"))
    assert (compile_afresh(2)(1), compile_afresh(3)(1)) == (2, 3)


def test_a_change_in_any_source_compiles_again_and_deletes_the_old(compile_afresh, tmp_path):
    (tmp_path / "__pycache__").mkdir()
    (tmp_path / "__pycache__" / "frontier.extend-170.py311.nbi").touch()
    assert (compile_afresh(2)(1), compile_afresh(3)(1)) == (2, 2)  # the second is from the cache
    (tmp_path / "records.py").write_text("FACTOR = 3")
    assert compile_afresh(3)(1) == 3
    assert sum(path.is_file() for path in (tmp_path / "__pycache__").rglob("*")) == 1


@pytest.mark.parametrize("damage", [lambda b: b"", lambda b: b[:900] + b"junk" + b[904:]])
def test_a_damaged_cache_is_compiled_again(compile_afresh, damage):
    compile_afresh(2)
    (file,) = kernel_cache.folders()[0].iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert (compile_afresh(3)(1), compile_afresh(4)(1)) == (3, 3)


@pytest.mark.parametrize("route", ["bounds", "regions"], indirect=True)
@pytest.mark.parametrize("directed", [False, True])
def test_a_default_integer_of_32_bits(route, directed, monkeypatch):
    def narrow(make):
        def made(*args, **kwargs):
            array = make(*args, **kwargs)
            named = "dtype" in kwargs or any(isinstance(a, type | np.dtype) for a in args)
            ours = sys._getframe(1).f_globals["__name__"].startswith("nx_labeltsp")
            if not ours or named or array.dtype != int:
                return array
            short = array.astype(np.int32)
            return short if (short == array).all() else array  # NumPy widens what does not fit

        return made

    G = random_graph(random.Random(2), 20, directed, "spread")
    expected = labelling_tsp(G)
    expected = expected.cost, expected.num_cycles
    for name in ("arange", "array", "full"):
        monkeypatch.setattr(np, name, narrow(getattr(np, name)))
    tour = labelling_tsp(G)
    assert (tour.cost, tour.num_cycles) == expected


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
