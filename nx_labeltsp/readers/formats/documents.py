"""XML from users: its kind, and the limits on its size and entities."""

import re
from xml.etree import ElementTree

from ..errors import MAX_XML_BYTES, FormatError, check_bytes, check_size

_ROOT = re.compile(
    r"\s*(?>(?:<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*>)\s*)*+<(?:\w+:)?(\w+)", re.DOTALL
)


def root_name(text: str) -> str:
    """Of the outermost element, without its prefix. Empty if the text is not XML."""
    return found[1].lower() if (found := _ROOT.match(text[:100_000])) else ""


def check_count(text: str, name: str) -> None:
    """Refuse more elements of this name than there may be nodes, before they are parsed."""
    check_size(len(re.findall(rf"<(?:\w{{1,20}}:)?{name}[\s>]", text)), None, so_far=True)


def checked(text: str) -> str:
    """The text that is safe to parse, without its declaration, since it is decoded already."""
    check_bytes(len(text), MAX_XML_BYTES, "the XML")
    if "<!ENTITY" in text:
        raise FormatError(None, "XML entities are not supported; save the file without them")
    return re.sub(r"^\s*(<\?xml.*?\?>)?", "", text, count=1, flags=re.DOTALL)


def parse(text: str, kind: str) -> ElementTree.Element:
    """The root, which must be named `kind`. Tags lose their namespaces, which vary by version."""
    body = checked(text)
    if root_name(body) != kind.lower():
        raise FormatError(None, f"this is not {kind}; leave out format={kind.lower()!r}")
    try:
        root = ElementTree.fromstring(body)
    except ElementTree.ParseError as error:
        cause = str(error).partition(":")[0]
        raise FormatError(error.position[0], f"this is not valid {kind}: {cause}") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root
