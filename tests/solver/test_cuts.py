"""No cut, and no split on a set, loses a cycle: checked on every tour of small graphs."""

import os
import random
from collections import Counter
from dataclasses import replace
from itertools import pairwise, permutations

import numpy as np
import pytest
from brute_force import canonical
from graphs import awkward
from scipy.optimize import LinearConstraint, milp

from nx_labeltsp import labelling_tsp
from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.dag import edges_of
from nx_labeltsp.solver.edges.bounds.coefficients import Edges
from nx_labeltsp.solver.edges.bounds.pricing import price
from nx_labeltsp.solver.edges.bounds.relaxation import Relaxation
from nx_labeltsp.solver.edges.bounds.separation import parity_cuts, stars
from nx_labeltsp.solver.edges.bounds.support import Support
from nx_labeltsp.solver.edges.cuts import FOUR_TIMES, ONLY_TWICE, PARITY, STAR, TWICE, Cuts
from nx_labeltsp.solver.edges.labels import table
from nx_labeltsp.solver.edges.labels.frontier import label_frontier
from nx_labeltsp.solver.edges.proof import examining, root
from nx_labeltsp.solver.edges.regions import AT_ONE, FREE, IN, OUT, Duals, Region
from nx_labeltsp.solver.instance import Best, Instance
from nx_labeltsp.solver.runtime import workers
from nx_labeltsp.solver.runtime.limits import Clock

ROUNDS = int(os.environ.get("LABELTSP_ROUNDS", 1))


def whole(stops, symmetric, chance):
    """A complete region, all its orders, and for each order a row of the edges that it takes."""
    cost = chance.integers(-3, 9, (stops, stops)).astype(float)
    cost = np.triu(cost) + np.triu(cost).T if symmetric else cost
    np.fill_diagonal(cost, np.inf)
    region = Region.whole(Instance(cost, symmetric, True), [])
    orders = [[0, *rest] for rest in permutations(range(1, stops))]
    orders = [order for order in orders if not symmetric or order[1] < order[-1]]
    return region, orders, np.array([region.along(order) for order in orders], float)


def coefficients(cuts, region):
    """From the definition, apart from the kernels."""
    sets = cuts.flags(region.shape.nodes)
    crossed = np.split(sets[:, region.u] != sets[:, region.v], cuts.sizes.cumsum())[:-1]
    half = np.array([np.ceil(rows[1:].sum(axis=0) / 2) for rows in crossed])
    rounded = half + (half % 2 != np.array([rows[0] for rows in crossed]))
    return np.where(cuts.kinds[:, None] == STAR, [rows.sum(axis=0) for rows in crossed], rounded)


def any_cut(nodes, size, kind, chance):
    sets = chance.random((size, nodes)) < chance.uniform(0.1, 0.5)
    for row in sets:
        row[chance.choice(nodes, 2, replace=False)] = True, False
    least = {FOUR_TIMES: 4, STAR: 2 * size}.get(kind, max(2, size))
    sets = Cuts.of(sets)
    return Cuts(sets.members, sets.lengths, *np.array([[size], [kind], [least]]))


@pytest.mark.parametrize("symmetric", [False, True])
def test_every_tour_obeys_the_cuts_that_are_found(symmetric):
    """The solutions to cut off are halves of two sets of loops."""
    chance = np.random.default_rng(0)
    region, _, tours = whole(7 + symmetric, symmetric, chance)
    (stops, *_), entry, found = region.shape, region.shape.entry, Counter()
    for _ in range(150 * ROUNDS):
        x = np.zeros((stops, stops))
        for _ in range(2):
            while ((after := chance.permutation(stops)) == np.arange(stops)).any():
                pass
            x[np.arange(stops), after] += 0.5
        x = (x + x.T if symmetric else x + np.eye(stops))[region.u, region.v - entry]
        support = Support(region.shape.nodes, region.u[x > 0], region.v[x > 0], x[x > 0])
        for forgotten in {0, entry}:
            if x.max() <= 1 and (
                cuts := parity_cuts(support, support, Cuts.none(), forgotten, chance)
            ):
                counts = coefficients(cuts, region)
                assert (tours @ counts.T >= cuts.least).all() and (counts @ x < cuts.least).all()
                found[forgotten] += len(cuts)
    assert min(found[0], found[entry]) > 5


