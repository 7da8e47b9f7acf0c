"""GraphML."""

import io
import re

import networkx as nx

from nx_labeltsp.arrays.reading import Reading

from ..errors import MAX_XML_BYTES, FormatError
from ..keywords import ReadOptions
from .documents import checked
from .networks import read_network


def matches(text: str) -> bool:
    """Any XML that no other format has claimed, so that it is refused as that."""
    return bool(re.match(r"\s*<(\?xml|!--|!DOCTYPE|graphml|gexf|html)", text, re.IGNORECASE))


def vet(text: str, options: ReadOptions) -> int:
    return MAX_XML_BYTES


def read(text: str, options: ReadOptions) -> Reading:
    body = checked(text)
    if "<graphml" not in body:
        raise FormatError(
            None, "this is not GraphML, GPX or KML; save it as one, or a table as CSV"
        )
    reading = read_network("GraphML", lambda: _parse(body), options)
    more = re.search(r"</graph>\s*<graph\b", body) and options.format is None
    return reading.without(["the graphs after the first"] if more else [], "format='graphml'")


def _parse(text: str) -> nx.Graph:
    G = nx.read_graphml(io.BytesIO(text.encode()), edge_key_type=_Key)
    for kind, items in (("node", G.nodes(data=True)), ("edge", G.edges(data=True))):
        defaults = G.graph.pop(f"{kind}_default", {})  # networkx leaves them for us to apply
        for *_, data in items:
            data.update(defaults | data)
    return G


class _Key(str):
    """An edge's id, equal to no other: networkx would merge parallel edges that share one."""

    __eq__, __hash__ = object.__eq__, object.__hash__
