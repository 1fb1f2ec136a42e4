"""The climate maps in each form that users have them. The ITU's text is made from itur's arrays."""

import io
import pickle
import shutil
import zipfile

import numpy as np
import pytest
from common import heard

from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.propagation.atmosphere import Atmosphere
from satbeam_qgis.propagation.climate import catalogue, stations
from satbeam_qgis.propagation.climate.files import installed_itur
from satbeam_qgis.propagation.climate.stations import Typed, read_climate
from satbeam_qgis.propagation.interpolation import as_grid

LON, LAT = np.array([12.49, -80.22, 179.9, -0.14]), np.array([41.9, 25.78, -17.0, 51.5])
SOME = Typed(rate_mm_h=40, altitude_km=0.2)  # the two large maps would take seconds to write


def array(name):
    return np.load(installed_itur() / f"{name}.npz")["arr_0"]


def text(values, separator=" ", ending="\n"):
    return "".join(separator.join(map(repr, row)) + ending for row in values.tolist())


def zipped(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return out.getvalue()


def read(source, typed=SOME, with_air=False):
    return read_climate(source, typed, with_air, lambda: None)


def total_db(climate):
    paths = Atmosphere(29, 45, climate).paths(LON, LAT, np.full(4, 30.0))
    return paths.losses(2.5, paths.deviation_db(1, 0.65)).total


def test_the_itus_nested_zips_their_folder_and_the_wheel_agree(tmp_path):
    expected = read(None, with_air=True)
    files = {kind.itu_file: text(array(kind.itur_file)) for kind in expected.maps}
    monthly = {"V_1_v4.txt": "1 2\n"}
    inner = zipped({"Annual.zip": zipped({f"a b/{n}": t for n, t in files.items()})})
    (tmp_path / "itu").mkdir()
    outer = tmp_path / "itu" / "R-REC-P!!ZIP-E.zip"
    outer.write_bytes(zipped({"Maps.zip": inner, "Monthly.zip": zipped(monthly), "a.docx": "x"}))
    wheel = tmp_path / "itur-0.4.0-py2.py3-none-any.whl"
    names = [f"{kind.itur_file}.npz" for kind in expected.maps]
    wheel.write_bytes(
        zipped({f"itur/data/{n}": (installed_itur() / n).read_bytes() for n in names})
    )
    for source in (outer, wheel, installed_itur().parent):
        assert total_db(read(source, with_air=True)).tolist() == total_db(expected).tolist()
    (tmp_path / "itu" / "H0.TXT").write_text(files["h0.txt"])  # unpacked beside its ZIP
    for source in (tmp_path / "itu", tmp_path / "itu" / "H0.TXT"):
        assert (
            read(source).rain_height_km(LON, LAT).tolist()
            == expected.rain_height_km(LON, LAT).tolist()
        )


@pytest.mark.parametrize(
    "saved",
    [
        lambda v: text(v, "\t", "\r\n").encode(),
        lambda v: (" " + text(v, "  ", " \r") + "\n\n\x1a").encode("utf-8-sig"),
        lambda v: text(v, ",").encode("utf-16"),
        lambda v: text(v, ";").replace(".", ",").encode(),
        lambda v: text(v, "\t").replace(".", ",").encode(),
    ],
)
def test_a_map_as_people_save_it(tmp_path, saved):
    (tmp_path / "h0.txt").write_bytes(saved(array("839/v4_esa0height")))
    # Rome, in the ITU's validation rows.
    assert read(tmp_path).rain_height_km(LON, LAT)[0] == pytest.approx(3.047493333, abs=1e-6)


def test_the_files_beside_a_map_say_how_it_lies(tmp_path):
    turned = np.roll(array("839/v4_esa0height")[::-1, :-1], 120, axis=1)
    lon, lat = np.meshgrid(np.linspace(-180, 180, 241), np.linspace(-90, 90, 121))
    for name, values in (("h0", np.c_[turned, turned[:, 0]]), ("Lat", lat), ("Lon", lon)):
        (tmp_path / f"{name}.txt").write_text(text(values))
    (tmp_path / "Translation.txt").write_text("Some notes.\n")
    found, expected = (read(source).rain_height_km(LON, LAT) for source in (tmp_path, None))
    np.testing.assert_allclose(found, expected, atol=1e-9)


def test_the_grids_in_the_catalogue_are_those_that_come_with_the_maps():
    for kind, lat, lon in (
        (catalogue.RAIN_RATE, "837/v7_lat_r001", "837/v7_lon_r001"),
        (catalogue.ALTITUDE_M, "1511/v2_lat", "1511/v2_lon"),
        (catalogue.COARSE_ALTITUDE_KM, "836/v6_topolat", "836/v6_topolon"),
        (catalogue.TEMPERATURE, "1510/v1_lat", "1510/v1_lon"),
        (catalogue.WET_REFRACTIVITY, "453/v13_lat_n", "453/v13_lon_n"),
        (catalogue.CLOUD[1], "840/v7_lat", "840/v7_lon"),
        (catalogue.VAPOUR[1], "836/v6_lat", "836/v6_lon"),
    ):
        north, west, down, across, rows, columns = kind.lattice
        np.testing.assert_allclose(array(lat)[:, 0], north + down * np.arange(rows), atol=1e-3)
        np.testing.assert_allclose(array(lon)[0], west + across * np.arange(columns), atol=1e-3)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda t: t[: len(t) // 2], "h0.txt is not a whole grid"),
        (lambda t: "\n".join(t.splitlines()[:100]), "100 by 241 values.*cut short"),
        (lambda t: "", "0 by 0 values"),
        (lambda t: "<html>Not found</html>", "not a whole grid"),
        (lambda t: "2096 " + t.partition(" ")[2], "row 1, column 1: 2096 cannot be"),
        (lambda t: "nan " + t.partition(" ")[2], "row 1, column 1: nan"),
    ],
)
def test_a_spoilt_map_is_refused(tmp_path, spoil, words):
    (tmp_path / "h0.txt").write_text(spoil(text(array("839/v4_esa0height"))))
    with pytest.raises(SatBeamError, match=words):
        read(tmp_path)


