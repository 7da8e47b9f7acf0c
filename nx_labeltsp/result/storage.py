"""How a tour's cycles are pickled: as plain data, so that every later release can open them.

It is a dict of the problem, the tour, the count where known, and the cycles themselves
where they are few or cannot be found again. Nothing of the solver's state is stored.
Format 2 adds the problem's required edges to format 1. Format 3 adds pairs and windows, with
which the "walks" are orders of service. Format 4 adds travelling times, several windows for a stop,
clock times and the choice of stops. A field that a format lacks takes its default.
"""

from collections.abc import Callable
from dataclasses import fields
from typing import Any

import numpy as np

from nx_labeltsp.problem.clock_times import Dial
from nx_labeltsp.problem.required import Required
from nx_labeltsp.problem.statement import Problem
from nx_labeltsp.problem.weights import Arcs
from nx_labeltsp.solver.runtime.limits import Clock
from nx_labeltsp.solving.optima import Answers, Listed, first_walks
from nx_labeltsp.solving.proofs import Reopened

from .cycles import Cycles

FORMAT = 4
MOST_STORED = 1000

ARRAYS = {"start": "<i8", "head": "<i4", "cost": "<f8"}
"""Stored as bytes, since numpy's own pickles do not open in all its versions."""


def _store_arcs(arcs: Arcs) -> dict[str, Any]:
    plain = {field.name: getattr(arcs, field.name) for field in fields(Arcs)}
    return plain | {name: plain[name].astype(item).tobytes() for name, item in ARRAYS.items()}


def _load_arcs(plain: dict[str, Any]) -> Arcs:
    arrays: Any = {name: np.frombuffer(plain[name], item).copy() for name, item in ARRAYS.items()}
    return Arcs(**plain | arrays)


_RECORDS: dict[str, tuple[Callable[[Any], Any], Callable[[Any], Any]]] = {
    "arcs": (_store_arcs, _load_arcs),
    "travel": (_store_arcs, _load_arcs),
    "required": (tuple, lambda plain: Required(*plain)),
    "dial": (tuple, lambda plain: Dial(*plain)),
}
"""The problem's fields that are of our own classes: how each becomes plain data, and back."""


def store_cycles(cycles: Cycles) -> dict[str, Any]:
    answers, count = cycles._answers, cycles._total_if_cheap()
    problem = {one.name: getattr(answers.problem, one.name) for one in fields(answers.problem)}
    problem |= {
        name: store(problem[name]) for name, (store, _) in _RECORDS.items() if problem[name]
    }
    walks, whole = [answers.first], False
    if isinstance(answers, Listed):
        walks, whole = list(answers.walks(0, Clock(None))), True
    elif count is not None and count <= MOST_STORED:
        walks, whole = first_walks(answers, count, Clock(1.0))
    return {
        "format": FORMAT,
        "problem": problem,
        "walks": walks if whole else walks[:1],
        "whole": whole,
        "count": count,
        "time_limit": cycles._time_limit,
    }


def load_cycles(stored: dict[str, Any]) -> Cycles:
    if stored["format"] > FORMAT:
        raise ValueError("This tour was pickled by a later nx-labeltsp. Upgrade to open it.")
    plain = stored["problem"]
    records = {name: load(plain[name]) for name, (_, load) in _RECORDS.items() if plain.get(name)}
    problem = Problem(**plain | records)
    walks = stored["walks"]
    answers: Answers = Listed(problem, walks) if stored["whole"] else Reopened(problem, walks[0])
    return Cycles(answers, stored["time_limit"], stored["count"])