def rows_and_ends(chance):
    """Three paths between two triangles of halves, which breaks a star cut; and a little noise."""
    stops = int(chance.integers(9, 14))
    ends = np.sort(chance.choice(np.arange(2, stops - 1, 2), 2, replace=False))
    x, rows = np.zeros((stops, stops)), np.split(chance.permutation(stops), ends)
    for row, other in zip(rows, rows[1:] + rows[:1], strict=True):
        x[row[:-1], row[1:]] = 1
        x[row[[0, -1]], other[[0, -1]]] = 0.5
    noise, order = chance.uniform(0, 0.25), chance.permutation(stops)
    x *= 1 - noise
    x[order, np.roll(order, 1)] += noise
    handle = np.concatenate([row[: chance.integers(1, len(row))] for row in rows])
    return x + x.T, Cuts(handle, *np.array([[len(handle)], [1], [PARITY], [2]]))


def test_no_tour_counts_less_than_a_star_cut_says():
    """The table finds the least count of any tour."""
    chance, repeated = np.random.default_rng(2), Counter()
    for _ in range(100 * ROUNDS):
        x, seed = rows_and_ends(chance)
        region = Region.whole(Instance(np.where(np.eye(len(x)), np.inf, 1.0), True, True), [])
        x = x[region.u, region.v]
        support = Support(region.shape.nodes, region.u[x > 0], region.v[x > 0], x[x > 0])
        cuts = stars(support, support, seed, 0, chance)
        for chosen in np.eye(len(cuts), dtype=bool):
            cut = cuts.take(chosen)
            (counts,), matrix = coefficients(cut, region), np.zeros((support.nodes,) * 2)
            matrix[region.u, region.v] = counts
            least = labelling_tsp(matrix + matrix.T, missing=np.inf).cost
            assert counts @ x < cut.least[0] <= least
            repeated[len(np.unique(cut.flags(support.nodes), axis=0)) < cut.sizes[0]] += 1
    assert min(repeated[False], repeated[True]) > 1


@pytest.mark.parametrize("symmetric", [False, True])
def test_labels_keep_exactly_a_regions_cycles_under_any_cuts_and_prices(symmetric):
    chance = np.random.default_rng(1)
    for _ in range(40 * ROUNDS):
        region, orders, tours = whole(6 + symmetric, symmetric, chance)
        forms = [(1, TWICE), (1, ONLY_TWICE), (1, FOUR_TIMES), (3, STAR)]
        forms += [(size, PARITY) for size in (2, 4, 6)]
        forms = [forms[i] for i in chance.integers(len(forms), size=5)]
        cuts = Cuts.joined(*(any_cut(region.shape.nodes, *form, chance) for form in forms))
        prices = chance.random(len(cuts)) * 2 - (cuts.kinds == ONLY_TWICE)
        region = replace(region, cuts=cuts, duals=Duals(region.duals.nodes, prices))
        counts = coefficients(cuts, region)
        rows = Edges.of(region.shape.nodes, region.u, region.v).rows(cuts)
        assert (counts[rows.cut, rows.edge] == rows.counts).all()
        assert counts.sum() == rows.counts.sum()

        obeyed = (tours @ counts.T >= cuts.least) & (tours @ counts.T <= cuts.most)
        assert obeyed[:, ~cuts.local].all()
        costs = np.where(obeyed.all(axis=1), tours @ region.cost, np.inf)
        least = min(costs.min(), 99.0)
        priced = price(region, Clock(None))
        best = Best([0], least, least, least - 1)
        dag, _ = label_frontier(region, priced, best, 10_000, False, Clock(None))
        paths = [dag.path(rank) for rank in range(dag.paths)] if dag else []
        listed = sorted(region.order(edges_of(path)) for path in paths)
        assert listed == [orders[i] for i in (costs == least).nonzero()[0]]


