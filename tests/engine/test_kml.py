"""Footprints in each form that they are published in. Each ring must read its own level."""

import numpy as np
import pytest
from common import gain_at, heard
from gxt_files import SAT, ring
from kml_files import coordinates, folder, kml, placemark
from workbooks import packed

from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.formats.kml.beams import footprint_beams, read_footprints
from satbeam_qgis.formats.level_labels import labelled_level

RINGS = {52: ring(1), 50: ring(2), 46.5: ring(3)}


def each(mark):
    return [mark(level, xy, number) for number, (level, xy) in enumerate(RINGS.items(), 1)]


def data(key, value):
    return f'<ExtendedData><Data name="{key}"><value>{value}</value></Data></ExtendedData>'


def described(text):
    return f"<description>{text}</description>"


def table(*rows):
    cells = ("".join(f"<td>{cell}</td>" for cell in row) for row in rows)
    return described(f"<![CDATA[<table><tr>{'</tr><tr>'.join(cells)}</tr></table>]]>")


NAMED = each(lambda x, xy, n: placemark(f"Gain {x}", xy))
FORMS = {
    "names": NAMED,
    "lines": each(lambda x, xy, n: placemark(f"{x}dBW", xy, kind="LineString")),
    "open rings": each(lambda x, xy, n: placemark(f"EIRP {x} dBW", xy[:-1], kind="LinearRing")),
    "bare numbers": each(lambda x, xy, n: placemark(x, xy, described("Peak EIRP 54 dBW"))),
    "a shared description": each(lambda x, xy, n: placemark(x, xy, described("EIRP 54 dBW"))),
    "descriptions": each(lambda x, xy, n: placemark(n, xy, described(f"60 cm dish, {x} dBW"))),
    "HTML": each(
        lambda x, xy, n: placemark(
            "Beam 7", xy, described(f"<![CDATA[<td>EIRP</td><td>{x}&nbsp;</td> & more]]>")
        )
    ),
    "ArcGIS": each(lambda x, xy, n: placemark("Ku", xy, table(("FID", 9 - n), ("dBW", x)))),
    "a plain row": each(lambda x, xy, n: placemark(n, xy, table(("FID", n), ("Contour", x)))),
    "headings": each(
        lambda x, xy, n: placemark("", xy, table(("Dish (cm)", "EIRP (dBW)"), (50 + 10 * n, x)))
    ),
    "broken lines": each(lambda x, xy, n: placemark("", xy, described(f"ID: {n}<br/>dBW: {x}"))),
    "a margin": each(lambda x, xy, n: placemark(x, xy, described(f"Rain margin {x - 40} dB"))),
    "two quantities": each(lambda x, xy, n: placemark(f"G/T {x - 49} dB/K, EIRP {x} dBW", xy)),
    "two keys": each(lambda x, xy, n: placemark("", xy, data("G_T", x - 49) + data("EIRP", x))),
    "bands": each(lambda x, xy, n: placemark("", xy, data("high", x + 2) + data("low", x))),
    "Russian": each(lambda x, xy, n: placemark(f"{x} дБВт", xy)),
    "loose HTML": each(lambda x, xy, n: placemark("R&D", xy, described(f"<b>{x}</b>&nbsp;dBW"))),
    "data": each(lambda x, xy, n: placemark(f"Contour {n}", xy, data("EIRP_dBW", x))),
    "a plain key": each(lambda x, xy, n: placemark(n, xy, data("value", x))),
    "a schema": each(
        lambda x, xy, n: placemark(
            "",
            xy,
            f'<ExtendedData><SchemaData><SimpleData name="id">{n}</SimpleData>'
            f'<SimpleData name="level">{x}</SimpleData></SchemaData></ExtendedData>',
        )
    ),
    "folders": each(lambda x, xy, n: folder(f"{x} dBW", placemark("Untitled", xy))),
    "a folder a ring": each(lambda x, xy, n: folder(f"Ring {n}", placemark(f"{x} dBW", xy))),
    "labels": [
        folder("Lines", *each(lambda x, xy, n: placemark("", xy, kind="LineString"))),
        folder("Labels", *each(lambda x, xy, n: placemark(x, xy[[n]] + 0.2, kind="Point"))),
    ],
    "several geometries": each(
        lambda x, xy, n: (
            f"<Placemark><name>{x} dBW</name><MultiGeometry><Point>{coordinates(xy[:1])}</Point>"
            f"<LineString>{coordinates(xy[:9])}</LineString>"
            f"<LineString>{coordinates(xy[8:])}</LineString></MultiGeometry></Placemark>"
        )
    ),
}
PLAIN = kml(*NAMED)
SAVED = {
    "kmz": packed({"doc.kml": PLAIN, "files/logo.png": "x"}),
    "linked kmz": packed(
        {
            "doc.kml": kml("<NetworkLink><Link><href>a/b.KML</href></Link></NetworkLink>"),
            "a/b.KML": PLAIN,
        }
    ),
    "utf-16": PLAIN.replace("UTF-8", "UTF-16").encode("utf-16"),
    "a mark and blank lines": ("\ufeff\r\n\r\n" + PLAIN.replace("\n", "\r\n")).encode(),
    "a code page": PLAIN.replace("UTF-8", "ISO-8859-1").replace("Ku", "K\xfc").encode("latin-1"),
    "spaces after commas": PLAIN.replace(",", ", ").encode(),
    "prefixes": PLAIN.replace("Placemark", "kml:Placemark").encode(),
}


@pytest.fixture
def beams_of(tmp_path):
    def read(content, **options):
        path = tmp_path / "footprint.kml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        with heard() as said:
            footprints = read_footprints(path, unit=options.get("unit", "dBW"))
            return footprint_beams(footprints, SAT, **options), " ".join(said)

    return read


