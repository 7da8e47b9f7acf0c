"""The file of ``--save``: a TSPLIB tour, or a table of the legs. `tour_reading` reads both back."""

import csv
import re
from itertools import accumulate
from pathlib import Path
from typing import Any

import networkx as nx

from nx_labeltsp.problem.weights import Weight, path_weight
from nx_labeltsp.result.tour import Tour
from nx_labeltsp.text import amount, printable

from .targets import Target

HEADER = ["order", "name", "leg", "running cost"]

FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")
"""How a cell starts that a spreadsheet would work out. An apostrophe before it keeps it text."""


def tsplib_numbers(G: nx.Graph) -> dict[Any, int]:
    """A TSPLIB tour holds numbers: the nodes themselves if they all are, else places from 1."""
    own = all(type(node) is int and node >= 0 for node in G)
    return {node: node if own else place for place, node in enumerate(G, 1)}


class TourFile(Target):
    def __init__(self, name: str) -> None:
        self._name = Path(name)
        if self._name.suffix.lower() not in (".tour", ".csv"):
            raise ValueError(f"--save {name}: end the name in .tour or .csv")
        super().__init__("--save", name)

    def save(self, G: nx.Graph, tour: Tour, weight: Weight) -> None:
        with self.writing() as scratch:
            if self._name.suffix.lower() == ".tour":
                scratch.write_text(self._as_tsplib(G, tour), encoding="utf-8")
                return
            # Without the mark, Excel takes UTF-8 for its own code page.
            plain = all(str(node).isascii() for node in tour)
            with open(scratch, "w", encoding="utf-8" if plain else "utf-8-sig", newline="") as file:
                csv.writer(file).writerows([HEADER, *_rows(G, tour, weight)])

    def _as_tsplib(self, G: nx.Graph, tour: Tour) -> str:
        number = tsplib_numbers(G)
        nodes = tour[:-1] if len(tour) > 1 and tour[0] == tour[-1] else tour
        proof = "proven optimal" if tour.optimal else "not proven optimal"
        lines = [
            f"NAME : {printable(self._name.name)}",
            f"COMMENT : Length {amount(tour.cost)}, {proof}",
            "TYPE : TOUR",
            f"DIMENSION : {len(nodes)}",
            "TOUR_SECTION",
            *(str(number[node]) for node in nodes),
            "-1",
            "EOF",
        ]
        return "\n".join(lines) + "\n"


def _rows(G: nx.Graph, tour: Tour, weight: Weight) -> list[list[Any]]:
    legs = [0, *(path_weight(G, list(step), weight) for step in nx.utils.pairwise(tour))]
    rows = zip(tour, legs, accumulate(legs), strict=True)
    return [
        [n, _as_text(node), amount(leg), amount(total)]
        for n, (node, leg, total) in enumerate(rows, 1)
    ]


def _as_text(node: Any) -> str:
    name = str(node)
    return f"'{name}" if not isinstance(node, int | float) and FORMULA.match(name) else name
