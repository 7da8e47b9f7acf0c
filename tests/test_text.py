"""Users' names stay text, on a terminal and in a notebook."""

import networkx as nx

from nx_labeltsp import Label, compare, labelling_tsp

NAMES = ["\x1b[31mred", "$x$", "\\(y\\)", "\x9b2J"]


def failing(G, weight):
    raise ValueError(" ".join(NAMES) * 3)


def test_no_escape_code_and_no_formula_gets_through():
    G = nx.complete_graph(NAMES)
    shown = compare(G, methods=dict.fromkeys(NAMES, failing)), labelling_tsp(G, trace=True).trace
    pages = [thing._repr_html_() for thing in shown]
    for text in (str(Label(1, tuple(NAMES))), *map(str, shown), *pages):
        assert "red" in text and text.replace("\n", "").isprintable()
    for page in pages:
        assert "$x" not in page and "\\(" not in page and "<span>$</span>x" in page
