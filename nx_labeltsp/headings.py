"""What a column's heading says that it holds, in the main European languages.

The words are written without case or accents, as `words` gives them.
"""

import re
import unicodedata
from collections.abc import Sequence
from itertools import product


def words(heading: object) -> list[str]:
    """The words of a heading such as "stopLat" or "X (km)", without what is in brackets."""
    if isinstance(heading, tuple):  # of a frame with several rows of headings
        return [word for level in heading for word in words(level)]
    plain = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"[(\[].*", "", str(heading)))
    letters = unicodedata.normalize("NFKD", plain.casefold())
    return re.findall(r"[^\W\d_]+", "".join(c for c in letters if not unicodedata.combining(c)))


def _vocabulary(text: str) -> frozenset[str]:
    return frozenset(words(text))


_ENGLISH_AXES = {
    "x": _vocabulary("x xcoord easting"),
    "y": _vocabulary("y ycoord northing"),
    "z": _vocabulary("z zcoord"),
    "latitude": _vocabulary("lat latitude"),
    "longitude": _vocabulary("lon long lng longitude"),
}
_OTHER_AXES = {
    "x": _vocabulary(
        """xcoordinate xkoordinate xpos coordx posx east rechtswert ostwert ost abscisse abscisa
        abscissa ascissa este est oost х"""  # noqa: RUF001
    ),
    "y": _vocabulary(
        """ycoordinate ykoordinate ypos coordy posy north hochwert nordwert nord ordonnée ordenada
        ordinate ordinata norte noord у"""  # noqa: RUF001
    ),
    "latitude": _vocabulary(
        """breite breitengrad latitud latitudine breedte breedtegraad szerokość szerokosc bredd
        breddgrad bredde breddegrad leveysaste šířka šírka širina szélesség enlem широта πλάτος"""
    ),
    "longitude": _vocabulary(
        """länge laenge längengrad laengengrad longitud longitudine lengte lengtegraad długość
        dlugosc längd längdgrad lengde lengdegrad længde længdegrad pituusaste délka dĺžka dužina
        hosszúság boylam долгота довгота μήκος"""
    ),
}
_ALL_AXES = {axis: known | _OTHER_AXES.get(axis, set()) for axis, known in _ENGLISH_AXES.items()}
PLANE, GLOBE = ("x", "y"), ("longitude", "latitude")

_STARTS = _vocabulary(
    """from source src origin orig start begin departure tail u i fromnode fromid startnode von
    quelle startort anfang de départ origine desde origen origem da partenza van herkomst od z skąd
    från fra mistä откуда из от"""
)
_ENDS = _vocabulary(
    """to target tgt dst dest destination end finish arrival head sink v j tonode toid endnode nach
    bis zu ziel zielort ende à vers arrivée cible hasta hacia destino para destinazione arrivo naar
    bestemming do dokąd till til mihin куда в до"""
)
_MEASURES = _vocabulary(
    """weight weights w cost costs distance distances dist d length len km kilometres kilometers
    miles mi metres meters m time times duration durations traveltime minutes min mins seconds sec
    hours price fare value gewicht kosten entfernung distanz strecke länge laenge dauer zeit
    fahrzeit poids coût longueur durée temps peso coste costo custo distancia distanza longitud
    lunghezza comprimento tiempo tempo duración durata afstand lengte tijd waga koszt odległość czas
    avstånd avstand tid etäisyys vzdálenost расстояние вес время"""
)
_IDENTIFIERS = _vocabulary(
    """id ids key index idx no nr num number code osmid fid objectid uid ref label name unnamed row
    zip zipcode postcode plz nummer numéro código codice"""
)
_SIGNED = _vocabulary("weight weights w cost costs price value gewicht kosten poids coût peso waga")
_CONSTRAINTS = _vocabulary(
    """window windows tw earliest latest ready due deadline open close opens closes opening closing
    before after precedence precedences predecessor predecessors successor pickup pickups dropoff
    shipments jobs vehicle vehicles depot depots roundtrip required mandatory
    optional skip active enabled forbidden blocked closed passable impassable exclude excluded
    direction dir zeitfenster fahrzeug"""
)


