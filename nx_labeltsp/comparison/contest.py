"""`compare`: run several methods on one problem, and measure each against the exact rule."""

import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor
from contextlib import contextmanager
from functools import partial
from itertools import pairwise
from typing import Any

import networkx as nx

from nx_labeltsp.arrays.matrices import GraphOrMatrix, as_graph
from nx_labeltsp.problem.defaults import with_graph_defaults
from nx_labeltsp.problem.model import Model
from nx_labeltsp.problem.options import Options, read_options
from nx_labeltsp.problem.schedule_arguments import BEFORE
from nx_labeltsp.problem.statement import DEFAULT_SOURCE, Problem, read_problem
from nx_labeltsp.problem.weights import Number, Weight, path_weight
from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.instance import tolerance
from nx_labeltsp.solver.runtime.limits import Clock
from nx_labeltsp.solving.progress import gap
from nx_labeltsp.solving.rules import Weigh, solve

from .heuristics import NETWORKX, Closure, NoAnswer, read_seed, run_networkx
from .standings import Comparison, Row

Method = str | Callable[..., Any]

NAMES = ("exact", "paper", *NETWORKX)
DEFAULT_NAMES = tuple(name for name in NAMES if name != "asadpour")


@with_graph_defaults
def compare(
    G: GraphOrMatrix,
    source: Any = DEFAULT_SOURCE,
    weight: Weight = "weight",
    *,
    methods: Iterable[Method] | Mapping[str, Method] | None = None,
    seed: int | None = 0,
    nodes: Iterable[Any] | None = None,
    revisit: bool | None = None,
    time_limit: float | None = 60.0,
    progress: bool = False,
    workers: int | Executor = 1,
    missing: float | None = None,
) -> Comparison:
    """Run several methods on the same problem, and tabulate their costs, gaps and times.

    Parameters
    ----------
    G, source, weight, nodes, revisit, missing
        The problem, as for `labelling_tsp`. It is always a cycle.
    methods : iterable or mapping, optional
        Names and functions, or a mapping to them from the names that their rows should have.
        By default "exact", "paper", and networkx's "christofides", "greedy",
        "simulated_annealing" and "threshold_accepting"; "asadpour" is there on request.
        A function is called as ``f(H, weight=name)``, with a new complete graph on the stops,
        home first, and returns a cycle ``[a, ..., a]``.
    seed : int or None, default 0
        For networkx's random methods. None gives a new result each time.
    time_limit : float or None, default 60
        Seconds for each of "exact" and "paper". The other methods cannot be interrupted.
    progress, workers
        For the exact rule, as for `labelling_tsp`.

    Returns
    -------
    Comparison
        Rows of ``method``, ``cycle``, ``cost``, ``gap``, ``seconds`` and ``note``. A method that
        does not apply, raises, or returns no valid cycle has None for the cycle, cost and gap,
        and the reason in its note.

    Raises
    ------
    NetworkXException, TypeError, ValueError
        As `labelling_tsp` does, if the problem is not valid or has no cycle; or if `methods`
        or `seed` is not valid.

    Warns
    -----
    UserWarning
        As `labelling_tsp` does, of weights that may not mean what they are read as.

    See Also
    --------
    labelling_tsp, Comparison

    Examples
    --------
    >>> from nx_labeltsp import compare, examples
    >>> result = compare(examples.counterexample(), methods=["exact", "paper", "christofides"])
    >>> [(row.method, row.cost) for row in result]
    [('exact', 21), ('paper', 23), ('christofides', None)]
    >>> f"{result[1].gap:.1%}", result[2].note
    ('9.5%', 'needs an undirected graph')

    Notes
    -----
    The gap is ``(cost - optimum) / abs(optimum)``: 0 for a tie, and ``inf`` above an optimum
    of 0. The exact rule always runs, to supply it. If that ends without a proof, gaps are to
    its lower bound, and the table and the notes say so.
    """
    chosen = _read_methods(methods)
    options = read_options("exact", False, time_limit, progress, workers)
    seed = read_seed(seed)
    G = as_graph(G, missing)
    problem = read_problem(G, source, weight, nodes, True, None, revisit)
    if G.graph.get(BEFORE):
        raise ValueError(f'The heuristics cannot keep the pairs of G.graph["{BEFORE}"].')
    contest = _Contest(problem, options, partial(path_weight, G, weight=weight), weight, seed)
    rows = [contest.row(name, method) for name, method in chosen]
    return Comparison(rows, contest.optimal, contest.bound)


