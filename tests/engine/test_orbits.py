"""Real satellites: SGP4 against Vallado's vectors, and Earth-fixed positions against Skyfield."""

import re
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import numpy as np
import pytest
from common import ORBIT_KM, ecef_km, heard, sample, unit
from element_files import MOLNIYA, START, VANGUARD, as_tle, mixed_fleet, record, tle_lines
from skyfield.api import EarthSatellite, load, wgs84
from skyfield.framelib import itrs

from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.formats.orbits.tle import read_tle
from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.studies.epfd.elements import Propagator
from satbeam_qgis.studies.epfd.emission import Emission
from satbeam_qgis.studies.epfd.orbits import Orbits
from satbeam_qgis.studies.epfd.series import epfd_series
from satbeam_qgis.studies.epfd.sky import Sky
from satbeam_qgis.studies.stations.dish import Dish

WANTED, PLACE, DISH = Satellite(13, earth="wgs84"), (10, 45), Dish(1.2, 12, "s1428")
UT1_IS_UTC = load.timescale(delta_t=69.184)  # TT - UTC since 2017
FALLING = {"MEAN_MOTION": 16.2, "BSTAR": 0.005, "INCLINATION": 53}


def orbits(records, duration_s=6000, step_s=1, start=START):
    with heard() as messages:
        found = Orbits(read_tle(as_tle(records))[0], start, duration_s, step_s)
    return found, [message for message in messages if "compiled" not in message]


def from_epoch_km(text, minutes):
    (own,), _ = read_tle(text)
    return Propagator([own], own.epoch).teme_km(60 * np.array(minutes, float), [0])[1][0]


def skyfield_km(records, times_s, scale=UT1_IS_UTC):
    """(satellite, time, 3)"""
    times = scale.utc(*START.timetuple()[:5], times_s)
    each = (EarthSatellite(*tle_lines(own), ts=scale).at(times) for own in records)
    return np.array([position.frame_xyz(itrs).km.T for position in each])


@pytest.mark.parametrize(
    ("text", "minutes", "expected_km"),
    [  # Vallado, Crawford, Hujsak and Kelso, AIAA 2006-6753
        (VANGUARD, 0, (7022.46529266, -1400.08296755, 0.03995155)),
        (VANGUARD, 4320, (-9060.47373569, 4658.70952502, 813.68673153)),
        (MOLNIYA, 120, (15223.91713658, -17852.95881713, 25280.39558224)),
    ],
    ids=["near, at the epoch", "near", "deep space"],
)
def test_published_vectors(text, minutes, expected_km):
    assert from_epoch_km(text, [minutes])[0] == pytest.approx(expected_km, abs=1e-5, rel=0)


def test_all_of_vallados_vectors():
    lines = re.findall(r"(?m)^[12] .{66}", sample("orbits/SGP4-VER.TLE").read_text())
    blocks = re.split(r"(?m)^\d+ xx\n", sample("orbits/tcppver.out").read_text())[1:]
    compared = 0
    for first, second, block in zip(lines[::2], lines[1::2], blocks, strict=True):
        rows = np.array([row.split()[:4] for row in block.splitlines()], float)
        with heard():  # the checksums are cut off, as those of the invented cases are wrong
            found = from_epoch_km(f"{first}\n{second}", rows[:, 0])
        if first.startswith("1 33334"):  # it fails at once, and the file repeats the row before
            assert np.isnan(found).all()
            continue
        assert np.abs(found - rows[:, 1:]).max() < 1e-5, first
        compared += len(rows)
    assert compared > 600


