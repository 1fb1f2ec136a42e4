"""Link budgets in scripts, beside itur, which cannot share a process with QGIS."""

import warnings

import geopandas as gpd
import numpy as np
import pytest
import rasterio
import shapely

import satbeam_qgis as sb
from satbeam_qgis.propagation.climate.stations import Typed, read_climate

pytestmark = pytest.mark.filterwarnings("ignore::satbeam_qgis.SatBeamWarning")
KU = {"frequency_ghz": 12, "bandwidth_mhz": 27.5, "noise_temperature_k": 150, "required_cn_db": 7}


def places(lon, lat, **columns):
    return gpd.GeoDataFrame(columns, geometry=shapely.points(lon, lat), crs=4326)


@pytest.mark.parametrize(("f", "p"), [(4, 0.001), (12, 0.1), (22.2, 1.5), (30, 4), (48, 0.5)])
def test_the_total_is_iturs_all_over_the_earth(f, p):
    import itur

    lon, lat = np.random.default_rng(int(f)).uniform(-50, 50, (2, 60))
    lon, sat_lon = (lon + 20 * f + 110) % 360 - 180, (20 * f + 110) % 360 - 180
    beam = sb.elliptical_beam(sb.Satellite(sat_lon), sat_lon, 0, 17, 17, power_dbw=20)
    link = sb.Link(**{**KU, "frequency_ghz": f}, diameter_m=1.2, availability_pct=100 - p)
    found = sb.link_at_points(beam, places(lon, lat), link)
    # itur lifts the ground under sea level, as beside the Caspian Sea, to 0.
    below_km = read_climate(None, Typed(), False, lambda: None).altitude_km(lon, lat).clip(max=0)
    altitude_km = itur.topographic_altitude(lat, lon).value + below_km
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        expected = itur.atmospheric_attenuation_slant_path(
            lat, lon, f, found.elev_deg.to_numpy(), p, 1.2, altitude_km, eta=0.65
        ).value
    np.testing.assert_allclose(found.atmos_db, expected, atol=0.01, rtol=0.002)


def test_a_map_its_areas_and_a_report(tmp_path):
    beam = sb.elliptical_beam(sb.Satellite(10), 12, 42, 2, 1, power_dbw=12)
    link, towns = sb.Link(**KU), places([12, 16], [42, 39], name=["<Rome>", "Cosenza"], d=[0.6, 1])
    dishes = sb.link_map(beam, link, "dish")
    dishes.write_raster(tmp_path / "a.tif", bounds=(11.5, 41.5, 12.5, 42.5), pixel_size=1)
    needed = dishes.at_points(towns).dish_m
    with rasterio.open(tmp_path / "a.tif") as raster:
        assert raster.read(1)[0, 0] == pytest.approx(needed[0])
        assert "P.618-14" in raster.tags()["TIFFTAG_IMAGEDESCRIPTION"]
    (served,) = dishes.contours([needed.mean()], polygons=True).geometry
    assert towns.within(served).tolist() == [True, False]
    sb.write_link_report(beam, towns[:1], link, tmp_path / "a.html", diameter_field="d")
    assert "Link budget for &lt;Rome&gt;" in (tmp_path / "a.html").read_text("utf-8")
    with pytest.raises(sb.SatBeamError, match="no option diameter_m"):
        sb.link_at_points(beam, towns, link, diameter_m=0.6)
    with pytest.raises(sb.SatBeamError, match="Give a frame of one row"):
        sb.write_link_report(beam, towns, link, tmp_path / "b.html")
