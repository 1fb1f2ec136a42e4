"""Export map: what a reader finds on the page, with PROJ and Appendix 30 as the authorities."""

import re
import runpy
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from common import EXAMPLES, ROOT, elliptical, heard, standard_pattern_db
from osgeo import ogr, osr
from qgis.core import QgsProcessingException
from qgis.PyQt.QtGui import QColor, QImage
from qgis_helpers import SPOT, Log, countries, headless, layer, output

from satbeam_qgis.geometry.parts import as_array, parts_of
from satbeam_qgis.reports.sheet.background import Background, Places
from satbeam_qgis.reports.sheet.labels import box_of
from satbeam_qgis.reports.sheet.page import map_sheet

SVG = "{http://www.w3.org/2000/svg}"
HOSTILE = "[% 1+1 %] <b>R&D</b> $x^2$ $CURRENT_DATE"
ELLIPSES = {
    "across 180": [(170, (179, -17), 3, 2, 20)],
    "a small spot": [(-101, (-98, 39), 0.3, 0.3, 0)],
    "on the limb": [(10, (85, 25), 2, 2, 0)],
    "by the pole": [(1, (15, 78), 2, 1, 0)],
    "global": [(180, (180, 0), 12, 12, 0)],
    "round the world": [(lon, (lon, 20), 3, 3, 0) for lon in (-60, 60, 180)],
}


def sheet_of(ellipses, *arguments, **options):
    with heard():
        return map_sheet([elliptical(*own) for own in ellipses], *arguments, **options)


def on_earth(figure, xy_mm):
    """By PROJ, from the CRS that the figure claims."""
    plane = osr.SpatialReference()
    plane.ImportFromProj4(figure.crs)
    sphere = plane.CloneGeogCS()
    sphere.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    places = figure.to_crs(np.reshape(xy_mm, (-1, 2))).tolist()
    return np.transpose(osr.CoordinateTransformation(plane, sphere).TransformPoints(places))[:2]


def drawn(figure, name):
    (found,) = [own.shapes for own in figure.layers if own.name == name]
    return found


def words_of(path):
    return [text.text for text in ElementTree.parse(path).iter(f"{SVG}text")]


@pytest.mark.parametrize(
    ("case", "space"), [*((case, "map") for case in ELLIPSES), ("on the limb", "view")]
)
def test_contours_colours_labels_and_graticule_are_where_they_claim(case, space):
    ellipses = ELLIPSES[case]
    figure = sheet_of(ellipses, "relative", [-2, -5], space).figure

    def gain_db(xy_mm):
        return np.max([standard_pattern_db(*e, *on_earth(figure, xy_mm)) for e in ellipses], axis=0)

    inland = drawn(figure, "Sea").buffer(-0.1)  # PROJ refuses what lies on the very limb
    lines = shapely.get_coordinates(drawn(figure, "Contours").intersection(inland))
    assert np.abs(gain_db(lines)[:, None] - [-2, -5]).min(axis=1).max() < 0.03
    for name, low, high in (("-2 dB or more", -2, 0), ("-5 to -2 dB", -5, -2)):
        inside = shapely.point_on_surface(max(parts_of(drawn(figure, name), 2), key=shapely.area))
        assert low < gain_db(shapely.get_coordinates(inside))[0] <= high
    # Framed whole, with a margin, and large.
    low, high = np.reshape(drawn(figure, "-5 to -2 dB").bounds, (2, 2))
    assert (low > 5).all() and (high < np.subtract(figure.size_mm, 5)).all()
    assert ((high - low) / figure.size_mm).max() > 0.4
    assert len(parts_of(drawn(figure, "-2 dB or more"), 2)) == len(ellipses)

    labels = [own for own in figure.labels if own.words.endswith("dB")]
    assert {own.words for own in labels} == {"-2 dB", "-5 dB"}
    for own in labels:
        assert gain_db([own.x_mm, own.y_mm])[0] == pytest.approx(float(own.words[:2]), abs=0.5)
    boxes = as_array([box_of(own) for own in figure.labels])
    assert shapely.STRtree(boxes).query(boxes, "intersects").shape[1] == len(boxes)

    named = [own for own in [*figure.ticks, *figure.labels] if re.search("°[NSEW]$", own.words)]
    named = [own for own in named if own.words[0].isdigit()]
    assert {own.words[-1] in "NS" for own in named} == {True, False}
    for own in named:
        found = on_earth(figure, [own.x_mm, own.y_mm])[int(own.words[-1] in "NS"), 0]
        value = float(own.words[:-2]) * (-1 if own.words[-1] in "SW" else 1)
        assert found == pytest.approx(value, abs=0.15)
    if figure.scale_bar:
        (x, y), (length_km, length_mm) = np.divide(figure.size_mm, 2), figure.scale_bar
        _, lat = on_earth(figure, [(x, y - length_mm / 2), (x, y + length_mm / 2)])
        assert np.ptp(lat) * 111.2 == pytest.approx(length_km, rel=0.02)


