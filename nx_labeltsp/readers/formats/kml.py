"""KML, also zipped as KMZ: the placemarks that are points, in any folder."""

import io
import zipfile
from collections import Counter
from contextlib import suppress

from nx_labeltsp.arrays.reading import Reading
from nx_labeltsp.text import counted

from ..errors import MAX_XML_BYTES, check_bytes
from ..keywords import ReadOptions
from .documents import check_count, parse, root_name
from .maps import Place, read_places

_OTHERS = {"LineString", "Polygon", "Track", "Model", "NetworkLink"}


def matches(text: str) -> bool:
    return root_name(text) == "kml"


def vet(text: str, options: ReadOptions) -> int:
    check_count(text, "Point")
    return MAX_XML_BYTES


def read(text: str, options: ReadOptions) -> Reading:
    vet(text, options)
    root = parse(text, "KML")
    others = Counter(element.tag for element in root.iter() if element.tag in _OTHERS)
    places = []
    for mark in root.iter("Placemark"):
        points = [point.findtext("coordinates", "").split(",") for point in mark.iter("Point")]
        places += [Place(mark.findtext("name"), *[*numbers, None][:2]) for numbers in points]
        if not points and not any(element.tag in _OTHERS for element in mark.iter()):
            others["unplaced placemark"] += 1
    return read_places(places, [counted(n, noun) for noun, n in others.items()], options, "kml")


def out_of_kmz(data: bytes) -> bytes:
    """The first KML file in a zip archive, or else the archive as it is."""
    size = 0
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(data)) as archive:  # xlsx reports damage
        part = next(part for part in archive.infolist() if part.filename.lower().endswith(".kml"))
        if (size := part.file_size) <= MAX_XML_BYTES:
            return archive.read(part)
    check_bytes(size, MAX_XML_BYTES, "unpacked, the KML")
    return data
