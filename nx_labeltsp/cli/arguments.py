"""The command's flags, and how they become the library's arguments.

Flags are a public interface. Abbreviations are refused, so that a new flag breaks no script.
"""

import argparse
import math
import re
import sys
from collections.abc import Callable, Container, Iterable
from contextlib import suppress
from typing import Any, NoReturn

import networkx as nx

from nx_labeltsp import examples
from nx_labeltsp.arrays.graph import arrays_of
from nx_labeltsp.readers.keywords import FORMATS
from nx_labeltsp.readers.node_names import node_named
from nx_labeltsp.version import __version__

EXAMPLES: dict[str, Callable[[], nx.Graph]] = {
    "paper-1": examples.paper_1,
    "paper-2": examples.paper_2,
    "counterexample": examples.counterexample,
}

CHOICES = ("groups", "penalties", "scores")
TABLES = ("before", "windows", *CHOICES)
"""The flags that name a table about the stops."""
TIMING = ("travel", "speed", "time_unit")


class UsageError(Exception):
    """The command line itself is wrong."""


class _Parser(argparse.ArgumentParser):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(allow_abbrev=False, **kwargs)
        self._negative_number_matcher = re.compile(r"-\.?\d")  # so that -1e9 is a value too

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message}. See '{self.prog} --help'.")


