"""Export KML, read by a plain XML parser and by Import KML."""

import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from common import EXAMPLES, elliptical, gain_at, heard, spreading_db, standard_pattern_db

from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.formats.kml.beams import contour_features, footprint_beams, read_footprints
from satbeam_qgis.formats.kml.export import export_kml
from satbeam_qgis.formats.records.beams import from_record, to_record
from satbeam_qgis.geometry.satellite import Satellite

K = "{http://www.opengis.net/kml/2.2}"
ELLIPSE = (170, (179, -17), 3, 2, 20)  # across 180 degrees
PEAK_DBI = 44.447 - 10 * np.log10(3 * 2)  # Appendix 30


@pytest.fixture
def saved(tmp_path):
    def save(beams, quantity="relative", levels=None, name="a.kml"):
        with heard():
            (tmp_path / name).write_bytes(export_kml(beams, name, quantity, levels))
        return tmp_path / name

    return save


@pytest.fixture(scope="module")
def published():
    """Without its peaks, so that they are estimated."""
    with heard():
        footprints = read_footprints(EXAMPLES / "pacific.kml")
        footprints[0].peaks.clear()
        return footprint_beams(footprints, Satellite(160))[0]


def read(path, sat_lon=170, **options):
    with heard() as messages:
        beams = footprint_beams(read_footprints(path), Satellite(sat_lon), **options)
    return beams, " ".join(messages)


def lines_in(folder):
    """Each line placemark's name, and its vertices."""
    for mark in folder.iter(f"{K}Placemark"):
        if texts := [line.findtext(f"{K}coordinates") for line in mark.iter(f"{K}LineString")]:
            parts = [np.array([p.split(",") for p in text.split()], float) for text in texts]
            yield mark, parts


@pytest.mark.parametrize(
    ("quantity", "levels", "unit", "zero_db"),
    [
        ("relative", [-3, -10], "dB", 0),
        ("absolute", [34, 30], "dBi", PEAK_DBI),
        ("eirp", [44, 40.5], "dBW", PEAK_DBI + 10),
        ("pfd", [-118, -122], "dBW/m²", PEAK_DBI + 10),
    ],
)
def test_each_line_is_named_coloured_and_on_its_level(saved, quantity, levels, unit, zero_db):
    root = ElementTree.parse(saved([elliptical(*ELLIPSE, power_dbw=10)], quantity, levels))
    (folder,) = root.iter(f"{K}Folder")
    styles = {f"#{s.get('id')}": s.findtext(f".//{K}color") for s in root.iter(f"{K}Style")}
    colours = set()
    for level, (mark, parts) in zip(levels, lines_in(folder), strict=True):
        assert mark.findtext(f"{K}name") == f"{level} {unit}"
        colours.add(styles[mark.findtext(f"{K}styleUrl")])
        lon, lat = np.vstack(parts).T
        loss_db = spreading_db(170, lon, lat) if quantity == "pfd" else 0
        expected = standard_pattern_db(*ELLIPSE, lon, lat) + zero_db - loss_db
        assert expected == pytest.approx(level, abs=0.02)
        assert lon.min() == -180 and all(np.abs(np.diff(xy[:, 0])).max() < 5 for xy in parts)
    # KML writes opacity, blue, green and red, and these colours are warm.
    assert len(colours) == 2 and all(c[:2] == "ff" and c[6:] > c[2:4] for c in colours)


