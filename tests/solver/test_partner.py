"""A second thread gives the cycles of one worker, and never outlives the call."""

import os
import random
import threading

import pytest
from brute_force import canonical, random_graph
from graphs import hard, points
from ways import take_way

from nx_labeltsp import labelling_tsp
from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.combined import coordinator, second_worker
from nx_labeltsp.solver.edges.proof import partner
from nx_labeltsp.solver.edges.tours.local_search import LocalSearch
from nx_labeltsp.solver.runtime.limits import Clock, OutOfTime

ROUNDS = int(os.environ.get("LABELTSP_ROUNDS", 1))


@pytest.fixture(autouse=True)
def in_pair(monkeypatch):
    monkeypatch.setattr(tuning, "PARTNER_NODES", 0)
    monkeypatch.setattr(tuning, "ALONGSIDE_AFTER", 0)
    monkeypatch.setattr(tuning, "MOST_BY_TREES", 0)
    monkeypatch.setattr(tuning, "MOST_BY_SMALL_BROOD", 0)
    threads = set(threading.enumerate())
    yield
    assert set(threading.enumerate()) <= threads


def let_it_lead(monkeypatch):
    """The first worker waits until the partner has labelled its newest region."""
    first_brood, label, labelled = partner.Partner.first_brood, partner.Partner._label, []

    def noted(self, *arguments):
        label(self, *arguments)
        labelled.append(self)

    def wait(self):
        self.exchange(self._latest, best := first_brood(self))
        for _ in range(100):
            if self not in labelled:
                threading.Event().wait(0.002)
        return best

    monkeypatch.setattr(partner.Partner, "_label", noted)
    monkeypatch.setattr(partner.Partner, "first_brood", wait)


@pytest.mark.parametrize("leading", [False, True])
def test_the_cycles_are_those_of_one_worker(leading, monkeypatch, logged):
    chance = random.Random(leading)
    graphs = [points(70, seed, side=70) for seed in range(3 * ROUNDS)]
    graphs += [random_graph(chance, 18, True, kind) for kind in ["spread", "tenths"] * ROUNDS]
    expected = [labelling_tsp(G, revisit=False) for G in graphs]
    monkeypatch.setattr(LocalSearch, "improve", lambda self, order, *rest: order)
    if leading:
        let_it_lead(monkeypatch)
    else:  # the first worker breeds for itself, and a poor beam leaves the root open
        monkeypatch.setattr(tuning, "MOST_BY_SMALL_BROOD", 400)
        monkeypatch.setattr(tuning, "FIRST_BEAM", 1)
        monkeypatch.setattr(tuning, "SCOUTING_BEAM", 1)
    for G, alone in zip(graphs, expected, strict=True):
        tour, mirrored = labelling_tsp(G, revisit=False, workers=2), not G.is_directed()
        assert tour.optimal and tour.cost == pytest.approx(alone.cost, rel=1e-9)
        assert tour.num_cycles == alone.num_cycles
        if tour.num_cycles < 1000:
            assert canonical(tour.cycles, mirrored) == canonical(alone.cycles, mirrored)
    assert not leading or "by the second worker" in logged()


def after_the_first_brood(action, monkeypatch):
    first_brood = partner.Partner.first_brood
    monkeypatch.setattr(partner.Partner, "first_brood", lambda self: action(first_brood(self)))


@pytest.mark.filterwarnings("ignore:Not proven")
def test_its_best_cycle_is_kept_when_time_runs_out(monkeypatch):
    bred = []

    def end_the_time(best):
        bred.append(best.cost)
        monkeypatch.setattr(Clock, "remaining", -9.0)
        Clock(None).check()

    after_the_first_brood(end_the_time, monkeypatch)
    tour = labelling_tsp(points(200, 1), revisit=False, workers=2)
    assert tour.lower_bound <= tour.cost <= bred[0]


def test_ctrl_c_ends_it(monkeypatch):
    def interrupt(best):
        raise KeyboardInterrupt

    after_the_first_brood(interrupt, monkeypatch)
    with pytest.raises(KeyboardInterrupt):
        labelling_tsp(hard(), revisit=False, workers=2)


def test_its_fault_is_raised_in_the_caller(monkeypatch):
    monkeypatch.setattr(partner, "price", lambda *arguments: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        labelling_tsp(points(70, 0), revisit=False, workers=2)


def constraints(kind, G, chance):
    stops = chance.sample(range(1, len(G)), 6)
    length = labelling_tsp(G).cost
    return {
        "pairs": {"before": list(zip(stops[:3], stops[3:], strict=True))},
        "windows": {"windows": {stops[0]: (0.5 * length, 0.6 * length), stops[1]: (0, length / 2)}},
        "penalties": {"penalties": {stop: chance.randrange(30) for stop in stops}},
        "scores": {"scores": dict.fromkeys(range(1, len(G)), 1), "budget": length // 2},
    }[kind] | {"source": 0, "revisit": False}


@pytest.mark.parametrize("kind", ["pairs", "windows", "penalties", "scores"])
def test_so_they_are_under_constraints(kind, monkeypatch, logged):
    chance = random.Random(kind)
    graphs = [points(11, seed, side=40) for seed in range(2 * ROUNDS)]
    tasks = [(G, constraints(kind, G, chance)) for G in graphs]
    expected = [sorted(labelling_tsp(G, **asked).cycles) for G, asked in tasks]
    assert "second worker" not in logged()
    take_way("by turns", monkeypatch)
    for (G, asked), cycles in zip(tasks, expected, strict=True):
        tour = labelling_tsp(G, **asked, workers=2)
        assert tour.optimal and sorted(tour.cycles) == cycles
    assert "the heuristic goes to the second worker" in logged()


def instead_of_searching(action, monkeypatch):
    """The first worker does this once the heuristic has run on the second."""
    run, ran = second_worker.RuinAndRecreate.run, threading.Event()

    def noted(self, *arguments):
        try:
            run(self, *arguments)
        finally:
            ran.set()

    def improve(self, clock):
        assert ran.wait(60)
        action()

    monkeypatch.setattr(second_worker.RuinAndRecreate, "run", noted)
    monkeypatch.setattr(coordinator.Rounds, "improve", improve)


def raising(error):
    def action(*arguments):
        raise error

    return action


@pytest.mark.filterwarnings("ignore:Not proven")
def test_the_heuristics_order_is_kept_when_time_runs_out(monkeypatch):
    G, asked = points(12, 0), {"before": [(5, 3), (3, 8)], "revisit": False}
    least = labelling_tsp(G, **asked).cost
    instead_of_searching(raising(OutOfTime), monkeypatch)
    tour = labelling_tsp(G, **asked, workers=2)
    assert not tour.optimal and tour.cost == least


@pytest.mark.parametrize("error", [KeyboardInterrupt, ZeroDivisionError])
def test_ctrl_c_ends_the_heuristic_and_its_fault_is_raised(error, monkeypatch):
    if error is ZeroDivisionError:
        monkeypatch.setattr(second_worker.RuinAndRecreate, "run", raising(error))
    instead_of_searching(raising(KeyboardInterrupt), monkeypatch)
    with pytest.raises(error):
        labelling_tsp(points(12, 0), before=[(5, 3)], workers=2)
