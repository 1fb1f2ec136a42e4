"""What a script saves is whole, or it gets SatBeam's error and keeps what was there."""

import resource

import geopandas as gpd
import pytest

import satbeam_qgis as sb

SATELLITE = sb.Satellite(10)
BEAMS = [sb.elliptical_beam(SATELLITE, lon, 42, 2, 1, name=str(lon)) for lon in range(20)]
WRITERS = {
    "a.tif": lambda path: sb.write_gain_raster(BEAMS[0], path, pixel_size=0.1),
    "a.gpkg": lambda path: sb.write_beams(BEAMS, path),
    "a.geojson": lambda path: sb.write_beams(BEAMS, path),
    "a.fgb": lambda path: sb.write_beams(BEAMS, path),
    "a.html": lambda path: sb.write_beam_report(BEAMS[0], path),
}


@pytest.mark.parametrize("name", WRITERS)
def test_a_full_disk_or_a_missing_folder(tmp_path, name):
    """A limit on the size of files stands for the disk."""
    WRITERS[name](path := tmp_path / name)
    size, before = path.stat().st_size, resource.getrlimit(resource.RLIMIT_FSIZE)
    path.unlink()
    for share in (0.5,) if name == "a.gpkg" else (0.5, 0.99):  # its index comes last
        resource.setrlimit(resource.RLIMIT_FSIZE, (int(share * size), before[1]))
        try:
            with pytest.raises(sb.SatBeamError, match="Could not write"):
                WRITERS[name](path)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, before)
        assert list(tmp_path.iterdir()) == []
    with pytest.raises(sb.SatBeamError, match="Check the folder"):
        WRITERS[name](tmp_path / "missing" / name)


def test_a_geopackage_keeps_its_other_layers(tmp_path):
    for count, layer in ((1, "one"), (3, "three"), (2, None), (4, "three")):
        sb.write_beams(BEAMS[:count], tmp_path / "a.gpkg", layer)
    counts = [len(sb.read_beams(tmp_path / "a.gpkg", layer)) for layer in ("one", "a", "three")]
    assert counts == [1, 2, 4]


def test_input_that_cannot_be_read(tmp_path):
    with pytest.raises(sb.SatBeamError, match="cannot be read as a raster"):
        sb.raster_to_view(tmp_path / "missing.tif", tmp_path / "a.tif", SATELLITE)
    rome = gpd.points_from_xy([4642e3], [1029e3], [4237e3])
    with pytest.raises(sb.SatBeamError, match="geocentric"):
        sb.gain_at_points(BEAMS, gpd.GeoDataFrame(geometry=rome, crs=4978))
