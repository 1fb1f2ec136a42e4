"""Slips that would give a plausible wrong number get one warning, and right input gets none."""

import pytest
from gxt_files import diagram, gxt, service_area
from qgis.core import QgsProcessingException
from qgis_helpers import SPOT, Log, column, countries, layer, output, points, raster, rows


def times_said(words, algorithm, **parameters):
    log = Log()
    output(algorithm, log, **parameters)
    return sum(words in message for message in log.warnings)


def saved(folder, *diagrams):
    (folder / "a.gxt").write_text(gxt(*diagrams), "utf-8")
    return folder / "a.gxt"


@pytest.fixture
def spot():
    return output("ellipticalbeam", **SPOT, POWER=10)


@pytest.mark.parametrize("direction", "RE")
def test_a_receiving_beam_that_transmits(tmp_path, spot, direction):
    beams = output("importgxt", INPUT=saved(tmp_path, diagram(emi_rcp=direction)), POWER=10)
    eirp, place = {"BEAMS": beams, "QUANTITY": "eirp"}, points([10], [0])
    for algorithm, parameters in (
        ("gainatpoints", {**eirp, "INPUT": place}),
        ("gainraster", {**eirp, "PIXEL_SIZE": 2}),
        ("gaincontours", {**eirp, "LEVELS": "48"}),
        ("coverage", {**eirp, "LEVELS": "48"}),
        ("ciatpoints", {"WANTED": spot, "INTERFERERS": beams, "INPUT": place}),
    ):
        assert times_said("receiving", algorithm, **parameters) == (direction == "R"), algorithm


@pytest.mark.parametrize(("levels", "count"), [("-3", 1), ("48 dBW", 0)])
def test_a_level_that_is_exceeded_everywhere(spot, levels, count):
    assert times_said("everywhere", "coverage", BEAMS=spot, QUANTITY="eirp", LEVELS=levels) == count


@pytest.mark.parametrize(
    ("levels", "count"), [("2,4,6", 1), ("-2, 4", 1), ("39,30", 0), ("-20", 0)]
)
def test_a_forgotten_minus(spot, levels, count):
    assert times_said("minus sign", "exportgxt", BEAMS=spot, LEVELS=levels) == count


@pytest.mark.parametrize(("radius_km", "count"), [(35786, 1), (36000, 1), (42164, 0)])
def test_the_altitude_as_the_radius(radius_km, count):
    assert times_said("altitude", "ellipticalbeam", **SPOT, ORBIT_RADIUS=radius_km) == count


def test_an_extent_across_180_degrees():
    beams = output("ellipticalbeam", **{**SPOT, "SAT_LON": 180, "BORE_LON": 180, "BORE_LAT": -15})
    for extent in ("170,-170,-30,0", "170,-170,-30,0 [EPSG:4326]"):
        with pytest.raises(QgsProcessingException, match="write 170,190"):
            output("gainraster", BEAMS=beams, EXTENT=extent)
    values, _, _ = raster(output("gainraster", BEAMS=beams, EXTENT="170,190,-30,0", PIXEL_SIZE=1))
    assert values.shape == (30, 20) and values.max() > -1


@pytest.mark.parametrize(
    ("crs", "xy", "count"),
    [("3857", "12 42", 1), ("32633", "12 42", 1), ("4258", "12 42", 0), ("3857", "1e6 5e6", 0)],
)
def test_degrees_labelled_as_metres(spot, crs, xy, count):
    place = layer("Point", [(f"POINT({xy})",)], crs=f"EPSG:{crs}")
    assert times_said("look like degrees", "gainatpoints", BEAMS=spot, INPUT=place) == count


@pytest.mark.parametrize("peaks", [[0], []])
def test_peak_gain_makes_a_relative_file_absolute(tmp_path, peaks):
    path, log = saved(tmp_path, diagram(peaks)), Log()
    beams = output("importgxt", log, INPUT=path, PEAK_GAIN=38, RESIDUAL=25, POWER=10)
    found = output("gainatpoints", BEAMS=beams, INPUT=points([10, 70], [0, 0]), QUANTITY="eirp")
    assert column(found, "gain_db") == pytest.approx([48, 35], abs=0.05)
    assert "relative levels only" not in log and "not used" not in log


def test_what_an_import_leaves_unused(tmp_path):
    path = saved(tmp_path, diagram([52], (50, 48)))
    for name in ("POWER", "PEAK_GAIN", "BEAMLET"):
        assert times_said(f"{name} is not used", "importgxt", INPUT=path, **{name: 10}) == 1
    path = saved(tmp_path, service_area([(0, 0), (2, 0), (2, 2)]))
    assert times_said("set OUTPUT_AREAS", "importgxt", INPUT=path) == 1
    assert not times_said("OUTPUT_AREAS", "importgxt", INPUT=path, OUTPUT_AREAS="TEMPORARY_OUTPUT")


def test_a_border_on_the_beams_own_outline():
    italy = countries("Italy")
    beams = output("polygonbeam", INPUT=italy, SAT_LON=10)
    on, inside = rows(output("coverage", BEAMS=beams, AREAS=italy, LEVELS="-3, -2.9"))
    assert on["edge_pct"] == 100 and inside["edge_pct"] < 1


def test_a_geocentric_crs_is_refused(spot):
    rome = layer("PointZ", [("POINT Z(4642000 1029000 4237000)",)], crs="EPSG:4978")
    with pytest.raises(QgsProcessingException, match=r"geocentric|no CRS"):
        output("gainatpoints", BEAMS=spot, INPUT=rome)


@pytest.mark.parametrize(("name", "sat_lon"), [("Italy", 10), ("Greece", 39), ("Cuba", -70)])
def test_a_contour_inside_a_coast_cuts_across_no_bay(name, sat_lon):
    """Each level lies inland of the outline, so none of the border is above it."""
    country = countries(name)
    beams = output("polygonbeam", INPUT=country, SAT_LON=sat_lon)
    shares = rows(output("coverage", BEAMS=beams, AREAS=country, LEVELS="-2.9, -2.8, -2.6"))
    assert [row["edge_pct"] for row in shares] == [0, 0, 0]
