from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from common import EXAMPLES, standard_pattern_db
from coverage_oracles import rankin
from qgis.core import QgsProcessingException, QgsProcessingOutputHtml
from qgis_helpers import SPOT, SPOT_ELLIPSE, Log, countries, new_algorithm, output, qgis_process
from svg_plots import lines_of

from satbeam_qgis.geometry.satellite import Satellite

NAME = 'R&D <b>é</b> "x"'


def report(beams, log=None, **options):
    return ElementTree.parse(output("beamreport", log, BEAMS=beams, **options)).getroot()


def cells(root):
    return {row[0].text: [cell.text for cell in row[1:]] for row in root.iter("tr")}


def curves(root, caption, log_x=False):
    """The lines of a figure in its axes' units, read off the ticks as a person would."""
    (svg,) = [f[0] for f in root.iter("figure") if f[1].text.startswith(caption)]
    return lines_of(svg, log_x)


def test_an_elliptical_beams_page():
    beams = output("ellipticalbeam", **SPOT, NAME=NAME)
    root = report(beams, LEVELS="-10, -3", BACKGROUND=countries("Switzerland"))
    assert root.find(".//h2").text == NAME and root.find(".//b") is None
    assert not {"script", "link", "img", "a", "iframe"} & {element.tag for element in root.iter()}
    assert not any({"src", "href"} & set(element.attrib) for element in root.iter())
    assert cells(root)["Major axis (degrees)"] == ["2"] and cells(root)["Peak"] == ["41.44 dBi"]
    _, (pitch, roll), _, *contours, _ = curves(root, "Close up")
    lon, lat = Satellite(10).to_earth(pitch, roll)
    assert [lon.min(), lon.max(), lat.min(), lat.max()] == pytest.approx(
        [6, 10.5, 45.8, 47.8], abs=0.1
    )
    for level, xy in zip((-3, -10), contours, strict=True):
        gain = standard_pattern_db(*SPOT_ELLIPSE, *Satellite(10).to_earth(*xy))
        assert len(gain) > 20 and np.abs(gain - level).max() < 0.05
    (close,) = [f[0] for f in root.iter("figure") if f[1].text.startswith("Close up")]
    labels = close.findall(".//g[@class='axes']/g[@class='text']/text")
    assert {"-3", "-10"} <= {label.text for label in labels}
    ids = [element.get("id") for element in root.iter() if element.get("id")]
    assert len(set(ids)) == len(ids) > 0
    for axis, width in [("major", 2), ("minor", 1)]:
        (angle, gain), (_, crosspolar) = curves(root, f"Cut along the {axis}")
        main = np.abs(angle) < 1.4 * width
        np.testing.assert_allclose(gain[main], -12 * (angle[main] / width) ** 2, atol=0.05)
        assert main.sum() > 10 and crosspolar.max() < -29


def test_an_area_beyond_the_filed_contours_is_marked_as_extrapolated():
    beams = output("importgxt", INPUT=EXAMPLES / "pacific.gxt")
    peak_db = next(beams.getFeatures())["peak_db"]
    found = cells(report(beams, LEVELS=f"-3,{32 - peak_db},-26", BACKGROUND=countries("Fiji")))
    filed, beyond = found[f"{32 - peak_db:.4g}"], found["-26"]  # 32 dBW is the lowest contour
    assert found["-3"][-1] == filed[-1] == "The beam's data"
    inner, outer = (float(row[1].replace(",", "")) for row in (filed, beyond))
    assert beyond[-1].startswith("Extrapolation")
    assert float(beyond[-1].split()[2]) == pytest.approx(100 * (1 - inner / outer), abs=0.1)


