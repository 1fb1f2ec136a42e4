"""Noise rise, carriers, station keeping and the uplink, against Earth-centred vectors."""

import re
from dataclasses import replace

import numpy as np
import pytest
from common import ORBIT_KM, ROOT, ecef_km, elliptical, heard, reference_beam, standard_pattern_db
from test_downlink import between_deg, spot

from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.maps.points import PointTable
from satbeam_qgis.studies.interference.carriers import Carrier
from satbeam_qgis.studies.interference.downlink import CarrierToInterference, Downlink
from satbeam_qgis.studies.interference.noise_rise import NoiseRise
from satbeam_qgis.studies.interference.uplink import Transmitter, Uplink, WantedStation
from satbeam_qgis.studies.stations.dish import Dish

K_DB, DISH, SENDER = 10 * np.log10(1.380649e-23), Dish(0.6, 12), Dish(1.2, 14, "s465")
OURS, THEIRS = spot(13, 12, 42, name="ours"), spot(16, 20, 45, power=17, name="theirs")


def apart_deg(lon, lat, own_lon, other_lon):
    return between_deg(*(ecef_km(x, 0, ORBIT_KM) - ecef_km(lon, lat) for x in (own_lon, other_lon)))


def loss_db(sat_lon, lon, lat, ghz):
    metres = 1e3 * np.linalg.norm(ecef_km(sat_lon, 0, ORBIT_KM) - ecef_km(lon, lat), axis=-1)
    return 20 * np.log10(4 * np.pi * metres * ghz / 0.299792458)


def gain_dbi(beam, lon, lat):
    width, aim = beam.major_deg, (beam.satellite.lon_deg, beam.bore_lonlat_deg)
    return 44.447 - 20 * np.log10(width) + standard_pattern_db(*aim, width, width, 0, lon, lat)


def columns(quantity, lon=10.0, lat=45.0):
    table = PointTable(quantity)
    values = table.values(np.atleast_1d(lon), np.atleast_1d(lat))
    return {name: column[0] for name, column in zip(table.columns, values, strict=True)}


def uplink(lon, lat, senders, beams=(OURS,), kelvin=500, **options):
    with heard() as messages:
        study = Uplink(beams, kelvin, **options)
        values = study.values(np.array(lon, float), np.array(lat, float), senders)
        return dict(zip(study.columns, values, strict=True)), study.totals(), messages


def worked_example():
    """The manual's steps, for the uplink from Belgrade and the downlink to 45 N 10 E."""
    up, down = 1.2 * 14 / 0.299792458, 0.6 * 12 / 0.299792458
    angle = np.array([apart_deg(20.5, 44.8, 13.1, 15.9), apart_deg(10, 45, 13.1, 15.9)])
    peaks = 20 * np.log10([up, down]) + [7.7, 8.1]
    dish = np.array([32 - 25 * np.log10(angle[0]), peaks[1] - 0.0025 * (down * angle[1]) ** 2])
    density = np.array([-50, 17 - 10 * np.log10(36e6)])
    beam = np.array([gain_dbi(OURS, 20.5, 44.8), gain_dbi(THEIRS, 10, 45)])
    loss = np.array([loss_db(13, 20.5, 44.8, 14), loss_db(16, 10, 45, 12)])
    i0, n0 = density + dish + beam - loss, K_DB + 10 * np.log10([500, 150])
    sent = [
        -50 + gain_dbi(OURS, 12.5, 41.9) - loss_db(13, 12.5, 41.9, 14),
        15 - 10 * np.log10(36e6) + gain_dbi(OURS, 10, 45) - loss_db(13, 10, 45, 12),
    ]
    c0 = peaks + sent
    total = -10 * np.log10((10 ** ((i0 - c0) / 10)).sum())
    return [
        angle,
        density,
        dish,
        beam,
        loss,
        i0,
        n0,
        100 * 10 ** ((i0 - n0) / 10),
        c0,
        c0 - i0,
        [total],
    ]


def test_the_example_in_the_manual():
    page = (ROOT / "docs" / "interference.md").read_text(encoding="utf-8")
    cells = re.findall(r"^\| [a-k]\. [^|]*\|(.*)\|$", page, re.M)
    printed = [[float(cell) for cell in row.split("|") if cell.strip()] for row in cells]
    for row, expected in zip(printed, worked_example(), strict=True):
        assert row == pytest.approx(expected, abs=0.0051)


def test_both_links_against_the_worked_example():
    angle, *_, i0, _, rise, _, ratio, (total,) = worked_example()
    wanted = WantedStation(12.5, 41.9, Transmitter(SENDER, -50))
    sender = Transmitter(SENDER, -50, None, 16)
    up, totals, _ = uplink([20.5], [44.8], [sender], wanted=wanted, station_keeping_deg=0.1)
    found = [up[name][0] for name in ("offax_deg", "i0_db", "dt_pct", "ci_db")]
    assert found == pytest.approx([angle[0], i0[0], rise[0], ratio[0]])
    link = Downlink(*([Carrier(beam, bandwidth_mhz=36)] for beam in (OURS, THEIRS)), 0.1)
    down = columns(CarrierToInterference(link, DISH, False, 20, 150, totals.sum_ci_db))
    found = [down[name] for name in ("dt_pct", "ci_db", "total_db")]
    assert found == pytest.approx([rise[1], ratio[1], total])


