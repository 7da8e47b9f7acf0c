"""KML, also zipped as KMZ: the placemarks that are points, in any folder."""

import io
import zipfile
from collections import Counter
from posixpath import dirname, join, normpath
from urllib.parse import unquote
from xml.etree.ElementTree import Element, tostring

from nx_labeltsp.arrays.reading import Reading
from nx_labeltsp.text import counted

from ..decoding import decode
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
        texts = (point.findtext("coordinates", "").strip() for point in mark.iter("Point"))
        points = [text.split(",") for text in texts if text]
        places += [Place(mark.findtext("name"), *[*numbers, None][:2]) for numbers in points]
        if not points and not any(element.tag in _OTHERS for element in mark.iter()):
            others["unplaced placemark"] += 1
    return read_places(places, [counted(n, noun) for noun, n in others.items()], options, "kml")


def out_of_kmz(data: bytes) -> bytes:
    """The main KML file in a zip archive, with the layers that it links to; else the archive."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = [part for part in archive.infolist() if part.filename.lower().endswith(".kml")]
            size = sum(part.file_size for part in parts)
            files = {p.filename: archive.read(p) for p in parts if size <= MAX_XML_BYTES}
    except Exception:  # xlsx reports damage
        return data
    check_bytes(size, MAX_XML_BYTES, "unpacked, the KML")
    if len(files) < 2:
        return next(iter(files.values()), data)
    main = min(files, key=lambda name: (name != "doc.kml", "/" in name))
    return tostring(_with_layers(main, files, {main}))


def _with_layers(name: str, files: dict[str, bytes], seen: set[str]) -> Element:
    """Each link to another of these files becomes a folder that holds it, the first time."""
    vet(text := decode(files[name])[0], ReadOptions())
    root = parse(text, "KML")
    for link in list(root.iter("NetworkLink")):
        href = link.findtext("*/href", "").strip().replace("\\", "/")
        paths = (normpath(join(dirname(name), path)) for path in (href, unquote(href)))
        if target := next((path for path in paths if path in files), None):
            link.tag = "Folder"
            if target not in seen:
                seen.add(target)
                link.extend(_with_layers(target, files, seen))
    return root
