import numpy as np
import pytest
import shapely
from common import elevation_deg, standard_pattern_db, table
from coverage_oracles import geodesic_km2, rankin
from qgis.core import QgsProcessingException
from qgis_helpers import (
    SPOT,
    SPOT_ELLIPSE,
    Log,
    column,
    countries,
    layer,
    opened,
    output,
    points,
    rows,
    run,
)


def test_coverage_of_the_earth(tmp_path):
    beams = output("ellipticalbeam", SAT_LON=0, BORE_LON=50, BORE_LAT=0, MAJOR=6, MINOR=6, NAME="a")
    result = output(
        "coverage", BEAMS=beams, LEVELS="-3,-12", MIN_ELEVATION=10, OUTPUT=tmp_path / "a.gpkg"
    )
    assert not opened(result).isSpatial() and column(result, "beam") == ["a", "a"]
    for row, alpha in zip(rows(result), (3, 6), strict=True):
        found = row["area_km2"], row["area_pct"], row["edge_pct"]
        assert found == pytest.approx(rankin(alpha, 50, 10), rel=1e-3)


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857"])
def test_coverage_of_countries(crs, tmp_path):
    source, log = countries("Italy", "San Marino", "Spain", "Fiji"), Log()
    shapes = {row["NAME"]: row["geometry"] for row in rows(source)}
    areas = output("native:reprojectlayer", INPUT=source, TARGET_CRS=crs)
    beams = output("ellipticalbeam", **SPOT)
    result = output(
        "coverage", log, BEAMS=beams, LEVELS="-3,-20", AREAS=areas, OUTPUT=tmp_path / "a.gpkg"
    )
    found = {(row["NAME"], row["level_db"]): row for row in rows(result)}
    assert len(found) == 8 and "Fiji" in log
    assert found["Fiji", -3]["area_pct"] == 0 and found["Fiji", -3]["mean_db"] is None
    for name in ("Italy", "San Marino"):
        row = found[name, -20]
        assert row["area_pct"] == row["edge_pct"] == row["usable_pct"] == 100
        assert row["area_km2"] == pytest.approx(geodesic_km2(shapes[name], "sphere"), rel=1e-4)
    for name in ("Spain", "San Marino"):
        rim = shapely.get_coordinates(shapely.segmentize(shapes[name], 0.002))
        gain, row = standard_pattern_db(*SPOT_ELLIPSE, *rim.T), found[name, -3]
        assert (row["min_db"], row["max_db"]) == pytest.approx((gain.min(), gain.max()), abs=1e-4)


def test_look_angles():
    reference = table("pitch-roll.csv")
    own, log = reference[reference["sat_lat"] == 3], Log()
    source = points([*own["lon"], -160], [*own["lat"], 0])
    *seen, hidden = rows(output("lookangles", log, INPUT=source, SAT_LON=19.2, SAT_LAT=3))
    for name in ("pitch_deg", "roll_deg"):
        np.testing.assert_allclose([row[name] for row in seen], own[name], atol=1e-9)
    assert len(hidden) == 7 and sum(value is None for value in hidden.values()) == 6
    assert "1 point is beyond" in log


def test_the_helps_example_from_london():
    """The azimuth is 180 - atan(tan 28.33 / sin 51.5), the skew atan(sin -28.33 / tan 51.5)."""
    (row,) = rows(output("lookangles", INPUT=points([-0.13], [51.5]), SAT_LON=28.2))
    assert row["elev_deg"] == pytest.approx(elevation_deg(28.2, -0.13, 51.5))
    assert [round(row[name]) for name in ("azim_deg", "elev_deg", "skew_deg")] == [145, 25, -21]


def test_elevation_contours():
    lines = rows(output("elevationcontours", SAT_LON=160))
    assert [row["elev_deg"] for row in lines] == [0, 5, *range(10, 90, 10)]
    for row in lines:
        lonlat = shapely.get_coordinates(row["geometry"])
        np.testing.assert_allclose(elevation_deg(160, *lonlat.T), row["elev_deg"], atol=1e-4)
    with pytest.raises(QgsProcessingException, match="LEVELS: The elevation is 95"):
        output("elevationcontours", SAT_LON=0, LEVELS="5, 95")


@pytest.mark.parametrize(("sat_lat", "meridians", "parallels"), [(0, 17, 17), (30, 36, 14)])
def test_the_graticule(sat_lat, meridians, parallels):
    """The lines are 10 degrees apart, and the satellite sees 81.3 degrees from its nadir."""
    options = {"SAT_LON": 180, "SAT_LAT": sat_lat, "AXES": "u/v"}
    results = run("toview", INPUT=points([170], [5]), OUTPUT_GRATICULE="memory:", **options)
    lines = results["OUTPUT_GRATICULE"]
    assert lines.crs() == results["OUTPUT"].crs()
    assert column(lines, "kind") == ["limb", *["meridian"] * meridians, *["parallel"] * parallels]
    limb = rows(lines)[0]
    assert limb["degrees"] is None and limb["geometry"].is_closed
    assert np.hypot(*shapely.get_coordinates(limb["geometry"]).T) == pytest.approx(6378.2 / 42164)
    for row in rows(lines)[1:]:
        xy = shapely.get_coordinates(row["geometry"])
        # From direction cosines to the sphere, and back about the tilted axis.
        ray = np.column_stack([-np.sqrt(1 - (xy**2).sum(axis=1)), xy])
        half = -42164 * ray[:, 0]
        reach = half - np.sqrt(np.maximum(half**2 - 42164**2 + 6378.2**2, 0))
        out, y, north = (ray * reach[:, None] + [42164, 0, 0]).T
        tilt, at = np.radians(sat_lat), np.radians(row["degrees"])
        x, z = out * np.cos(tilt) - north * np.sin(tilt), out * np.sin(tilt) + north * np.cos(tilt)
        off = (
            z - 6378.2 * np.sin(at)
            if row["kind"] == "parallel"
            else y * np.cos(at) - x * np.sin(at)
        )
        assert np.abs(off).max() < 1, row["degrees"]  # km
        assert row["geometry"].length == pytest.approx(shapely.union_all(row["geometry"]).length)


def test_a_bad_graticule_step_leaves_nothing(tmp_path):
    source = layer("Point", [("POINT(0 0)",)])
    files = {"OUTPUT": tmp_path / "a.gpkg", "OUTPUT_GRATICULE": tmp_path / "b.gpkg"}
    with pytest.raises(QgsProcessingException, match="graticule's step"):
        run("toview", INPUT=source, SAT_LON=0, GRATICULE_STEP=0, **files)
    assert list(tmp_path.iterdir()) == []
