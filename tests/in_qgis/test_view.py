import numpy as np
import pytest
import shapely
from common import elevation_deg, table
from qgis.core import QgsProcessingException
from qgis_helpers import Log, column, countries, layer, opened, output, points, rows

from satbeam_qgis.geometry.satellite import Satellite


def coordinates(source):
    return shapely.get_coordinates(column(source, "geometry"))


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857"])
def test_points_in_any_crs_match_akimas_fortran(crs):
    reference = table("pitch-roll.csv")
    own = reference[reference["sat_lat"] == 3]
    source = output("native:reprojectlayer", INPUT=points(own["lon"], own["lat"]), TARGET_CRS=crs)
    view = output("toview", INPUT=source, SAT_LON=19.2, SAT_LAT=3)
    np.testing.assert_allclose(coordinates(view).T, [own["pitch_deg"], own["roll_deg"]], atol=1e-9)


@pytest.mark.parametrize("sat_lon", [180, -61, 90])
def test_the_world_map_goes_there_and_back(sat_lon):
    """The oracle is point-in-polygon on the map itself, at seeded places."""
    world = {row["NAME"]: row["geometry"] for row in rows(countries())}
    view = output("toview", INPUT=countries(), SAT_LON=sat_lon)
    there = {row["NAME"]: row["geometry"] for row in rows(view)}
    back = {row["NAME"]: row["geometry"] for row in rows(output("fromview", INPUT=view))}
    visible = {
        n
        for n, g in world.items()
        if elevation_deg(sat_lon, *shapely.get_coordinates(g).T).max() > 0
    }
    assert set(there) == set(back) == visible
    assert shapely.is_valid([*there.values(), *back.values()]).all()
    assert np.abs(shapely.total_bounds(list(there.values()))).max() < 8.701
    assert np.abs(shapely.total_bounds(list(back.values()))).max() <= 180

    lon, lat = np.random.default_rng(0).uniform((-180, -90), (180, 90), (6000, 2)).T
    elevation = elevation_deg(sat_lon, lon, lat)
    clear, angles = np.abs(elevation) > 1, Satellite(sat_lon).to_view(lon, lat, through_earth=True)
    for name in visible:
        shapely.prepare([world[name], there[name], back[name]])
        inside = shapely.contains_xy(world[name], lon, lat) & (elevation > 0)
        wrong = (shapely.contains_xy(back[name], lon, lat) != inside) & clear
        wrong |= (shapely.contains_xy(there[name], *angles) != inside) & (elevation > 1)
        assert (
            shapely.distance(shapely.points(lon[wrong], lat[wrong]), world[name].boundary) < 0.05
        ).all(), name


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "fgb"])
@pytest.mark.parametrize("axes", ["pitch/roll", "az/el", "u/v"])
def test_a_saved_view_remembers_its_satellite(tmp_path, suffix, axes):
    source = layer("Point", [("POINT(-40.5 33.25)", "é")], "name:string")
    options = {"SAT_LON": -61.5, "SAT_LAT": -2, "EARTH": "wgs84", "AXES": axes}
    saved = output("toview", INPUT=source, OUTPUT=tmp_path / f"view.{suffix}", **options)
    (row,) = rows(output("fromview", INPUT=saved))
    assert row["name"] == "é" and row["geometry"].coords[0] == pytest.approx(
        (-40.5, 33.25), abs=1e-9
    )


def test_geojson_cannot_hold_a_view(tmp_path):
    with pytest.raises(QgsProcessingException, match="GeoPackage"):
        output("toview", INPUT=points([0], [0]), SAT_LON=0, OUTPUT=tmp_path / "view.geojson")
    assert list(tmp_path.iterdir()) == []


def test_fromview_needs_one_satellite():
    plain = layer("Point", [("POINT(0 0)",)], crs="")
    assert coordinates(output("fromview", INPUT=plain, SAT_LON=33)).tolist() == [[33, 0]]
    with pytest.raises(QgsProcessingException, match="SAT_LON"):
        output("fromview", INPUT=plain)
    with pytest.raises(QgsProcessingException, match="Leave SAT_LON empty"):
        output("fromview", INPUT=output("toview", INPUT=points([0], [0]), SAT_LON=0), SAT_LON=5)


def test_hidden_and_empty_features_are_reported():
    log, source = (
        Log(),
        layer("Point", [("POINT(0 0)", "a"), ("POINT(170 0)", "b"), (None, "c")], "name:string"),
    )
    assert column(output("toview", log, INPUT=source, SAT_LON=0), "name") == ["a", "c"]
    assert "'b'" in log and "'c'" in log
    with pytest.raises(QgsProcessingException, match="sign of its longitude"):
        output("toview", INPUT=points([-100], [40]), SAT_LON=100)


def test_curves_and_heights_are_flattened():
    source = layer(
        "CompoundCurveZ", [("COMPOUNDCURVE Z (CIRCULARSTRING Z (-1 0 5, 0 1 5, 1 0 5))",)]
    )
    view = output("toview", INPUT=source, SAT_LON=0)
    assert opened(view).isSpatial() and len(coordinates(view)) > 50
    np.testing.assert_allclose(np.hypot(*coordinates(view).T), 6378.2 / 35785.8, rtol=1e-3)


def test_a_missing_crs_is_refused():
    with pytest.raises(QgsProcessingException, match="no CRS"):
        output("toview", INPUT=layer("Point", [("POINT(0 0)",)], crs=""), SAT_LON=0)
