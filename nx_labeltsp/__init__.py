"""Every optimal travelling salesman cycle of a networkx graph, proven, by labelling.

The names in ``__all__`` are the public interface. Everything else is private.
"""

from . import examples
from .api import labelling_tsp, ranked_cycles, traveling_salesman_problem
from .arrays.points import from_points
from .comparison.contest import compare
from .comparison.standings import Comparison
from .drawing.picture import draw
from .pickles import restore as _restore  # noqa: F401 (pickles name it here)
from .problem.shown import Cycle, Visit
from .readers import read_graph
from .result.tour import Tour
from .trace.iterations import Label
from .version import __version__
from .writers import write_tour

__all__ = [
    "Comparison",
    "Cycle",
    "Label",
    "Tour",
    "Visit",
    "__version__",
    "compare",
    "draw",
    "examples",
    "from_points",
    "labelling_tsp",
    "ranked_cycles",
    "read_graph",
    "traveling_salesman_problem",
    "write_tour",
]
