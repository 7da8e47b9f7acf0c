"""Any number of workers, even failing ones, give the cycles of one core."""

import os
import signal
import subprocess
import sys
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import active_children, get_context

import networkx as nx
import psutil
import pytest
from brute_force import canonical
from forcing import perform_weakly, weaken
from graphs import points

from nx_labeltsp import examples, labelling_tsp
from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.edges.ties import queue
from nx_labeltsp.solver.runtime import workers


def share_out(monkeypatch):
    """Make a search take many tasks, all of them done by workers."""
    weaken(monkeypatch.setattr)
    monkeypatch.setattr(workers, "_perform", perform_weakly)
    monkeypatch.setattr(tuning, "STOPS_PER_TASK", 1)
    monkeypatch.setattr(workers, "SERIAL_TASKS", 0)


@pytest.fixture
def case(monkeypatch):
    """A graph with ties whose search takes many tasks here, and its answer on one core."""
    G = points(60, 1, side=60)
    expected = canonical(labelling_tsp(G).cycles, True)
    share_out(monkeypatch)
    assert len(expected) > 1
    return G, expected


class Watched(ThreadPoolExecutor):
    """Notes the kind of each task, and fails those that `fail` picks."""

    def __init__(self, fail=lambda number: None):
        super().__init__(2)
        self.kinds, self.fail = [], fail

    def submit(self, function, task, *rest):
        self.kinds.append("count" if b"Resolve" in task else "search")
        if error := self.fail(len(self.kinds)):
            future = Future()
            future.set_exception(error)
            return future
        return super().submit(function, task, *rest)


def agrees(tour, expected):
    return (
        tour.optimal
        and tour.num_cycles == len(expected)
        and canonical(tour.cycles, True) == expected
    )


@pytest.mark.filterwarnings("error:A worker failed")
def test_processes_agree_and_none_is_left(case, monkeypatch):
    G, expected = case
    assert agrees(labelling_tsp(G, workers=-1), expected)
    at_work = []
    after_results(1, lambda: at_work.extend(active_children()), monkeypatch)
    assert agrees(labelling_tsp(G, workers=2), expected)
    assert at_work and not active_children()


def test_an_executor_searches_and_counts_and_is_left_open(case):
    G, expected = case
    with Watched() as executor:
        assert agrees(labelling_tsp(G, workers=executor), expected)
        assert set(executor.kinds) == {"search", "count"}
        late = labelling_tsp(G, workers=executor)
    assert agrees(late, expected)  # counted after the executor has shut down


@pytest.mark.filterwarnings("error:A worker failed")
@pytest.mark.parametrize("route", ["regions"], indirect=True)
def test_walks_are_counted_in_other_processes(route, monkeypatch):
    monkeypatch.setattr(workers, "SERIAL_TASKS", 0)
    with ProcessPoolExecutor(1, get_context("spawn")) as executor:
        tour = labelling_tsp(nx.petersen_graph(), workers=executor)
        monkeypatch.setattr(queue.Resolve, "__call__", None)  # in this process
        assert tour.num_cycles == 66 and active_children()


def test_easy_instances_start_no_worker():
    with Watched() as executor:
        for G in (examples.paper_2(), points(80, 1), nx.complete_graph(40)):
            assert labelling_tsp(G, workers=executor).num_cycles
    assert executor.kinds == []


def test_failed_tasks_are_done_again(case):
    G, expected = case
    flaky = Watched(lambda number: OSError("lost") if number % 2 else None)
    with flaky, pytest.warns(RuntimeWarning, match="lost"):
        assert agrees(labelling_tsp(G, workers=flaky), expected)


def after_results(number, action, monkeypatch):
    """Do something in mid-run, when that many results have come in. Returns a list of the calls."""
    collect, calls = workers.Workers.collect, []

    def counted(self):
        calls.append(len(self.pending))
        if len(calls) == number + 1:
            action()
        return collect(self)

    monkeypatch.setattr(workers.Workers, "collect", counted)
    return calls


@pytest.mark.filterwarnings("ignore:A worker failed")
def test_a_killed_process_loses_nothing(case, monkeypatch):
    G, expected = case
    calls = after_results(1, lambda: active_children()[0].kill(), monkeypatch)
    assert agrees(labelling_tsp(G, workers=2), expected)
    assert len(calls) > 3 and not active_children()


@pytest.mark.filterwarnings("ignore:Not proven")
def test_the_time_limit_leaves_no_process(monkeypatch):
    from nx_labeltsp.solver.runtime.limits import Clock

    def end_the_time():
        assert active_children()
        monkeypatch.setattr(Clock, "remaining", -9.0)

    share_out(monkeypatch)
    after_results(1, end_the_time, monkeypatch)
    tour = labelling_tsp(points(150, 1), workers=2, time_limit=1000)
    assert not tour.optimal and tour.lower_bound < tour.cost and not active_children()


def test_ctrl_c_leaves_no_process(case, monkeypatch):
    after_results(1, lambda: signal.raise_signal(signal.SIGINT), monkeypatch)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            labelling_tsp(case[0], workers=2)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert not active_children()


@pytest.mark.parametrize("with_a_thread", [False, True])
def test_a_script_without_a_main_guard_works_or_is_told_why_not(with_a_thread, tmp_path):
    script = tmp_path / "script.py"
    script.write_text(f"""if True:
        import threading, networkx as nx, nx_labeltsp
        if {with_a_thread}:  # so that the workers cannot be forked
            threading.Thread(target=threading.Event().wait, daemon=True).start()
        nx_labeltsp.solver.runtime.workers.SERIAL_TASKS = 0
        G = nx.grid_2d_graph(6, 6)
        print(nx_labeltsp.labelling_tsp(G, revisit=False, workers=2).num_cycles)""")
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120)
    if with_a_thread or sys.platform != "linux":
        assert done.stdout == "" and "__name__ == '__main__'" in done.stderr.splitlines()[-1]
    else:
        assert (done.stdout, done.stderr) == ("1072\n", "")


def test_a_dask_cluster_agrees_even_when_a_worker_is_killed(case, monkeypatch):
    from distributed import Client, LocalCluster

    G, expected = case
    local = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **local) as cluster, Client(cluster) as client:
        assert agrees(labelling_tsp(G, workers=client.get_executor()), expected)
        assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) > 5

        victim = psutil.Process(min(client.run(os.getpid).values()))
        calls = after_results(3, victim.kill, monkeypatch)
        late = labelling_tsp(G, workers=client.get_executor())
        assert len(calls) > 5 and not victim.is_running()
        assert client.submit(abs, -1).result() == 1
    assert agrees(late, expected)  # counted after the cluster has closed