@pytest.mark.parametrize(("scale", "most_rad"), [(UT1_IS_UTC, 1e-8), (load.timescale(), 6.6e-5)])
def test_earth_fixed_positions_are_skyfields(scale, most_rad):
    """With its own UT1, Skyfield's Earth is turned by up to 0.9 s more."""
    records, times_s = mixed_fleet()[38:46], np.linspace(-86400, 3 * 86400, 9)
    ours = Propagator(read_tle(as_tle(records))[0], START).earth_fixed_km(times_s, range(8))
    expected = skyfield_km(records, times_s, scale)
    apart = np.linalg.norm(np.moveaxis(ours, 0, -1) - expected, axis=-1)
    assert (apart / np.linalg.norm(expected, axis=-1)).max() < most_rad


@pytest.mark.parametrize("step_s", [0.5, 7, 400])
def test_epfd_is_that_of_skyfields_positions(step_s):
    records, steps = mixed_fleet(), 9001
    series = epfd_series(
        WANTED, *PLACE, DISH, orbits(records, steps * step_s, step_s)[0], Emission(-150, 5)
    )
    at = np.r_[0:steps:75]
    station = wgs84.latlon(*PLACE[::-1]).itrs_xyz.km
    rays = unit(skyfield_km(records, step_s * at) - station)
    seen = rays @ unit(ecef_km(*PLACE)) >= np.sin(np.radians(5))
    off_axis = np.degrees(np.arccos(rays @ unit(ecef_km(13, 0, ORBIT_KM) - station)))
    power = 10 ** ((-150 + DISH.gain_dbi(off_axis) - DISH.peak_dbi) / 10)
    assert series.satellites[at].tolist() == seen.sum(axis=0).tolist()
    expected = pytest.approx((power * seen).sum(axis=0), rel=2e-5, abs=0)  # 0.0001 dB
    assert seen.any() and 10 ** (series.epfd_db[at] / 10) == expected


@pytest.mark.parametrize("seed", range(4))
def test_interpolated_positions_are_within_a_decimetre_of_sgp4s(seed):
    random, seen = np.random.default_rng(seed), 0
    for _ in range(12):
        perigee_km = 6378 + 10 ** random.uniform(2.5, 4)
        eccentricity = random.choice([1e-4, random.uniform(0, 0.8)])
        shape = {
            "MEAN_MOTION": 8681663.6 / (perigee_km / (1 - eccentricity)) ** 1.5,
            "ECCENTRICITY": eccentricity,
            "INCLINATION": random.uniform(0, 180),
        }
        own, times_s = record(int(random.integers(1, 999)), **shape), 5.0 * np.arange(4000)
        sky = Sky.over(WANTED, random.uniform(-180, 180), random.uniform(-60, 60))
        exact = Propagator(read_tle(as_tle([own]))[0], START).earth_fixed_km(times_s, [0])[:, 0]
        exact, done = sky.axes @ (exact - sky.station_km[:, None]), 0
        for km in orbits([own], 20_000, 5)[0].slices(sky, 0, 4000, 0):
            part, done = exact[:, done : done + km.shape[2]], done + km.shape[2]
            assert km.shape[1] == (part[2] >= 0).any()
            assert np.abs(km - part[:, None]).max(initial=0) < 1e-4
            seen += km.size
    assert seen


def test_stale_and_geostationary_satellites_are_named_and_count():
    fixed = record(4, MEAN_MOTION=1.0027, INCLINATION=0.05)
    found, (stale, geostationary) = orbits([record(1, 13.9), record(2, 30), record(3, -15), fixed])
    assert "2 satellites have stale" in stale and str(found).startswith("4 satellite")
    assert stale.endswith("to: TEST-2 (2) by 30.1 days, TEST-3 (3) by 15.0 days.")
    assert "geostationary" in geostationary and geostationary.endswith("TEST-4 (4).")


def test_a_satellite_counts_until_it_decays():
    own = record(1, 0, **FALLING)
    found, (failed,) = orbits([own], 10 * 86400, 20)
    assert re.search(r"TEST-1 \(1\): (it has decayed|drag takes).* by 2026-03-0", failed)
    times_s = 20.0 * np.arange(found.steps)
    errors = EarthSatellite(*tle_lines(own), ts=UT1_IS_UTC).model.sgp4_array(
        np.full(found.steps, 2461101.0), times_s / 86400
    )[0]
    series = epfd_series(WANTED, *PLACE, DISH, found, Emission(-150))
    end = np.flatnonzero(errors)[0]
    assert series.satellites[:end].any() and not series.satellites[end:].any()


