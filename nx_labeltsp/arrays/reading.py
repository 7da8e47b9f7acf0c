"""What reading any input gives, be it a file, an array or a frame."""

from typing import NamedTuple

import networkx as nx

from nx_labeltsp.text import counted


class Reading(NamedTuple):
    graph: nx.Graph
    """Read-only where its weights are in arrays."""
    summary: str
    """How the input was understood, as in "48 points, great-circle km"."""
    doubts: tuple[str, ...] = ()
    """What to warn of: other likely readings, each with the option that settles it."""

    def doubting(self, *doubts: str) -> "Reading":
        return self._replace(doubts=(*self.doubts, *doubts))

    def noting(self, remark: str) -> "Reading":
        return self._replace(summary=f"{self.summary}, {remark}")


def extent(G: nx.Graph) -> str:
    """As in "919 one-way edges among 343 nodes"."""
    edges = counted(G.number_of_edges(), "one-way edge" if G.is_directed() else "two-way edge")
    return f"{edges} among {counted(len(G), 'node')}"
