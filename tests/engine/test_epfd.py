"""Epfd against brute force, and orbits against integrated motion."""

import multiprocessing
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from common import EARTH_KM, ORBIT_KM, ecef_km, heard, unit
from scipy.integrate import solve_ivp
from scipy.spatial.transform import Rotation

from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.formats.tables.ngso import read_limit, read_pfd, read_positions
from satbeam_qgis.formats.tables.table import Table
from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.geometry.topocentric import station_frame
from satbeam_qgis.studies.epfd.emission import Emission
from satbeam_qgis.studies.epfd.exceedance import Exceedance, Limit
from satbeam_qgis.studies.epfd.series import epfd_series
from satbeam_qgis.studies.epfd.sky import Sky
from satbeam_qgis.studies.epfd.statistics import EpfdStatistics
from satbeam_qgis.studies.epfd.tracks import Tracks
from satbeam_qgis.studies.epfd.walker import Shell, Walker, parse_shells
from satbeam_qgis.studies.stations.dish import Dish

DISH = Dish(0.6, 12)
SHELLS = parse_shells("550:53:240/12/5; 1200 km : 97.9 : 60/6/1 star; 8062:0:5/1/0")
MASK = ((0, -160), (5, -160), (25, -150), (90, -148))
SPIN = 7.292115e-5


def positions_km(shells, times, earth_km=EARTH_KM):
    """(time, satellite, 3), by turning each satellite through its node, tilt and place."""
    out = []
    for shell in shells:
        radius, each = earth_km + shell.altitude_km, shell.satellites // shell.planes
        along_rate, node_rate = np.degrees(shell.rates_rad_s(radius))
        for plane, slot in np.ndindex(shell.planes, each):
            node = (180 if shell.star else 360) * plane / shell.planes + node_rate * times
            along = 360 * (slot / each + plane * shell.phasing / shell.satellites)
            turns = np.c_[node, 0 * times + shell.inclination_deg, along + along_rate * times]
            out.append(Rotation.from_euler("ZXZ", turns, degrees=True).apply([radius, 0, 0]))
    return np.stack(out, axis=1)


def from_arc_deg(station, up, rays, count=7200):
    arc = unit(ecef_km(np.arange(count) * 360 / count, 0, ORBIT_KM) - station)
    return np.degrees(np.arccos(np.minimum((rays @ arc[arc @ up >= 0].T).max(-1), 1)))


def brute_force(wanted, place, positions, emission):
    station, _, _, up = station_frame(wanted, *place)
    ahead, rays = unit(ecef_km(wanted.lon_deg, 0, ORBIT_KM) - station), unit(positions - station)
    right, elevation = unit(np.cross(ahead, up)), np.degrees(np.arcsin(rays @ up))
    planar = np.degrees(np.arctan2(rays @ np.cross(right, ahead), rays @ right))
    gain = DISH.gain_dbi(np.degrees(np.arccos(rays @ ahead)), planar) - DISH.peak_dbi
    counted = elevation >= emission.min_elevation_deg
    if emission.avoidance_deg:
        counted[counted] = from_arc_deg(station, up, rays[counted]) >= emission.avoidance_deg
    pfd = np.interp(elevation, *np.transpose(MASK)) if np.ndim(emission.pfd_db) else emission.pfd_db
    power = -np.sort(-(10 ** ((pfd + gain) / 10)) * counted)[:, : emission.most_serving]
    with np.errstate(divide="ignore"):
        return 10 * np.log10(power.sum(1)), (power > 0).sum(1)


@pytest.mark.parametrize(
    ("wanted", "place", "step", "emission"),
    [
        (Satellite(13), (10, 45), 1, Emission(-150)),
        (Satellite(170, earth="wgs84"), (-179, -44), 7, Emission(MASK)),
        (Satellite(13), (40, 0), 0.25, Emission(MASK, 10, 0, 2)),
        (Satellite(-60), (-70, -20), 30, Emission(-150, 5, 12, 3)),
        (Satellite(0), (0, 78), 3000, Emission(-150, 40)),
    ],
)
def test_epfd_is_that_of_every_satellite_at_every_step(wanted, place, step, emission):
    series = epfd_series(wanted, *place, DISH, Walker(SHELLS, 500 * step, step), emission)
    positions = positions_km(SHELLS, step * np.arange(500.0), wanted.earth_radii_km[0])
    levels, counts = brute_force(wanted, place, positions, emission)
    assert counts.any() and series.satellites.tolist() == counts.tolist()
    assert series.epfd_db == pytest.approx(levels, abs=1e-8)


