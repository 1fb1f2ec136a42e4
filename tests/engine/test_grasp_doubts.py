"""Grids that would give a plausible wrong gain, or take long to refuse."""

import pytest
from common import heard
from grasp_files import BORE, SAT_LON, grd

from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.formats.grasp.beams import import_grasp
from satbeam_qgis.geometry.satellite import Satellite


def said_of(folder, text):
    (folder / "a.grd").write_text(text)
    with heard() as said:
        import_grasp(folder / "a.grd", Satellite(SAT_LON), *BORE)
    return " ".join(said)


@pytest.mark.parametrize(("cuts", "warned"), [(4, True), (8, True), (24, False)])
def test_few_cuts_of_an_elliptical_beam(tmp_path, cuts, warned):
    assert ("apart in phi" in said_of(tmp_path, grd(7, (0, 0, 360, 5.25, cuts + 1, 16)))) == warned


def test_a_circular_antenna_in_linear_components(tmp_path):
    text = grd(change=lambda u, v, co, cross: (co, 1j * co))
    assert "only 3.0 dB down" in said_of(tmp_path, text)
    assert "dB down" not in said_of(tmp_path, grd())


@pytest.mark.parametrize("point", ["x x x x", "x.xxxxxxE+xx " * 4 + "\n"])
@pytest.mark.parametrize(
    ("last", "message"), [("20 21", "sets have over 1,200 points"), ("2000 2000", "2,500,000")]
)
def test_sets_are_sized_before_any_is_parsed(tmp_path, monkeypatch, point, last, message):
    """The points are no numbers, so parsing would give another error."""
    monkeypatch.setattr("satbeam_qgis.formats.grasp.document.MAX_POINTS", 1200)
    whole = "-.1 -.1 .1 .1\n20 20 0\n" + f"{point}\n" * 400
    text = "++++\n1\n3 3 2 1\n" + "0 0\n" * 3 + whole * 2 + f"-.1 -.1 .1 .1\n{last} 0\n"
    with pytest.raises(SatBeamError, match=f"Line {len(text.splitlines())}: .*{message}"):
        said_of(tmp_path, text)
