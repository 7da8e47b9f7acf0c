"""From the cells of a square matrix to a graph: one way for files, arrays and frames."""

import math
import numbers
from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from datetime import datetime, time, timedelta
from decimal import Decimal
from itertools import chain
from typing import Any

import numpy as np

from nx_labeltsp.headings import is_total
from nx_labeltsp.text import counted

from .graph import Adjacency, array_graph
from .no_edge import Weights, matrix_doubts, without_stand_ins
from .reading import Reading

EXACT_IN_FLOATS = 2**53
_DURATIONS = timedelta, time, np.timedelta64


def read_cells(
    tables: Mapping[str, Any],
    nodes: Sequence[Hashable] | None,
    missing: Any,
    *,
    directed: bool = False,
    positions: np.ndarray | None = None,
    complete: bool = False,
    mixed: bool = False,
) -> Reading:
    """The graph with a square table of cells for each edge attribute, the first being "weight".

    None, NaN, inf, a masked cell and a stand-in are no edge. Durations are seconds. The graph is
    directed if asked, or if a table is asymmetric. `complete` says that the format has no missing
    edges. With `mixed`, integers stay integers beside floats.
    """
    layers = {name: _weights(cells, mixed) for name, cells in tables.items()}
    name = next(iter(layers))
    layers = {key: without_stand_ins(*layer, missing, directed) for key, layer in layers.items()}
    doubts = [
        d for k, v in layers.items() if missing is None for d in matrix_doubts(*v, k, complete)
    ]
    present = np.logical_or.reduce([own for _, own in layers.values()])
    matrices = {
        key: values if (own == present).all() else np.where(own, values.astype(object), math.inf)
        for key, (values, own) in layers.items()
    }
    directed = directed or not all(_is_symmetric(*layer) for layer in layers.values())
    size = len(present)
    full = np.count_nonzero(present) == size * (size - 1)
    attributes = {"weight": matrices[name]} | matrices
    adjacency = Adjacency(nodes or range(size), attributes, None if full else present)
    doubts = doubts[:1]
    if nodes and (is_total(nodes[-1]) or str(nodes[-1]) == "All"):  # pandas' margins
        doubts.append(f"{nodes[-1]!r} is read as a node, but looks like a sum; remove or rename it")
    reading = Reading(
        array_graph(adjacency, directed=directed, positions=positions),
        f"a {'directed' if directed else 'symmetric'} matrix of {counted(size, 'node')}",
        tuple(doubts),
    )
    gaps = (size * (size - 1) - int(np.count_nonzero(layers[name][1]))) // (1 if directed else 2)
    return reading.noting(counted(gaps, "missing edge")) if gaps else reading


def _is_symmetric(values: np.ndarray, present: np.ndarray) -> bool:
    return bool((present == present.T).all() and not (present & (values != values.T)).any())


def _weights(cells: Any, mixed: bool) -> Weights:
    """Checked to be square. The values are machine numbers wherever those hold them exactly."""
    if hasattr(cells, "__array__"):
        values = np.asarray(cells)
        if values.ndim == 1 and values.dtype == object:  # rows of their own
            return _weights(list(values), mixed)
        check_square(values.shape)
    elif isinstance(cells, Sequence) and not isinstance(cells, str | bytes):
        values = _stacked(cells)
    else:
        hint = " For a file, use read_graph." if isinstance(cells, str) else ""
        raise TypeError(
            f"G must be a networkx graph or a square matrix, not {type(cells).__name__}.{hint}"
        )
    if values.dtype.kind == "m":
        values = values / np.timedelta64(1, "s")
    if values.dtype.kind not in "biufO":
        raise TypeError(f"A matrix must hold real numbers, not {values.dtype.name}.")
    values, present = _narrowed(values, mixed) if values.dtype == object else _numeric(values)
    if isinstance(cells, np.ndarray) and hasattr(cells, "mask"):  # without importing numpy.ma
        present &= ~cells.mask
    np.fill_diagonal(present, False)
    return values, present


