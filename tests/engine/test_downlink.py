"""C/I against links worked out with Earth-centred vectors."""

import re
from dataclasses import replace

import numpy as np
import pytest
from common import (
    ORBIT_KM,
    ROOT,
    beam_angles_deg,
    ecef_km,
    elliptical,
    heard,
    reference_beam,
    spreading_db,
    unit,
)
from common import standard_pattern_db as pattern_db

from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.formats.records.beams import from_record, to_record
from satbeam_qgis.studies.interference.carriers import Carrier
from satbeam_qgis.studies.interference.downlink import Downlink
from satbeam_qgis.studies.stations.dish import Dish

DISH = Dish(0.6, 12)


def spot(sat_lon, lon, lat, width=2, power=15, **options):
    return elliptical(sat_lon, (lon, lat), width, power_dbw=power, **options)


def ratios(wanted, interferers, lon=10.0, lat=45.0):
    carriers = [
        [b if isinstance(b, Carrier) else Carrier(b) for b in x] for x in (wanted, interferers)
    ]
    return Downlink(*carriers).ratios(np.atleast_1d(lon), np.atleast_1d(lat), DISH)


def path(beam, lon, lat):
    """The steps of one link, as the manual lists them, and the direction of its satellite."""
    sat_lon, bore, width = beam.satellite.lon_deg, beam.bore_lonlat_deg, beam.major_deg
    sight = ecef_km(sat_lon, 0, ORBIT_KM) - ecef_km(lon, lat)
    peak = beam.power_dbw + 44.447 - 20 * np.log10(width)
    gain = pattern_db(sat_lon, bore, width, width, 0, lon, lat)
    range_km = np.linalg.norm(sight, axis=-1)
    pfd = peak + gain - spreading_db(sat_lon, lon, lat)
    pfd = np.where((sight * ecef_km(lon, lat)).sum(-1) >= 0, pfd, -np.inf)
    return [peak, beam_angles_deg(sat_lon, bore, lon, lat)[0], gain, range_km, pfd], unit(sight)


def between_deg(a, b):
    return np.degrees(np.arctan2(np.linalg.norm(np.cross(a, b), axis=-1), (a * b).sum(-1)))


def test_the_link_in_the_manual():
    page = (ROOT / "docs" / "interference.md").read_text(encoding="utf-8")
    cells = re.findall(r"^\| \d+\. [^|]*\|(.*)\|$", page, re.M)
    printed = [[float(cell) for cell in row.split("|") if cell.strip()] for row in cells]
    beams = [spot(13, 12, 42), spot(16, 20, 45, power=17), spot(7, 2, 47, 3, 20)]
    steps, sights = zip(*(path(beam, 10, 45) for beam in beams), strict=True)
    apart = between_deg(np.array(sights), sights[0])
    size = 0.6 * 12 / 0.299792458
    gain = [20 * np.log10(size) + 8.1 - 0.0025 * (size * apart[i]) ** 2 for i in (0, 1)]
    gain.append(29 - 25 * np.log10(apart[2]))
    received = np.array(steps)[:, 4] + gain
    single = received[0] - received[1:]
    aggregate = -10 * np.log10((10 ** (-single / 10)).sum())
    worked = [*np.transpose(steps), apart, gain, received, single, [aggregate]]
    for row, expected in zip(printed, worked, strict=True):
        assert row == pytest.approx(expected, abs=0.0051)
    found = ratios(beams[:1], beams[1:])
    assert [*found.aggregate_db, *found.worst_db] == pytest.approx([aggregate, single.min()])


