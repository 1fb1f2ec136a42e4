"""Each form of a layer must give the gains of Akima's Fortran, or those of the clean layer."""

import numpy as np
import pytest
import shapely
from common import REFERENCE, REFERENCE_SAT_LON, circle, gain_at, heard, reference_contours, table
from osgeo import gdal, ogr
from qgis.core import QgsProcessingException
from qgis_helpers import SPOT, Log, layer, output, rows, run, sampled

from satbeam_qgis.formats.records.beams import from_record
from satbeam_qgis.geometry.satellite import Satellite

NESTED = [(c.level_db, np.array(c.lonlat_deg)) for c in reference_contours("nested")]
LONG = f"LineString(1 1{',0 0' * 100_000})"


def shaped_layer(source, log=None, case="nested", **changes):
    values = {"INPUT": source, "LEVEL_FIELD": "level_db", "RESIDUAL": -10}
    if case:
        values |= {
            "PEAKS": REFERENCE / case / "peaks.geojson",
            "PEAK_FIELD": "peak_db",
            "SAT_LON": REFERENCE_SAT_LON[case],
        }
    return output("shapedbeam", log, **{**values, **changes})


def shaped(source, log=None, **changes):
    (row,) = rows(shaped_layer(source, log, **changes))
    with heard():
        return from_record(row)


def assert_nested(beam, tolerance_db=1e-5):
    expected = table("nested/expected.csv")
    gain = gain_at(beam, expected["lon"], expected["lat"])
    np.testing.assert_allclose(gain, expected["shaped_db"], atol=tolerance_db)


def lines(items, kind="LineString", extra="", field="double", **options):
    def wkt(xy):
        return f"{kind}({','.join(f'{x!r} {y!r}{extra}' for x, y in xy.tolist())})"

    return layer(kind, [(wkt(xy), level) for level, xy in items], f"level_db:{field}", **options)


def polygons(items, **options):
    features = [
        (shapely.to_wkt(shapely.multipolygons(shapely.get_parts(p)), -1), x) for x, p in items
    ]
    return layer("MultiPolygon", features, "level_db:double", **options)


def stacked():
    levels = sorted({level for level, _ in NESTED}, reverse=True)
    return [
        (level, shapely.union_all([shapely.Polygon(xy) for own, xy in NESTED if own == level]))
        for level in levels
    ]


def bands(areas):
    inner = [shapely.Polygon(), *(area for _, area in areas)]
    return [(level, area - hole) for (level, area), hole in zip(areas, inner, strict=False)]


def looped(xy, at):
    """Overshoots a vertex by a few hundred metres, and comes back across the line."""
    back, on = (
        0.002 * v / np.hypot(*v) for v in (xy[at] - xy[at - 1 - (at == 0)], xy[at + 1] - xy[at])
    )
    if at == 0:
        return np.vstack([xy[0] - on, xy[1:-1], xy[0] + back, xy[0] - on])
    return np.vstack([xy[:at], xy[at] + back, xy[at] - on, xy[at + 1 :]])


FORMS = {
    "pieces": (lambda xy: [xy[4:], xy[:3][::-1], xy[2:5]], ""),
    "gaps": (lambda xy: [xy[4:], xy[2::-1] + 1e-3 * np.eye(3)[:, ::2], xy[2:5]], "gap"),
    "overlaps": (lambda xy: [xy[:5], np.vstack([xy[2:], xy[1]])], "overlap"),
    "copies": (lambda xy: [xy, np.vstack([xy[2:], xy[1:3]])[::-1]], "once"),
    "repeats": (lambda xy: [np.repeat(xy, 2, axis=0)], ""),
    "spikes": (lambda xy: [np.vstack([xy[:3], xy[2] + 9, xy[2:]])], "spike"),
    "loops": (lambda xy: [looped(xy, 3)], "small loop"),
    "loops at the start": (lambda xy: [looped(xy, 0)], "small loop"),
    "0 to 360": (lambda xy: [np.add(xy, [360, 0])], ""),
}


@pytest.mark.parametrize("suffix", ["gpkg", "geojson", "fgb"])
def test_a_saved_beam_matches_akimas_fortran(tmp_path, suffix):
    source, expected = REFERENCE / "open" / "contours.geojson", table("open/expected.csv")
    beams = shaped_layer(source, case="open", OUTPUT=tmp_path / f"beam.{suffix}")
    gain = sampled(beams, expected["lon"], expected["lat"])
    np.testing.assert_allclose(gain, expected["shaped_db"], atol=1e-5)


def test_a_beam_without_peaks_says_what_it_assumed():
    source, log = REFERENCE / "pacific" / "contours.geojson", Log()
    (beam,) = rows(shaped_layer(source, log, None, SAT_LON=140, RESIDUAL=None, NAME="Pacific"))
    assert (beam["name"], beam["model"], beam["unit"]) == ("Pacific", "shaped", "dB")
    assert "estimated the peak" in log and beam["geometry"].is_valid


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857"])
def test_a_polygon_for_each_ring_in_any_crs(crs):
    source = output("qgis:linestopolygons", INPUT=REFERENCE / "nested" / "contours.geojson")
    assert_nested(shaped(output("native:reprojectlayer", INPUT=source, TARGET_CRS=crs)))


