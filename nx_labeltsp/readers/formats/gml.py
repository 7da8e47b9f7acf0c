"""GML, the Graph Modelling Language."""

import re

import networkx as nx

from nx_labeltsp.arrays.reading import Reading

from ..errors import MAX_XML_BYTES
from ..keywords import ReadOptions
from .networks import read_network


def matches(text: str) -> bool:
    return bool(re.search(r"^\s*graph\s*\[\s*(\w+\s|\]|#)", text[:10_000], re.MULTILINE))


def vet(text: str, options: ReadOptions) -> int:
    return MAX_XML_BYTES  # it is as costly to parse


def read(text: str, options: ReadOptions) -> Reading:
    return read_network("GML", lambda: _parse(text), options)


def _parse(text: str) -> nx.Graph:
    # Only a graph that is declared a multigraph may have parallel edges, but many are not declared.
    if not re.search(r"\bmultigraph\s", text):
        text = re.sub(r"\bgraph\s*\[", r"\g<0> multigraph 1 ", text, count=1)
    # networkx would take 1e3, which GML does not allow, for the number 1 and a key e3.
    text = re.sub(
        r'("[^"]*")|(?<=\s)([+-]?\d+)(?=[eE][+-]?\d+\b)', lambda m: m[1] or f"{m[2]}.0", text
    )
    G = nx.parse_gml(text, label=None)
    labels = [label for _, label in G.nodes(data="label")]
    if all(isinstance(label, str | int) for label in labels) and len(set(labels)) == len(G):
        G = nx.relabel_nodes(G, {node: data.pop("label") for node, data in G.nodes(data=True)})
    return G
