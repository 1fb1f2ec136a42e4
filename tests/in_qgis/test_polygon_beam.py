import numpy as np
import pytest
import shapely
from common import REFERENCE, elevation_deg, reference_contours, table
from qgis.core import QgsProcessingException
from qgis_helpers import Log, column, countries, layer, output, run, sampled

from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.geometry.seam import without_gap

PEAKS = {"PEAKS": REFERENCE / "nested" / "peaks.geojson", "PEAK_FIELD": "peak_db"}


def areas(*shapes):
    return layer("MultiPolygon", [(shapely.multipolygons([shape]),) for shape in shapes])


@pytest.mark.parametrize("kind", ["Polygon", "LineString"])
@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"LEVEL": -2, "BEAMLET": 2, **PEAKS}, "polygon_peaks_db"),
        ({"LEVEL": -4, "BEAMLET": 1.8, "PEAK_GAIN": 32}, "polygon_no_peaks_db"),
    ],
)
def test_matches_akimas_fortran(kind, options, expected):
    rings = [c.lonlat_deg for c in reference_contours("nested") if c.level_db == options["LEVEL"]]
    source = layer(kind, [(getattr(shapely, kind)(ring),) for ring in rings])
    beam, rows = (
        output("polygonbeam", INPUT=source, SAT_LON=-100, **options),
        table("nested/expected.csv"),
    )
    places, gain = (rows["lon"], rows["lat"]), rows[expected]
    np.testing.assert_allclose(sampled(beam, *places), gain, atol=0.001)
    np.testing.assert_allclose(
        sampled(beam, *places, QUANTITY="crosspolar"), gain.clip(max=-30), atol=0.001
    )
    angle = options["BEAMLET"] * np.sqrt(-gain / 12)  # eq. 13, read backwards
    np.testing.assert_allclose(
        sampled(beam, *places, "equiv_deg")[gain > -25], angle[gain > -25], atol=1e-3
    )


@pytest.mark.parametrize(
    ("names", "sat_lon"),
    [(["South Africa"], 20), (["Fiji"], 170), (["Spain", "Portugal"], -30), (["Russia"], 140)],
)
def test_real_coasts_islands_holes_and_neighbours(names, sat_lon):
    """The oracle is GEOS's distance to the outline, put through eq. 14."""
    beam = output("polygonbeam", INPUT=countries(*names), SAT_LON=sat_lon, PEAK_GAIN=35)
    land = shapely.union_all(column(countries(*names), "geometry"))
    (land,), _ = without_gap(np.array([land]))  # the map stops at 179.9 degrees
    rng, satellite = np.random.default_rng(0), Satellite(sat_lon)
    lon, lat = (rng.choice(shapely.get_coordinates(land), 600) + rng.normal(0, 1, (600, 2))).T
    lon, lat = (
        ((lon + 180) % 360 - 180)[elevation_deg(sat_lon, lon, lat) > 25],
        lat[elevation_deg(sat_lon, lon, lat) > 25],
    )
    edges = []
    for ring in shapely.get_rings(shapely.get_parts(land)):
        xy = shapely.get_coordinates(ring)
        view, seam = np.column_stack(satellite.to_view(*xy.T)), np.abs(xy[:, 0]) > 179.999
        pairs = np.stack([view[:-1], view[1:]], axis=1)
        edges.append(pairs[np.isfinite(pairs).all(axis=(1, 2)) & ~(seam[:-1] & seam[1:])])
    tree = shapely.STRtree(shapely.linestrings(np.vstack(edges)))
    _, distance = tree.query_nearest(
        shapely.points(*satellite.to_view(lon, lat)), return_distance=True, all_matches=False
    )
    beamlets = (
        0.5 + np.where(shapely.contains_xy(land, lon, lat), -distance, distance) / 0.6
    ).clip(0)
    near = beamlets < 1.44
    assert near.sum() > 30
    np.testing.assert_allclose(sampled(beam, lon, lat)[near], -12 * beamlets[near] ** 2, atol=0.01)


def test_an_area_larger_than_half_the_earth_keeps_its_inside():
    log = Log()
    beam = output(
        "polygonbeam", log, INPUT=areas(shapely.box(-120, -30, 120, 89).segmentize(1)), SAT_LON=0
    )
    assert sampled(beam, [0, 70, 0], [0, 20, -30]) == pytest.approx([0, 0, -3], abs=1e-3)
    assert "It is estimated as" in log and "beyond the horizon" in log


@pytest.mark.parametrize(
    "options",
    [{"RESIDUAL": 25}, {"BEAMLET": 3, "PEAK_GAIN": 45}, {"LEVEL": -28}, {"BEAMLET": 0.6}],
    ids=["high residual", "wide beamlet", "level under the plateau", "ordinary"],
)
def test_gain_is_continuous_and_falling(options):
    values = {"PEAK_GAIN": 42, "RESIDUAL": -20, **options}
    beam = output("polygonbeam", INPUT=areas(shapely.box(-50, -9, -30, 9)), SAT_LON=0, **values)
    steps = np.diff(sampled(beam, np.linspace(-35, 60, 3000), np.zeros(3000)))
    assert steps.max() < 1e-9 and steps.min() > -0.5


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"LEVEL": 3}, "LEVEL"),
        ({"SAT_LON": 100}, "sign of its longitude"),
        ({**PEAKS, "PEAK_GAIN": 30}, "not both"),
        (PEAKS, "does not contain the peak"),
    ],
)
def test_contradictions_are_named(options, message):
    with pytest.raises(QgsProcessingException, match=message):
        output(
            "polygonbeam",
            INPUT=areas(shapely.box(-80, 20, -70, 30)),
            **{"SAT_LON": -100, **options},
        )


def test_the_footprint_of_a_ragged_coast_is_the_coast_itself():
    beam = output("polygonbeam", INPUT=countries("Chile"), SAT_LON=-70, PEAK_GAIN=35)
    (land,) = column(countries("Chile"), "geometry")
    areas = run("gaincontours", BEAMS=beam, LEVELS="-3", OUTPUT_POLYGONS="TEMPORARY_OUTPUT")
    for source in (beam, areas["OUTPUT_POLYGONS"]):
        (shape,) = column(source, "geometry")
        assert shape.symmetric_difference(land).area < 1e-3 * land.area


def test_an_estimated_gain_is_no_more_than_one_beamlet_gives():
    beam = output("polygonbeam", INPUT=countries("Luxembourg"), SAT_LON=13, BEAMLET=0.6)
    assert column(beam, "peak_db") == pytest.approx([44.447 - 20 * np.log10(0.6)])
