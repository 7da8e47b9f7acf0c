"""Graphs that networkx parses (GraphML, GML and node-link JSON), made ready to solve."""

import math
import re
import warnings
from collections.abc import Callable, Iterable
from itertools import compress
from typing import Any

import networkx as nx
import numpy as np

from nx_labeltsp.arrays.no_edge import graph_doubts, is_stand_in
from nx_labeltsp.arrays.positions import stated_position
from nx_labeltsp.arrays.reading import Reading, extent
from nx_labeltsp.headings import is_measure
from nx_labeltsp.text import one_line, quote

from ..errors import FormatError
from ..keywords import ReadOptions
from ..tables.directions import is_reverse, seems_directed
from ..tables.notation import as_nodes, to_number

_ABSENT = object()
_DECIMAL = re.compile(r"\s*[+-]?((0|[1-9]\d*)(\.\d*)?|\.\d+)([eE][+-]?\d{1,2})?\s*", re.ASCII)


def is_node_link(data: Any) -> bool:
    if not isinstance(data, dict) or not isinstance(data.get("nodes"), list):
        return False
    edges = data.get("edges", data.get("links"))
    first = edges[:1] if isinstance(edges, list) else [None]
    linked = all(isinstance(edge, dict) and "source" in edge for edge in first)
    return linked or isinstance(data.get("adjacency"), list)


def read_node_link(data: dict[str, Any], options: ReadOptions) -> Reading:
    def parse() -> nx.Graph:
        if "adjacency" in data:
            return nx.adjacency_graph(data, multigraph=False)
        key = "edges" if "edges" in data else "links"
        nodes = [node if isinstance(node, dict) else {"id": node} for node in data["nodes"]]
        edges = [{k: v for k, v in edge.items() if k != "key"} for edge in data[key]]
        ends = {str(edge[end]) for edge in edges for end in ("source", "target")}
        named = all("id" not in node for node in nodes) and not all(map(str.isdigit, ends))
        whole = data | {"nodes": nodes, key: edges, "multigraph": True}
        arcs = {
            (str(e["source"]), str(e["target"])): e for e in edges if e["source"] != e["target"]
        }
        measures = list(filter(is_measure, {name for edge in edges for name in edge}))
        directed = seems_directed(arcs, measures) if options.directed is None else options.directed
        G = nx.node_link_graph(whole, directed, edges=key, name="name" if named else "id")
        if len(G) != len(nodes):
            raise ValueError("each node must be listed once, and each edge must join two of them")
        return G

    return read_network("node-link JSON", parse, options)


def read_network(kind: str, parse: Callable[[], nx.Graph], options: ReadOptions) -> Reading:
    """With numbers as numbers, a "pos", no self-loops, and parallel edges only where there are."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="networkx")  # of ports and untyped keys
            parsed = parse()
    except MemoryError:
        raise
    except Exception as error:  # networkx passes on whatever a damaged file makes it raise
        cause = f"it lacks {error}" if isinstance(error, KeyError) else one_line(error, 120)
        raise FormatError(None, f"this is not valid {kind}: {cause}") from None
    if not len(parsed):
        raise FormatError(None, f"this {kind} has no nodes")
    names = list(parsed)
    nodes = as_nodes(names) if all(isinstance(name, str) for name in names) else names
    node = dict(zip(names, nodes, strict=True))
    edges = [(node[u], node[v], data) for u, v, data in parsed.edges(data=True) if u != v]
    _read_numbers(data for *_, data in edges)
    _read_numbers(data for _, data in parsed.nodes(data=True))
    measures = list(filter(is_measure, dict.fromkeys(name for *_, data in edges for name in data)))
    for name in measures:
        holders = [data for *_, data in edges if isinstance(data.get(name), int | float)]
        absent = is_stand_in(np.array([data[name] for data in holders], object), options.missing)
        for data in compress(holders, absent):
            data[name] = _ABSENT if name == "weight" else math.inf
    edges = [edge for edge in edges if edge[2].get("weight") is not _ABSENT]
    parallel = any(parsed.number_of_edges(u, v) > 1 for u, v in parsed.edges() if u != v)
    kinds = (nx.DiGraph, nx.MultiDiGraph) if parsed.is_directed() else (nx.Graph, nx.MultiGraph)
    G = kinds[parallel]()
    G.graph.update(parsed.graph if isinstance(parsed.graph, dict) else {})
    for name, data in parsed.nodes(data=True):
        position = stated_position(data)
        G.add_nodes_from([(node[name], data | ({"pos": position} if position else {}))])
    for u, v, data in edges:
        key = G.add_edge(u, v)
        (G[u][v][key] if parallel else G[u][v]).update(data)
    doubted = measures if options.missing is None else []
    doubts = [doubt for name in doubted for doubt in graph_doubts(G, name, name)]
    reading = Reading(G, f"{kind}, {extent(G)}", tuple(doubts[:1]))
    unread = [quote(name) for name in measures if is_reverse(str(name))]
    return reading.without(unread, f"format={kind.split()[-1].lower()!r}")


def _read_numbers(items: Iterable[dict[Any, Any]]) -> None:
    """Text becomes numbers in an attribute that holds nothing else, and in every measure."""
    columns: dict[Any, list[dict[Any, Any]]] = {}
    for data in items:
        for name, value in data.items():
            if isinstance(value, str):
                columns.setdefault(name, []).append(data)
    for name, holders in columns.items():
        numeric = [data for data in holders if _is_decimal(data[name])]
        if is_measure(name) or (len(numeric) == len(holders) and name not in ("name", "label")):
            for data in numeric:
                infinite = data[name].lower() in ("inf", "infinity")
                data[name] = math.inf if infinite else to_number(data[name].strip(), None)


def _is_decimal(text: str) -> bool:
    return bool(len(text) < 100 and _DECIMAL.fullmatch(text)) or text.lower() in ("inf", "infinity")
