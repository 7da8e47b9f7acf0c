"""One line on stderr with the time, the best cost, the bound and the gap."""

import math
import sys
import time
from fractions import Fraction
from typing import Any, Protocol

from nx_labeltsp.problem.weights import Arcs, Number

INTERVAL = 0.25


def gap(cost: Number, bound: Number) -> float:
    """How far a cost lies above a bound, as a share of it. Infinite above a bound of 0."""
    if cost == math.inf:  # a sum of floats that overflowed
        return math.inf
    cost, bound = Fraction(cost), Fraction(bound)
    return float((cost - bound) / abs(bound)) if bound else math.inf if cost else 0.0


class Standing(Protocol):
    @property
    def cost(self) -> float: ...
    @property
    def bound(self) -> float: ...


class Progress:
    """A context that clocks tick. It shows nothing unless `shown`."""

    def __init__(self, shown: bool, arcs: Arcs) -> None:
        self.proof: Standing | None = None
        self._shown, self._arcs = shown, arcs
        self._line: Any = None
        self._due = 0.0

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *error: object) -> None:
        self._due = 0.0
        self.tick()
        if self._line is not None:
            self._line.close()

    def tick(self) -> None:
        if not self._shown or time.monotonic() < self._due:
            return
        self._due = time.monotonic() + INTERVAL
        if self._line is None:
            from tqdm import tqdm  # plain text, which notebooks show without widgets

            quiet = type("tqdm", (tqdm,), {"monitor_interval": 0})  # no thread
            self._line = quiet(
                desc=self._text(), bar_format="{elapsed_s:.1f} s  {desc}", file=sys.stderr
            )
        self._line.set_description_str(self._text())

    def _text(self) -> str:
        proof = self.proof
        if proof is None or not math.isfinite(proof.bound):
            return "working"
        bound = self._arcs.value(proof.bound)
        if not math.isfinite(proof.cost):
            return f"best none yet  bound {float(bound):.10g}"
        cost = self._arcs.value(proof.cost)
        return f"best {float(cost):.10g}  bound {float(bound):.10g}  gap {gap(cost, bound):.2%}"