def _read_methods(methods: Any) -> list[tuple[str, Method]]:
    if methods is None:
        methods = DEFAULT_NAMES
    if isinstance(methods, str) or not isinstance(methods, Iterable):
        methods = [methods]
    if isinstance(methods, Mapping):
        chosen = [(str(name), method) for name, method in methods.items()]
    else:
        chosen = [(_name_of(method), method) for method in methods]
    if not chosen:
        raise ValueError("methods is empty. Name a method, or pass None for the usual ones.")
    for _, method in chosen:
        if isinstance(method, str) and method not in NAMES:
            raise ValueError(f"There is no method {method!r}. Choose from {', '.join(NAMES)}.")
        if not isinstance(method, str) and not callable(method):
            raise TypeError(f"methods must hold names or functions, not {method!r}.")
    return chosen


def _name_of(method: Any) -> str:
    if isinstance(method, partial):
        method = method.func
    return method if isinstance(method, str) else getattr(method, "__name__", type(method).__name__)


class _Stopwatch:
    seconds = 0.0

    @contextmanager
    def running(self) -> Iterator[None]:
        start = time.perf_counter()
        try:
            yield
        finally:
            self.seconds = time.perf_counter() - start


class _Contest:
    """One problem, solved exactly on creation, on which other methods are then run."""

    def __init__(
        self, problem: Problem, options: Options, weigh: Weigh, weight: Weight, seed: int | None
    ) -> None:
        self._problem, self._options, self._weigh, self._seed = problem, options, weigh, seed
        self._attribute = weight if isinstance(weight, str) else "weight"
        self._closure = Closure(Model(problem, Clock(None)))
        if problem.stops > tuning.TABLE_STOPS:  # so that no row is billed for the import
            import highspy  # noqa: F401
        self._exact, self.optimal, self.bound = self._solve_exactly()

    def _solve_exactly(self) -> tuple[Row, bool, Number | None]:
        watch = _Stopwatch()
        try:
            with warnings.catch_warnings(), watch.running():
                warnings.filterwarnings("ignore", "Not proven optimal")  # the table says it
                tour = solve(self._problem, self._options, self._weigh)
        except nx.ExceededMaxIterations as error:
            return Row("exact", None, None, None, watch.seconds, str(error)), False, None
        note = "proven optimal" if tour.optimal else ""
        row = Row("exact", tour.nodes, tour.cost, None, watch.seconds, note)
        return row, tour.optimal, tour.lower_bound

    def row(self, name: str, method: Method) -> Row:
        row = self._exact._replace(method=name) if method == "exact" else self._try(name, method)
        if row.cycle is None or self.bound is None:
            return row
        note = row.note if self.optimal else "gap to the lower bound"
        return row._replace(gap=self._gap(row.cycle, row.cost), note=note)

    def _try(self, name: str, method: Method) -> Row:
        watch = _Stopwatch()
        try:
            cycle = self._run(method, watch)
            cost = self._weigh(cycle)
        except Exception as error:  # whatever one method does, the others still get their rows
            note = str(error)
            if not isinstance(error, NoAnswer):
                note = f"{type(error).__name__}: {note}".removesuffix(": ")
            return Row(name, None, None, None, watch.seconds, note)
        return Row(name, cycle, cost, None, watch.seconds, "")

    def _run(self, method: Method, watch: _Stopwatch) -> list[Any]:
        if method == "paper":
            options = self._options._replace(rule="paper", progress=False, began=time.monotonic())
            with watch.running():
                return solve(self._problem, options, self._weigh).nodes
        closure = self._closure
        names = closure.integer_names if isinstance(method, str) else closure.stops
        H = closure.graph(names, self._attribute)
        with watch.running():
            if isinstance(method, str):
                result = run_networkx(method, H, self._seed)
            else:
                result = method(H, weight=self._attribute)
            if isinstance(result, Iterator):  # a generator does its work only now
                result = list(result)
        return closure.cycle(result, names)

    def _gap(self, cycle: list[Any], cost: Number) -> float:
        bound: Number = self.bound
        if self._problem.arcs.kind == "float":
            size = sum(abs(float(self._weigh(list(edge)))) for edge in pairwise(cycle))
            if float(cost) - float(bound) <= tolerance(float(bound), size):
                return 0.0
        return gap(cost, bound)
