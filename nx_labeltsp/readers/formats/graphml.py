"""GraphML."""

import io
import re

import networkx as nx

from nx_labeltsp.arrays.reading import Reading

from ..errors import MAX_XML_BYTES, FormatError, check_bytes
from ..keywords import Options
from .networks import read_network


def matches(text: str) -> bool:
    return bool(re.match(r"\s*<(\?xml|!--|!DOCTYPE|graphml|gexf|html)", text, re.IGNORECASE))


def read(text: str, options: Options) -> Reading:
    check_bytes(len(text), MAX_XML_BYTES, "the XML")
    if "<!ENTITY" in text:
        raise FormatError(None, "XML entities are not supported; save the file without them")
    if "<graphml" not in text:
        raise FormatError(None, "this is not GraphML; save it as GraphML, or a table as CSV")
    body = re.sub(r"^\s*(<\?xml.*?\?>)?", "", text, count=1)  # it is decoded already
    return read_network("GraphML", lambda: _parse(body), options)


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