def s1503_step(dish, wanted, place, positions, emission):
    """Steps 18 to 22 of D5.1.4.1, a satellite at a time: the epfd, and how many count."""
    station, _, _, up = station_frame(wanted, *place)
    ahead, rays = unit(ecef_km(wanted.lon_deg, 0, ORBIT_KM) - station), unit(positions - station)
    rays = rays[rays @ up >= 0]
    edge_dbi = min(dish.peak_dbi - 30, dish.gain_dbi(emission.avoidance_deg))
    serving, in_beam, levels = [], set(), []
    for index, (ray, alpha) in enumerate(zip(rays, from_arc_deg(station, up, rays), strict=True)):
        gain, elevation = dish.gain_dbi(np.degrees(np.arccos(ray @ ahead))), np.arcsin(ray @ up)
        pfd = np.interp(np.degrees(elevation), *np.transpose(MASK))
        if alpha < emission.avoidance_deg:
            pfd = emission.avoidance_pfd_db
        elif np.degrees(elevation) >= emission.min_elevation_deg:
            serving.append(index)
        if gain > edge_dbi:
            in_beam.add(index)
        levels.append(pfd + gain - dish.peak_dbi)
    counted = in_beam | set(sorted(serving, key=lambda i: -levels[i])[: emission.most_serving])
    total = sum(10 ** (levels[index] / 10) for index in counted)
    return 10 * np.log10(total) if counted else -np.inf, len(counted)


@pytest.mark.parametrize(
    ("place", "dish", "rules"),
    [
        ((10, 20), Dish(1.2, 12, "s1428"), (10, 18, 2, True, -165)),  # the edge is the gain at a0
        ((10, 2), Dish(0.6, 12, "s1428"), (30, 2, 1, True, -160)),  # it is 30 dB down
        ((60, 50), Dish(0.6, 12, "s1428"), (40, 0, 1, True)),  # the beam is under 40 degrees
        ((10, 20), Dish(0.6, 12, "s1428"), (0, 40, None, True, -155)),  # the back lobe is higher
    ],
)
def test_satellites_in_the_main_beam_count_as_in_s1503(place, dish, rules):
    wanted, emission, times = Satellite(13), Emission(MASK, *rules), 97.0 * np.arange(100)
    study = wanted, *place, dish, Walker(SHELLS, 9700, 97)
    series = epfd_series(*study, emission)
    levels, counts = np.transpose(
        [s1503_step(dish, wanted, place, km, emission) for km in positions_km(SHELLS, times)]
    )
    assert series.satellites.tolist() == counts.tolist()
    assert series.epfd_db == pytest.approx(levels, abs=1e-8)
    silent = epfd_series(*study, Emission(MASK, *rules[:3])).epfd_db
    assert (series.epfd_db >= silent - 1e-9).all() and (series.epfd_db > silent + 0.1).any()


def test_a_satellite_on_the_axis_gives_its_own_pfd():
    walker = Walker([Shell(550, 53, 1, 1)], 1000, 1)
    series = epfd_series(Satellite(0), 0, 0, DISH, walker, Emission(-150))
    assert series.epfd_db[0] == pytest.approx(-150) and series.epfd_db[-1] == -np.inf


def test_the_drift_of_an_orbit_matches_integrated_motion():
    mu, j2, radius, tilt = 398600.4418, 1.08262668e-3, 6928.0, np.radians(53)

    def motion(_, state):
        r = np.linalg.norm(state[:3])
        bulge = 1.5 * j2 * (6378.137 / r) ** 2 * ([1, 1, 3] - 5 * (state[2] / r) ** 2)
        return np.r_[state[3:], -mu / r**3 * state[:3] * (1 + bulge)]

    start = np.r_[radius, 0, 0, np.sqrt(mu / radius) * np.array([0, np.cos(tilt), np.sin(tilt)])]
    solved = solve_ivp(
        motion, (0, 3e4), start, "DOP853", rtol=1e-11, dense_output=True, events=lambda _, s: s[2]
    )
    time, node = solved.t_events[0][10], solved.y_events[0][10]  # after five orbits
    states = solved.sol(np.arange(2000) * time / 2000)
    mean_axis = np.mean(
        1 / (2 / np.linalg.norm(states[:3], axis=0) - (states[3:] ** 2).sum(0) / mu)
    )
    along_rate, node_rate = Shell(550, 53, 1, 1).rates_rad_s(mean_axis)
    assert along_rate * time == pytest.approx(10 * np.pi, rel=1e-5)  # J2's part is 6e-4
    assert (node_rate + SPIN) * time == pytest.approx(np.arctan2(node[1], node[0]), rel=3e-3)


