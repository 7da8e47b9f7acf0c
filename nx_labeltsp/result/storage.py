"""How a tour's cycles are pickled: as plain data, so that every later release can open them.

It is a dict of the problem, the tour, the count where known, and the cycles themselves
where they are few or cannot be found again. Nothing of the solver's state is stored.
Format 2 adds the problem's required edges to format 1. Format 3 adds pairs and windows, with
which the "walks" are orders of service. A field that a format lacks takes its default.
"""

from dataclasses import fields
from typing import Any

import numpy as np

from nx_labeltsp.problem.required import Required
from nx_labeltsp.problem.statement import Problem
from nx_labeltsp.problem.weights import Arcs
from nx_labeltsp.solver.runtime.limits import Clock
from nx_labeltsp.solving.optima import Answers, Listed, first_walks
from nx_labeltsp.solving.proofs import Reopened

from .cycles import Cycles

FORMAT = 3
MOST_STORED = 1000

ARRAYS = {"start": "<i8", "head": "<i4", "cost": "<f8"}
"""Stored as bytes, since numpy's own pickles do not open in all its versions."""


def store_cycles(cycles: Cycles) -> dict[str, Any]:
    answers, count = cycles._answers, cycles._total_if_cheap()
    problem = {one.name: getattr(answers.problem, one.name) for one in fields(answers.problem)}
    arcs = {field.name: getattr(answers.problem.arcs, field.name) for field in fields(Arcs)}
    arcs |= {name: arcs[name].astype(item).tobytes() for name, item in ARRAYS.items()}
    walks, whole = [answers.first], False
    if isinstance(answers, Listed):
        walks, whole = list(answers.walks(0, Clock(None))), True
    elif count is not None and count <= MOST_STORED:
        walks, whole = first_walks(answers, count, Clock(1.0))
    return {
        "format": FORMAT,
        "problem": {**problem, "arcs": arcs, "required": tuple(answers.problem.required)},
        "walks": walks if whole else walks[:1],
        "whole": whole,
        "count": count,
        "time_limit": cycles._time_limit,
    }


def load_cycles(stored: dict[str, Any]) -> Cycles:
    if stored["format"] > FORMAT:
        raise ValueError("This tour was pickled by a later nx-labeltsp. Upgrade to open it.")
    arcs = dict(stored["problem"]["arcs"])
    arcs |= {name: np.frombuffer(arcs[name], item).copy() for name, item in ARRAYS.items()}
    required = Required(*stored["problem"].get("required", ()))
    problem = Problem(**{**stored["problem"], "arcs": Arcs(**arcs), "required": required})
    walks = stored["walks"]
    answers: Answers = Listed(problem, walks) if stored["whole"] else Reopened(problem, walks[0])
    return Cycles(answers, stored["time_limit"], stored["count"])
