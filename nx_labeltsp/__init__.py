"""Every optimal travelling salesman cycle of a networkx graph, proven, by labelling.

The names in ``__all__`` are the public interface. Everything else is private.
"""

from . import examples
from .api import labelling_tsp, traveling_salesman_problem
from .readers import read_graph
from .tour import Tour
from .trace import Label

__all__ = ["Label", "Tour", "examples", "labelling_tsp", "read_graph", "traveling_salesman_problem"]
