"""Expected values are those that the files themselves state."""

import random
import re
from contextlib import suppress

import numpy as np
import pytest
from common import gain_at, heard, sample
from gxt_files import PLAIN, SAT, beams_of, crowded, diagram, filed, ground, gxt, ring, service_area

from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.formats.gxt.beams import line_on_map, region_on_map
from satbeam_qgis.formats.gxt.document import parse_gxt, read_gxt

BOX = [(0, 0), (2, 0), (2, 2), (0, 2), (0, 0)]


@pytest.mark.parametrize(
    ("name", "peak_db", "unit", "zero_db"),
    [
        ("APSTAR-6D_beam62", 56.61, "dBW", 56.61),
        ("fcc_ECHO-EX_GBLD", None, "dBi", 0),
        ("fcc_ECHOSTAR-8_RXG_first3of7", 49.65, "dBi", 0),
        ("fcc_SKYTERRA_17_first2of7", 0, "dB", 0),
        ("fcc_Superbird-C_JTH_first2of22", 0, "dB", 0),
    ],
)
def test_every_vertex_of_a_sample_has_its_level(name, peak_db, unit, zero_db):
    text = sample(f"gxt/{name}.gxt").read_text()
    (beam,), _ = beams_of(text)
    assert beam.unit == unit and peak_db in (None, beam.peak_db)
    assert gain_at(beam, *filed(text, "B")[0][1].T) == pytest.approx(0, abs=1e-9)
    for level, points in filed(text, "C"):
        np.testing.assert_allclose(gain_at(beam, *points.T) + zero_db, level, atol=1e-6)


def test_the_sample_with_a_service_area_only():
    path = sample("gxt/fcc_CAN-BSS7_SB5_service_area.gxt")
    (region,) = read_gxt(path).regions
    assert (region.name, len(region.lonlat_deg)) == ("SA-SB05", 42)
    assert region_on_map(region).bounds[0] == -123.343
    beams, said = beams_of(path.read_text())
    assert not beams and "service areas only" in said


