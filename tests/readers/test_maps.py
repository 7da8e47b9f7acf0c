"""GPX, KML, GeoJSON, and columns that hold whole points."""

import io
import json
import zipfile

import gpxpy.gpx
import pandas as pd
import pytest

TOWNS = {"Paris": (2.35, 48.85), "Köln & <Deutz>": (6.96, 50.94), "Gent": (3.72, 51.05)}
PARIS_TO_GENT = 263.5
"""Kilometres."""


def gpx(waypoints=(), route=(), version="1.1"):
    file = gpxpy.gpx.GPX()
    file.waypoints = [gpxpy.gpx.GPXWaypoint(y, x, name=name) for name, (x, y) in waypoints]
    file.routes = [gpxpy.gpx.GPXRoute()]
    file.routes[0].points = [gpxpy.gpx.GPXRoutePoint(y, x, name=name) for name, (x, y) in route]
    return file.to_xml(version)


def kml(more=""):
    first, *rest = (
        f"<Placemark><name><![CDATA[{name}]]></name>"
        f"<Point><coordinates>\n {x},{y},0\n</coordinates></Point></Placemark>"
        for name, (x, y) in TOWNS.items()
    )
    return (
        '<?xml version="1.0"?><!-- a <note> --><kml xmlns="http://www.opengis.net/kml/2.2">'
        f"<Document>{first}<Folder><Folder>{''.join(rest)}</Folder></Folder>{more}</Document></kml>"
    )


def kmz():
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("doc.kml", kml())
    return file.getvalue()


def layered_kmz():
    link = "<NetworkLink><Link><href>layers/my%20stops.kml</href></Link></NetworkLink>"
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("layers/my stops.kml", kml())
        archive.writestr("doc.kml", f"<kml><Document>{link * 2}</Document></kml>")
    return file.getvalue()


def feature(kind, coordinates, **properties):
    shape = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": shape}


def collection(features, **more):
    return json.dumps({"type": "FeatureCollection", "features": features, **more})


def table(header, row):
    return header + "".join(row.format(name, x, y) for name, (x, y) in TOWNS.items())


