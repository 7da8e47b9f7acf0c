"""What every reader is told, and what it gives back."""

import numbers
from dataclasses import dataclass
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from .errors import FormatError

TABLES = ("matrix", "points", "edges")
FORMATS = ("tsplib", *TABLES, "graphml", "gml", "json")


@dataclass(frozen=True)
class Options:
    """The keywords of `read_graph`, checked."""

    format: str | None = None
    missing: Any = None
    directed: bool | None = None

    def __post_init__(self) -> None:
        if self.format is not None and self.format not in FORMATS:
            choices = ", ".join(map(repr, FORMATS))
            raise ValueError(f"There is no format {self.format!r}. Choose from {choices}.")
        if isinstance(self.missing, bool) or not isinstance(self.missing, numbers.Real | None):
            raise TypeError(f"missing must be a number or None, not {self.missing!r}.")
        if not isinstance(self.directed, bool | np.bool_ | None):
            raise TypeError(f"directed must be True, False or None, not {self.directed!r}.")


class Reading(NamedTuple):
    graph: nx.Graph
    """Read-only where its weights are in arrays."""
    summary: str
    """How the file was understood, as in "48 points, great-circle km"."""
    doubts: tuple[str, ...] = ()
    """Other likely readings, each with the option that settles it."""

    def doubting(self, *doubts: str) -> "Reading":
        return self._replace(doubts=(*self.doubts, *doubts))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def extent(G: nx.Graph) -> str:
    """As in "919 one-way edges among 343 nodes"."""
    edges = counted(G.number_of_edges(), "one-way edge" if G.is_directed() else "two-way edge")
    return f"{edges} among {counted(len(G), 'node')}"


def refuse_missing(options: Options) -> None:
    """For points. Whoever names a stand-in for no edge takes the file for something else."""
    if options.missing is not None:
        raise FormatError(
            None,
            "this reads as points, which have no missing edges; leave out missing=",
            is_guess=True,
        )
