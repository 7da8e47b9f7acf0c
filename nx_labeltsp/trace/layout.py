"""Lay a trace out as the paper's tables, or as a summary, in no particular format."""

import math
from typing import Any, NamedTuple

from nx_labeltsp.text import amount

from .iterations import Iteration, Label, Scope, TimedLabel

MOST_TABLE_STOPS = 12
MOST_TABLE_ROWS = 250
"""In all the tables together. The exact rule has 193 on 7 stops, if nothing ties."""

SUMMARY_ROWS = 20
SUMMARY_LABELS = 2
SUMMARY_PATH = 12
"""Stops of one label. A longer path loses its middle."""


class Cell(NamedTuple):
    text: str
    kept: bool = False


class TraceTable(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[Cell]]


class Layout(NamedTuple):
    heading: list[str]
    """Sentences."""
    tables: list[TraceTable]
    marked: bool
    """Kept labels stand among others, so the reader must be told how they are marked."""


def lay_out(iterations: list[Iteration], scope: Scope) -> Layout:
    heading = describe(scope)
    if not _fits_tables(iterations[:-1], scope):
        heading.append("This is a summary: trace[z].kept and trace[z].candidates have the labels.")
        return Layout(heading, [_summary(iterations, range(len(iterations)))], marked=False)
    heading.append("A row extends a kept label to each next stop; a dash is a stop it has visited.")
    return Layout(heading, [_table(z, iterations, scope) for z in range(len(iterations))], True)


def lay_out_one(z: int, iterations: list[Iteration], scope: Scope) -> Layout:
    if _fits_tables(iterations[:z][-1:], scope):
        return Layout([], [_table(z, iterations, scope)], marked=True)
    heading = [*describe(scope), "This is a summary: kept and candidates have the labels."]
    return Layout(heading, [_summary(iterations, range(z, z + 1))], marked=False)


def describe(scope: Scope) -> list[str]:
    """What the trace holds and what it lacks, in sentences."""
    stops = "1 stop" if len(scope.stops) == 1 else f"{len(scope.stops):,} stops"
    answer = "cycle" if scope.closed else "path"
    rule = "the paper's rule" if scope.holds == "paper" else "the exact rule"
    every = "every label" if scope.cut_at is None else "some of its labels"
    holds = {
        "optimal": f"only labels that lie on optimal {answer}s",
        "best": f"only the labels of the best {answer} found, which is not proven optimal",
    }.get(scope.holds, every)
    sentences = [f"Trace of {rule}, for a {answer} on {stops}: {holds}."]
    if scope.holds == "paper":
        sentences.append("It keeps the cheapest labels for each end stop.")
    if scope.holds == "exact":
        sentences.append("It keeps the cheapest labels for each end stop and set of visited stops.")
    if scope.timed:
        later = " A dearer label is kept too if it is earlier." * (scope.holds == "exact")
        sentences.append(f"After @ is the time at which service begins at the end stop.{later}")
    if scope.closed and scope.holds != "best" and not scope.scheduled:
        sentences.append(
            "In an undirected graph, a cycle and its reverse are two labels but one cycle."
        )
    if scope.revisit:
        sentences.append("Labels are over stops: each step is a shortest path between two of them.")
    if scope.cut_at is not None:
        in_time = ", and only those found in time" if scope.holds == "optimal" else ""
        sentences.append(f"The trace is cut: at most {scope.cut_at:,} per iteration{in_time}.")
    return sentences


def _fits_tables(extended: list[Iteration], scope: Scope) -> bool:
    """The kept labels of `extended` are the rows. Minima are true only with every label."""
    return (
        scope.holds in ("paper", "exact")
        and scope.cut_at is None
        and len(scope.stops) <= MOST_TABLE_STOPS
        and sum(len(iteration.kept) for iteration in extended) <= MOST_TABLE_ROWS
    )


def _table(z: int, iterations: list[Iteration], scope: Scope) -> TraceTable:
    iteration, title = iterations[z], f"Iteration {z}" if z else "Initialisation"
    if len(iteration.kept[0].path) == 1:  # an open path begins with its possible starts
        return TraceTable(title, ["start"], [[Cell(str(label), True)] for label in iteration.kept])
    before = iterations[z - 1].kept if z else [Label(0, (scope.stops[0],))]
    final = z == len(iterations) - 1
    columns = _next_stops(iterations[0], scope, final)
    made = {label.path: label for label in iteration.candidates}
    kept = {label.path for label in iteration.kept}

    def cell(path: tuple[Any, ...], stop: Any) -> Cell:
        if (label := made.get((*path, stop))) is not None:
            return Cell(str(label), label.path in kept)
        if stop in path and not (final and scope.closed):
            return Cell("-")
        if scope.scheduled:
            return Cell("not allowed")
        return Cell("no path" if scope.revisit else "no edge")

    rows = [[Cell(str(row)), *(cell(row.path, stop) for stop in columns)] for row in before]
    minima = (_minimum([c for c in made.values() if c.path[-1] == stop]) for stop in columns)
    return TraceTable(title, ["label", *map(str, columns)], [*rows, [Cell("minimum"), *minima]])


def _next_stops(first: Iteration, scope: Scope, final: bool) -> list[Any]:
    """Home and a target have a column only in the iteration that may reach them."""
    if final and scope.closed:
        return scope.stops[:1]
    if final and scope.fixed_end:
        return scope.stops[-1:]
    one_start = scope.closed or [label.path for label in first.kept] == [(scope.stops[0],)]
    return scope.stops[one_start : len(scope.stops) - scope.fixed_end]


def _minimum(column: list[Label]) -> Cell:
    if not column:
        return Cell("-")
    least = min(label.cost for label in column)
    if isinstance(least, float):
        tied = [label for label in column if math.isclose(label.cost, least)]
    else:
        tied = [label for label in column if label.cost == least]
    return Cell(str(tied[0]) if len(tied) == 1 else f"{amount(least)} ({len(tied)} tied)")


def _summary(iterations: list[Iteration], numbers: range) -> TraceTable:
    header = ["iteration", "candidates", "kept", "cheapest kept"]
    rows = [_summary_row(z, iterations[z]) for z in numbers[:SUMMARY_ROWS]]
    if len(numbers) > SUMMARY_ROWS:
        half = SUMMARY_ROWS // 2
        last = [_summary_row(z, iterations[z]) for z in numbers[-half:]]
        rows[half - 1 :] = [[Cell("...")] * len(header), *last]
    return TraceTable("Labels recorded", header, rows)


def _summary_row(z: int, iteration: Iteration) -> list[Cell]:
    cheapest = sorted(iteration.kept, key=lambda label: label.cost)
    shown = [str(_shortened(label)) for label in cheapest[:SUMMARY_LABELS]]
    shown += ["..."] * (len(cheapest) > SUMMARY_LABELS)
    counts = f"{len(iteration.candidates):,}", f"{len(cheapest):,}"
    return [Cell(text) for text in (str(z), *counts, " ".join(shown))]


def _shortened(label: Label) -> Label:
    if len(label.path) <= SUMMARY_PATH:
        return label
    ends = SUMMARY_PATH // 3
    path = (*label.path[:ends], "...", *label.path[-ends:])
    if isinstance(label, TimedLabel):
        return TimedLabel(label.cost, path, label.time)
    return Label(label.cost, path)