@pytest.mark.parametrize("form", FORMS)
def test_lines_as_they_are_digitised(form):
    change, words = FORMS[form]
    log = Log()
    beam = shaped(lines([(level, own) for level, xy in NESTED for own in change(xy)]), log)
    assert_nested(beam, 0.01 if form == "gaps" else 1e-3)
    assert len(beam.contours) == len(NESTED)
    assert words in log if words else not log.warnings


def test_z_m_text_levels_and_blanks():
    texts = [(f"{32 + level:.1f} dBW".replace(".", ","), xy) for level, xy in NESTED]
    source = lines(
        [*texts, (None, NESTED[0][1] + 1), (" ", NESTED[0][1][:0])],
        "LineStringZM",
        " 9 1",
        "string",
    )
    log = Log()
    assert_nested(shaped(source, log))
    assert "1 contour with no level" in log and "1 feature of INPUT has no geometry" in log
    assert "written in dBW, but UNIT is dBi" in log


def test_kml_with_levels_as_names(tmp_path):
    marks = [
        f"<Placemark><name>\u2212{-level:g} dB</name><LineString><coordinates>"
        f"{' '.join(f'{x},{y},0' for x, y in xy)}</coordinates></LineString></Placemark>"
        for level, xy in NESTED
    ]
    marks.append(
        "<Placemark><name>Boresight</name><Point><coordinates>-90,40</coordinates></Point></Placemark>"
    )
    path = tmp_path / "contours.kml"
    path.write_text(f"<kml><Document>{''.join(marks)}</Document></kml>", "utf-8")
    assert_nested(shaped(path, LEVEL_FIELD="Name"))


def test_curves():
    def arcs(r):
        return f"CurvePolygon(CircularString({r} 0,0 {r},{-r} 0,0 {-r},{r} 0))"

    source = layer("CurvePolygon", [(arcs(5), -3), (arcs(9), -10)], "level_db:double")
    beam = shaped(source, case=None, SAT_LON=0)
    np.testing.assert_allclose(gain_at(beam, *circle(5, count=77).T), -3, atol=0.002)
    np.testing.assert_allclose(gain_at(beam, *circle(9, count=77).T), -10, atol=0.002)


@pytest.mark.parametrize("form", [list, bands])
def test_stacked_polygons_and_bands(form):
    log = Log()
    assert_nested(shaped(polygons(form(stacked())), log))
    assert len(log.warnings) == ("are bands" in log) == (form is bands)


@pytest.mark.parametrize("east", [0.5, 3, 180])
def test_the_edge_where_stacked_polygons_were_clipped_is_no_contour(east):
    """The frame cuts both levels, or only the lower; the last case cuts at 180 degrees."""
    centre, log = (177 if east == 180 else 0), Log()
    discs = [(x, shapely.Polygon(circle(r, (centre, 0)))) for x, r in ((-3, 2), (-10, 5))]
    frame = shapely.box(-180, -90, east, 90)
    values = {"case": None, "SAT_LON": centre}
    beam = shaped(polygons([(x, disc & frame) for x, disc in discs]), log, **values)
    arcs = [(x, shapely.line_merge(disc.boundary & frame)) for x, disc in discs]
    clean = shaped(lines([(x, shapely.get_coordinates(arc)) for x, arc in arcs]), **values)
    probes = np.random.default_rng(0).uniform(-2, 2, (2, 500))
    np.testing.assert_allclose(beam.gain_db(*probes), clean.gain_db(*probes), atol=0.01)
    assert ("clipped" in log) == (east != 180)


@pytest.mark.parametrize("form", [list, bands])
@pytest.mark.parametrize("corners", ["round", "mitre"])
def test_straight_sides_that_were_drawn_are_contours(form, corners):
    box = shapely.box(-4, -3, 4, 3)
    areas = [(x, box.buffer(r, 5, join_style=corners)) for x, r in ((-3, 1), (-10, 3))]
    beam = shaped(polygons(form(areas)), case=None, SAT_LON=0)
    for level, area in areas:
        np.testing.assert_allclose(gain_at(beam, *shapely.get_coordinates(area).T), level)
    assert [c.lonlat_deg[0] == c.lonlat_deg[-1] for c in beam.contours] == [True, True]


def test_invalid_polygons_are_repaired():
    items = [(level, shapely.Polygon(looped(xy, 3))) for level, xy in NESTED]
    level, last = NESTED[-1][0], shapely.Polygon(NESTED[-1][1])
    items[-1] = (level, shapely.MultiPolygon([last, last.centroid.buffer(0.1)]))
    log = Log()
    assert_nested(shaped(polygons(items), log), 1e-3)
    assert "repaired the invalid geometry of feature 1, feature 2" in log