def axes(headings: Sequence[object]) -> list[str | None]:
    """Each column's axis, if it has one. English comes first: beside x and y, Länge is a length."""
    for known in (_ENGLISH_AXES, _ALL_AXES):
        found = [_axis(words(heading), known) for heading in headings]
        if coordinate_pairs(found):
            break
    return found


def _axis(said: list[str], known: dict[str, frozenset[str]]) -> str | None:
    found = [axis for axis, names in known.items() if names.intersection(said)]
    return found[0] if len(found) == 1 and len(said) <= 3 else None


def coordinate_pairs(found: Sequence[str | None]) -> list[tuple[str, str]]:
    """Which of PLANE and GLOBE are among these axes."""
    return [pair for pair in (PLANE, GLOBE) if set(pair) <= set(found)]


def coordinate_columns(
    headings: Sequence[object], preferred: tuple[str, str] | None = None
) -> tuple[tuple[str, str], list[int]]:
    """PLANE or GLOBE, and the columns of its axes, with any z. The headings must hold a pair."""
    found = axes(headings)
    pairs = coordinate_pairs(found)
    pair, *others = [preferred] if preferred and preferred in pairs else pairs
    if others or any(found.count(axis) > 1 for axis in pair):
        raise ValueError("more than two columns hold coordinates; keep one pair")
    return pair, [found.index(axis) for axis in pair + ("z",) * (pair == PLANE) if axis in found]


def mentions_latitude(text: str) -> bool:
    return bool(_ENGLISH_AXES["latitude"].intersection(words(text)))


def end_columns(headings: Sequence[object]) -> list[tuple[int, int]]:
    """The pairs of columns that may hold where an edge starts and ends, the plainest first.

    Their headings are alike but for a word, as "from_id" and "to_id", or are as "node1", "node2".
    """
    said = [set(words(heading)) for heading in headings]
    usable = [i for i, axis in enumerate(axes(headings)) if not axis and not said[i] & _MEASURES]
    starts, ends = ([i for i in usable if said[i] & known] for known in (_STARTS, _ENDS))
    pairs = [(a, b) for a, b in product(starts, ends) if _go_together(said[a], said[b])]
    pairs.sort(key=lambda pair: (len(said[pair[0]] ^ said[pair[1]]), len(said[pair[0]])))
    texts = {str(headings[i]).casefold(): i for i in usable}
    for text, i in texts.items():
        if first := re.fullmatch(r"([^\W\d]{2,}[ _.-]?)1|(\w{2,}[ _.-])a", text):
            other = f"{first[1]}2" if first[1] else f"{first[2]}b"
            if other in texts and not are_placeholders([text, other]):
                pairs.append((i, texts[other]))
    return pairs


def _go_together(start: set[str], end: set[str]) -> bool:
    """Letters may name nodes, so only two pairs of them are taken for ends."""
    both = start | end
    return start != end and (max(map(len, both)) > 1 or both in ({"u", "v"}, {"i", "j"}))


def are_placeholders(headings: Sequence[str]) -> bool:
    """Whether a program made these up for columns without names, as R does V1 and V2."""
    pattern = r"(v|x|var|col|column|field|dim|spalte|colonne|columna)[ _.]?\d+"
    return all(re.fullmatch(pattern, heading, re.IGNORECASE) for heading in headings)


def is_measure(heading: object) -> bool:
    """Whether it names something that a route adds up, such as a length, a time or a cost."""
    said = words(heading)
    return bool(_MEASURES.intersection(said)) and not {"id", "speed", "max"}.intersection(said)


def is_length_or_time(heading: object) -> bool:
    """Whether it names a measure that cannot be negative, as a cost can."""
    return is_measure(heading) and _SIGNED.isdisjoint(words(heading))


def is_constraint(heading: object) -> bool:
    """Whether it names something that limits a route, such as a time window or a vehicle."""
    return not _CONSTRAINTS.isdisjoint(words(heading))


def is_identifier(heading: object) -> bool:
    """Whether it names numbers that only tell rows apart, or is blank, as over an index."""
    said = words(heading)
    return not said or said[-1] in _IDENTIFIERS


def is_total(name: object) -> bool:
    """Whether it heads a row or a column of sums."""
    return str(name).casefold().rstrip(":") in ("total", "totals", "grand total", "sum")