def test_a_country_cut_at_180_degrees_has_no_border_there():
    halves = shapely.MultiPolygon(
        [shapely.box(177, -19, 180, -15), shapely.box(-180, -19, -177, -15)]
    )
    background = Background(as_array([halves]), ["Isle"])
    figure = sheet_of(ELLIPSES["across 180"], "relative", [-3], background=background).figure
    lon, lat = on_earth(figure, shapely.get_coordinates(drawn(figure, "Borders").segmentize(1)))
    assert (np.minimum(np.abs(np.abs(lon) - 177), np.abs(np.abs(lat + 17) - 2)) < 0.01).all()


def test_a_served_island_is_named_in_the_sea_and_a_point_on_the_boresight_is_named():
    islands = {"Isle": (12.5, 42), "Unserved": (17.5, 45), "Overseas": (11, 42)}
    shapes = shapely.buffer(shapely.points(list(islands.values())), 0.02)
    shapes[2] = shapes[2].union(shapely.box(-60, 0, -55, 5))
    city = Places(shapely.points([(12, 41)]), ["City"])
    options = {"background": Background(shapes, list(islands)), "points": city}
    figure = sheet_of([(10, (12, 41), 1.2, 1.2, 0)], "relative", [-3], **options).figure
    named = {label.words: label for label in figure.labels}
    assert {*islands, "City"} & set(named) == {"Isle", "City"}
    assert drawn(figure, "Land").distance(box_of(named["Isle"])) > 0
    place = on_earth(figure, [named["Isle"].x_mm, named["Isle"].y_mm])[:, 0]
    assert place == pytest.approx(islands["Isle"], abs=0.15)


def test_a_global_beam_gets_levels_that_it_has():
    legend = sheet_of([(0, (0, 0), 17.4, 17.4, 0)]).figure.legend
    assert [row.caption for row in legend][:2] == ["-1 dB or more", "-2 to -1 dB"]


def test_a_filing_has_everything_on_its_page(tmp_path):
    beams, log = output("importgxt", INPUT=EXAMPLES / "pacific.gxt"), Log()
    cities = layer(
        "Point", [("POINT(151.2 -33.9)", "Sydney"), ("POINT(0 51)", "London")], "name:string"
    )
    options = {"QUANTITY": "eirp", "LEVELS": "50,42,26", "TITLE": HOSTILE, "POINTS": cities}
    path = output("exportmap", log, BEAMS=beams, **options, OUTPUT=tmp_path / "a.svg")
    words = words_of(path)
    assert {HOSTILE, "160°E", "EXAMPLE (XXX)", "Emission (space to Earth)", "52.00 dBW"} <= set(
        words
    )
    assert {"50 dBW", "42 dBW", "42 to 50 dBW", "Boresight", "180°", "Australia", "Sydney"} <= set(
        words
    )
    assert {"Extrapolated contour", "Outside the beam's data"} <= set(words)
    assert "font-size: 7px" in (tmp_path / "a.svg").read_text("utf-8")
    assert "must not be relied on" in " ".join(words) and "1 of the 2 points: 'London'" in log


