"""Tables about the stops, from a file or a pandas DataFrame, to the solver's arguments."""

import warnings
from collections.abc import Callable
from datetime import datetime
from typing import Any

import networkx as nx
import numpy as np

from nx_labeltsp.text import users_level

from .errors import FormatError, naming
from .files import read_rows
from .node_names import spellings
from .stops.roster import Roster, Stated
from .stops.window_table import TimeUnits, read_windows
from .tables.rows import TableRow, cell_text


def file_table(
    G: nx.Graph, path: str, source: str, read: Callable[[Roster], Stated], is_solved: bool
) -> Stated:
    """Messages call the table `source`. It `is_solved` if the graph came from this very file."""
    names = spellings(G)
    table = read_rows(path, names)
    with naming(source):
        return _warned(
            read(Roster.of(table, source, names, list(G) if is_solved else None)), source
        )


def frame_windows(frame: Any, G: nx.Graph, time_unit: str | None = None) -> dict[str, Any]:
    """`windows`, and `service` if it has that, from a DataFrame that is read as a file would be.

    The stops are in a column or in the index. With `time_unit`, columns that are headed with
    another unit are converted to it.
    """
    moments: dict[str, Any] = {}

    def text(value: Any) -> str:
        if isinstance(value, list | tuple | np.ndarray):
            return f"[{', '.join(map(text, value))}]"
        if isinstance(value, datetime) and value == value:  # it keeps its type and its zone
            moments[cell_text(value)] = value
        return cell_text(value)

    names = spellings(G)
    index = frame.index.names if frame.index.nlevels == 1 else [None]
    header = [*map(cell_text, index), *map(cell_text, frame.columns)]
    if all(isinstance(label, int) for label in frame.columns):
        header[1:] = (f"column {label}" for label in frame.columns)
    rows = [
        TableRow(line, [cell_text(v) if cell_text(v) in names else text(v) for v in values])
        for line, values in enumerate(frame.itertuples(name=None), 1)
    ]
    if not rows:
        return {"windows": {}}
    units = TimeUnits(time_unit, time_unit, final=False)
    try:
        stated = read_windows(Roster("windows", names, header, rows), units, moments)
    except FormatError as error:
        where = "" if error.line is None else f", row {error.line}"
        raise ValueError(f"windows{where}: {error}") from None
    found = _warned(stated, "windows").arguments
    return {name: value for name, value in found.items() if name != "time_unit"}


def _warned(stated: Stated, source: str) -> Stated:
    for doubt in stated.doubts:
        warnings.warn(f"{source}: {doubt}", UserWarning, stacklevel=users_level())
    return stated
