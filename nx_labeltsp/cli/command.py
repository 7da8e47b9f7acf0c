"""The ``labeltsp`` command: run it, and turn whatever goes wrong into one line on stderr."""

import io
import json
import logging
import math
import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from itertools import islice
from pathlib import Path
from typing import Any

import networkx as nx

from nx_labeltsp.api import labelling_tsp, ranked_cycles
from nx_labeltsp.arrays.reading import Reading
from nx_labeltsp.comparison.contest import compare
from nx_labeltsp.comparison.standings import Comparison
from nx_labeltsp.drawing.picture import draw
from nx_labeltsp.problem.defaults import graph_defaults
from nx_labeltsp.readers.keywords import ReadOptions
from nx_labeltsp.result.tour import Tour
from nx_labeltsp.solving.progress import gap
from nx_labeltsp.text import printable
from nx_labeltsp.writers.tour_files import TourFile

from .arguments import (
    CHOICES,
    EXAMPLES,
    TABLES,
    TIMING,
    UsageError,
    in_flags,
    library_arguments,
    parse,
)
from .output import Entry, JsonOutput, TextOutput, finite
from .plot_file import PlotFile

FAILED, MISUSED, INTERRUPTED = 1, 2, 130

_NOT_FOR_RANKING = "rule", "trace", "workers", "progress", "init_cycle"


def main(argv: list[str] | None = None) -> int:
    """Run the command, by default on the process's own arguments, and return its exit status."""
    try:
        with _console():
            args = parse(argv)
            with _logged() if args.verbose else nullcontext():
                _run(args)
    except BrokenPipeError:  # the reader, such as head, has all that it wants
        return 0
    except KeyboardInterrupt:
        _say("interrupted")
        return INTERRUPTED
    except Exception as error:
        _say(f"error: {_explained(error)}")
        return MISUSED if isinstance(error, UsageError) else FAILED
    return 0


def _run(args: Namespace) -> None:
    plot = None if args.plot is None else PlotFile(args.plot)
    saved = (
        None if getattr(args, "save", None) is None else TourFile(args.save, f"--save {args.save}")
    )
    read = [name for flag in ("file", *TABLES) if (name := getattr(args, flag, None))]
    for flag in ("save", "plot"):
        name = getattr(args, flag, None)
        if any(_is_same(name, other) for other in read):
            raise ValueError(f"--{flag} {name}: this is the file being solved; choose another name")
    again = tuple(flag for flag in TABLES if _is_same(getattr(args, flag, None), args.file))
    if args.example:
        reading = Reading(EXAMPLES[args.example](), "")
    else:
        from nx_labeltsp.readers.files import read_file  # the examples start without it

        reading = read_file(args.file, ReadOptions(args.format, args.missing, args.directed, again))
    G, summary = reading.graph, reading.summary
    arguments = library_arguments(G, args)
    if summary:  # on stderr, so that stdout holds the result alone
        if args.weight is not None:
            name = arguments["weight"]
            summary += f"; solving by {'the number of edges' if name is None else repr(name)}"
        _say(f"read as: {summary}")
    if any(getattr(args, flag, None) is not None for flag in (*TABLES, *TIMING)) or (
        args.command == "solve" and graph_defaults(G)
    ):
        from .table_flags import add_tables

        for line in add_tables(reading, args, again, arguments):
            _say(line)
    if saved is not None:
        saved.check(G, G)
    if getattr(args, "init", None) is not None:
        from .tour_reading import read_route

        arguments["init_cycle"] = read_route(G, args.init)
    with _any_number_of_digits():
        if args.command == "solve":
            _solve(G, arguments, args, plot, saved)
        else:
            _compare(G, arguments, args, plot)


def _is_same(one: str | None, other: str | None) -> bool:
    with suppress(OSError):
        return bool(one and other and Path(one).samefile(other))
    return False


