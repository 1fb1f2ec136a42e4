"""A pass for an inclined orbit holds all day, by brute force from the ends of the swing."""

from dataclasses import replace

import pytest
from common import elliptical
from pfd_oracles import KU, least_db
from test_pfd_search import SPREAD_DB, checked

from satbeam_qgis.beams.envelope.beam import EnvelopeBeam
from satbeam_qgis.beams.envelope.motion import Tolerances
from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.reports.pfd import pfd_page


def check_of(beam, inclination_deg=5):
    return checked([EnvelopeBeam.of(beam, Tolerances(inclination_deg=inclination_deg), "highest")])


@pytest.mark.parametrize("lat_deg", [60, -62])
def test_a_margin_from_the_slot_alone_is_no_pass(lat_deg):
    beam = replace(elliptical(0, (0, lat_deg), 0.4), power_dbw=0.0)
    beam = replace(beam, power_dbw=check_of(beam).least.margin_db - 0.2)
    ends = [replace(beam, satellite=Satellite(0, lat)) for lat in (-5, 5)]
    true_db = min(least_db(end, KU, SPREAD_DB) for end in ends)
    check = check_of(beam)
    assert true_db < -0.5 and check.least.margin_db == pytest.approx(0.2)
    assert true_db - 1 < check.least.assured_db <= true_db
    assert check.verdict == "no data" and "an inclined orbit." in check.summary()
    assert (
        [doubt for doubt in check.doubts if "its orbit is inclined" in doubt] == check.doubts != []
    )
    page = pfd_page(check)
    assert "at any time of day" in page and "outside the data were" not in page
    lowered = replace(beam, power_dbw=beam.power_dbw + check.least.assured_db - 1e-6)
    assert check_of(lowered).verdict == check_of(beam, 0).verdict == "pass"
