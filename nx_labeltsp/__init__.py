"""Every optimal travelling salesman cycle of a networkx graph, proven, by labelling.

The names in ``__all__`` are the public interface. Everything else is private.
"""

from . import examples
from .api import labelling_tsp, traveling_salesman_problem
from .comparison import compare
from .drawing import draw
from .readers import read_graph
from .standings import Comparison
from .tour import Tour
from .trace import Label

__all__ = [
    "Comparison",
    "Label",
    "Tour",
    "compare",
    "draw",
    "examples",
    "labelling_tsp",
    "read_graph",
    "traveling_salesman_problem",
]