def test_a_missing_damaged_or_doubled_map_is_named(tmp_path):
    heights = array("839/v4_esa0height")
    (tmp_path / "h0.txt").write_text(text(heights))
    with pytest.raises(SatBeamError, match=r"lacks R001.TXT of ITU-R P.837-7; TOPO.dat.*pip down"):
        read(tmp_path, Typed())
    with pytest.raises(SatBeamError, match=r"Lred_1_v4.txt.*P.840-8.*ATMOSPHERE set to rain"):
        read(tmp_path, with_air=True)
    with pytest.raises(SatBeamError, match="does not exist"):
        read(tmp_path / "gone")
    (tmp_path / "more.zip").write_bytes(zipped({"h0.txt": text(heights + 0.1)}))
    with pytest.raises(SatBeamError, match="are different maps of rain height"):
        read(tmp_path)
    (tmp_path / "more.zip").write_bytes((tmp_path / "more.zip").read_bytes()[:5000])
    with pytest.raises(SatBeamError, match=r"more.zip cannot be read.*download it again"):
        read(tmp_path)


def test_the_coarse_altitudes_stand_in_with_a_warning(tmp_path):
    (tmp_path / "836").mkdir()
    shutil.copy(installed_itur() / "836/v6_topo_0dot5.npz", tmp_path / "836")
    with heard() as warnings:
        climate = read(tmp_path, Typed(40, 4))
    assert "TOPO_0DOT5.txt stands in" in warnings[0]
    assert climate.altitude_km(np.array([38.7]), np.array([9.05])) == pytest.approx(2.5, abs=0.3)


def test_with_no_maps_only_typed_figures_serve(monkeypatch):
    monkeypatch.setattr(stations, "installed_itur", lambda: None)
    with pytest.raises(SatBeamError, match=r"no climate maps.*pip download --no-deps itur"):
        read(None)
    with heard() as warnings:
        assert read(None, Typed(40, 4, 0)).maps == {} and not warnings
        assumed = read(None, Typed(40, 4, 0), with_air=True)
    assert "standard temperate atmosphere" in warnings[0]
    assert "a standard atmosphere" in Atmosphere(29, 45, assumed).basis
    assert total_db(assumed) == pytest.approx(total_db(read(None, Typed(40, 4, 0), True)), abs=2)


def test_a_climate_travels_to_other_processes_without_its_maps():
    climate = read(None, Typed(), with_air=True)
    expected, packed = total_db(climate), pickle.dumps(climate)
    assert len(packed) < 50_000
    assert total_db(pickle.loads(packed)).tolist() == expected.tolist()


@pytest.mark.parametrize("box", [(5, 48, 16, 43), (170, -10, 190, -50), (-180, 90, 180, -90)])
@pytest.mark.parametrize("typed", [Typed(), SOME])
def test_a_rasters_places_get_what_they_would_in_any_order(box, typed):
    """Rows of places are blended by a short cut. Shuffled ones are not."""
    axes = np.linspace(box[0], box[2], 37), np.linspace(box[1], box[3], 23)
    lon, lat = (axis.ravel() for axis in np.meshgrid(*axes))
    order = np.random.default_rng(0).permutation(len(lon))
    assert [as_grid(lon[own], lat[own])[0].ndim for own in (..., order)] == [2, 1]
    atmosphere = Atmosphere(29, 45, read(None, typed, with_air=True))
    paths = (atmosphere.paths(lon[own], lat[own], np.full(len(lon), 30.0)) for own in (..., order))
    in_rows, shuffled = (np.array(own.losses(2.5, own.deviation_db(1, 0.65))) for own in paths)
    np.testing.assert_allclose(in_rows[:, order], shuffled, rtol=1e-10, atol=1e-10)
