"""What networkx is told of the backend "labeltsp". Every `import networkx` reads this module.

So it stands apart from `nx_labeltsp`, and imports nothing.
"""

KEYWORDS = {
    "source : node, optional": "Where the cycle or path starts.",
    "target : node, optional": "Where the path ends.",
    "revisit : bool, default True": "False visits each stop exactly once.",
    "rule : str, default 'exact'": "'paper' is the rule as published, which can miss the optimum.",
    "trace : bool, default False": "Record the iterations in ``tour.trace``.",
    "time_limit : float or None": "Seconds. By default ``nx.config.backends.labeltsp.time_limit``.",
    "progress : bool, default False": "Show the best cost and the bound on stderr.",
    "workers : int or Executor": "By default ``nx.config.backends.labeltsp.workers``.",
    "init_cycle : list, optional": "A known route, which the result is never dearer than.",
    "required : list of edges, optional": "Edges that every cycle must use.",
    "missing : number, optional": "For a matrix in place of a graph: the number for no edge.",
    "before : list of (a, b), optional": "Stop `a` is served before stop `b`.",
    "windows : dict or DataFrame": "For some stops, the (earliest, latest) start of service.",
    "service : number or dict, optional": "The time spent at each stop, under `windows`.",
    "travel : str or function, optional": "The travelling time of an edge, if not its weight.",
    "time_unit : str, optional": "'seconds', 'minutes' or 'hours', for windows of clock times.",
    "groups : collections of nodes, optional": "Exactly one node of each is served.",
    "penalties : dict, optional": "For some stops, the price of leaving them out.",
    "scores : dict, optional": "For stops that may be left out, what serving them earns.",
    "budget : number, optional": "The most that the weights may add up to, with those two.",
}


def get_info() -> dict[str, object]:
    return {
        "backend_name": "labeltsp",
        "project": "nx-labeltsp",
        "package": "nx_labeltsp",
        "short_summary": "An exact travelling salesman solver that finds every optimal cycle.",
        "default_config": {"time_limit": 60.0, "workers": 1},
        "functions": {
            "traveling_salesman_problem": {
                "additional_docs": (
                    "Returns a proven optimum as a list that also has ``cost``, ``optimal`` and\n"
                    "``cycles``: see ``nx_labeltsp.labelling_tsp``. It takes no other `method`."
                ),
                "additional_parameters": KEYWORDS,
            }
        },
    }