@pytest.mark.parametrize(
    ("size", "angle", "sent", "received"),
    [
        (24, 3.0, 35.304 - 0.0025 * 72**2, 20.072),  # only a receiver's main lobe ends at 2.5
        (24, 3.4, 18.713, 18.713),
        (24, 3.22, 35.304 - 0.0025 * 77.28**2, 19.304),  # the higher of the two
        (48, 3.0, 20.072, 20.072),
    ],
)
def test_a_transmitting_s465_dish(size, angle, sent, received):
    """By hand, from APEREC025V01 and APEREC026V01. `size` is in wavelengths."""
    dish = Dish(size * 0.299792458 / 14, 14, "s465")
    gains = Transmitter(dish, -50).dish.gain_dbi(angle), dish.gain_dbi(angle)
    assert gains == pytest.approx((sent, received), abs=1e-3)


def test_many_stations_into_two_beams():
    random = np.random.default_rng(3)
    (lon, lat), slots = (
        random.uniform([[-20], [20]], [[40], [60]], (2, 200)),
        random.choice([7, 16, 21], 200),
    )
    density, beams = random.uniform(-60, -45, 200), (OURS, spot(13, 25, 50, 3, name="north"))
    senders = [
        Transmitter(SENDER, *pair) for pair in zip(density, [None] * 200, slots, strict=True)
    ]
    wanted = WantedStation(26, 51, Transmitter(Dish(4.5, 14, "s465"), -55))
    found, totals, _ = uplink(lon, lat, senders, beams, wanted=wanted)
    sent = density + 32 - 25 * np.log10(apart_deg(lon, lat, 13, slots)) - loss_db(13, lon, lat, 14)
    i0 = sent + [gain_dbi(beam, lon, lat) for beam in beams]
    rise = 100 * 10 ** ((i0 - K_DB) / 10) / 500
    c0 = (
        -55
        + 20 * np.log10(63 / 0.299792458)
        + 7.7
        + gain_dbi(beams[1], 26, 51)
        - loss_db(13, 26, 51, 14)
    )
    assert found["dt_pct"] == pytest.approx(rise.max(axis=0))
    assert found["ci_db"] == pytest.approx(c0 - i0[1])
    assert list(found["beam"]) == [beams[index].name for index in rise.argmax(axis=0)]
    summed = c0 - 10 * np.log10((10 ** (i0[1] / 10)).sum())
    assert totals == pytest.approx((rise.max(), rise.sum(axis=1).max(), c0 - i0[1].max(), summed))


def test_a_beam_in_db_per_kelvin_has_its_temperature_in_it():
    gain = replace(reference_beam("open"), unit="dBi", residual_db=-30)
    merit = replace(gain, unit="dB/K", peak_level_db=gain.peak_db - 10 * np.log10(500))
    place, sender = np.transpose([gain.bore_lonlat_deg]), [Transmitter(SENDER, -50, None, 16)]
    expected = uplink(*place, sender, [gain])[0]
    for kelvin, i0_db in (
        (None, np.nan),
        (500, expected["i0_db"][0]),
        (50, expected["i0_db"][0] - 10),
    ):
        found = uplink(*place, sender, [merit], kelvin)[0]
        assert (found["dt_pct"][0], found["i0_db"][0]) == pytest.approx(
            (expected["dt_pct"][0], i0_db), nan_ok=True
        )


def test_stations_that_do_not_count_are_told_apart():
    senders = [
        Transmitter(Dish(1.2, ghz, "s465"), -50, 18, slot)
        for ghz, slot in ((14, 16), (14, 120), (14, 70), (14.027, 16))
    ]
    lon, lat = [12, 12, 120, 12, np.nan], [42, 42, 0, 42, np.nan]
    found, totals, messages = uplink(lon, lat, [*senders, None], band=(14, 36))
    whole = uplink([12], [42], [replace(senders[0], bandwidth_mhz=None)])[1].sum_dt_pct
    assert found["dt_pct"] == pytest.approx([whole / 2, np.nan, np.nan, 0, np.nan], nan_ok=True)
    assert totals == pytest.approx((whole / 2, whole / 2, None, None))
    assert [message[:10] for message in messages] == ["1 of the 4"] * 3 + ["The noise "]
    with pytest.raises(SatBeamError, match="sign of OTHER_LON"):
        uplink([12], [42], senders[1:2], band=(14, 36))


