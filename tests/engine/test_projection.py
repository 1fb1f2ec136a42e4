"""Lines and areas between the Earth and the satellite's view."""

import numpy as np
import pyproj
import pytest
import shapely
from common import elevation_deg, heard

from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.geometry.intake import on_earth
from satbeam_qgis.geometry.parts import as_array
from satbeam_qgis.geometry.project import from_view, to_view
from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.geometry.view import View


def star(rng, centre, radius):
    angles = np.sort(rng.uniform(0, 2 * np.pi, 12))
    radii = radius * rng.uniform(0.4, 1, (12, 1))
    return shapely.Polygon(
        centre + radii * np.column_stack([np.cos(angles), np.sin(angles)])
    ).buffer(0)


def test_a_long_edge_is_straight_in_its_own_crs():
    view = View(Satellite(10))
    line = to_view(as_array([shapely.LineString([(-60, 49), (75, 20)])]), view)[0]
    truth = view.satellite.to_view(np.linspace(-60, 75, 3000), np.linspace(49, 20, 3000))
    assert shapely.distance(shapely.points(*truth), line).max() < 0.001


@pytest.mark.parametrize("seed", range(12))
def test_inside_stays_inside_there_and_back(seed):
    """The oracle is point-in-polygon on the original."""
    rng = np.random.default_rng(seed)
    satellite = Satellite(rng.uniform(-180, 180), rng.choice([0, 0, 15, -8.7]))
    view = View(satellite, ("pitch/roll", "az/el", "u/v")[seed % 3])
    centre = np.array([satellite.lon_deg + rng.uniform(-70, 70), rng.uniform(-40, 40)])
    area = star(rng, centre, 50).difference(star(rng, centre, 15))
    lon, lat = (centre + rng.uniform(-50, 50, (3000, 2))).T
    inside, seen = shapely.contains_xy(area, lon, lat), satellite.sees(lon, lat)
    angles = satellite.to_view(lon, lat, through_earth=True)
    clear = (satellite.inside_limb_deg(*angles) > 0.01) & (
        shapely.distance(shapely.points(lon, lat), area.boundary) > 0.1
    )
    (there,) = to_view(as_array([area]), view)
    (back,) = from_view(as_array([there]), view)
    assert there.is_valid and back.is_valid and shapely.box(-180, -90, 180, 90).covers(back)
    assert (shapely.contains_xy(there, *view.from_pitch_roll(*angles)) == inside)[
        clear & seen
    ].all()
    assert (shapely.contains_xy(back, (lon + 180) % 360 - 180, lat) == (inside & seen))[clear].all()


@pytest.mark.parametrize("sat_lat", [0, 20])
def test_the_whole_globe_becomes_the_disc_and_comes_back_as_what_is_visible(sat_lat):
    view = View(Satellite(150, sat_lat))
    (disc,) = to_view(as_array([shapely.box(-180, -90, 180, 90)]), view)
    assert disc.area == pytest.approx(shapely.Polygon(view.limb()).area, rel=1e-5)
    (back,) = from_view(as_array([shapely.box(-20, -20, 20, 20)]), view)
    lon, lat = np.random.default_rng(0).uniform((-180, -90), (180, 90), (2000, 2)).T
    assert (shapely.contains_xy(back, lon, lat) == view.satellite.sees(lon, lat)).all()


def test_a_line_in_the_view_ends_on_the_horizon():
    (line,) = from_view(as_array([shapely.LineString([(-20, 3), (20, 3)])]), View(Satellite(170)))
    assert len(line.geoms) == 2
    assert np.sort(elevation_deg(170, *shapely.get_coordinates(line).T))[:2] == pytest.approx(
        0, abs=0.01
    )


@pytest.mark.parametrize(
    ("epsg", "box"),
    [(3031, (-3e6, -2e6, 2e6, 3e6)), (3832, (1e6, -3e6, 6e6, 2e6)), (3857, (-2e7, -5e6, 2e7, 5e6))],
)
def test_other_crss_round_a_pole_and_across_180(epsg, box):
    """The oracle is PROJ, point by point."""
    to_degrees = pyproj.Transformer.from_crs(epsg, 4326, always_xy=True)
    area = shapely.box(*box)
    (result,) = on_earth(
        as_array([area]), lambda xy: np.column_stack(to_degrees.transform(*xy.T)), ["a"]
    )
    lon, lat = np.random.default_rng(0).uniform((-180, -89), (180, 60), (5000, 2)).T
    expected = shapely.contains_xy(area, *to_degrees.transform(lon, lat, direction="INVERSE"))
    assert result.is_valid and expected.any()
    assert (shapely.contains_xy(result, lon, lat) == expected).all()


def test_doubtful_geometry_is_reported_by_name():
    bow_tie = shapely.Polygon([(0, 0), (2, 2), (2, 0), (0, 2)])
    with heard() as messages:
        mended, _ = on_earth(
            as_array([bow_tie, shapely.box(-170, 0, 170, 5)]), None, ["bow", "wide"]
        )
    assert mended.area == pytest.approx(2)
    assert "wide" in messages[0] and "bow" in messages[1]
    with pytest.raises(SatBeamError, match=r"far.*metres"):
        on_earth(as_array([shapely.Point(5e5, 4e6)]), None, ["far"])