@pytest.mark.parametrize(
    ("change", "encoding"),
    [
        *((str, e) for e in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")),
        (lambda t: t.replace("\n", "\r\n\r\n") + "\x1a", "utf-8"),
        (lambda t: t.replace("\n", "\r"), "utf-8"),
        (lambda t: re.sub(r"(?m)^[^=\n]+", lambda m: m[0].upper(), t), "utf-8"),
        (lambda t: re.sub(r"(?m)^[^=\n]+", lambda m: m[0].lower(), t), "utf-8"),
        (lambda t: re.sub(r"([=;\[\]\n])", "\xa0 \\1\t", t), "utf-8"),
        (lambda t: t.replace(".", ",").replace("-", "\u2212"), "utf-8"),
        (lambda t: t.replace(";", ", "), "utf-8"),
        (lambda t: t.replace("\np=", "\nP1=").replace("gain=40", "gain=+40.00 dBi"), "utf-8"),
        (lambda t: t.replace("nom=10.00", "nom=10 E").rstrip(), "utf-8"),
        (lambda t: "Beam B\n" + t.replace("[C2]", "; checked\n[C2] ; outer"), "utf-8"),
        (lambda t: re.sub(r"(p2=.*\n)(p3=.*\n)", r"\2\1", t), "utf-8"),
        (lambda t: re.sub(r"n_\w+=.*\n", "", t), "utf-8"),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, change, encoding):
    (tmp_path / "a.gxt").write_bytes(change(PLAIN).encode(encoding))
    with heard():
        assert read_gxt(tmp_path / "a.gxt") == parse_gxt(PLAIN)


@pytest.mark.parametrize(
    ("peaks", "levels", "direction", "options", "expected"),
    [
        (["+0.00"], (-2, -4), "E", {}, (0, "dB")),
        ([], (-2, -4), "E", {}, (0, "dB")),
        ([None], (-2, -4), "E", {}, (0, "dB")),
        ([40], (-2, -4), "R", {}, (40, "dBi")),
        ([52], (50, 48), "E", {}, (52, "dBW")),
        ([3], (1, -1), "R", {}, (3, "dB/K")),
        ([1], (-1, -3), "R", {"levels_are": "absolute"}, (1, "dB/K")),
        ([9], (-2, -4), "E", {"levels_are": "relative"}, (9, "dBi")),
    ],
)
def test_level_conventions(peaks, levels, direction, options, expected):
    (beam,), _ = beams_of(gxt(diagram(peaks, levels, emi_rcp=direction)), **options)
    assert (beam.peak_db, beam.unit) == expected
    assert beam.gain_db(np.array([1.0, 2]), np.zeros(2)) == pytest.approx([-2, -4], abs=1e-3)


def test_diagrams_of_every_kind_in_one_file():
    other = ["[GSOHeader]", "n_bore=9", "[C1]", "gain=1", "gain=2", "a table"]
    text = gxt(
        diagram(),
        other,
        diagram(emi_rcp="R"),
        diagram([-30], (-33, -36), polar_disc="X"),
        diagram([], contours=[], beam_id="none"),
        service_area(BOX),
        service_area(BOX[:3], "Y"),
    )
    beams, said = beams_of(text + gxt(diagram(beam_id="Z", polar_disc="X")))
    assert [beam.name for beam in beams] == ["ÉTOILE B E C", "ÉTOILE B R", "ÉTOILE Z"]
    for words in ("[GSOHeader]", "cross-polar diagram", "'ÉTOILE none'", "Z' is marked cross"):
        assert words in said
    with heard():
        area, points = map(region_on_map, parse_gxt(text).regions)
    assert (area.area, len(points.geoms)) == (4, 3)


def test_contours_of_very_few_points():
    clean = [(-2, ring(1)), (-4, ring(2))]
    scraps = [ring(0.02, (5, 0))[:n] for n in (1, 2)] + [ring(0.02, (0, 5), 3)[:3]]
    scraps += [ring(0.1, (-5, 0))[[0, 5, 0]], ring(1, (0, -5))[[0, 0]]]
    corner = np.column_stack(SAT.to_earth(*SAT.limb(np.radians([30, 50]))))
    (beam,), said = beams_of(
        gxt(diagram(contours=[(-4, corner), *clean, *((-4, xy) for xy in scraps)]))
    )
    assert len(beam.contours) == 3 and "[C4] is left out" in said and "Each of 4 stretches" in said
    assert [repair.kind for repair in beam.repairs] == ["scrap"] * 4
    gain = gain_at(beam, *ground([(0, 0.5), (6.6, 5.54), (5, 0.5), (5, -0.5)]).T)
    assert gain[0] > -2 and gain[1] >= -4 and gain[2] == pytest.approx(gain[3], abs=1)


def test_a_file_the_size_of_the_largest_known():
    text = crowded()
    contours = filed(text, "C")
    assert (len(filed(text, "B")), len(contours), text.count("\np") - 94) == (93, 738, 28044)
    (beam,), _ = beams_of(text)
    levels = np.concatenate([[level] * len(points) for level, points in contours])
    gain = gain_at(beam, *np.vstack([points for _, points in contours]).T)
    np.testing.assert_allclose(gain, levels, atol=1e-6)
    assert len(beam.peaks) == 93


def test_a_file_that_is_cut_anywhere_names_a_line():
    text = gxt(diagram(contours=[(-2, ring(1, count=4)), (-4, ring(2, (0, 0.1), 9)[:4])]))
    for length in range(len(text) - 1):
        with heard(), pytest.raises(SatBeamError, match=r"[Ll]ine \d+"):
            parse_gxt(text[:length])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLAIN.replace("n_point=25", "n_point=24", 1), r"Line 21: \[C1\] says n_point=24, but 25"),
        (PLAIN.replace("n_cont=2", "n_cont=3"), "Line 15.*n_cont=3"),
        (PLAIN.replace("p=10.0000;0.0000", "p=10,5"), "Line 18: '10,5' is not a point"),
        (PLAIN.replace("p=10.0000;0.0000", "p=0;100"), "Line 18.*not on the Earth"),
        (PLAIN.replace("[COHeader]\n", ""), r"\[B1\] belongs under a \[COHeader\]"),
        (PLAIN.replace("nom=10.00", "nom=-170"), "sign of its longitude"),
        (PLAIN.replace("nom=10.00", "nom=1000"), "Line 7: long_nom"),
        (PLAIN + PLAIN.replace("nom=10.00", "nom=11"), "another long_nom"),
        (gxt(diagram([3], (-2, -4))), "Set LEVELS_ARE"),
        (gxt(diagram([0], (2, 4))), "minus sign"),
        (gxt(diagram([40], (2, 4))), "minus sign"),
        (gxt(diagram([], (2, 4))), "minus sign"),
        (PLAIN + "p=1;1\n" * 500_000, "limit is 500,000"),
    ],
    ids=lambda value: value[:20],
)
def test_faults_are_named(text, message):
    with pytest.raises(SatBeamError, match=message):
        beams_of(text)