def test_an_uplink_outside_the_data_is_marked_or_blank():
    beam = replace(reference_beam("nested"), unit="dB/K")
    (lon, lat), senders = beam.bore_lonlat_deg, [Transmitter(SENDER, -50, None, -97)] * 2
    kept, totals, messages = uplink([lon, -100], [lat, -40], senders, [beam])
    assert list(kept["in_data"]) == [True, False] and "outside the data" in messages[0]
    assert totals.sum_dt_pct == pytest.approx(kept["dt_pct"].sum())
    blank, totals, _ = uplink([lon, -100], [lat, -40], senders, [beam], outside_data="blank")
    assert list(np.isnan(blank["dt_pct"])) == [False, True] and totals == (None,) * 4


@pytest.mark.parametrize(
    ("ghz", "mhz", "share"),
    [
        (12, 36, 1),
        (12.018, 36, 0.5),
        (12.01, 9, 1),
        (12, 72, 0.5),
        (11.97, 54, 15 / 54),
        (12.036, 36, 0),
    ],
)
def test_carriers_that_overlap_in_part(ghz, mhz, share):
    def found(ghz, mhz):
        link = Downlink(
            [Carrier(OURS, None, None, 12, 36)], [Carrier(THEIRS, None, None, ghz, mhz)]
        )
        return columns(NoiseRise(link, DISH, noise_temperature_k=150))

    with heard() as messages:
        whole, part = found(12, 36), found(ghz, mhz)
    assert part["dt_pct"] == pytest.approx(share * whole["dt_pct"])
    ratio_db = whole["ci_db"] - 10 * np.log10(share) if share else np.nan
    assert (part["ci_db"], part["worst_db"]) == pytest.approx([ratio_db] * 2, nan_ok=True)
    assert len(messages) == (0 < share * mhz < 36)


@pytest.mark.parametrize(("own", "other"), [(13, 16), (13, 9), (179, -178), (13, 13.15), (13, 13)])
def test_station_keeping_narrows_the_separation(own, other):
    side = np.clip(((other - own + 180) % 360 - 180) / 2, -0.1, 0.1)
    beams, dish, place = (
        [spot(x, own, 30, name=str(i)) for i, x in enumerate((own, other))],
        Dish(1.2, 12),
        (own, 40.0),
    )
    with heard():
        nominal, kept = (
            columns(
                CarrierToInterference(Downlink(*([Carrier(b)] for b in beams), deg), dish), *place
            )["ci_db"]
            for deg in (0, 0.1)
        )
    gains = dish.gain_dbi(
        [apart_deg(*place, own, other), apart_deg(*place, own + side, other - side)]
    )
    assert nominal - kept == pytest.approx(gains[1] - gains[0], abs=1e-9)


def test_carriers_that_cannot_be_right_are_named():
    with pytest.raises(SatBeamError, match=r"'ours'.*centre is 11700.*GHz"):
        Carrier(OURS, None, None, 11700, 36)
    with pytest.raises(SatBeamError, match=r"'ours'.*no bandwidth"):
        Carrier(OURS, None, None, 11.7)
    with pytest.raises(SatBeamError, match="needs the bandwidth"):
        NoiseRise(Downlink([Carrier(OURS)], [Carrier(THEIRS)]), DISH, noise_temperature_k=150)
    with heard() as messages:
        link = Downlink(
            [Carrier(OURS, None, None, x, 36) for x in (4, 4.1)],
            [Carrier(THEIRS, None, None, 4, 36)],
        )
        notes = (
            CarrierToInterference(link, DISH).at_places(np.array([10.0]), np.array([45.0])).notes
        )
    assert (
        "several carriers" in messages[0]
        and "away from the dish's frequency" in next(iter(notes))[0]
    )


def test_the_short_cuts_of_maps_keep_to_the_plain_calculation():
    """On two satellites, with carriers that overlap in part and opposite polarisations."""
    random = np.random.default_rng(4)
    carriers = [
        Carrier(
            elliptical(
                slot, random.uniform((0, 30), (30, 55)), random.uniform(0.5, 2), power_dbw=10
            ),
            None,
            random.choice(["H", "H", "H", "V"]),
            12 + 0.02 * random.integers(3),
            36,
        )
        for slot in [13] * 16 + [16] * 8
    ]
    link = Downlink(carriers[:16], carriers, 0.05)
    lon, lat = np.reshape(np.meshgrid(np.linspace(8, 16, 200), np.linspace(40, 46, 200)), (2, -1))
    plain = link.ratios(lon, lat, DISH)
    assert (
        0
        < np.abs(
            CarrierToInterference(link, DISH).at_places(lon, lat).value - plain.aggregate_db
        ).max()
        < 0.01
    )
    some = np.arange(0, len(lon), 7)
    assert link.arrivals(lon, lat).ci_db(DISH, some) == pytest.approx(plain.aggregate_db[some])
    # One interferer at a time leaves no sum to cut short.
    each = [
        Downlink(carriers[:16], [c], 0.05).ratios(lon[some], lat[some], DISH).aggregate_db
        for c in carriers
    ]
    assert plain.worst_db[some] == pytest.approx(np.min(each, axis=0))
    assert (plain.worst[some] == np.argmin(each, axis=0)).all()
    assert plain.aggregate_db[some] == pytest.approx(
        -10 * np.log10((10 ** (-np.array(each) / 10)).sum(axis=0))
    )
