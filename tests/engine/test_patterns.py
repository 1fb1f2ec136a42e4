"""The ITU's satellite patterns."""

import numpy as np
import pytest
from common import elliptical, heard

from satbeam_qgis.choices import SATELLITE_PATTERNS
from satbeam_qgis.errors import SatBeamError


def beam(pattern, width_deg=2, peak_gain_dbi=57):
    return elliptical(0, (0, 0), width_deg, pattern=pattern, peak_gain_dbi=peak_gain_dbi)


def dbi(curve, angles_deg):
    return 57 + curve(np.array(angles_deg, float), np.zeros(len(angles_deg)))


@pytest.mark.parametrize(
    ("pattern", "angles_deg", "expected_dbi"),
    [
        # The check values of the ITU's Antenna Patterns Reference Manual.
        ("standard", [5], [27.041]),
        ("regions-1-3", [1, 5], [54, 27]),
        ("fast-roll-off", [2], [31.77]),
        ("improved-fast-roll-off", [0.2, 2, 4], [56.88, 31.7, 27]),
        # Each remaining piece, worked out from the published formulas.
        ("regions-1-3", [8], [57 - 17.5 - 15.0515]),
        ("fast-roll-off", [1.3, 4], [57 - 12, 57 - 22 - 6.0206]),
        ("s672-20", [2, 2.6, 8], [45, 37, 57 - 22.5772]),
        ("s672-25", [2.8, 2.9, 8], [57 - 23.52, 32, 52 - 22.5772]),
        ("s672-30", [3.1, 3.2, 8], [57 - 28.83, 27, 47 - 22.5772]),
    ],
)
def test_copolar_values(pattern, angles_deg, expected_dbi):
    assert dbi(beam(pattern).gain_db, angles_deg) == pytest.approx(expected_dbi, abs=5e-4)


@pytest.mark.parametrize("pattern", ["regions-1-3", "improved-fast-roll-off"])
def test_crosspolar_check_values(pattern):
    """From the same manual."""
    assert dbi(beam(pattern).crosspolar_db, [0.2, 2, 4]) == pytest.approx(
        [18.8303, 24, 17], abs=5e-5
    )


def test_s672_has_no_crosspolar_gain():
    with pytest.raises(SatBeamError, match="no cross-polar"):
        dbi(beam("s672-20").crosspolar_db, [1])


@pytest.mark.parametrize("pattern", SATELLITE_PATTERNS)
def test_half_power_at_half_the_width_and_never_below_0_dbi(pattern):
    narrow = beam(pattern, 0.6, peak_gain_dbi=30)
    gain = narrow.gain_db(np.array([0, 0.3, 8]), np.zeros(3))
    assert gain == pytest.approx([0, -3, -30])


def test_a_beam_narrower_than_its_beamlet_is_plain_and_says_so():
    with heard() as messages:
        narrow = beam("fast-roll-off", 0.5)
    assert dbi(narrow.gain_db, [0.5]) == pytest.approx([45]) and "narrower" in messages[0]
