"""GPX: the waypoints, or else the points of the routes."""

from nx_labeltsp.arrays.reading import Reading
from nx_labeltsp.text import counted

from ..errors import MAX_XML_BYTES
from ..keywords import ReadOptions
from .documents import check_count, parse, root_name
from .maps import Place, read_places


def matches(text: str) -> bool:
    return root_name(text) == "gpx"


def vet(text: str, options: ReadOptions) -> int:
    check_count(text, "wpt")
    return MAX_XML_BYTES


def read(text: str, options: ReadOptions) -> Reading:
    vet(text, options)
    if "wpt" not in text:
        check_count(text.replace("rtept", "", 1), "rtept")  # a closed route lists home twice
    return read_places(*places(text), options, "gpx")


def places(text: str) -> tuple[list[Place], list[str]]:
    """The places in order, and what else the file holds."""
    root = parse(text, "GPX")
    waypoints, route = (
        [Place(p.findtext("name"), p.get("lon"), p.get("lat")) for p in root.iterfind(path)]
        for path in ("wpt", "rte/rtept")
    )
    if len(route) > 1 and route[0][1:] == route[-1][1:] and not route[-1].name:  # home again
        route.pop()
    found = waypoints or route
    others = {place[1:] for place in route} - {place[1:] for place in found}
    counts = {"route point": len(others), "track": len(root.findall("trk"))}
    return found, [counted(count, noun) for noun, count in counts.items() if count]