def test_the_map_has_the_legends_colours_and_the_land_shows_through(tmp_path):
    land = layer("Polygon", [("POLYGON((0 30,12 30,12 55,0 55,0 30))",)])
    beams = output("ellipticalbeam", **SPOT)
    path = output(
        "exportmap", BEAMS=beams, LEVELS="-3,-10", BACKGROUND=land, OUTPUT=tmp_path / "a.png"
    )
    image = QImage(path).convertToFormat(QImage.Format.Format_RGB32)
    pixels = np.frombuffer(image.constBits().asstring(image.sizeInBytes()), np.uint32)
    pixels = pixels.reshape(image.height(), -1)

    def warm(area):
        colours, counts = np.unique(area, return_counts=True)
        return {
            c
            for c in colours[counts > 1000].tolist()
            if QColor(c).red() > max(200, QColor(c).blue() + 40)
        }

    split = image.width() * 228 // 297
    on_map, in_legend = warm(pixels[:, :split]), warm(pixels[:, split:])
    assert len(in_legend) == 2 and in_legend < on_map and len(on_map) == 4


def test_several_beams_are_named_and_text_of_any_script_or_length_fits(tmp_path):
    names = ["Пучок", "شعاع", "x" * 500]
    beams = [
        output("ellipticalbeam", **{**SPOT, "BORE_LON": 15 * i, "SAT_LON": 10 + i}, NAME=name)
        for i, name in enumerate(names)
    ]
    options = {"BEAMS": output("native:mergevectorlayers", LAYERS=beams), "LEVELS": "-3"}
    options |= {"TITLE": "卫星 " + "long " * 200, "BACKGROUND": countries("Austria")}
    words = words_of(output("exportmap", log := Log(), **options, OUTPUT=tmp_path / "a.svg"))
    assert {"Пучок (10°E)", "شعاع (11°E)", "Each beam at -3 dB"} <= set(words)
    assert max(map(len, words)) < 300 and "title is too long" in log
    options["TITLE"] = "\U000f0000 شعاع"  # a letter for private use, which no font has
    output("exportmap", log := Log(), **options, OUTPUT=tmp_path / "a.png")
    assert sum("No font" in message and "(11°E)" not in message for message in log.warnings) == 1


def test_it_works_headless_and_gdal_reads_the_kmz(tmp_path):
    beams = output("ellipticalbeam", **SPOT, NAME="Roma", OUTPUT=tmp_path / "b.gpkg")
    headless("exportmap", BEAMS=beams, TITLE="شعاع", OUTPUT=(path := tmp_path / "a.pdf"))
    assert re.search(rb"^%PDF.*/MediaBox \[ ?0 0 841\.\d+ 595\.", path.read_bytes(), re.S)
    kmz = ogr.Open(output("exportkml", BEAMS=beams, LEVELS="-3", OUTPUT=tmp_path / "a.kmz"))
    assert {mark["Name"] for mark in kmz.GetLayerByName("Roma")} == {"-3 dB", "Peak 41.44 dBi"}


def test_bad_input_is_refused_and_leaves_the_old_file(tmp_path):
    beams, cancelled = output("ellipticalbeam", **SPOT), Log()
    (tmp_path / "a.pdf").write_text("old")
    cancelled.progressChanged.connect(lambda percent: percent > 60 and cancelled.cancel())
    for words, log, options in [
        ("does not reach 48 dB anywhere", None, {"LEVELS": "48"}),
        ("above all of LEVELS.* in dBi", None, {"QUANTITY": "absolute", "LEVELS": "-2,-4"}),
        ("EIRP of beam .* is unknown", None, {"QUANTITY": "eirp"}),
        ("21 levels for one map", None, {"LEVELS": ",".join(map(str, range(-21, 0)))}),
        (r"ending \.pdf, \.png or \.svg", None, {"OUTPUT": tmp_path / "a.jpg"}),
        ("POINTS has lines or polygons", None, {"POINTS": countries("Italy")}),
        ("Cancelled", cancelled, {"LEVELS": "-3"}),
    ]:
        with pytest.raises(QgsProcessingException, match=words):
            output("exportmap", log, **{"BEAMS": beams, "OUTPUT": tmp_path / "a.pdf", **options})
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_the_desktop_gets_a_layout_that_is_saved_with_the_project(tmp_path):
    run = runpy.run_path(str(ROOT / "scripts" / "in_desktop.py"))["run"]
    done = run(ROOT / "tests" / "map_layout.py", tmp_path, HOSTILE)
    assert done.returncode == 0 and "Checked." in done.stdout, done.stdout