def test_a_sun_synchronous_orbit_turns_once_a_year():
    node_rate = Shell(800, 98.6, 1, 1).rates_rad_s(7178.137)[1] + SPIN
    assert node_rate * 86400 * 365.2422 == pytest.approx(2 * np.pi, rel=2e-3)


@pytest.mark.parametrize("lat", [0, 25, -60, 80])
@pytest.mark.parametrize("angle", [0.5, 10, 45])
def test_the_avoidance_zone_matches_a_search_along_the_arc(lat, angle):
    sky = Sky.over(Satellite(0), 7, lat)
    rays = unit(np.random.default_rng(4).normal(size=(1500, 3)))
    rays[:, 2] = np.abs(rays[:, 2])
    apart = from_arc_deg(sky.station_km, sky.axes[2], rays @ sky.axes, 18000)
    clear = np.abs(apart - angle) > 0.02  # the search's own step
    near = sky.near_arc(rays.T, angle)
    assert near.any() and (near == (apart < angle))[clear].all()


def test_a_table_of_positions_gives_what_its_shells_give():
    times = 10.0 * np.arange(500)
    x, y, z = positions_km(SHELLS, times).reshape(-1, 3).T
    lon, lat = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
    rows = np.c_[np.repeat(times + 100, 305), lon, lat, np.sqrt(x * x + y * y + z * z) - EARTH_KM]
    tracks = Tracks(*np.random.default_rng(5).permutation(rows[lat > 10]).T)
    ours, expected = (
        epfd_series(Satellite(13), 10, 45, DISH, orbits, Emission(MASK, 30, 5, 2))
        for orbits in (tracks, Walker(SHELLS, 5000, 10))
    )
    assert ours.time_s == pytest.approx(times + 100)
    assert ours.epfd_db == pytest.approx(expected.epfd_db, abs=1e-8)


def test_other_processes_give_identical_results():
    study = Satellite(13), 10, 45, DISH, Walker(SHELLS, 20_000, 1), Emission(MASK, 10, 5, 3)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert (epfd_series(*study, executor=pool).epfd_db == epfd_series(*study).epfd_db).all()


def test_memory_does_not_grow_with_satellites_times_steps():
    walker = Walker([Shell(550, 53, 4000, 80)], 20_000, 1)
    tracemalloc.start()
    with ThreadPoolExecutor(2) as pool:
        epfd_series(Satellite(13), 10, 45, DISH, walker, Emission(-150, 25), executor=pool)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 0.5 * 4000 * 20_000  # half a byte for each


def test_levels_and_margins_of_a_known_series():
    spread = Exceedance(np.r_[np.full(900, -np.inf), -160 - np.arange(100) / 10])
    assert spread.level_db([0, 0.1, 1, 9.99, 10]).tolist() == [-160, -160.1, -161, -169.9, -np.inf]
    assert spread.margin_db(Limit(((-158, 0),))) == 2
    assert spread.margin_db(Limit(((-158, 0), (-162, 1)))) == -1
    # Both rows are met, but the line between them is not.
    percent = np.geomspace(0.1, 10, 200_001)
    expected = (-160 - 5 * np.log10(percent / 0.1) - spread.level_db(percent)).min()
    assert expected < -3
    assert spread.margin_db(Limit(((-160, 0.1), (-170, 10)))) == pytest.approx(expected, abs=1e-3)


def test_the_step_that_the_warning_asks_for_catches_the_main_lobe():
    def warnings(step):
        study = EpfdStatistics(Satellite(0), Walker(SHELLS[:1], 100, step), Emission(-150), [50])
        with heard() as messages:
            study.station("a", 0, 0, Dish(1.2, 12))
            study.report()
        return messages

    assert "Use a step of 0.11 s or less" in warnings(0.12)[0] and not warnings(0.11)
    # The satellite starts on the axis, so half the beam takes 8 of S.1503's 16 steps.
    for step, enough in ((0.11, True), (0.12, False)):
        walker = Walker([Shell(550, 53, 1, 1)], 3, step)
        levels = epfd_series(Satellite(0), 0, 0, Dish(1.2, 12), walker, Emission(-150)).epfd_db
        assert (levels[8] > -153) == enough


