"""The keywords of `read_graph`, which every reader is given."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from nx_labeltsp.arrays.no_edge import check_missing

from .errors import FormatError

MODULES = ("gpx", "kml", "graphml", "json", "gml", "tsplib")
"""The modules of `formats` that `format=` can name, in the order in which a file is tried."""

TABLES = ("matrix", "points", "edges")
ANY_TABLE = "format='matrix', format='points' or format='edges'"
FORMATS = (*reversed(MODULES), *TABLES)


@dataclass(frozen=True)
class ReadOptions:
    format: str | None = None
    missing: Any = None
    directed: bool | None = None
    read_as: tuple[str, ...] = ()
    """The solver's arguments, such as "windows", for which the command reads this file again."""

    def __post_init__(self) -> None:
        if self.format is not None and self.format not in FORMATS:
            choices = ", ".join(map(repr, FORMATS))
            raise ValueError(f"There is no format {self.format!r}. Choose from {choices}.")
        check_missing(self.missing)
        if not isinstance(self.directed, bool | np.bool_ | None):
            raise TypeError(f"directed must be True, False or None, not {self.directed!r}.")

    def settles(self, doubt: str) -> bool:
        """Whether `format` answers a warning. A kind of table answers all that ask for a format."""
        return ("format=" if self.format in TABLES else f"format={self.format!r}") in doubt


def refuse_missing(options: ReadOptions) -> None:
    """Points have no missing edges, so a user who passes `missing` expects another reading."""
    if options.missing is not None:
        cause = "this reads as points, which have no missing edges; leave out missing="
        raise FormatError(None, cause, is_guess=True)
