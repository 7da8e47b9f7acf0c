"""The user's own HiGHS works before, after and around ours."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import highspy
import networkx as nx
import numpy as np
import pytest

from nx_labeltsp import labelling_tsp
from nx_labeltsp.solver.runtime.highs import Highs


def knapsack(threads):
    """Its best value is 13."""
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": threads, "presolve": "off"}.items():
        highs.setOptionValue(name, value)
    x = highs.addBinaries(4)
    highs.addConstr((np.array([3, 4, 5, 6]) * x).sum() <= 10)
    highs.changeColsCost(4, np.arange(4), np.array([4.0, 5, 6, 8]))
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    return highs


def theirs(threads, callback=None):
    highs = knapsack(threads)
    if callback:
        highs.cbMipImprovingSolution.subscribe(callback)
    highs.solve()
    return round(highs.getObjectiveValue())


def ours():
    """Directed, so that it takes an LP."""
    return labelling_tsp(nx.tutte_graph(), weight=lambda u, v, _: 1 + u - v + 50).cost // 51


def test_a_refused_option_or_row_is_an_error():
    with pytest.raises(RuntimeError, match="no_such_option"):
        Highs({"output_flag": False, "no_such_option": 1})
    with pytest.raises(RuntimeError, match="addRow"):
        Highs({"output_flag": False}).addRow(0, 1, 1, [7], [1.0])  # there is no column 7


@pytest.mark.parametrize("threads", [1, 4])
def test_in_either_order_and_in_any_thread(threads):
    def in_turn(_=None):
        found = ours(), theirs(threads), ours(), theirs(threads)
        highspy.Highs.resetGlobalScheduler(True)
        return found

    with ThreadPoolExecutor(2) as pool:
        assert {in_turn(), *pool.map(in_turn, range(2))} == {(47, 13, 47, 13)}


def test_from_a_callback_of_theirs():
    costs = set()
    assert theirs(1, lambda event: costs.add(ours())) == 13 and costs == {47}
    highspy.Highs.resetGlobalScheduler(True)


BARE_CALLBACKS = """
import highspy
from test_highs import knapsack, ours

def named(kind, message, data_out, data_in, user):
    costs.add(ours())

def starred(*arguments):
    costs.add(ours())

def forgetful(kind, message, data_out, data_in, user):
    del data_out, data_in
    costs.add(ours())

for threads, callback in (1, named), (1, starred), (1, forgetful), (2, named):
    highs, costs = knapsack(threads), set()
    highs.setCallback(callback, None)
    highs.startCallback(highspy.cb.HighsCallbackType.kCallbackMipImprovingSolution)
    highs.run()
    print(round(highs.getObjectiveValue()), *costs)
    highs.resetGlobalScheduler(True)
"""


def test_from_a_callback_that_highs_calls_directly():
    """In a process of its own, since the fault is a crash."""
    command, here = [sys.executable, "-c", BARE_CALLBACKS], Path(__file__).parent
    done = subprocess.run(command, cwd=here, capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "13 47\n" * 4, "")