def test_many_beams_on_many_satellites_all_over_the_earth():
    rng = np.random.default_rng(2)
    lon, lat = rng.uniform([[-100], [-85]], [[130], [85]], (2, 3000))
    beams = [spot(s, s + rng.uniform(-30, 30), rng.uniform(-40, 40), 3) for s in (0, 0, 30, 4, 70)]
    dish = Dish(1.2, 12)  # its pattern does not depend on the planar angle
    found = Downlink([*map(Carrier, beams[:3])], [*map(Carrier, beams)]).ratios(lon, lat, dish)
    steps, sights = zip(*(path(beam, lon, lat) for beam in beams), strict=True)
    pfd, sights, places = np.array([s[4] for s in steps]), np.array(sights), np.arange(len(lon))
    best, seen = pfd[:3].argmax(0), np.isfinite(pfd[:3].max(0))
    level = pfd + dish.gain_dbi(between_deg(sights, sights[best, places])) - dish.peak_dbi
    level[best, places] = -np.inf
    with np.errstate(all="ignore"):
        aggregate = pfd[:3].max(0) - 10 * np.log10((10 ** (level / 10)).sum(0))
        worst = pfd[:3].max(0) - level.max(0)
    assert 0 < seen.mean() < 1 and np.isnan(found.aggregate_db[~seen]).all()
    assert found.aggregate_db[seen] == pytest.approx(aggregate[seen], abs=1e-8)
    assert found.worst_db[seen] == pytest.approx(worst[seen], abs=1e-8)


def test_an_interferer_below_the_horizon_counts_for_nothing():
    found = ratios([spot(13, 12, 42)], [spot(-100, -90, 40)])
    assert (found.aggregate_db[0], found.worst[0]) == (np.inf, -1)


def test_a_stored_copy_is_the_same_beam_and_an_edited_one_is_named():
    beam = replace(reference_beam("nested"), power_dbw=10.0)
    lon, lat = beam.bore_lonlat_deg
    with heard() as messages:
        assert ratios([beam], [from_record(to_record(beam))], lon, lat).aggregate_db == np.inf
        assert not messages
        assert ratios([beam], [replace(beam, power_dbw=7)], lon, lat).aggregate_db == pytest.approx(
            3
        )
        assert ratios([beam], [beam, beam], lon, lat).aggregate_db == pytest.approx(0)
    assert len(messages) == 2 and "its own satellite and boresight" in messages[0]


@pytest.mark.parametrize(
    ("own", "other", "shared"),
    [(7, "07", True), ("a ", "A", True), (1, 2, False), ("A", None, True), (0, "", True)],
)
def test_channels(own, other, shared):
    with heard() as messages:
        found = ratios([Carrier(spot(13, 12, 42), own)], [Carrier(spot(16, 20, 45), other)])
    assert np.isfinite(found.aggregate_db[0]) == shared
    assert len(messages) == (not other)


@pytest.mark.parametrize(
    ("other", "shared", "said"), [("All", True, "no channel"), ("1-4", False, "a range or a list")]
)
def test_channels_that_stand_for_several(other, shared, said):
    with heard() as messages:
        found = ratios([Carrier(spot(13, 12, 42), 1)], [Carrier(spot(16, 20, 45), other)])
    assert np.isfinite(found.aggregate_db[0]) == shared and said in messages[0]


@pytest.mark.parametrize(
    ("own", "other", "expected"),
    # On the axis, the satellite's cross-polar gain is -30 dB and the dish's -25 dB.
    [("H", "vertical", 23.807), ("cl", "RHCP", 23.807), ("H", "h", 0), ("H", "L", 0)],
)
def test_polarisations(own, other, expected):
    wanted, twin = spot(13, 10, 45, name="a"), spot(13, 10, 45, name="b")
    with heard():
        found = ratios([Carrier(wanted, None, own)], [Carrier(twin, None, other)])
    assert found.aggregate_db[0] == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(("sat_lon", "least_db", "most_db"), [(6, 2, 8), (25, 0, 0)])
def test_the_opposite_polarisation_helps_only_near_the_axis(sat_lon, least_db, most_db):
    """The dish's two curves are 8 dB apart in its near sidelobes, and meet at 23 degrees."""
    own, other = Carrier(spot(0, 0, 0), None, "H"), spot(sat_lon, 10, 45)
    same, crossed = (ratios([own], [Carrier(other, None, p)]).aggregate_db[0] for p in "HV")
    assert least_db <= crossed - same <= most_db


def test_refusals_name_the_beam():
    with pytest.raises(SatBeamError, match=r"EIRP of beam 'x' is unknown.*power_dbw"):
        Carrier(spot(0, 0, 0, power=None, name="x"))
    with pytest.raises(SatBeamError, match="'x' has the polarisation 'slant'"):
        Carrier(spot(0, 0, 0, name="x"), None, "slant")
    with pytest.raises(SatBeamError, match="'x' has the channel '1,3'"):
        Carrier(spot(0, 0, 0, name="x"), "1,3")