FEATURES = [feature("Point", [*place, 35], name=name) for name, place in TOWNS.items()]
FRAME = pd.DataFrame.from_dict(TOWNS, "index", columns=["lon", "lat"])
MAPS = {
    "waypoints": gpx(TOWNS.items()),
    "gpx 1.0": gpx(TOWNS.items(), TOWNS.items(), "1.0"),
    "closed route": gpx(route=[*TOWNS.items(), ("Paris", TOWNS["Paris"])]),
    "utf-16": gpx(TOWNS.items()).replace("UTF-8", "UTF-16").encode("utf-16"),
    "kml": kml(),
    "kmz": kmz(),
    "kmz of layers": layered_kmz(),
    "geojson": collection(FEATURES, crs={"properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}),
    "a feature a line": "\n".join(map(json.dumps, FEATURES)),
    "text sequence": "".join(f"\x1e{json.dumps(entry)}\n" for entry in FEATURES),
    "pairs": table("name,where\n", '{0},"{2}, {1}"\n'),
    "bare pairs": table("", "{0};({2}, {1})\n"),
    "longitude first": table("Stops\nlon/lat\tname\n", "{1},{2}\t{0}\n"),
    "names last": table("", '"{2}, {1}",{0}\n'),
    "wkt": table("name,geometry\n", "{0},POINT ({1} {2})\n"),
    "ewkt": table("geom,name\n", "SRID=4326;POINT({1} {2}),{0}\n"),
    "columns of hemispheres": table("name,lat,ns,lon,ew\n", "{0},{2},N,{1},E\n"),
    "from R": table('"lon" "lat"\n', '"{0}" {1} {2}\n'),
    "by column": FRAME.to_json(),
    "split": FRAME.reset_index().to_json(orient="split", index=False),
    "feature ids": collection([feature("Point", at) | {"id": name} for name, at in TOWNS.items()]),
    "hemispheres": table("name;position\n", "{0};{2}°N {1}°E\n"),
}


@pytest.mark.parametrize("kind", MAPS)
def test_every_map_gives_the_same_places(read, kind):
    G = read(MAPS[kind])
    assert list(G.nodes(data="pos")) == list(TOWNS.items())
    assert G["Paris"]["Gent"]["weight"] == pytest.approx(PARIS_TO_GENT, abs=0.1)


def test_places_with_no_name_or_the_same_are_all_kept(read):
    places = [("Shop", (1, 1)), (None, (2, 2)), ("Shop", (3, 3))]
    features = [feature("Point", place, name=name) for name, place in places]
    for content in (gpx(places), collection(features)):
        assert list(read(content)) == ["Shop", "2", "Shop (2)"]


@pytest.mark.parametrize(
    ("content", "named", "format"),
    [
        (gpx(TOWNS.items(), [("Ypres", (2.9, 50.9))]), "1 route point", "gpx"),
        (
            kml("<Placemark><LineString/></Placemark><Placemark/>"),
            "1 LineString, 1 unplaced",
            "kml",
        ),
        (collection([*FEATURES, feature("Polygon", [[[0, 0]]])]), "1 Polygon", "json"),
        (collection([*FEATURES, {"geometry": None}]), "1 unplaced feature", "json"),
    ],
    ids=range(4),
)
def test_what_is_no_point_is_named(read, content, named, format):
    with pytest.warns(UserWarning, match=f"not read: {named}"):
        assert list(read(content)) == list(read(content, format=format)) == list(TOWNS)


def test_projected_points_are_flat(read):
    corners = [feature("Point", place) for place in ([0, 0], [3, 4])]
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::27700"}}
    for content in (
        collection(corners, crs=crs),
        "WKT\nPOINT (0 0)\nPOINT (3 4)",
        "geom,id\nSRID=3857;POINT(0.5 0.5),1\nSRID=3857;POINT(3.5 4.5),2",
        'id,"x, y"\n1,"0.5, 0.5"\n2,"3.5, 4.5"',
    ):
        assert read(content)[1][2]["weight"] == 5


def test_degrees_under_an_unknown_crs_stay_degrees(read):
    content = collection(FEATURES, crs={"properties": {"name": "EPSG:4755"}})
    with pytest.warns(UserWarning, match="read as degrees"):
        assert read(content).adj == read(MAPS["geojson"]).adj


def test_a_column_of_hemispheres_gives_the_sign(read):
    G = read("lat,ns,lon,ew\n1.5,S,2.5,E\n1.5,N,2.5,W")
    assert dict(G.nodes(data="pos")) == {1: (2.5, -1.5), 2: (-2.5, 1.5)}
    assert read("name,lat,lon,zone\nA,1.5,2.5,W\nB,1,2,E").nodes["A"]["pos"] == (2.5, 1.5)


def test_names_beside_a_list_of_coordinates_are_kept(read):
    assert read('{"names": ["A", "B"], "coords": [[0, 0], [3, 4]]}')["A"]["B"]["weight"] == 5
    assert read('{"ids": [7, 9], "coords": [[0, 0], [3, 4]]}')[7][9]["weight"] == 5


def test_pairs_that_may_be_no_degrees_or_the_other_way_round_warn(read):
    with pytest.warns(UserWarning, match="read as latitude and longitude"):
        read('"0.5, 0.25"\n"70.5, 9.5"')
    with pytest.warns(UserWarning, match="read as longitude and latitude"):
        G = read(json.dumps([{"name": name, "location": at} for name, at in TOWNS.items()]))
    assert dict(G.nodes(data="pos")) == TOWNS


def test_lines_whose_properties_name_their_ends_are_edges(read):
    lines = [feature("LineString", [[0, 0], [1, 1]], u=u, v=u + 1, length=5) for u in (1, 2)]
    assert list(read(collection(lines)).edges(data="weight")) == [(1, 2, 5), (2, 3, 5)]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('A,"48.8, 2.x"\nB,"48.8, 2.3"\nC,"48.9, 2.4"', "line 1: .* is not a number"),
        ('name,at\nA,"48.8, 2.3"\nB,"48.9, 2.4"\nC,', "line 4: a coordinate is missing"),
        ('name,at\nA,"48.8, 2.3"\nB,POINT (2.4 48.9)', "in several ways"),
        ("<gpx><trk/></gpx>", "no points, only 1 track"),
        ('<gpx><wpt lat="1"><name>A</name></wpt></gpx>', "'A' lacks two numbers"),
        ('<gpx><wpt lat="100" lon="5"/></gpx>', "point 1: latitude 100"),
        ("<gpx>\n<wpt></gpx>", "line 2: this is not valid GPX"),
        ('<!DOCTYPE kml [<!ENTITY a "b">]><kml>&a;</kml>', "entities"),
        ('name,at\nA,"48.8, 2.3"\nB,\nC,"48.9, 2.4"', "line 3: a coordinate is missing"),
        ('name,at\nA,\nB,"48.8, 2.3"\nC,"48.9, 2.4"', "line 2: a coordinate is missing"),
    ],
)
def test_refusals_name_the_cause(read, content, cause):
    with pytest.raises(ValueError, match=cause):
        read(content)


def test_a_closed_route_of_unnamed_points_has_home_once(read):
    points = [(None, point) for point in TOWNS.values()]
    assert list(read(gpx(route=[*points, points[0]]))) == [1, 2, 3]


def test_a_placemark_with_empty_coordinates_is_named_and_left_out(read):
    with pytest.warns(UserWarning, match="1 unplaced placemark"):
        G = read(kml("<Placemark><name>Soon</name><Point><coordinates/></Point></Placemark>"))
    assert list(G) == list(TOWNS)
