"""What reading any input gives, be it a file, an array or a frame.

One rule holds for them all: data that could change the answer is used, or named in a warning or
a refusal. A reader hands what it did not use to `Reading.without`, and adds any second likely
reading with `Reading.doubting`. It need not ask whether `format` was given: `read_file` drops the
doubts that this settles.
"""

import warnings
from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import NamedTuple

import networkx as nx

from nx_labeltsp.text import counted, listing, users_level


class Reading(NamedTuple):
    graph: nx.Graph
    """Read-only where its weights are in arrays."""
    summary: str
    """How the input was understood, as in "48 points, great-circle km"."""
    doubts: tuple[str, ...] = ()
    """What to warn of: other likely readings, each with the option that settles it."""
    measures: Mapping[str, str] = MappingProxyType({})
    """For edge attributes whose names do not say it, a heading for what they hold, as "km"."""

    def measuring(self, **headings: str) -> "Reading":
        return self._replace(measures={**self.measures, **headings})

    def doubting(self, *doubts: str) -> "Reading":
        return self._replace(doubts=(*self.doubts, *doubts))

    def without(self, unread: Iterable[str], option: str) -> "Reading":
        """With a warning that names the `unread` parts, if any, and the option that accepts it."""
        names = list(dict.fromkeys(unread))
        doubt = f"not read: {listing(names)}; pass {option} to solve without them"
        return self.doubting(doubt) if names else self

    def warn(self, source: str) -> None:
        for doubt in self.doubts:
            warnings.warn(f"{source}: {doubt}", UserWarning, stacklevel=users_level())

    def noting(self, remark: str) -> "Reading":
        return self._replace(summary=f"{self.summary}, {remark}")


def extent(G: nx.Graph) -> str:
    """As in "919 one-way edges among 343 nodes"."""
    edges = counted(G.number_of_edges(), "one-way edge" if G.is_directed() else "two-way edge")
    return f"{edges} among {counted(len(G), 'node')}"