def test_trade_curves_show_the_numbers_of_rankins_note():
    beams = output(
        "circularbeam", SAT_LON=0, BORE_LON=50, BORE_LAT=0, EDGE_ANGLE=3, POINTING_ERROR=1
    )
    root = report(beams, LEVELS="-3")
    *shapes, own = curves(root, "Gain against dish size", log_x=True)
    assert [gain.max() for _, gain in shapes] == pytest.approx([24.45, 26.45, 27.9], abs=0.05)
    assert np.ravel(own) == pytest.approx([8.40, 24.45], rel=0.005)
    (share, gain), *_, own = curves(root, "Gain against the area", log_x=True)
    cones = np.degrees(np.arcsin(1.16373 / 10 ** (gain / 20))) - 1  # step 11, less the error
    assert share == pytest.approx([rankin(cone, 50, 10)[1] for cone in cones], rel=0.01)
    assert own[0] == pytest.approx(rankin(3, 50, 10)[1], rel=0.002) and len(share) > 10
    (error, loss), (_, fixed), own = curves(root, "What a pointing error")
    assert np.interp(1, error, loss) == pytest.approx(2.49, abs=0.03)  # sin 4 over sin 3, in dB
    assert np.ravel(own) == pytest.approx([1, 2.49], abs=0.01) and fixed.max() > loss.max()


def test_a_multifeed_antennas_parameters():
    beams = output("multifeedbeam", INPUT=countries("Austria"), SAT_LON=13, FREQUENCY=11.5)
    found = cells(report(beams, LEVELS="-3"))
    assert found["Frequency (GHz)"] == ["11.5"] and int(found["Number of feeds"][0]) > 0
    assert all(label[0].isupper() for label in found if label != "-3")


def test_extrapolation_is_said_on_the_page():
    log = Log()
    root = report(output("importgxt", INPUT=EXAMPLES / "pacific.gxt"), log, LEVELS="-25")
    assert "extrapolated" in log and "extrapolated" in root.find(".//p").text
    assert {"Extrapolated", "Extrapolated contour"} <= {text.text for text in root.iter("text")}


def test_a_filing_is_reported_in_words_and_on_the_ground():
    root = report(output("importgxt", INPUT=EXAMPLES / "pacific.gxt"), LEVELS="-2")
    found = cells(root)
    assert found["Direction"] == ["Emission (space to Earth)"]
    assert found["Polarisation"] == ["Co-polar"] and found["Satellite network"] == ["EXAMPLE"]
    assert not [row for row in found.items() if "_" in str(row)]
    (ground,) = [f[0] for f in root.iter("figure") if f[1].text.endswith("on the ground.")]
    assert {"-2 dB", "180°", "Australia"} <= {text.text for text in ground.iter("text")}


def test_a_beam_with_no_contour_and_no_crosspolar_pattern():
    wide = {**SPOT, "MAJOR": 80, "MINOR": 80, "PATTERN": "s672-20"}
    root = report(output("ellipticalbeam", **wide), LEVELS="-3")
    assert cells(root)["-3"][-1] == "100" and "no -3 dB contour" in root.find(".//p").text
    assert "defines no cross-polar" in list(root.iter("figcaption"))[-1].text


def test_it_is_written_whole_or_not_at_all(tmp_path):
    algorithm = new_algorithm("beamreport")
    assert isinstance(algorithm.outputDefinition("OUTPUT"), QgsProcessingOutputHtml)
    beams, log = output("ellipticalbeam", **SPOT), Log()
    path = Path(output("beamreport", BEAMS=beams, LEVELS="-3", OUTPUT=tmp_path / "a"))
    before = path.read_bytes()
    log.progressChanged.connect(log.cancel)
    for words, feedback, options in [
        ("above the peak", None, {"LEVELS": "48"}),
        ("Cancelled", log, {}),
        ("Check the folder", None, {"LEVELS": "-3", "OUTPUT": tmp_path / "no" / "a.html"}),
    ]:
        with pytest.raises(QgsProcessingException, match=words):
            output("beamreport", feedback, **{"BEAMS": beams, "OUTPUT": path, **options})
    assert list(tmp_path.iterdir()) == [tmp_path / "a.html"] and path.read_bytes() == before


def test_a_report_prints_no_warning_with_the_geos_of_qgis_process(tmp_path):
    kenya = {"INPUT": countries("Kenya"), "SAT_LON": 20, "ROUND": True}
    beam = output("minimumellipse", **kenya, OUTPUT=tmp_path / "b.gpkg")
    done = qgis_process("run", "satbeam:beamreport", "--", f"BEAMS={beam}", f"OUTPUT={beam}.html")
    assert Path(f"{beam}.html").exists() and "RuntimeWarning" not in done.stdout + done.stderr
