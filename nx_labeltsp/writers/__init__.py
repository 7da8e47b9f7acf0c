"""A tour in, a file out. Start at `tour_files`; `map_files` has GPX and GeoJSON."""

import os
from collections.abc import Iterable
from typing import Any

from nx_labeltsp.arrays.matrices import GraphOrMatrix, as_graph

__all__ = ["write_tour"]


def write_tour(G: GraphOrMatrix, tour: Iterable[Any], path: str | os.PathLike[str]) -> None:
    """Save a tour as a table, for a map or a GPS device, or for TSPLIB's tools.

    Parameters
    ----------
    G : networkx graph or square matrix
        The one that the tour was found on.
    tour : Tour, Cycle or list of nodes
        A cycle, an open path or a walk, along edges of `G`. Every node of a plain list is a stop,
        and its legs cost their "weight".
    path : str or os.PathLike
        Its ending gives the format: ``.csv``, ``.gpx``, ``.geojson`` or ``.tour``. An existing
        file is replaced only by a finished one.

    Raises
    ------
    ValueError
        If the ending is unknown, or the file cannot be written; or if it is a map, and the nodes
        have no longitude and latitude, as in a projected graph.
    NodeNotFound, NetworkXError
        If the tour has a node or an edge that `G` lacks.
    NetworkXPointlessConcept
        If the tour is empty.
    TypeError
        If `tour` or `path` is of the wrong type.

    Warns
    -----
    UserWarning
        If an open path is saved as ``.tour``, which other programs read as a cycle.

    See Also
    --------
    draw : A picture of it.
    read_graph

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from nx_labeltsp import labelling_tsp
    >>> G = [[0, 1, 5], [5, 0, 1], [2, 5, 0]]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_tour(G, labelling_tsp(G), path := pathlib.Path(folder, "best.csv"))
    ...     print(path.read_text())
    order,name,leg,running cost
    1,0,0,0
    2,1,1,1
    3,2,1,2
    4,0,2,4
    <BLANKLINE>

    Notes
    -----
    With `windows`, all but a ``.tour`` hold the timetable. On a map, the line follows each edge's
    "geometry" where it has one, as OSMnx's edges do.
    """
    from .tour_files import TourFile  # only now, so that importing the package stays quick

    name = os.fsdecode(path)
    TourFile(name, name).save(as_graph(G, warn=False), tour)