@pytest.fixture(scope="module")
def pacific():
    beams = shaped_layer(REFERENCE / "pacific" / "contours.geojson", case="pacific", RESIDUAL=None)
    traced = run("gaincontours", BEAMS=beams, OUTPUT_POLYGONS="TEMPORARY_OUTPUT")
    return from_record(rows(beams)[0]), traced


@pytest.mark.parametrize("form", ["lines", "stacked", "bands"])
def test_cuts_at_180_degrees_and_the_horizon_are_no_contours(pacific, form):
    clean, traced = pacific
    source = traced["OUTPUT" if form == "lines" else "OUTPUT_POLYGONS"]
    if form == "bands":
        source = polygons(bands([(row["level_db"], row["geometry"]) for row in rows(source)]))
    beams = clean, shaped(source, case="pacific")
    probes = clean.satellite.onto_earth(*np.random.default_rng(0).uniform(-9, 9, (2, 5000)))
    np.testing.assert_allclose(*(b.gain_db(*probes).clip(-20) for b in beams), atol=0.05)


def gdal_contours(raster, path, as_polygons):
    """What gdal_contour writes, with -p -amin level_db -amax top_db or with -a level_db."""
    source, target = gdal.Open(raster), ogr.GetDriverByName("GPKG").CreateDataSource(str(path))
    out = target.CreateLayer(
        "contour", source.GetSpatialRef(), ogr.wkbMultiPolygon if as_polygons else ogr.wkbLineString
    )
    for name in ("level_db", "top_db"):
        out.CreateField(ogr.FieldDefn(name, ogr.OFTReal))
    band = source.GetRasterBand(1)
    options = ["FIXED_LEVELS=-20,-10,-6,-3", f"NODATA={band.GetNoDataValue()}"]
    options += (
        ["POLYGONIZE=YES", "ELEV_FIELD_MIN=0", "ELEV_FIELD_MAX=1"]
        if as_polygons
        else ["ELEV_FIELD=0"]
    )
    assert gdal.ContourGenerateEx(band, out, options) == 0
    return path


@pytest.mark.parametrize(
    ("bore", "grid", "field"),
    [
        ((12, 42), {"EXTENT": "-25,50,15,75", "PIXEL_SIZE": 0.25}, "level_db"),
        ((12, 42), {"EXTENT": "4,50,15,52", "PIXEL_SIZE": 0.2}, "top_db"),
        ((60, 42), {"EXTENT": "20,100,10,85", "PIXEL_SIZE": 0.4}, "level_db"),
        ((12, 42), {"SPACE": "view", "PIXEL_SIZE": 0.03}, "level_db"),
    ],
)
def test_gdal_bands_give_the_gain_of_gdal_lines(tmp_path, bore, grid, field):
    spot = output("ellipticalbeam", **{**SPOT, "BORE_LON": bore[0], "BORE_LAT": bore[1]})
    raster = output("gainraster", BEAMS=spot, **grid)
    values = {"case": None, "SAT_LON": 10, "RESIDUAL": None}
    clean = shaped(gdal_contours(raster, tmp_path / "l.gpkg", False), **values)
    beam = shaped(gdal_contours(raster, tmp_path / "p.gpkg", True), LEVEL_FIELD=field, **values)
    assert beam.contour_set.levels_db == [-3, -6, -10, -20]
    around = np.random.default_rng(0).uniform(-3, 3, (3000, 2)) + Satellite(10).to_view(*bore)
    probes = beam.satellite.onto_earth(*around.T)
    np.testing.assert_allclose(beam.gain_db(*probes), clean.gain_db(*probes), atol=0.02)


@pytest.mark.parametrize(
    ("make", "changes", "message"),
    [
        (lambda: lines(NESTED, crs=""), {}, "INPUT .* has no CRS"),
        (lambda: lines([(x, xy * 1e5) for x, xy in NESTED]), {}, "INPUT: feature 1.*in metres"),
        (lambda: lines(NESTED), {"SAT_LON": 100}, "sign of its longitude"),
        (lambda: lines(NESTED), {"SAT_LON": 100, "PEAKS": None}, "sign of its longitude"),
        (lambda: lines([(None, xy) for _, xy in NESTED]), {}, "No contour has a level"),
        (lambda: lines([("edge", NESTED[0][1])], field="string"), {}, "feature 1: 'edge'"),
        (
            lambda: lines([(u, NESTED[0][1]) for u in ("5 dBW", "3 dBi")], field="string"),
            {},
            "different units",
        ),
        (lambda: lines([]), {}, "no features"),
        (lambda: layer("LineString", [(LONG, -3)] * 5, "level_db:double"), {}, "500,000 vertices"),
    ],
)
def test_what_cannot_be_used_is_named(make, changes, message):
    with pytest.raises(QgsProcessingException, match=message):
        shaped(make(), **changes)