@pytest.mark.parametrize("symmetric", [False, True])
def test_thinned_rows_give_the_value_and_the_prices_of_the_cuts(symmetric):
    """Against SciPy's LP on the cuts as they are defined. Some edges come after the cuts."""
    chance, thinned = np.random.default_rng(3), 0
    for _ in range(20 * ROUNDS):
        region, _, tours = whole(6 + symmetric, symmetric, chance)
        nodes, tour = region.shape.nodes, chance.choice(tours)
        forms = [(1, TWICE), (1, TWICE), (3, STAR), (4, PARITY), (1, ONLY_TWICE), (1, FOUR_TIMES)]
        cuts = Cuts.joined(*(any_cut(nodes, *form, chance) for form in forms * 3))
        counts = coefficients(cuts, region) @ tour
        cuts = cuts.take((cuts.least <= counts) & (counts <= cuts.most))
        fixed = np.where(chance.random(len(tour)) < 0.15, np.where(tour, IN, OUT), region.fixed)
        late = (fixed == FREE) & (chance.random(len(tour)) < 0.3)
        columns = np.where(late, region.columns, AT_ONE)
        region = replace(region, fixed=fixed.astype(np.int8), columns=columns.astype(np.int8))
        lp = Relaxation(region, Clock(None))
        lp.add_cuts(cuts)
        lp.add_edges(late.nonzero()[0])
        degrees = np.eye(nodes)[:, region.u] + np.eye(nodes)[:, region.v]
        rows = LinearConstraint(coefficients(cuts, region), cuts.least, cuts.most)
        rows = rows, LinearConstraint(degrees, 2, 2)
        least = milp(region.cost, constraints=rows, bounds=(fixed == IN, fixed != OUT)).fun
        lp.solve()
        thinned += len(lp._taken)
        for _ in range(2):
            assert lp.value == pytest.approx(least, abs=1e-5)
            assert price(lp.region(), Clock(None)).bound == pytest.approx(least, abs=1e-5)
            lp.drop_slack_cuts()
            lp.solve()
    assert thinned > 100


@pytest.mark.parametrize("weights", ["ties", "negative", "floats"])
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("parity", [False, True])
def test_cuts_and_splits_give_the_cycles_of_the_table(parity, directed, weights, monkeypatch):
    r = random.Random(f"{parity} {directed} {weights}")
    graphs = [awkward(r, directed, weights) for _ in range(4 * ROUNDS)]
    answers = [labelling_tsp(G, revisit=False) for G in graphs]
    answers = [(tour.cost, canonical(tour.cycles, not directed)) for tour in answers]
    for module, name, value in [
        (tuning, "TABLE_STOPS", 3),
        (tuning, "STOPS_PER_TASK", 1),
        (workers, "SERIAL_TASKS", 0),
        (table, "fits", lambda instance: False),
        (tuning, "MOST_BY_TREES", 0),
        (tuning, "EDGE_PROBES", 1),
        (tuning, "FIRST_BEAM", 1),
        (tuning, "SCOUTING_BEAM", 1),
        (tuning, "FIRST_PARITY", tuning.Effort(3, 0.01, parity, thorough=parity)),
        (tuning, "BEAM", 2),
        (tuning, "LABEL_READY", 0),
        (tuning, "AT_THE_ROOT", tuning.Effort(3, 0.01, parity)),
        (tuning, "BELOW_THE_ROOT", tuning.Effort(3, 0.01, parity)),
    ]:
        monkeypatch.setattr(module, name, value)
    seen, tighten = set(), examining.tighten

    def watched(*arguments):
        bounded = tighten(*arguments)
        seen.update(bounded.region.cuts.kinds.tolist())
        return bounded

    monkeypatch.setattr(examining, "tighten", watched)
    monkeypatch.setattr(root, "tighten", watched)
    for number, (G, (cost, cycles)) in enumerate(zip(graphs, answers, strict=True)):
        tour = labelling_tsp(G, revisit=False, workers=1 if number else 2)
        assert tour.optimal and tour.cost == pytest.approx(cost)
        assert canonical(tour.cycles, not directed) == cycles and tour.num_cycles == len(cycles)
        assert all(G.has_edge(*step) for step in pairwise(tour))
    assert seen >= {PARITY, STAR} if parity else seen & {ONLY_TWICE, FOUR_TIMES}
