"""A second thread at the root gives the cycles of one worker, and never outlives the call."""

import os
import random
import threading

import pytest
from brute_force import canonical, random_graph
from graphs import hard, points

from nx_labeltsp import labelling_tsp
from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.edges.proof import partner
from nx_labeltsp.solver.edges.tours.local_search import LocalSearch
from nx_labeltsp.solver.runtime.limits import Clock

ROUNDS = int(os.environ.get("LABELTSP_ROUNDS", 1))


@pytest.fixture(autouse=True)
def in_pair(monkeypatch):
    monkeypatch.setattr(tuning, "PARTNER_NODES", 0)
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
