"""GraphML, GML and networkx's JSON, which networkx parses, as graphs that are ready to solve."""

import io
import math
import re
import warnings
from collections.abc import Callable, Iterable
from typing import Any

import networkx as nx

from nx_labeltsp.arrays.headings import is_measure
from nx_labeltsp.arrays.positions import stated_position
from nx_labeltsp.text import one_line

from .errors import MAX_XML_BYTES, FormatError, check_bytes
from .names import as_nodes
from .notation import to_number
from .reading import Options, Reading, extent

_XML = re.compile(r"\s*<(\?xml|!--|!DOCTYPE|graphml|gexf|html)", re.IGNORECASE)
_GML = re.compile(r"^\s*graph\s*\[\s*(\w+\s|\]|#)", re.MULTILINE)
_HEAD = 10_000
"""Characters within which a file shows its kind."""
_DECIMAL = re.compile(r"\s*[+-]?((0|[1-9]\d*)(\.\d*)?|\.\d+)([eE][+-]?\d{1,2})?\s*", re.ASCII)


def is_xml(text: str) -> bool:
    return bool(_XML.match(text))


def is_gml(text: str) -> bool:
    return bool(_GML.search(text[:_HEAD]))


def read_graphml(text: str, options: Options) -> Reading:
    check_bytes(len(text), MAX_XML_BYTES, "the XML")
    if "<!ENTITY" in text:
        raise FormatError(None, "XML entities are not supported; save the file without them")
    if "<graphml" not in text:
        raise FormatError(None, "this is not GraphML; save it as GraphML, or a table as CSV")
    body = re.sub(r"^\s*(<\?xml.*?\?>)?", "", text, count=1)  # it is decoded already
    G = _parsed("GraphML", lambda: nx.read_graphml(io.BytesIO(body.encode()), edge_key_type=_Key))
    for kind, items in (("node", G.nodes(data=True)), ("edge", G.edges(data=True))):
        defaults = G.graph.pop(f"{kind}_default", {})  # networkx leaves them for us to apply
        for *_, data in items:
            data.update(defaults | data)
    return _reading(G, "GraphML", options)


class _Key(str):
    """An edge's id, equal to no other: networkx would merge parallel edges that share one."""

    __eq__, __hash__ = object.__eq__, object.__hash__


def read_gml(text: str, options: Options) -> Reading:
    # Only a graph that is declared a multigraph may have parallel edges, but many are not declared.
    if not re.search(r"\bmultigraph\s", text):
        text = re.sub(r"\bgraph\s*\[", r"\g<0> multigraph 1 ", text, count=1)
    # networkx would take 1e3, which GML does not allow, for the number 1 and a key e3.
    text = re.sub(r'("[^"]*")|(?<=\s)([+-]?\d+)(?=[eE][+-]?\d+\b)', _with_point, text)
    G = _parsed("GML", lambda: nx.parse_gml(text, label=None))
    labels = [label for _, label in G.nodes(data="label")]
    if all(isinstance(label, str | int) for label in labels) and len(set(labels)) == len(G):
        G = nx.relabel_nodes(G, {node: data.pop("label") for node, data in G.nodes(data=True)})
    return _reading(G, "GML", options)


def _with_point(found: re.Match[str]) -> str:
    return found[1] or f"{found[2]}.0"


def is_node_link(data: Any) -> bool:
    if not isinstance(data, dict) or not isinstance(data.get("nodes"), list):
        return False
    edges = data.get("edges", data.get("links"))
    linked = isinstance(edges, list) and all(
        isinstance(e, dict) and "source" in e for e in edges[:1]
    )
    return linked or isinstance(data.get("adjacency"), list)


def read_node_link(data: dict[str, Any], options: Options) -> Reading:
    def parse() -> nx.Graph:
        if "adjacency" in data:
            return nx.adjacency_graph(data, multigraph=False)
        key = "edges" if "edges" in data else "links"
        nodes = [node if isinstance(node, dict) else {"id": node} for node in data["nodes"]]
        edges = [{k: v for k, v in edge.items() if k != "key"} for edge in data[key]]
        ends = {str(edge[end]) for edge in edges for end in ("source", "target")}
        named = all("id" not in node for node in nodes) and not all(map(str.isdigit, ends))
        whole = data | {"nodes": nodes, key: edges, "multigraph": True}
        directed = _seems_directed(edges) if options.directed is None else options.directed
        G = nx.node_link_graph(whole, directed, edges=key, name="name" if named else "id")
        if len(G) != len(nodes):
            raise ValueError("each node must be listed once, and each edge must join two of them")
        return G

    return _reading(_parsed("node-link JSON", parse), "node-link JSON", options)


def _seems_directed(edges: list[dict[str, Any]]) -> bool:
    """For a file that does not say, by the rule for edge lists."""
    arcs = {
        (str(edge["source"]), str(edge["target"])): [
            v for k, v in sorted(edge.items()) if is_measure(k)
        ]
        for edge in edges
        if edge["source"] != edge["target"]
    }
    equal = [weights == arcs[v, u] for (u, v), weights in arcs.items() if (v, u) in arcs]
    return not all(equal) or 0 < len(equal) < len(arcs)


def _parsed(kind: str, parse: Callable[[], nx.Graph]) -> nx.Graph:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="networkx")  # of ports and untyped keys
            return parse()
    except MemoryError:
        raise
    except Exception as error:  # networkx passes on whatever a damaged file makes it raise
        cause = f"it lacks {error}" if isinstance(error, KeyError) else one_line(error, 120)
        raise FormatError(None, f"this is not valid {kind}: {cause}") from None


def _reading(parsed: nx.Graph, kind: str, options: Options) -> Reading:
    """With numbers as numbers, a "pos", no self-loops, and parallel edges only where there are."""
    if not len(parsed):
        raise FormatError(None, f"this {kind} has no nodes")
    names = list(parsed)
    nodes = as_nodes(names) if all(isinstance(name, str) for name in names) else names
    node = dict(zip(names, nodes, strict=True))
    edges = [(node[u], node[v], data) for u, v, data in parsed.edges(data=True) if u != v]
    _read_numbers(data for *_, data in edges)
    _read_numbers(data for _, data in parsed.nodes(data=True))
    if options.missing is not None:
        edges = [edge for edge in edges if edge[2].get("weight") != options.missing]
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
    return Reading(G, f"{kind}, {extent(G)}")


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