def parse(argv: list[str] | None) -> argparse.Namespace:
    parser = _Parser(
        prog="labeltsp", description="Every optimal travelling salesman cycle, proven."
    )
    parser.add_argument("--version", action="version", version=f"labeltsp {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="{solve,compare}", required=True)
    for name, purpose, add_own in [
        ("solve", "find an optimal cycle, and count or list all that tie", _add_solve),
        ("compare", "run the exact rule beside the paper's and networkx's methods", _add_compare),
    ]:
        command = commands.add_parser(name, help=purpose, description=f"{purpose.capitalize()}.")
        _add_problem(command)
        _add_reading(command)
        add_own(command)
        _add_running(command)
    args = parser.parse_args(argv)
    if (args.file is None) == (args.example is None):
        commands.choices[args.command].error("give either a FILE, before any list, or --example")
    if args.example and (args.format, args.missing, args.directed) != (None, None, None):
        commands.choices[args.command].error("--format, --missing and --directed are for a FILE")
    if getattr(args, "rule", None) == "paper":
        for flag in ("ranked", "within", "init", "budget", *TABLES):
            if getattr(args, flag) is not None:
                commands.choices["solve"].error(f"the paper's rule has no place for --{flag}")
    return args


def _add_problem(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("the problem").add_argument
    add("file", nargs="?", metavar="FILE", help="a matrix, points, edges, a graph, a map or TSPLIB")
    add("--example", choices=EXAMPLES, help="a built-in graph, in place of FILE")
    add("--weight", metavar="NAME", help="the column or attribute to add up (default: weight)")
    add("--source", metavar="NODE", help="home (default: node 1, or else the first stop)")
    add("--nodes", nargs="+", metavar="NODE", help="the stops (default: every node)")
    add(
        "--revisit",
        action=argparse.BooleanOptionalAction,
        help="pass through nodes again (default: if an edge is missing or --nodes is given)",
    )


def _add_reading(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("reading FILE").add_argument
    add("--format", choices=FORMATS, help="what it holds (default: worked out from its content)")
    add("--missing", type=_number, metavar="VALUE", help="the number that stands for no edge")
    add(
        "--directed",
        action=argparse.BooleanOptionalAction,
        help="whether the rows of an edge list are one-way (default: worked out)",
    )


def _add_solve(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("solving").add_argument
    add("--open-path", action="store_true", help="do not return home")
    add("--target", metavar="NODE", help="the last node of an open path")
    add("--before", metavar="FILE", help="a table of two stops a row: the first is served first")
    add("--windows", metavar="FILE", help="a table of stop, earliest, latest and perhaps service")
    add("--travel", metavar="NAME", help="the column or attribute of times (default: the weights)")
    add("--speed", type=_speed, metavar="KMH", help="turn distances into travelling times")
    add(
        "--time-unit",
        choices=["seconds", "minutes", "hours"],
        help="of travel, service and windows, where their headings name none",
    )
    add("--groups", metavar="FILE", help="a table of stop and group: one stop of each is served")
    add("--penalties", metavar="FILE", help="a table of stop and the price of leaving it out")
    add("--scores", metavar="FILE", help="a table of stop and what serving it earns")
    add("--budget", type=_number, metavar="X", help="the most that the weights may add up to")
    add("--rule", choices=["exact", "paper"], default="exact", help="paper can miss the optimum")
    add("--trace", action="store_true", help="show the iterations")
    add("--cycles", type=_how_many, metavar="N|all", help="list the first N optimal cycles, or all")
    add("--ranked", type=_how_many, metavar="N|all", help="tabulate the N cheapest cycles")
    add("--within", type=_share, metavar="X", help="tabulate those within X of the best, as 1%%")
    add("--init", metavar="FILE", help="start from a known route: a file of --save, or names")
    add("--save", metavar="FILE", help="save the tour: .csv, .tour (TSPLIB), .gpx or .geojson")


def _add_compare(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("comparing").add_argument
    add("--methods", nargs="+", metavar="NAME", help="which to run (default: all but asadpour)")
    add("--seed", type=int, default=0, metavar="N", help="for the random methods (default: 0)")


def _add_running(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("running and output").add_argument
    add(
        "--time-limit",
        type=_seconds,
        default=60.0,
        metavar="SECONDS|none",
        help="for each search, and again for a count (default: 60)",
    )
    add("--workers", type=_workers, default=1, metavar="N", help="processes; -1 for every core")
    add(
        "--progress",
        action=argparse.BooleanOptionalAction,
        help="show cost, bound and gap on stderr (default: if that is a terminal)",
    )
    add("--verbose", action="store_true", help="say on stderr what the solver does")
    add("--json", action="store_true", help="print JSON")
    add("--plot", metavar="FILE", help="save a picture: .png, .svg, .pdf and others")


def _how_many(word: str) -> float:
    if word.lower() == "all":
        return math.inf
    if not word.isdecimal():
        raise argparse.ArgumentTypeError(f"expected a whole number or 'all', not {word!r}")
    return int(word)


def _share(word: str) -> float:
    with suppress(ValueError):
        if (share := float(word.removesuffix("%"))) >= 0:
            return share / 100 if word.endswith("%") else share
    raise argparse.ArgumentTypeError(f"expected a share such as 0.01 or 1%, not {word!r}")


def _number(word: str) -> float:
    for kind in (int, float):
        with suppress(ValueError):
            return kind(word)
    raise argparse.ArgumentTypeError(f"expected a number such as -1 or 0, not {word!r}")


def _seconds(word: str) -> float | None:
    if word.lower() == "none":
        return None
    with suppress(ValueError):
        if float(word) > 0:
            return float(word)
    raise argparse.ArgumentTypeError(f"expected seconds above 0 or 'none', not {word!r}")


def _speed(word: str) -> float:
    with suppress(ValueError):
        if 0 < float(word) < math.inf:
            return float(word)
    raise argparse.ArgumentTypeError(f"expected kilometres an hour, such as 40, not {word!r}")


def _workers(word: str) -> int:
    if word != "-1" and not (word.isdecimal() and int(word) > 0):
        raise argparse.ArgumentTypeError(f"expected a number from 1, or -1, not {word!r}")
    return int(word)


def library_arguments(G: nx.Graph, args: argparse.Namespace) -> dict[str, Any]:
    """The keywords for `labelling_tsp` or `compare`, whichever the command calls."""
    names = {str(node): node for node in G}
    on_terminal = sys.stderr is not None and sys.stderr.isatty()
    arguments = {
        "revisit": args.revisit,
        "time_limit": args.time_limit,
        "workers": args.workers,
        "progress": on_terminal if args.progress is None else args.progress,
    }
    if args.weight is not None:
        arguments["weight"] = _attribute(G, args.weight, "--weight")
    if getattr(args, "travel", None) is not None:
        arguments["travel"] = _attribute(G, args.travel, "--travel")
    for end in ("source", "target"):  # a source left at its default is not the same as any given
        if (word := getattr(args, end, None)) is not None:
            arguments[end] = node_named(word, names, f"--{end}")
    if getattr(args, "budget", None) is not None:
        arguments["budget"] = args.budget
    if args.nodes is not None:
        arguments["nodes"] = [node_named(w, names, "--nodes") for w in _items(args.nodes, names)]
    if args.command == "solve":
        return {**arguments, "cycle": not args.open_path, "rule": args.rule, "trace": args.trace}
    return {**arguments, "methods": args.methods and _items(args.methods), "seed": args.seed}


def _attribute(G: nx.Graph, word: str, flag: str) -> str | None:
    """A slip must not be solved as if every edge counted 1. "none" asks for just that."""
    names: dict[str, None] = {}
    for *_, data in G.edges(data=True):
        if word in data:
            return word
        names |= dict.fromkeys(map(str, data))
        if arrays_of(G):  # all its edges are alike
            break
    if word.lower() == "none" and flag == "--weight":
        return None
    if alike := [name for name in names if name.casefold() == word.casefold()]:
        return alike[0]
    hint = f"Choose from {', '.join(map(repr, names))}." if names else "The edges have none."
    raise ValueError(f"{flag}: there is no column or attribute {word!r}. {hint}")


def _items(words: Iterable[str], known: Container[str] = ()) -> list[str]:
    """A list may have commas or spaces between its items, and a known name may hold a comma."""
    parts = ([word] if word in known else map(str.strip, word.split(",")) for word in words)
    return [item for part in parts for item in part if item]


_FLAGS = {
    "revisit=True": "--revisit",
    "revisit=False": "--no-revisit",
    "rule='exact'": "--rule exact",
    "nodes=": "--nodes",
    "init_cycle": "--init",
    'the pairs of G.graph["before"]': "the file's pairs",
    'of G.graph["before"]': "of the file's pairs",
    'The edges of G.graph["fixed_edges"]': "The file's fixed edges",
    'G.graph["labeltsp"] has': "The file has",
    " Remove it from there to do without.": "",
    "scores=dict.fromkeys(stops, 1)": "--scores with a table that gives each stop 1",
    " Or pass required=[] to do without them.": "",
    ", or required=[]": "",
    **{f"format={name!r}": f"--format {name}" for name in FORMATS},
    "out missing=": "out --missing",
    "missing=": "--missing ",
    "directed=False": "--no-directed",
    "weight=None": "--weight none",
    "Pass weight=": "Pass --weight ",
    "time_unit='seconds', 'minutes' or 'hours'": "--time-unit seconds, minutes or hours",
    ", such as datetime(2030, 1, 31, 22, 0)": ", such as 2030-01-31 22:00",
    "time_unit=": "--time-unit",
    **{f"them as {name}=": f"this file as --{name}" for name in TABLES},
    "time_limit=": "--time-limit ",
    "Raise time_limit": "Raise --time-limit",
    "pass None for no limit": "give 'none' for no limit",
    "Iterating over tour.cycles": "Listing them with --cycles",
    "trace[z].kept and trace[z].candidates have": "--json has",
}


_QUOTED = r"""(?<!\w)(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")(?!\w)"""


def in_flags(message: str) -> str:
    """A message of the library, with flags for Python's arguments, except in quoted names."""
    pattern = "|".join([*map(re.escape, _FLAGS), _QUOTED])
    return re.sub(pattern, lambda found: _FLAGS.get(found[0], found[0]), message)
