"""Kernels are built with the package: what a call imports, and that no stale code runs."""

import os
import random
import subprocess
import sys

import numpy as np
import pytest
from brute_force import random_graph

from nx_labeltsp import labelling_tsp
from nx_labeltsp.solver.edges.bounds.support import merge
from nx_labeltsp.solver.native import building, kernels

SCALING = """
from factors import FACTOR
from nx_labeltsp.solver.native.kernels import kernel

@kernel
def scaled(x: int) -> int:
    return FACTOR * x
"""


def python(*arguments, **env):
    env = {**os.environ, **env}
    done = subprocess.run([sys.executable, *arguments], env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.split(), done.stderr.splitlines()


def test_an_easy_graph_imports_nothing_heavy_and_says_nothing():
    code = """if True:
        import sys, networkx as nx, nx_labeltsp
        print(nx_labeltsp.labelling_tsp(nx.petersen_graph(), trace=True).num_cycles)
        print(nx_labeltsp.labelling_tsp(nx.complete_graph(60)).cost)
        G = nx_labeltsp.from_points([(i * 37 % 101, i * i % 103) for i in range(30)])
        print(nx_labeltsp.traveling_salesman_problem(G).optimal)
        heavy = {"numba", "llvmlite", "scipy", "highspy", "matplotlib", "multiprocessing"}
        print(*heavy & sys.modules.keys())"""
    assert python("-c", code) == (["66", "60", "True"], [])


def test_a_changed_kernel_is_rebuilt_before_its_next_use(tmp_path):
    """Even when all that changed is a constant that it takes from another module."""
    pytest.importorskip("ziglang", reason="only an editable install has the tools")
    (tmp_path / "scaling.py").write_text(SCALING)
    call = "-B", "-c", "import scaling; print(scaling.scaled(7))"
    try:
        for factor in (2, 3):
            (tmp_path / "factors.py").write_text(f"FACTOR = {factor}")
            assert python(*call, PYTHONPATH=str(tmp_path)) == ([str(7 * factor)], [])
        assert len(list(kernels.LIBRARIES.glob("scaling-*"))) == 1
    finally:
        for library in kernels.LIBRARIES.glob("scaling-*"):
            library.unlink()


@pytest.mark.parametrize("route", ["table", "bounds", "branching"], indirect=True)
def test_kernels_run_as_plain_python(route, monkeypatch):
    graphs = [random_graph(random.Random(3), 8, directed, "ties") for directed in (False, True)]
    expected = [sorted(labelling_tsp(G).cycles) for G in graphs]
    monkeypatch.setattr(kernels, "PLAIN", True)
    assert [sorted(labelling_tsp(G).cycles) for G in graphs] == expected


@pytest.mark.parametrize(
    "group", [np.zeros(4), np.zeros((2, 2), np.int64), np.arange(8)[::2], np.broadcast_to(0, 4)]
)
def test_an_array_of_another_type_or_layout_is_refused(group):
    with pytest.raises(TypeError):
        merge(group, np.arange(2), np.arange(2))


@pytest.mark.parametrize(
    ("system", "machine", "tag"),
    [("darwin", "arm64", "macosx_11_0_arm64"), ("win32", "AMD64", "win_amd64")],
)
def test_the_wheel_tag_names_the_platform(system, machine, tag, monkeypatch):
    monkeypatch.setattr(building.platform, "machine", lambda: machine)
    monkeypatch.setattr(building.sys, "platform", system)
    assert building.target().wheel == tag
    monkeypatch.setattr(building.platform, "machine", lambda: "s390x")
    with pytest.raises(SystemExit, match="s390x"):
        building.main([])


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


@pytest.mark.parametrize("first", ["ortools.sat.python.cp_model", "highspy"])
def test_or_tools_and_highs_share_a_process(first):
    pytest.importorskip("ortools", reason="OR-Tools comes with the bench extra")
    code = f"""if True:
        import {first}, highspy, networkx as nx, nx_labeltsp
        from ortools.sat.python import cp_model
        print(nx_labeltsp.labelling_tsp(nx.tutte_graph()).cost)
        print(cp_model.CpSolver().solve(cp_model.CpModel()) == cp_model.OPTIMAL)"""
    assert python("-c", code)[0] == ["47", "True"]
