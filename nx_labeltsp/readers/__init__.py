"""Files in, graphs out.

Start at `files`. `decoding` turns bytes into text, `formats/` has a module for each file format
(a new one goes there), and `tables/` reads the rows of cells that several formats hold.
"""

import os
from typing import Literal

import networkx as nx

from nx_labeltsp.arrays.graph import mutable

__all__ = ["read_graph"]

FormatName = Literal["tsplib", "matrix", "points", "edges", "graphml", "gml", "json", "gpx", "kml"]


def read_graph(
    path: str | os.PathLike[str],
    *,
    format: FormatName | None = None,
    missing: float | None = None,
    directed: bool | None = None,
) -> nx.Graph | nx.DiGraph:
    """Read a matrix, points or edges, as text, JSON or .xlsx; or a graph, a map or TSPLIB.

    The content decides the format, not the file's name. The encoding, gzip compression, the
    separator and the decimal mark are detected too.

    Parameters
    ----------
    path : str or os.PathLike
        The file to read.
    format : {"tsplib", "matrix", "points", "edges", "graphml", "gml", "json", "gpx", "kml"}
        Optional. It settles a file that has two likely readings, and accepts that parts of it are
        not read. Of a workbook, it says what the first sheet holds.
    missing : number, optional
        The number that stands for no edge, such as -1 or 0. ``inf`` says that none does.
    directed : bool, optional
        Whether the rows of an edge list are one-way. By default they are, unless no pair is
        listed both ways, or every pair is and at equal weights.

    Returns
    -------
    networkx.Graph or networkx.DiGraph
        The nodes are the file's own names, or else 1..K, each with a ``"pos"`` ``(x, y)`` where
        the file gives one; x is the longitude on the globe. Each edge has a ``"weight"``, except
        that GraphML, GML and node-link JSON keep their own attributes, and their parallel edges.
        There are no self-loops, and a distance of zero is an edge.

    Raises
    ------
    OSError
        If the file cannot be opened.
    TypeError
        If `missing` or `directed` is of the wrong type.
    ValueError
        If the file is broken or ambiguous, states a problem that is not supported, or is too
        large. The message names the file, the line and the cause.

    Warns
    -----
    UserWarning
        If the file has another likely reading, or holds something that could change the answer
        and is not read. The message names the option that settles it.
    UnicodeWarning
        If the file is not Unicode and the spelling of a node's name depends on its code page.

    See Also
    --------
    from_points : The same for coordinates in memory.

    Notes
    -----
    TSPLIB distances are rounded as that format prescribes [1]_. Rows of ``x, y`` give unrounded
    Euclidean distances, and columns headed ``latitude`` and ``longitude`` give great-circle
    kilometres, as GPX, KML and GeoJSON do. In a matrix, an empty cell, ``-``, ``inf`` or ``NA``
    is no edge. The pairs of a TSPLIB SOP file are in ``G.graph["before"]``. Time windows, a
    GTSP file's groups and an OP file's scores, budget and depot are in ``G.graph["labeltsp"]``, as
    keyword arguments that are the defaults of a call on the graph.

    Time and memory grow as K**2, since coordinates make a complete graph. `from_points` makes
    one that holds only the points.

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
    from .files import read_file  # only now, so that importing the package stays quick
    from .keywords import ReadOptions

    return mutable(read_file(path, ReadOptions(format, missing, directed)).graph)
