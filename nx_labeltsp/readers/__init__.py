"""Graphs from files: TSPLIB instances, distance matrices and tables of coordinates."""

import os
import warnings
from pathlib import Path

import networkx as nx

from .errors import FormatError
from .tables import read_table
from .text import FALLBACK_ENCODING, decode
from .tsplib import is_tsplib, read_tsplib

__all__ = ["read_graph"]


def read_graph(path: str | os.PathLike[str]) -> nx.Graph | nx.DiGraph:
    """Read a TSPLIB file, a distance matrix or a table of coordinates as a graph.

    The content decides the format, not the file's name. The encoding, gzip compression, the
    separator and the decimal mark are detected too.

    Parameters
    ----------
    path : str or os.PathLike
        The file to read.

    Returns
    -------
    networkx.Graph or networkx.DiGraph
        A ``DiGraph`` for ``TYPE: ATSP`` and for a matrix that is not symmetric. The nodes are
        the file's own names, or else 1..K. Each edge has a ``"weight"``, and each node a
        ``"pos"`` ``(x, y)`` where the file gives one; x is the longitude on the globe. There
        are no self-loops, and a distance of zero is an edge.

    Raises
    ------
    OSError
        If the file cannot be opened.
    ValueError
        If the file is broken or ambiguous, states a problem other than the TSP, or has more
        than 5,000 nodes. The message names the file, the line and the cause.

    Warns
    -----
    UnicodeWarning
        If the file is not Unicode and the spelling of a node's name depends on its code page.

    Notes
    -----
    TSPLIB distances are rounded as that format prescribes [1]_. Rows of ``x, y`` give unrounded
    Euclidean distances, and columns headed ``latitude`` and ``longitude`` give great-circle
    kilometres. In a matrix, an empty cell, ``-`` or ``inf`` is no edge.

    Time and memory grow as K**2, since coordinates make a complete graph.

    References
    ----------
    .. [1] G. Reinelt, "TSPLIB - A Traveling Salesman Problem Library", ORSA Journal on
       Computing 3(4), 1991.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "stops.csv")
    ...     _ = path.write_text("name,x,y\\nDepot,0,0\\nMill,3,0\\nQuay,3,4\\n")
    ...     G = read_graph(path)
    >>> list(G.edges(data="weight"))
    [('Depot', 'Mill', 3.0), ('Depot', 'Quay', 5.0), ('Mill', 'Quay', 4.0)]
    >>> G.nodes["Quay"]["pos"]
    (3.0, 4.0)
    """
    try:
        lines, encoding = decode(Path(path).read_bytes())
        G = read_tsplib(lines) if is_tsplib(lines) else read_table(lines)
    except FormatError as error:
        where = "" if error.line is None else f", line {error.line}"
        raise ValueError(f"{os.fspath(path)}{where}: {error}") from None
    if encoding == FALLBACK_ENCODING and (guessed := [n for n in G if not str(n).isascii()]):
        warnings.warn(
            f"{os.fspath(path)}: not Unicode, so read as Windows-1252; if names such as "
            f"{guessed[0]!r} look wrong, save the file as UTF-8",
            UnicodeWarning,
            stacklevel=2,
        )
    return G
