"""The paper's layout, in each format."""

import html
import pickle
import random
import re

import networkx as nx
import pytest
from graphs import points

from nx_labeltsp import examples, labelling_tsp


def traced(G, **options):
    return labelling_tsp(G, trace=True, **options).trace


def table(trace, title):
    """The cells of one printed table, its header first."""
    block = next(part for part in str(trace).split("\n\n") if part.startswith(title + "\n"))
    _, header, _, *rows = block.splitlines()
    return [re.split(r" {2,}", line) for line in (header, *rows)]


def formats(trace):
    return str(trace), trace._repr_html_(), trace.to_markdown(), trace.to_latex()


def test_an_iteration_has_the_papers_layout():
    """A row for each kept label, a column for each stop, dashes, marks and a row of minima."""
    trace = traced(examples.paper_2(), rule="paper")
    assert repr(trace) == str(trace)
    assert table(trace, "Iteration 2") == [
        ["label", "2", "3", "4", "5"],
        ["13(1,3,2)", "-", "-", "20(1,3,2,4)*", "25(1,3,2,5)"],
        ["13(1,2,3)", "-", "-", "24(1,2,3,4)", "21(1,2,3,5)*"],
        ["12(1,5,4)", "19(1,5,4,2)*", "23(1,5,4,3)", "-", "-"],
        ["11(1,4,5)", "23(1,4,5,2)", "19(1,4,5,3)*", "-", "-"],
        ["minimum", "19(1,5,4,2)", "19(1,4,5,3)", "20(1,3,2,4)", "21(1,2,3,5)"],
    ]
    assert table(trace, "Iteration 4")[-1] == ["minimum", "32 (4 tied)"]


@pytest.mark.parametrize("rule", ["exact", "paper"])
@pytest.mark.parametrize(
    "form",
    [
        {},
        {"cycle": False},
        {"source": 3, "cycle": False},
        {"target": 2},
        {"source": 4, "target": 2},
        {"nodes": [2, 5, 6]},
        {"nodes": [2, 5], "target": 2},
        {"nodes": [2, 5], "cycle": False},
        {"nodes": [2, 5]},
        {"nodes": [2]},
    ],
    ids=str,
)
def test_every_format_shows_every_label_and_marks_the_kept(rule, form):
    """No form of the problem loses a column or a mark."""
    trace = traced(examples.paper_1(), rule=rule, **form)
    kept = sorted(str(label) for z in trace for label in z.kept)
    marks = r"(\S+\))\*", "<strong>(.*?)</strong>", r"\*\*(.*?)\*\*", r"\\textbf\{(.*?)\}"
    for text, mark in zip(formats(trace), marks, strict=True):
        assert sorted(re.findall(mark, text)) == kept
        assert all(str(label) in text for z in trace for label in z.candidates)
        assert "no edge" not in text
        assert "no path" not in text


def test_a_missing_edge_is_not_shown_as_a_visited_stop():
    """The dash keeps its one meaning, on the way home too."""
    G = nx.cycle_graph([1, 2, 3, 4])
    G.add_edge(2, 4)
    trace = traced(G, revisit=False)
    assert table(trace, "Initialisation")[1] == ["0(1)", "1(1,2)*", "no edge", "1(1,4)*"]
    assert ["3(1,2,4,3)", "no edge"] in table(trace, "Iteration 3")


NAMES = ["<b>", "a|b", "50%_x", "007", "1e3", "c:\\new", "two\nlines", "$x$", "*{&}*", "\x1b[1m"]


@pytest.mark.parametrize("name", NAMES)
def test_names_stay_text(name):
    """In a header and in a label, no name is read as markup or as a number, or splits a row."""
    trace = traced(nx.Graph([("s", name)]))
    shown = name.replace("\n", "\\n").replace("\x1b", "\\x1b")
    expected = ["label", shown, "0(s)", f"1(s,{shown})"]
    assert table(trace, "Initialisation")[:2] == [expected[:2], ["0(s)", f"1(s,{shown})*"]]

    page = trace._repr_html_().replace("<span>$</span>", "$")
    cells = re.findall(r"<t[hd]>(?:<strong>)?([^<>]*)(?:</strong>)?</t[hd]>", page)
    assert [html.unescape(cell).strip() for cell in cells[:4]] == expected

    header, _, row = [line for line in trace.to_markdown().splitlines() if line[:1] == "|"][:3]
    cells = re.findall(r"\| (?:\*\*)?((?:\\.|[^|\\*_<>$\[])+?)(?:\*\*)? +(?=\|)", header + row)
    assert [html.unescape(re.sub(r"\\(.)", r"\1", cell)) for cell in cells] == expected


@pytest.mark.parametrize(
    ("name", "written"),
    [
        ("<b>", r"\textless{}b\textgreater{}"),
        ("a|b", r"a\textbar{}b"),
        ("50%_x", r"50\%\_x"),
        ("007", "007"),
        ("1e3", "1e3"),
        ("\\end\n", r"\textbackslash{}end\textbackslash{}n"),
        ("{$&#}", r"\{\$\&\#\}"),
        ("a---b", "a-{}-{}-b"),
    ],
)
def test_names_stay_text_in_latex(name, written):
    """Including the characters that LaTeX's default font encoding would print as others."""
    latex = traced(nx.Graph([("s", name)])).to_latex()
    assert re.search(rf"label +& {re.escape(written)} +\\\\", latex)
    assert rf"\textbf{{1(s,{written})}}" in latex


@pytest.mark.parametrize(("stops", "rule"), [(9, "exact"), (11, "exact"), (40, "paper")])
def test_a_large_trace_is_a_summary(stops, rule):
    """No format floods a terminal or a notebook, and the last iteration is still there."""
    rng, G = random.Random(0), nx.complete_graph(stops)
    nx.set_edge_attributes(G, {edge: rng.randint(1, 9999) for edge in G.edges}, "weight")
    tour = labelling_tsp(G, rule=rule, trace=True)
    for text in formats(tour.trace):
        assert "summary" in text
        assert f"{tour.cost}(1," in text
        assert len(text) < 6000
    assert len(repr(tour.trace[stops // 2])) < 1000


@pytest.mark.parametrize("form", [{}, {"cycle": False}, {"windows": {3: (0, 20)}}])
def test_an_iteration_shows_as_its_own_table(form):
    trace = traced(examples.paper_2(), **form)
    for z, iteration in enumerate(trace):
        legend, shown = str(iteration).split("\n\n")
        assert (legend, shown) == ("Kept labels are marked *.", str(trace).split("\n\n")[z + 1])
        assert formats(iteration) == formats(trace[z - len(trace)]) == formats(trace[z:][0])
        assert formats(iteration) == formats(pickle.loads(pickle.dumps(iteration)))
    assert trace[1]._repr_html_().count("<table>") == 1
    assert trace.index(trace[2]) == 2


def test_an_iteration_is_a_summary_only_if_it_is_large_itself():
    trace = traced(points(9, seed=0))
    assert "summary" in str(trace) and len(table(trace[1], "Iteration 1")) == 1 + 8 + 1
    header, row = table(trace[4], "Labels recorded")
    assert (header[2], row[0], row[2]) == ("kept", "4", str(len(trace[4].kept)))