def mutated(text, rng):
    lines = text.split("\n")
    odd = ["", "0", "-0", "nan", "1e999", "1e-320", "9" * 5000, "-1", "180", "90", "-200", "[", "²"]
    for _ in range(rng.choice([1, 1, 2, 5])):
        i, j = rng.randrange(len(lines)), rng.randrange(len(lines))
        key, other = lines[i].partition("=")[0], lines[j].partition("=")[2]
        lon, lat = rng.uniform(-100, 120), rng.uniform(-90, 90)
        lines[i : i + 1] = rng.choice(
            [
                [],
                [lines[i], lines[j]],
                [f"{key}={other}"],
                [f"{key}={other}"],
                [f"{key}={rng.choice(odd)}"],
                [f"{key}{rng.choice(odd)}={other}"],
                [f"{key}={rng.choice(odd)};{rng.choice(odd)}"],
                [f"{key}={lon:.2f};{lat:.2f}"],
                [f"{key}={lon / 8:.2f};{lat / 8:.2f}"],
                [lines[i].replace("-", "")],
                [lines[i][: rng.randrange(9)] + chr(rng.randrange(1, 300))],
            ]
        )
    return "\n".join(lines)


@pytest.mark.parametrize("seed", range(2))
def test_a_mutated_file_gives_finite_gains_or_our_own_error(seed):
    rng, probes, built = random.Random(seed), np.linspace(-6, 6, 50), 0
    contours = [(-2, ring(1, count=6)), (-4, ring(3, count=8)[:5]), (-4, ring(1, (0, 6), 4))]
    text = gxt(diagram(contours=contours[:: 1 + seed % 2]), service_area(BOX))
    for _ in range(120):
        changed = mutated(text, rng)
        with suppress(SatBeamError), heard():
            parsed = parse_gxt(changed)
            assert all(region_on_map(region).is_valid for region in parsed.regions)
            for own in parsed.diagrams:
                for contour in own.contours:
                    line_on_map(contour.lonlat_deg)
            for beam in beams_of(changed)[0]:
                gain = beam.gain_db(probes, probes[::-1])
                assert np.isfinite(gain).all() and gain.max() <= 0
                built += 1
    assert 12 < built < 108


def test_levels_are_serves_only_the_diagrams_that_need_it():
    text = gxt(diagram(), diagram([-1], (-3, -5), beam_id="U", emi_rcp="R"))
    (gain, uplink), said = beams_of(text, levels_are="absolute")
    assert gain.contour_set.levels_db == uplink.contour_set.levels_db == [-2, -4]
    assert (gain.unit, uplink.unit) == ("dBi", "dB/K") and "clearly relative" in said


def test_relative_levels_that_would_pass_for_absolute():
    with pytest.raises(SatBeamError, match="contours at 2 seem to lack a minus sign"):
        beams_of(gxt(diagram(levels=(2, -4))))
    assert "42 dB below the peak" in beams_of(gxt(diagram()), levels_are="absolute")[1]
    assert "below the peak" not in beams_of(gxt(diagram([6], (2, -4))))[1]


def test_a_unit_that_the_file_writes_is_used():
    text = re.sub("(gain=.*)", r"\1 dBi", gxt(diagram([40], (38, 36))))
    (beam,), said = beams_of(text)
    assert (beam.unit, said) == ("dBi", "")
    assert "written in dBi" in beams_of(text, unit="dBW")[1]
    assert "unit is dBi" in beams_of(gxt(diagram([0])), unit="dBW", peak_gain_dbi=50)[1]
