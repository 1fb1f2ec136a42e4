"""`ngso_interference` with orbital elements, the main beam and Article 22."""

import geopandas as gpd
import pytest
from element_files import START, as_tle, record, tle_lines
from skyfield.api import EarthSatellite, load, wgs84

import satbeam_qgis as sb


def test_a_satellite_that_starts_on_the_axis(tmp_path):
    own = record(1, 0, INCLINATION=0, MEAN_MOTION=5)
    (tmp_path / "one.tle").write_text(as_tle([own]))
    scale = load.timescale(delta_t=69.184)
    position = EarthSatellite(*tle_lines(own), ts=scale).at(scale.from_datetime(START))
    lon = float(wgs84.geographic_position_of(position).longitude.degrees)
    stations = gpd.GeoDataFrame(geometry=gpd.points_from_xy([lon, lon + 150], [0, 0]), crs=4326)
    with pytest.warns(sb.SatBeamWarning):
        study = sb.ngso_interference(
            stations,
            sb.Satellite(lon),
            sb.Dish(1.2, 12, "s1428"),
            pfd_db=-160,
            elements=tmp_path / "one.tle",
            start=START,
            duration_s=1,
            avoidance_deg=5,
            main_beam=True,
            avoidance_pfd_db=-190,
            article_22=True,
            region=2,
        )
    served = study.stations.iloc[0]
    # The one step is all of the time, for which Table 22-1A allows -181.9.
    assert (served["epfd_max"], served["margin_db"]) == pytest.approx((-190, 8.1), abs=0.01)
    assert served["max_utc"] == "2026-03-01T12:00:00.000Z" and "22-1A" in served["limit_name"]
    assert study.stations.limit_name.isna().tolist() == [False, True]
    assert "the limit is met at 1 of 1" in study.html