def assert_levels(beam, rings=RINGS):
    for level, xy in rings.items():
        np.testing.assert_allclose(gain_at(beam, *xy.T) + beam.peak_db, level, atol=1e-4)


@pytest.mark.parametrize("form", FORMS)
def test_levels_are_found_wherever_they_are(beams_of, form):
    (beam,), said = beams_of(kml(*FORMS[form]))
    assert_levels(beam)
    assert (beam.name, beam.unit) == ("Ku", "dBW")
    assert "left out" not in said and "not from" not in said


@pytest.mark.parametrize(
    ("marks", "words"),
    [
        (
            each(lambda x, xy, n: placemark(20 - n * n, xy, data("ELEV", x))),
            "from the value 'ELEV' (52, 50, 46.5), and not from the names (19, 16, 11)",
        ),
        (
            each(lambda x, xy, n: placemark(x, xy, described(f"G/T {x - 49} dB/K"))),
            "not from the descriptions (3, 1, -2.5)",
        ),
        ([*NAMED, placemark(10, ring(5))], "no clear level is left out: the placemark '10'"),
        ([*NAMED[:2], placemark(46.5, ring(3))], "taken as the level of the placemark '46.5'"),
        ([*NAMED, placemark("Boresight 1", ring(0)[:1], kind="Point")], "No peak level"),
    ],
)
def test_other_numbers_are_not_taken_for_levels_in_silence(beams_of, marks, words):
    (beam,), said = beams_of(kml(*marks))
    assert_levels(beam)
    assert words in said and len(beam.contours) == 3


@pytest.mark.parametrize("form", SAVED)
def test_a_file_as_it_is_saved(beams_of, form):
    (beam,), said = beams_of(SAVED[form])
    assert_levels(beam)
    assert "left out" not in said


def test_each_folder_is_a_beam_with_its_own_peak(beams_of):
    east = {level - 1: ring(r, (1, 0)) for r, level in enumerate(RINGS, 1)}
    peak = placemark("Peak 53.5 dBW", ring(0, (1, 0))[:1], kind="Point")
    marks = [folder(f"{x} dBW", placemark("", xy)) for x, xy in east.items()]
    (one, other), _ = beams_of(kml(folder("West", *NAMED), folder("East", *marks, peak)))
    assert (one.name, other.name, other.peak_db) == ("West", "East", 53.5)
    assert_levels(one)
    assert_levels(other, east)


def test_a_single_level_needs_its_peak_and_gives_a_polygon_beam(beams_of):
    with pytest.raises(SatBeamError, match="PEAK_GAIN"):
        beams_of(kml(NAMED[1]))
    (beam,), _ = beams_of(kml(NAMED[1]), peak_db=54)
    assert (beam.model, beam.peak_db, beam.unit) == ("polygon", 54, "dBW")
    assert_levels(beam, {50: RINGS[50]})


def test_relative_levels_and_figures_of_merit(beams_of):
    text = kml(*each(lambda x, xy, n: placemark(f"{x - 54} dB", xy)))
    assert_levels(beams_of(text, peak_db=54)[0][0])
    (beam,), _ = beams_of(text.replace(" dB", " dB/K"), unit="dB/K")
    assert_levels(beam, {level - 54: xy for level, xy in RINGS.items()})


def test_the_unit_chooses_among_quantities(beams_of):
    (beam,), _ = beams_of(kml(*FORMS["two quantities"]), unit="dB/K")
    assert_levels(beam, {level - 49: xy for level, xy in RINGS.items()})


def test_what_is_not_used_is_said(beams_of):
    extra = placemark("Service area", ring(4)), "<GroundOverlay/>"
    (beam,), said = beams_of(kml(*NAMED, *extra))
    assert_levels(beam)
    assert "'Service area' on line 6" in said and "1 picture, which holds" in said


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (PLAIN[:-300], r"Line \d+: it is cut short"),
        (kml(placemark("Spot 12", ring(1))), "'Spot 12' on line 3"),
        (kml(placemark("52 dBW", [(10, 95), (11, 0), (12, 1)])), "line 3: '10.000000,95"),
        (kml("<NetworkLink/>"), "no lines or polygons"),
        ('<!DOCTYPE k [<!ENTITY a "b">]><kml/>', "entities"),
        (packed({"logo.png": "x"}), "no .kml file"),
        (SAVED["kmz"][:200], "damaged"),
        (
            kml(*NAMED[:2], placemark("3 dBi", ring(3)), placemark("1 dBW", ring(4))),
            "different units",
        ),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_faults_are_named(beams_of, content, message):
    with pytest.raises(SatBeamError, match=message):
        beams_of(content)


@pytest.mark.parametrize(
    ("text", "level"),
    [
        ("Gain 52", 52),
        ("Gain -3", -3),
        ("gain=\u22124,5", -4.5),
        ("EIRP-52", 52),
        ("EIRP - 52", 52),
        ("EIRP (dBW): 52.5", 52.5),
        ("Spot 12 52dBW", 52),
        ("Ku2-52 dBW", 52),
        ("Beam A -3 dB", -3),
        ("G/T -2", -2),
        ("50-52 dBW", 50),
        ("48 dBW (peak 54 dBW)", 48),
        ("Peak 54 dBW", 54),
    ],
)
def test_a_level_in_a_label(text, level):
    assert labelled_level(text) == level


@pytest.mark.parametrize("text", ["Spot 12", "60 cm", "Level 60 cm", "52 dBW or 48 dBW", "19.2E"])
def test_a_label_with_no_one_level_is_refused(text):
    with pytest.raises(SatBeamError, match="not a number"):
        labelled_level(text)