@pytest.mark.parametrize("seed", range(3))
def test_several_beams_come_back_with_their_names_units_satellites_and_levels(saved, seed):
    rng = np.random.default_rng(seed)
    names = ['<b>R&D</b> "é" 北京', "Spot -3 dB", "Spot -3 dB", "52"]
    beams = []
    for name, unit, lon in zip(
        names, ["dBi", "dBW", "dB/K", "dB"], [170, 170, 170, -60], strict=True
    ):
        bore, (minor, major) = (
            (lon + rng.uniform(0, 10), rng.uniform(-30, 30)),
            np.sort(rng.uniform(1, 2, 2)),
        )
        beam = elliptical(lon, bore, major, minor, name=name)
        if unit != "dBi":  # only a beam from contours has another unit
            (beam,), _ = read(saved([beam]), lon, interpolation="main-lobe")
            beam = replace(
                beam, unit=unit, peak_level_db={"dBW": 50.126, "dB/K": -1.234, "dB": 0}[unit]
            )
        beams.append(beam)
    beams = beams[:3] if seed % 2 else beams  # the last has no absolute levels
    path = saved(beams, ["relative", "absolute"][seed % 2], name=["a.kml", "a.KMZ"][seed // 2])
    back, said = read(path, interpolation="main-lobe")
    assert [(b.name, b.unit, b.satellite) for b in back] == [
        (b.name, b.unit, b.satellite) for b in beams
    ]
    assert "in place of UNIT" in said and ("longitude -60" in said) == (len(beams) == 4)
    for old, new in zip(beams, back, strict=True):
        lon, lat = (old.bore_lonlat_deg + rng.uniform(-3, 3, (50, 2))).T
        assert new.peak_db == pytest.approx(old.peak_db, abs=1e-9)
        assert len(new.contour_set.levels_db) == 5
        assert gain_at(new, lon, lat) == pytest.approx(gain_at(old, lon, lat), abs=0.15)


def test_beams_of_one_level_each_stay_apart(saved):
    beams = [elliptical(170, (175, 0), w, name=f"b{w}", power_dbw=3) for w in (1, 2)]
    back, _ = read(saved(beams, "absolute", [35]))
    assert [(b.name, b.power_dbw) for b in back] == [("b1", 3), ("b2", 3)]
    assert [b.peak_db + b.edge_db for b in back] == pytest.approx([35, 35])


def test_a_shaped_beam_keeps_its_own_levels_and_its_doubts(saved, published):
    path = saved([published], "eirp")
    (back,), said = read(path, 160, interpolation="main-lobe")
    assert back.contour_set.levels_db == pytest.approx(published.contour_set.levels_db)
    assert "dBW (estimated)</name>" in path.read_text() and "INTERPOLATION to akima1986" in said
    record = to_record(back)
    assert from_record(record, "").estimated == ("level", "place")
    assert from_record({**record, "peak_db": 53.0}, "").estimated == ("place",)


def test_what_is_extrapolated_says_so_and_does_not_come_back_as_data(saved, published):
    path = saved([published], "eirp", [50, 42, 29])
    names = [mark.findtext(f"{K}name") for mark, _ in lines_in(ElementTree.parse(path))]
    assert names == ["50 dBW", "42 dBW", "29 dBW (extrapolated)"]
    (back,), said = read(path, 160)
    assert [back.peak_db + x for x in back.contour_set.levels_db] == pytest.approx([50, 42])
    with heard():
        assert "at 29 dB" in said and contour_features(read_footprints(path))[-1][1][1] == 29
    with pytest.raises(SatBeamError, match="All its contours are extrapolated"):
        read(saved([published], "eirp", [29]))


def test_what_was_renamed_in_google_earth_is_read_as_renamed(saved):
    path = saved([elliptical(*ELLIPSE, name="old")], levels=[-3, -10])
    text = path.read_text().replace("<name>old<", "<name>new<").replace(">-10 dB<", ">-12 dB<")
    path.write_text(text)
    (beam,), said = read(path, 175)
    assert (beam.name, beam.contour_set.levels_db) == ("new", [-3, -12])
    assert beam.satellite.lon_deg == 175 and "written for a satellite at longitude 170" in said
    path.write_text(text.replace('"sat_lon"', '"x"'))
    with pytest.raises(SatBeamError, match=r"placemark '-3 dB' on line \d+: .* lost .*'sat_lon'"):
        read(path)


def test_what_cannot_be_done_is_refused(saved):
    beam = elliptical(*ELLIPSE, power_dbw=10, name="a\x00b")
    with pytest.raises(SatBeamError, match="power flux density, from which no beam"):
        read(saved([beam], "pfd", [-120]))
    with pytest.raises(SatBeamError, match="Give LEVELS in dB,"):
        saved([beam], levels=[48])
    with pytest.raises(SatBeamError, match=r"ending \.kml or \.kmz"):
        saved([beam], name="a.gpkg")
    assert zipfile.ZipFile(saved([beam], levels=[-3], name="a.kmz")).namelist() == ["doc.kml"]