def _solve(
    G: nx.Graph,
    arguments: dict[str, Any],
    args: Namespace,
    plot: PlotFile | None,
    saved: TourFile | None,
) -> None:
    """The count comes last, since it alone may fail to finish."""
    stated = graph_defaults(G) | arguments
    ranks = (args.ranked, args.within) != (None, None)
    if ranks and not stated.keys().isdisjoint(("scores", "budget")):
        raise ValueError("--ranked and --within go by cost alone, so take no scores or budget")
    tour = labelling_tsp(G, **arguments)
    unit = arguments.get("time_unit")
    chooses = not stated.keys().isdisjoint(CHOICES)
    asked = unit if args.time_unit or args.speed else None
    output = JsonOutput(unit == "seconds", chooses) if args.json else TextOutput(args.rule, asked)
    output.tour(tour)
    count = None
    try:
        if saved is not None:
            saved.save(G, tour)
        if plot is not None:
            plot.save(lambda ax: draw(G, tour, ax=ax))
        if args.cycles is not None:
            most = min(args.cycles, sys.maxsize)
            if (listed := output.cycles(islice(tour.cycles, most))) < most:
                count = listed
        if ranks:
            output.ranked(_ranked(G, arguments, args, tour))
        count = count or tour.num_cycles
    except nx.ExceededMaxIterations as error:
        _warn(error)
    finally:
        output.finish(count)


def _ranked(G: nx.Graph, arguments: dict[str, Any], args: Namespace, tour: Tour) -> Iterator[Entry]:
    """A ranking that is cut short keeps its rows, and says so."""
    if not tour.optimal:
        _warn("Nothing is ranked, since the best cycle is not proven.")
        return
    problem = {name: value for name, value in arguments.items() if name not in _NOT_FOR_RANKING}
    most = None if args.ranked is None else min(args.ranked, sys.maxsize)
    try:
        with warnings.catch_warnings(action="ignore"):  # the solve has given them
            ranking = ranked_cycles(G, within=args.within, **problem)
        for cost, cycle in islice(ranking, most):
            tied = isinstance(cost, float) and math.isclose(cost, tour.cost)
            yield cost, 0.0 if tied else gap(cost, tour.cost), cycle
    except nx.ExceededMaxIterations as error:
        _warn(error)


def _compare(G: nx.Graph, keywords: dict[str, Any], args: Namespace, plot: PlotFile | None) -> None:
    if "windows" in graph_defaults(G):
        _warn("The file's time windows are left out, since the other methods cannot keep them.")
        del G.graph["labeltsp"]
    rows = compare(G, **keywords)
    if args.json:
        plain = ({name: finite(value) for name, value in row._asdict().items()} for row in rows)
        print("[\n  " + ",\n  ".join(map(json.dumps, plain)) + "\n]", flush=True)
    else:
        noted = (row._replace(note=in_flags(row.note)) for row in rows)
        print(Comparison(noted, rows.optimal, rows.lower_bound), flush=True)
    if plot is not None:
        plot.save(lambda ax: rows.plot(ax=ax))


@contextmanager
def _console() -> Iterator[None]:
    """Warnings take one line, and any name can be printed."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _warn
            yield
    finally:
        _flush()


@contextmanager
def _any_number_of_digits() -> Iterator[None]:
    """For printing a count. While files are read, Python's limit guards against huge numbers."""
    most_digits = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(most_digits)


class _Stderr(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        _say(record.getMessage())


@contextmanager
def _logged() -> Iterator[None]:
    """Show the package's INFO records, and then leave its logger as it was."""
    logger = logging.getLogger("nx_labeltsp")
    handler, level = _Stderr(logging.INFO), logger.level
    logger.addHandler(handler)
    logger.setLevel(min(logger.getEffectiveLevel(), logging.INFO))
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


def _flush() -> None:
    """Where stdout is broken, drop what is left, or Python would report it again as it exits."""
    try:
        print(end="", flush=True)
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise


def _explained(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return error.strerror if error.filename is None else f"{error.filename}: {error.strerror}"
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, UsageError):
        return str(error)
    if isinstance(error, nx.NetworkXException | ValueError | TypeError | ImportError):
        return in_flags(str(error))
    return f"{type(error).__name__}: {error}"


def _warn(message: Warning | Exception | str, *where: Any, **more: Any) -> None:
    _say(f"warning: {in_flags(str(message))}")


def _say(message: str) -> None:
    if sys.stderr is not None:
        with suppress(OSError):
            print(f"labeltsp: {printable(message)}", file=sys.stderr, flush=True)
