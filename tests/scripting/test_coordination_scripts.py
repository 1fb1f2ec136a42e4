"""The pfd check and both links, from a script. The figures are those of docs/interference.md."""

import geopandas as gpd
import pytest
import shapely

import satbeam_qgis as sb

pytestmark = pytest.mark.filterwarnings("ignore::satbeam_qgis.SatBeamWarning")
OURS = sb.elliptical_beam(sb.Satellite(13), 12, 42, 2, 2, power_dbw=15)
THEIRS = sb.elliptical_beam(sb.Satellite(16), 20, 45, 2, 2, power_dbw=17)


def frame(*shapes, **columns):
    return gpd.GeoDataFrame(columns, geometry=list(shapes), crs="EPSG:4326")


def test_both_links():
    senders = frame(shapely.Point(20.5, 44.8), None, density=[-50, None], slot=[16, None])
    up = sb.uplink_interference(
        *(OURS, senders, sb.Dish(1.2, 14, "s465"), "slot", "density"),
        noise_temperature_k=500,
        station_keeping_deg=0.1,
        wanted_lonlat_deg=(12.5, 41.9),
        wanted_density_dbw_hz=-50,
    )
    assert up[1:] == pytest.approx([86.779, 86.779, 26.422, 26.422], abs=1e-3)
    assert list(up.stations.dt_pct.isna()) == [False, True]
    link = {"bandwidth_mhz": 36, "noise_temperature_k": 150, "station_keeping_deg": 0.1}
    dish, station = sb.Dish(0.6, 12), frame(shapely.Point(10, 45))
    down = sb.ci_at_points(OURS, THEIRS, station, dish, uplink_ci_db=up.sum_ci_db, **link)
    assert [down.dt_pct[0], down.total_db[0]] == pytest.approx([72.570, 15.365], abs=1e-3)
    rise = sb.ci_map(OURS, THEIRS, dish, quantity="noise-rise", **link)
    assert not rise.contours(6, polygons=True).geometry[0].intersects(station.geometry[0])


def test_the_outputs_of_a_pfd_check_agree(tmp_path):
    check = sb.pfd_check(THEIRS, 12.6, 2, region=1)
    assert check.verdict == "fail"
    assert check.map.at_points(frame(*check.worst.geometry)).margin_db[0] == pytest.approx(
        check.margin_db
    )
    boxes = [shapely.box(x, 44, x + 30, 46) for x in (-170, -40, 15)]
    areas = frame(*boxes, name=["hidden", "sea", "home"])
    found = check.by_area(areas)
    assert list(found.name) == ["home", "sea", "hidden"] and list(found.verdict[:2]) == [
        "fail",
        "pass",
    ]
    assert found.margin_db[0] == pytest.approx(check.margin_db, abs=0.002)
    share = check.over_the_limit().geometry[0].intersection(boxes[2]).area / boxes[2].area
    assert list(found.over_pct[:2]) == pytest.approx([100 * share, 0], abs=0.1)
    check.write_report(tmp_path / "page.html", areas)
    assert "<td>home</td>" in (tmp_path / "page.html").read_text("utf-8")
