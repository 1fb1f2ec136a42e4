import numpy as np
import pytest
import shapely
from common import beam_angles_deg
from qgis.core import QgsProcessingException
from qgis_helpers import headless, output, raster, rows, run, sampled
from scipy import special

AIM = {"SAT_LON": 10, "BORE_LON": 20, "BORE_LAT": 30}


def airy_dbi(lon, lat):
    """Rankin's eq. 2, for a dish of 1 m at 6 GHz."""
    sine = np.sin(np.radians(beam_angles_deg(10, (20, 30), lon, lat)[0]))
    return 20 * np.log10(np.abs(2 * special.j1(np.pi * 6 / 0.299792458 * sine) / sine))


def test_a_saved_dish_gives_the_airy_pattern_in_every_analysis(tmp_path):
    beams = output("circularbeam", **AIM, DIAMETER=1, FREQUENCY=6, OUTPUT=tmp_path / "b.geojson")
    asked = {"BEAMS": beams, "QUANTITY": "absolute"}
    lon, lat = np.random.default_rng(0).uniform(-40, 50, (2, 50))
    gains = sampled(beams, lon, lat, QUANTITY="absolute")
    np.testing.assert_allclose(gains, airy_dbi(lon, lat), atol=1e-6)
    values, x, y = raster(output("gainraster", **asked, EXTENT="0,40,10,50", PIXEL_SIZE=0.8))
    np.testing.assert_allclose(values, airy_dbi(x, y), atol=1e-4)
    contours = rows(output("gaincontours", **asked, LEVELS="33, 15"))
    assert len(contours) == 2
    for row in contours:
        found = airy_dbi(*shapely.get_coordinates(row["geometry"]).T)
        np.testing.assert_allclose(found, row["level_db"], atol=0.02)


def test_the_footprint_is_the_edge_plus_the_pointing_error():
    results = run("circularbeam", **AIM, SHAPE="two-term", EDGE_ANGLE=1.5, POINTING_ERROR=0.5)
    (row,) = rows(results["OUTPUT"])
    angles = beam_angles_deg(10, (20, 30), *shapely.get_coordinates(row["geometry"]).T)[0]
    np.testing.assert_allclose(angles, 2, atol=0.001)
    assert row["peak_db"] + row["edge_db"] == pytest.approx(results["EDGE_GAIN"])
    assert results["POINTING_LOSS"] == pytest.approx(20 * np.log10(2 / 1.5), abs=0.001)
    assert results["DIAMETER_METRES"] is None


def test_rankins_two_terms_typed_into_qgis_process(tmp_path):
    shape = {"SHAPE": "custom", "COEFFICIENTS": "1, 1@45"}
    results = headless("circularbeam", **AIM, **shape, EDGE_ANGLE=4, OUTPUT=tmp_path / "b.gpkg")
    assert results["EDGE_GAIN"] == pytest.approx(26.45, abs=0.05)
    assert results["DIAMETER_WAVELENGTHS"] == pytest.approx(19.17, rel=0.005)


def test_a_bad_coefficient_is_named():
    with pytest.raises(QgsProcessingException, match="COEFFICIENTS: Number 2, 'x'"):
        run("circularbeam", **AIM, SHAPE="custom", COEFFICIENTS="1, x", EDGE_ANGLE=4)
