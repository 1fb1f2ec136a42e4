"""The contributing page's example, added to a copy of the plugin, gives every output."""

import re
import shutil

import numpy as np
import pytest
import shapely
from common import ROOT, elevation_deg, plain_python
from qgis_helpers import column, countries, qgis_process, raster, rows


@pytest.fixture(scope="module")
def profile(tmp_path_factory):
    folder = tmp_path_factory.mktemp("profile")
    plugin = folder / "profiles" / "default" / "python" / "plugins" / "satbeam"
    shutil.copytree(ROOT, plugin, ignore=shutil.ignore_patterns(".*", "tests", "docs"))
    page = (ROOT / "docs" / "contributing.md").read_text()
    for name, code in re.findall(r"^```py\n# (\S+)\n(.*?)^```", page, re.M | re.S):
        assert not (plugin / name).exists() or code.count("\n") == 1  # a registry gets one line
        with (plugin / name).open("a") as file:
            file.write(code)
    return folder, plugin


def test_in_qgis(profile, tmp_path):
    """The oracle is the elevation on a sphere, in closed form."""
    files = {
        f"OUTPUT_{name}": tmp_path / f"{name}.gpkg" for name in ("CONTOURS", "POLYGONS", "AREAS")
    }
    values = {
        **files,
        "OUTPUT": tmp_path / "a.tif",
        "SAT_LON": 10,
        "PIXEL_SIZE": 2,
        "AREAS": countries("Austria"),
    }
    arguments = [f"{name}={value}" for name, value in values.items()]
    qgis_process(
        "run",
        "satbeam:elevationmap",
        "--",
        *arguments,
        env={"QGIS_CUSTOM_CONFIG_PATH": str(profile[0])},
    )
    grid, x, y = raster(values["OUTPUT"])
    expected = elevation_deg(10, x.ravel(), y.ravel())
    np.testing.assert_allclose(grid.ravel(), np.where(expected >= 0, expected, np.nan), atol=1e-4)
    assert column(files["OUTPUT_POLYGONS"], "level_deg") == [10, 30, 50]
    for line in rows(files["OUTPUT_CONTOURS"]):
        found = elevation_deg(10, *shapely.get_coordinates(line["geometry"]).T)
        assert np.abs(found - line["level_deg"]).max() < 0.02
    (austria,) = column(countries("Austria"), "geometry")
    row = rows(files["OUTPUT_AREAS"])[1]
    lowest = elevation_deg(10, *shapely.get_coordinates(austria).T).min()
    assert (row["area_pct"], row["min_deg"]) == pytest.approx((100, lowest), abs=0.001)


def test_in_a_script(profile):
    code = """
import geopandas, satbeam_qgis as sb
under = geopandas.GeoDataFrame(geometry=geopandas.points_from_xy([10], [0]), crs=4326)
elevation = sb.elevation_map(sb.Satellite(10))
assert abs(elevation.at_points(under).elev_deg[0] - 90) < 1e-9
assert elevation.contours().level_deg.tolist() == [10, 30, 50]
"""
    plain_python("-c", "import sys; sys.path.insert(0, '.')" + code, cwd=profile[1])
