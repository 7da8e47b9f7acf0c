"""The public functions that solve."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor
from functools import partial
from types import SimpleNamespace
from typing import Any, Literal

import networkx as nx

from .arrays.matrices import GraphOrMatrix, as_graph, is_frame
from .problem.defaults import graph_defaults, with_graph_defaults
from .problem.options import read_options, seconds, share
from .problem.schedule_arguments import with_schedule
from .problem.shown import Cycle
from .problem.statement import DEFAULT_SOURCE, Problem, read_problem
from .problem.weights import Roads, Weight, path_weight
from .result.cycles import Cycles
from .result.tour import Tour
from .solving.rules import solve
from .solving.runners_up import Ranking

TimeUnit = Literal["seconds", "minutes", "hours"]


@with_graph_defaults
def labelling_tsp(
    G: GraphOrMatrix,
    source: Any = DEFAULT_SOURCE,
    weight: Weight = "weight",
    *,
    nodes: Iterable[Any] | None = None,
    cycle: bool = True,
    target: Any = None,
    revisit: bool | None = None,
    rule: Literal["exact", "paper"] = "exact",
    trace: bool = False,
    time_limit: float | None = 60.0,
    progress: bool = False,
    workers: int | Executor = 1,
    init_cycle: Iterable[Any] | str | None = None,
    required: Iterable[tuple[Any, Any]] | None = None,
    missing: float | None = None,
    before: Iterable[tuple[Any, Any]] | nx.DiGraph | None = None,
    windows: Mapping[Any, Any] | Any = None,
    service: Any = None,
    travel: Weight | GraphOrMatrix = None,
    time_unit: TimeUnit | None = None,
    groups: Iterable[Iterable[Any]] | Mapping[Any, Iterable[Any]] | None = None,
    penalties: Mapping[Any, Any] | None = None,
    scores: Mapping[Any, Any] | None = None,
    budget: Any = None,
) -> Tour:
    """Return a cheapest cycle through the stops of `G`, with a proof and all that tie with it.

    Parameters
    ----------
    G : networkx graph or square matrix
        Directed or not; multigraphs and views too. It is never changed. Self-loops are ignored,
        and of parallel edges the lightest counts. A matrix is nested lists, a NumPy or sparse
        array, or a DataFrame. Its zeros are edges; ``inf``, NaN and None are not.
    source : node or None, default 1
        Home, which becomes a stop. Left at its default, a cycle starts at node 1 where that is
        a stop, else at the first stop, and an open path starts anywhere. None is the same,
        without the preference for node 1. In a matrix, the first row takes the place of node 1.
    weight : str, function or None, default "weight"
        An edge attribute, which counts 1 where it is missing; None for all 1; or a function
        ``(u, v, data)`` whose None hides the edge. ``inf`` forbids an edge.
    nodes : iterable, optional
        The stops, at most 5,000. By default, every node.
    cycle : bool, default True
        False asks for the cheapest open paths.
    target : node, optional
        The last node of an open path, which becomes a stop. ``target == source`` is a cycle.
    revisit : bool, optional
        False visits each stop exactly once, along edges between stops. True finds the cheapest
        walks, which may pass through any node again. By default, False when `G` is complete and
        `nodes` is not given.
    rule : {"exact", "paper"}, default "exact"
        "paper" is the rule as published [1]_, which can miss the optimum.
    trace : bool, default False
        Record the iterations in ``tour.trace``.
    time_limit : float or None, default 60
        Seconds, of which reading the graph is charged a quarter at most. When they run out the
        best cycle so far is returned, with ``optimal=False``, its bound and a warning.
    progress : bool, default False
        Show the time, best cost, bound and gap on stderr.
    workers : int or concurrent.futures.Executor, default 1
        Cores to use on a hard instance; -1 for all; or an executor, which is left open.
    init_cycle : iterable of nodes or "greedy", optional
        A known route through the stops, closed or not, such as an earlier result. The result is
        never dearer, however short the time limit. The proven cost and the cycles do not change.
    required : iterable of (u, v), optional
        Edges that every cycle must use, in that direction if `G` is directed. They need
        ``revisit=False``. By default ``G.graph["fixed_edges"]``, if there is one.
    missing : number, optional
        In a matrix, the number that stands for no edge, such as -1 or 0. ``inf`` says that none
        does. Without it, a number that looks like one gives a warning.
    before : iterable of (a, b), or DiGraph, optional
        Stop `a` is served before stop `b`. By default ``G.graph["before"]``, if there is one.
    windows : mapping from stop to (earliest, latest) or a list of such; or DataFrame, optional
        When its service may begin, both ends included; None is an open end. The ends are all
        numbers, all times of day such as "09:30", or all datetimes. Waiting is free. The tour may
        leave home from home's `earliest`, by default 0 or midnight, and a cycle is back by home's
        `latest`.
    service : number, duration or mapping from stop to either, optional
        The time spent at each stop but home. It needs `windows`.
    travel : str or function, or a matrix if `G` is one, optional
        The travelling time of an edge, as a number or a duration. By default its weight. The cost
        is still the sum of the weights. It needs `windows`.
    time_unit : {"seconds", "minutes", "hours"}, optional
        What plain numbers of travel and service mean. Clock times need it, unless those are
        durations.
    groups : collections of nodes, or a mapping from names to them, optional
        Exactly one node of each is served. If the default home is in one, the cycle starts at
        whichever member is served. A node named here, in `penalties` or in `scores` is a stop.
    penalties : mapping from stop to number, optional
        The price of leaving it out, in the weights' unit, which is added to the cost. A group may
        be left out whole if all its members have the same penalty.
    scores : mapping from stop to number, optional
        What serving a stop earns, which may then be left out. The tour earns the most, and of
        those is the cheapest. It needs `budget` or `windows`.
    budget : number, optional
        The most that the weights may add up to. It needs `scores` or `penalties`.

    Returns
    -------
    Tour
        A list ``[source, ..., source]`` with the attributes ``cost``, ``cycles``,
        ``num_cycles``, ``stops``, ``times``, ``timetable``, ``skipped``, ``score``,
        ``score_bound``, ``optimal``, ``lower_bound`` and ``trace``.

    Raises
    ------
    NetworkXPointlessConcept
        If there is no stop.
    NodeNotFound
        If a stop, the source, the target or a node of a constraint is not in `G`.
    NetworkXError
        If no such cycle exists, the stops that must be served do not fit, or the paper's rule drops
        every label that could finish.
    ExceededMaxIterations
        If time or memory ran out before any cycle was found, or the paper's rule has too many
        tied labels.
    TypeError, ValueError
        If a weight or an argument is not valid.

    Warns
    -----
    RuntimeWarning
        If time or memory ran out before the proof, or a worker failed and its work was redone.
    UserWarning
        If the input may not mean what it is read as, such as a `weight` that no edge has; or if
        exact numbers have so many digits that they are compared as floats.

    See Also
    --------
    traveling_salesman_problem : The same, with the signature and defaults of networkx's function.
    ranked_cycles : The runners-up too.
    compare : How far the heuristics are from the optimum.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_labeltsp import examples, labelling_tsp
    >>> tour = labelling_tsp(examples.paper_2())
    >>> tour
    Tour([1, 2, 3, 5, 4, 1], cost=32, optimal=True, num_cycles=2)
    >>> tour.cycles[1]
    [1, 3, 2, 4, 5, 1]
    >>> labelling_tsp(nx.star_graph(3), source=0).num_cycles
    3
    >>> labelling_tsp([[0, 1, 5], [5, 0, 1], [2, 5, 0]])
    Tour([0, 1, 2, 0], cost=4, optimal=True, num_cycles=1)
    >>> tour = labelling_tsp([[0, 1, 5], [5, 0, 1], [2, 5, 0]], windows={2: (0, 5)}, service=4)
    >>> tour.stops, tour.times
    ([0, 2, 1], [0, 5, 14])

    Notes
    -----
    The published rule compares all labels that end at the same node. The exact rule compares
    them only when they have also visited the same nodes [2]_, which takes O(K^2 2^K) time for K
    stops. Beyond 14 stops, LP bounds discard most labels; the worst case stays exponential.

    Integer weights tie exactly, and floats within a relative 1e-9. Decimals and Fractions tie
    exactly too, unless they have too many digits; they are then compared as floats, with a warning.

    With `before` or `windows`, a tie is a distinct order of service, so a cycle and its reverse are
    two. With a choice of stops alone, they are one in an undirected graph. One process searches.

    ``G.graph["labeltsp"]`` may hold a dict of these keywords, which are then the defaults.

    References
    ----------
    .. [1] Tawanda, Nyamugure, Kumar and Munapo, "A Labelling Method for the Travelling Salesman
       Problem", Applied Sciences 13(11), 6417, 2023. doi:10.3390/app13116417
    .. [2] The dominance rule of Bellman, and of Held and Karp.
    """
    options = read_options(rule, trace, time_limit, progress, workers)
    G, problem = _stated(**locals())
    start = None
    if init_cycle is not None:
        if options.rule == "paper":
            raise ValueError("The paper's rule has no place for init_cycle. Use rule='exact'.")
        from .problem.start import read_start

        start = read_start(problem, init_cycle)
    weigh = partial(path_weight, G, weight=weight)
    found = solve(problem, options, weigh, start)
    cycles = Cycles(found.answers, options.time_limit)
    tour = Tour(found.nodes, found.cost, found.optimal, found.lower_bound, cycles, found.trace)
    if problem.scores:
        tour.score_bound = found.score_bound
    if problem.dial:
        _ = tour.timetable  # which raises if a time of day would pass midnight
    return tour


def _stated(**keywords: Any) -> tuple[nx.Graph, Problem]:
    """The graph and the problem, from all the arguments of a call."""
    asked = SimpleNamespace(**{"scores": None, "budget": None, **keywords})
    G = as_graph(asked.G, asked.missing)
    if is_frame(asked.windows):
        from .readers.stop_tables import frame_windows

        found, asked.windows = frame_windows(asked.windows, G, asked.time_unit), None
        vars(asked).update({key: found[key] for key in found if getattr(asked, key) is None})
    shape = asked.nodes, asked.cycle, asked.target, asked.revisit, asked.required
    choices = asked.groups, asked.penalties, asked.scores, asked.budget
    if all(choice is None for choice in choices):
        problem = read_problem(G, asked.source, asked.weight, *shape)
    else:
        from .problem.choice_arguments import read_choices

        read = read_choices(G, *choices)
        problem = read_problem(G, asked.source, asked.weight, *shape, read.named)
        problem = read.added_to(problem, asked.source is None or asked.source is DEFAULT_SOURCE)
    roads = Roads(asked.G, asked.weight, asked.travel, asked.missing)
    day = asked.windows, asked.service, asked.time_unit
    problem = with_schedule(G, problem, asked.before, *day, roads)
    if problem.scores and problem.budget is None and not problem.windows:
        raise ValueError("scores need a budget or windows: without them, every stop fits.")
    return G, problem


@with_graph_defaults
def ranked_cycles(
    G: GraphOrMatrix,
    source: Any = DEFAULT_SOURCE,
    weight: Weight = "weight",
    *,
    nodes: Iterable[Any] | None = None,
    cycle: bool = True,
    target: Any = None,
    revisit: bool | None = None,
    required: Iterable[tuple[Any, Any]] | None = None,
    missing: float | None = None,
    before: Iterable[tuple[Any, Any]] | nx.DiGraph | None = None,
    windows: Mapping[Any, Any] | Any = None,
    service: Any = None,
    travel: Weight | GraphOrMatrix = None,
    time_unit: TimeUnit | None = None,
    groups: Iterable[Iterable[Any]] | Mapping[Any, Iterable[Any]] | None = None,
    penalties: Mapping[Any, Any] | None = None,
    within: float | None = None,
    time_limit: float | None = 60.0,
) -> Iterator[tuple[Any, Cycle]]:
    """Yield ``(cost, cycle)`` for each cycle through the stops of `G`, from the cheapest up.

    The first entries are the optimal cycles of `labelling_tsp`. None is skipped or given twice,
    and in an undirected graph a cycle and its reverse are one.

    Parameters
    ----------
    G, source, weight, nodes, cycle, target, revisit, required, missing
        The problem, as for `labelling_tsp`. Later changes to `G` do not reach the ranking.
    before, windows, service, travel, time_unit, groups, penalties
        Its constraints, likewise.
    within : float, optional
        Stop after the last cycle that costs at most this share more than the optimum: 0.01 is 1%.
    time_limit : float or None, default 60
        Seconds for each next entry.

    Returns
    -------
    iterator of (number, Cycle)
        Each cost with its cycle. It works only as far as it is read. With any constraint
        it ranks the allowed orders of service.

    Raises
    ------
    NetworkXException, TypeError, ValueError
        At the call, as `labelling_tsp` does, if the problem or an argument is not valid. That no
        cycle exists may show only at the first entry.
    ExceededMaxIterations
        When time or memory runs out before the next entry. The ranking then ends.

    Warns
    -----
    UserWarning
        Of the input, as `labelling_tsp` does.

    See Also
    --------
    labelling_tsp : The optimal cycles alone, with their number.

    Examples
    --------
    >>> from nx_labeltsp import examples, ranked_cycles
    >>> for cost, cycle in ranked_cycles(examples.counterexample(), within=0.1):
    ...     print(cost, cycle)
    21 [1, 4, 2, 3, 1]
    23 [1, 4, 3, 2, 1]
    23 [1, 3, 4, 2, 1]

    Notes
    -----
    With revisits it ranks the walks that go from each new stop to the next by a shortest path that
    meets no other new stop. So they differ in the order of stops or in tied paths, and none makes
    a pointless detour.
    """
    limits = share(within), seconds(time_limit)
    G, problem = _stated(**locals())
    return Ranking(problem, *limits)


@with_graph_defaults
def traveling_salesman_problem(
    G: GraphOrMatrix,
    weight: Weight = "weight",
    nodes: Iterable[Any] | None = None,
    cycle: bool = True,
    method: Callable[..., list[Any]] | None = None,
    *,
    backend: str | None = None,
    **kwargs: Any,
) -> Tour:
    """Solve the problem of networkx's function of this name, exactly.

    That is the cheapest walk that reaches every stop, passing through any node as often as it
    needs. A cycle starts at the first stop, and an open path anywhere.

    Parameters
    ----------
    G, weight, nodes, cycle
        As for `labelling_tsp`.
    method : function, optional
        `labelling_tsp` solves the problem directly. With any other, the whole call goes to
        networkx's own function, which returns a plain list.
    backend : str, optional
        As in networkx. Any but "labeltsp" also sends the whole call there.
    **kwargs
        For `labelling_tsp`. A ``seed``, which networkx takes for directed graphs, is ignored.

    Returns
    -------
    Tour
        A list of nodes, with the attributes that `labelling_tsp` gives it.

    Raises
    ------
    NetworkXException, TypeError, ValueError
        As `labelling_tsp` does.

    Warns
    -----
    RuntimeWarning, UserWarning
        As `labelling_tsp` does.

    See Also
    --------
    labelling_tsp : All the keywords.
    networkx.algorithms.approximation.traveling_salesman_problem : The approximation.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_labeltsp import traveling_salesman_problem
    >>> list(traveling_salesman_problem(nx.cycle_graph(9), nodes=[3, 6]))
    [3, 4, 5, 6, 5, 4, 3]
    """
    if (settings := own_settings(method)) is None or backend not in (None, "labeltsp"):
        G = as_graph(G, kwargs.pop("missing", None))
        networkx_own = nx.approximation.traveling_salesman_problem
        return networkx_own(G, weight, nodes, cycle, method, backend=backend, **kwargs)
    defaults = graph_defaults(G)
    if settings.get("source") is None and "source" in defaults:
        settings["source"] = DEFAULT_SOURCE
    kwargs = {"revisit": defaults.get("revisit", True), **settings, **kwargs, "weight": weight}
    kwargs.pop("seed", None)
    if method is not None:  # a method is given shortest paths, whatever it does with them
        kwargs["revisit"] = True
    return labelling_tsp(G, **{"nodes": nodes, "cycle": cycle, **kwargs})


def own_settings(method: Any) -> dict[str, Any] | None:
    """The keywords of `labelling_tsp` that a `method` stands for; None if it is not ours."""
    if isinstance(method, partial) and not method.args:
        inner = own_settings(method.func)
        return None if inner is None else {**inner, **method.keywords}
    if method is None or method is traveling_salesman_problem:
        return {"source": None}
    return {} if method is labelling_tsp else None