@pytest.mark.parametrize(
    ("steps", "percentiles", "limit", "needed"),
    [
        (9999, [99.9], None, "10,000 steps. At a step of 0.1 s, use a duration of 1000 s"),
        (10_000, [99.9, 100], None, None),
        (10_000, [50], Limit(((-150, 0), (-160, 0.003))), "333,334 steps"),
    ],
)
def test_the_rarest_level_needs_ten_samples(steps, percentiles, limit, needed):
    walker = Walker([Shell(550, 53, 1, 1)], steps / 10, 0.1)
    study = EpfdStatistics(Satellite(0), walker, Emission(-150), percentiles, limit)
    with heard() as messages:
        study.station("a", 0, 0, DISH)
        study.report()
    too_short = [False] * bool(limit)  # a limit asks for a whole day too
    assert [needed in message for message in messages] == [True] * bool(needed) + too_short


def test_tables_are_read_by_their_headings():
    def table(header, *rows):
        return Table.from_rows("t", header.split(";"), rows)

    for heading, percent in [("exceeded_pct", 0.03), ("% of time not exceeded", 99.97)]:
        assert read_limit(table(f"EPFD dB(W/m2);{heading}", (-160, percent))) == ((-160, 0.03),)
    assert read_pfd(table("Elevation (deg);pfd (dBW/m2/40kHz)", (5, -150))) == ((5, -150),)
    rows = ("2030-01-01T00:00:00Z", 1, 2, 550), ("2030-01-01 01:00:10+01:00", 1, 2, 550)
    assert read_positions(table("time;lon;lat;altitude", *rows))[0].tolist() == [0, 10]
    with pytest.raises(SatBeamError, match="not in seconds"):  # a spreadsheet's dates
        read_positions(table("time;lon;lat;alt", (47485, 1, 2, 550), (47485.0007, 1, 2, 550)))
    for read, header, words in [
        (read_limit, "epfd;percent;a;b", "exceeded_pct or not_exceeded_pct"),
        (read_limit, "not_exceeded_pct;epfd;a;b", "seems to hold fractions"),
        (read_pfd, "elevation;pfd (dBm/m2);a;b", "not in dBW/m2"),
        (read_positions, "time (min);lon;lat;alt_km", "not in seconds"),
        (read_positions, "time;lon;lat;alt (m)", "not in km"),
    ]:
        with pytest.raises(SatBeamError, match=words):
            read(table(header, (1, 2, 3, 550)))


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: parse_shells("550:53:22/72/17"), "number of planes is 72"),
        (lambda: parse_shells("550:53:100/72/17"), "do not fill 72 planes"),
        (lambda: parse_shells("53:550:72/72/17"), "altitude is 53"),
        (lambda: parse_shells("550:53,2:72/72/17"), "decimal points"),
        (lambda: parse_shells("550:53:72/72/1 7"), "Write it as"),
        (lambda: Walker(parse_shells("550:53:150000/1/0;" * 2), 9, 1), "1 to 200000"),
        (lambda: Walker(SHELLS, 1e8, 1), "the limit is 20,000,000"),
        (lambda: Walker(SHELLS, np.nan, 1), "duration is nan"),
        (lambda: Walker(SHELLS, 10, -1), "step is -1"),
        (lambda: Emission(MASK[2:], 10), "cover elevations from 10 to 90"),
        (lambda: Emission((*MASK, (5, -161))), "two values at 5"),
        (lambda: Emission(-150, 0, 10, main_beam=True), "Give AVOIDANCE_PFD"),
        (lambda: Emission(-150, 0, 10, None, True, 170), "inside the avoidance angle is 170"),
        (lambda: Emission(146), "pfd is 146"),
        (lambda: Emission(-150, most_serving=1.5), "whole number"),
        (lambda: Limit(((-175, 0), (-160, 100))), "exceeded or not exceeded"),
        (lambda: Tracks([0, 10, 23], 0, 0, 550), "not in equal steps"),
        (lambda: Tracks([0, 10, 10], 0, 0, 550), "row 3 repeats the time and position of row 2"),
        (lambda: Tracks([0, 10], 0, 0, [550, 550e3]), "row 2: The altitude"),
        (lambda: Tracks(range(6), 0, 0, 550, list("ababab")), "'a' is never at two steps"),
    ],
)
def test_refusals(make, words):
    with pytest.raises(SatBeamError, match=words):
        make()