def check_square(shape: tuple[int, ...]) -> None:
    if len(shape) == 2 and shape[0] == shape[1]:
        return
    hint = "Give it a row and a column for each node."
    if len(shape) == 2 and shape[1] in (2, 3):
        hint = "If the rows are points, pass from_points(rows)."
        hint += " If they are edges, add them to an nx.Graph." * (shape[1] == 3)
    elif len(shape) == 1:
        hint = "For the result of pdist, use scipy.spatial.distance.squareform."
    raise ValueError(f"A matrix must be square, but G has the shape {shape}. {hint}")


def _stacked(rows: Sequence[Any]) -> np.ndarray:
    size = len(rows)
    for i, row in enumerate(rows):
        if isinstance(row, str | bytes | Mapping | set) or not hasattr(row, "__len__"):
            raise ValueError(f"A matrix must be square, but row {i} of G is {row!r:.40}.")
        if len(row) != len(rows[0]):
            raise ValueError(
                f"A matrix must be square, but row {i} of G has {len(row)} values and row 0 has "
                f"{len(rows[0])}. Write None where there is no edge."
            )
    check_square((size, len(rows[0]) if size else 0))
    if size and all(type(row) is np.ndarray and row.ndim == 1 for row in rows):
        return np.array(rows)
    rows = [row.tolist() if hasattr(row, "filled") else row for row in rows]  # masked is None
    return np.fromiter(chain.from_iterable(rows), object, size * size).reshape(size, size)


def _numeric(values: np.ndarray) -> Weights:
    if values.dtype.kind == "f":
        values = values.astype(float) if values.itemsize > 8 else values
        return values, values < np.inf
    return values, np.ones(values.shape, bool)


def _narrowed(values: np.ndarray, mixed: bool) -> Weights:
    """Python's numbers as machine numbers, unless that would change one. Integers stay so."""
    kinds = set(map(type, values.flat))
    if any(issubclass(kind, _DURATIONS) for kind in kinds):
        return _narrowed(np.frompyfunc(in_seconds, 1, 1)(values), mixed)
    if all(issubclass(kind, int | float | np.integer | np.floating | None) for kind in kinds):
        with suppress(OverflowError):
            floats, present = _numeric(values.astype(float))
            np.fill_diagonal(present, False)
            np.copyto(floats, 0.0, where=~present)
            if not any(issubclass(kind, numbers.Integral) for kind in kinds):
                return floats, present
            if max(floats.max(), -floats.min()) < EXACT_IN_FLOATS:
                pairs = zip(values, present, strict=True)
                whole = not any(
                    issubclass(kind, float | np.floating)
                    for row, edges in pairs
                    for kind in set(map(type, row[edges]))
                )
                if whole or not mixed:
                    return floats.astype(np.int64) if whole else floats, present
    present = np.fromiter(map(is_edge, values.flat), bool).reshape(values.shape)
    np.fill_diagonal(present, False)
    for cell in values[present]:
        if not isinstance(cell, numbers.Real | Decimal | np.bool_):
            raise TypeError(
                f"The matrix holds {cell!r:.40}, which is not a number. "
                "Write None or inf where there is no edge."
            )
    return np.where(present, values, 0), present


def in_seconds(cell: Any) -> Any:
    """A duration or a time of day as a number of seconds, and anything else as it is."""
    if isinstance(cell, time):
        cell = datetime.combine(datetime.min, cell, tzinfo=None) - datetime.min
    if isinstance(cell, np.timedelta64):
        return float(cell / np.timedelta64(1, "s"))
    return cell.total_seconds() if isinstance(cell, timedelta) else cell


def is_edge(cell: Any) -> bool:
    if isinstance(cell, Decimal):
        return not cell.is_nan() and cell != math.inf
    if isinstance(cell, float | np.floating):
        return bool(cell < math.inf)
    return cell is not None and type(cell).__name__ not in ("NAType", "NaTType")  # of pandas