def test_a_satellite_does_not_come_back_long_after_its_decay():
    ghost = record(1, 100, MEAN_MOTION=15.6, BSTAR=0.01, INCLINATION=53)
    errors, km = Propagator(read_tle(as_tle([ghost]))[0], START).teme_km(np.zeros(1), [0])
    assert not errors.any() and np.isfinite(km).all()  # SGP4 itself sees nothing wrong
    found, messages = orbits([ghost, record(2)], 86400, 60)
    assert "TEST-1 (1)" in messages[0] and "fail" in messages[0]
    ours, alone = (
        epfd_series(WANTED, *PLACE, DISH, own, Emission(-150)).epfd_db
        for own in (found, orbits([record(2)], 86400, 60)[0])
    )
    assert ours == pytest.approx(alone)
    with pytest.raises(SatBeamError, match=r"fails for every satellite.*TEST-1"):
        orbits([ghost])


def test_of_several_sets_the_nearest_to_the_start_counts_once():
    sets = [record(1, age, MEAN_ANOMALY=10 * age + 50) for age in (3, 0.5, -2)]
    for start, index in ((START, 1), (None, 2), (START - timedelta(days=2), 0)):
        found, (message,) = orbits([*sets, sets[1]], 86400, 60, start)
        assert "several element sets" in message and "TEST-1" in message
        assert found.start_utc == (start or START + timedelta(days=2))
        ours, alone = (
            epfd_series(WANTED, *PLACE, DISH, own, Emission(-150)).epfd_db
            for own in (found, orbits([sets[index]], 86400, 60, found.start_utc)[0])
        )
        assert np.isfinite(ours).any() and (ours == alone).all()


def test_satellites_that_share_a_number_are_never_merged():
    for name in ({}, {"OBJECT_NAME": ""}):
        planned = [record(n, n, NORAD_CAT_ID=99999, **name) for n in (1, 2, 3, 3)]
        found, (message,) = orbits(planned)
        assert str(found).startswith("3 satellite") and "with 2 sets" in message
    with pytest.raises(SatBeamError, match=r"two different orbits.*at line 2 and at line 5"):
        orbits([record(n, NORAD_CAT_ID=7) for n in (1, 2)])


@pytest.mark.parametrize("own", mixed_fleet()[39:45:2], ids=["low", "Molniya", "medium"])
def test_no_satellite_crosses_the_beam_faster_than_the_warning_supposes(own):
    km = skyfield_km([own], np.add.outer(np.arange(0, 43200, 400), [0, 1]).ravel())[0]
    height_km = np.linalg.norm(km[::2], axis=1) - 6378.137
    fastest = (np.linalg.norm(km[1::2] - km[::2], axis=1) / height_km).max()
    overhead = Sky.over(WANTED, 13, 0)
    assert orbits([own])[0].fastest_rad_s(overhead) == pytest.approx(fastest, rel=0.05)


def test_memory_does_not_grow_with_satellites_times_steps():
    peaks = []
    for steps in (5000, 25_000):
        found = orbits([record(n) for n in range(1, 652)], steps)[0]
        tracemalloc.start()
        with ThreadPoolExecutor(1) as pool:
            epfd_series(WANTED, *PLACE, DISH, found, Emission(-150), executor=pool)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] - peaks[0] < 30 * 20_000  # the series itself takes 12 bytes a step


def test_without_sgp4_the_message_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "sgp4", None)
    with pytest.raises(SatBeamError, match=r"pip install sgp4.*python3-sgp4"):
        orbits([record(1)])
