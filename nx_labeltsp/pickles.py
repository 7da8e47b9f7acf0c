"""What pickles name, so that they open whatever the package's layout is.

A pickle names one function, ``nx_labeltsp._restore``, and gives it a kind and plain fields.
"""

import copyreg
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from .arrays.graph import Adjacency, Distances
from .comparison import standings
from .problem.shown import Cycle, Visit, stored_cycle
from .result import storage, tour
from .result.cycles import Cycles
from .trace import iterations
from .trace.sequence import Trace, TraceEntry

_KINDS: dict[str, tuple[type, Callable[..., Any]]] = {
    "Tour": (tour.Tour, lambda: tour.Tour.__new__(tour.Tour)),
    "Cycles": (Cycles, storage.load_cycles),
    "Trace": (Trace, Trace),
    "Iteration": (iterations.Iteration, iterations.Iteration),
    "TraceEntry": (TraceEntry, TraceEntry),
    "Scope": (iterations.Scope, iterations.Scope),
    "Label": (iterations.Label, iterations.Label),
    "TimedLabel": (iterations.TimedLabel, iterations.TimedLabel),
    "Route": (Cycle, stored_cycle),
    "Cycle": (Cycle, stored_cycle),
    "Visit": (Visit, Visit),
    "Comparison": (standings.Comparison, lambda: object.__new__(standings.Comparison)),
    "Row": (standings.Row, standings.Row),
    "Adjacency": (Adjacency, Adjacency),
    "Distances": (Distances, lambda points, metric: Distances(np.array(points), metric)),
}
"""Each kind's class, and what makes one from its fields. A kind is never dropped, and of two
for one class the later is written."""

_KIND_OF = {cls: kind for kind, (cls, _) in _KINDS.items()}

_FORMER_MODULES = {
    "tour": tour,
    "storage": storage,
    "iteration": iterations,
    "standings": standings,
}
"""Pickles from version 0.1 name classes by these modules."""


def restore(kind: str, *fields: Any) -> Any:
    if kind not in _KINDS:
        raise ValueError(f"This {kind} was pickled by a later nx-labeltsp. Upgrade to open it.")
    return _KINDS[kind][1](*fields)


def _reduce(value: Any) -> tuple[Any, ...]:
    kind = _KIND_OF[type(value)]
    if isinstance(value, Cycles):
        return restore, (kind, storage.store_cycles(value))
    if isinstance(value, Adjacency):
        return restore, (kind, value.nodes, value.layers, value.present)
    if isinstance(value, Distances):
        return restore, (kind, value.points.tolist(), value.metric)
    if isinstance(value, Cycle):
        fields = value.stops, value.times, value.timetable, value.skipped
        return restore, (kind, list(value), *fields)
    if isinstance(value, iterations.TimedLabel):
        return restore, (kind, *value, value.time)
    if isinstance(value, tour.Tour):
        return restore, (kind,), vars(value), iter(value)
    if isinstance(value, standings.Comparison):
        return restore, (kind,), vars(value)
    return restore, (kind, *(value if isinstance(value, tuple) else vars(value).values()))


restore.__module__, restore.__qualname__ = "nx_labeltsp", "_restore"
for _cls in _KIND_OF:
    copyreg.pickle(_cls, _reduce)
sys.modules.update({f"nx_labeltsp.{name}": module for name, module in _FORMER_MODULES.items()})
