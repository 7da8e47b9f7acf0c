"""Kernels are built with the package: what a call imports, and that no stale code runs."""

import os
import random
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from brute_force import random_graph

from nx_labeltsp import labelling_tsp
from nx_labeltsp.solver.edges.bounds.support import merge
from nx_labeltsp.solver.native import building, kernels, platforms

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


@pytest.mark.parametrize(
    "group", [np.zeros(4), np.zeros((2, 2), np.int64), np.arange(8)[::2], np.broadcast_to(0, 4)]
)
def test_an_array_of_another_type_or_layout_is_refused(group):
    with pytest.raises(TypeError):
        merge(group, np.arange(2), np.arange(2))


@pytest.mark.parametrize(
    ("system", "hardware", "interpreter", "tag"),
    [
        ("darwin", "arm64", "macosx-10.9-universal2", "macosx_11_0_arm64"),
        ("win32", "AMD64", "win-amd64", "win_amd64"),
        ("win32", "ARM64", "win-amd64", "win_amd64"),
        ("win32", "ARM64", "win-arm64", "win_arm64"),
        ("win32", "AMD64", "win32", None),
        ("linux", "s390x", "linux-s390x", None),
    ],
)
def test_the_platform_is_the_interpreters(system, hardware, interpreter, tag, monkeypatch):
    monkeypatch.setattr(platforms.platform, "machine", lambda: hardware)
    monkeypatch.setattr(platforms.sysconfig, "get_platform", lambda: interpreter)
    monkeypatch.setattr(platforms, "sys", SimpleNamespace(platform=system, maxsize=2**63 - 1))
    if tag:
        assert platforms.this_platform() == platforms.tagged(tag)
    else:
        with pytest.raises(SystemExit, match=f"It takes 64-bit.*on {system}"):
            building.main([])


def test_an_unknown_platform_is_refused_with_those_that_are_known():
    with pytest.raises(SystemExit, match=r"'win_ia64'.*win_arm64"):
        building.main(["--for", "win_ia64"])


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
        tour = nx_labeltsp.labelling_tsp(nx.tutte_graph(), weight=lambda u, v, _: 51 + u - v)
        print(tour.cost // 51)  # directed, so that it takes an LP
        print(cp_model.CpSolver().solve(cp_model.CpModel()) == cp_model.OPTIMAL)"""
    assert python("-c", code)[0] == ["47", "True"]
