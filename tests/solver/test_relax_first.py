"""The edge search on a constrained problem, when it is the only search left."""

import numpy as np
import pytest

from nx_labeltsp.solver.constraints import Constrained, Constraints, Incumbent
from nx_labeltsp.solver.deductions import deduce
from nx_labeltsp.solver.edges.sieve.relax_first import RelaxFirst
from nx_labeltsp.solver.runtime.limits import Clock, OutOfTime


def test_it_does_not_try_for_ever_once_time_is_up():
    cost = np.random.default_rng(1).integers(1, 99, (20, 20)).astype(float)
    np.fill_diagonal(cost, np.inf)
    record = Incumbent(Constrained(cost, False, True, Constraints.none(cost)))
    search = RelaxFirst(record, deduce(record.instance.given, Clock(None)), 100)
    assert search.within(record.best, Clock(-1)) is None
    with pytest.raises(OutOfTime):
        search.within(record.best, Clock(-1))
