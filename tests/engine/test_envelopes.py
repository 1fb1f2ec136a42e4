"""Envelopes, against the dense search of `envelope_oracle`."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
import shapely
from common import STORED, elevation_deg, elliptical, gain_at, heard, reference_beam
from envelope_oracle import dense_search

from satbeam_qgis.beams.envelope.beam import OUT_OF_SIGHT_DB, EnvelopeBeam
from satbeam_qgis.beams.envelope.motion import Tolerances
from satbeam_qgis.design.circular import circular_beam
from satbeam_qgis.design.ellipse.fit import fit_ellipse
from satbeam_qgis.design.ellipse.margin import Limits
from satbeam_qgis.design.from_area import beam_from_area
from satbeam_qgis.formats.records.beams import from_record, to_record
from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.reporting import no_progress
from satbeam_qgis.studies.gain.quantity import region_above

RECORDS = {item["record"]["model"]: item["record"] for item in STORED["beams"]}
STEERED, FIXED = Tolerances(0.1, 1, 0.1, 5), Tolerances(0.05, 0.3, 0.1, 3, "nadir")
BOUNDS = ("lowest", "highest")


def beam_of(model):
    if model == "dish":  # its first sidelobe is above -20 dB, past a null
        aim = {"satellite": Satellite(0), "bore_lon_deg": 5, "bore_lat_deg": 40}
        return circular_beam(**aim, diameter_m=1, frequency_ghz=20).beam
    if model == "round":
        return elliptical(0, (5, 40), 1.2, pattern="fast-roll-off")
    beam = from_record(RECORDS[model])
    return replace(beam, satellite=Satellite(beam.satellite.lon_deg))


def directions_above(beam, level_db, count, seed=0):
    view = np.random.default_rng(seed).uniform(-8.7, 8.7, (2, 20_000))
    view = view[:, beam.satellite.inside_limb_deg(*view) > 0.3]
    return view[:, beam.gain_db(*view) > level_db][:, :count]


@pytest.mark.parametrize(("bound", "tolerances"), [("lowest", STEERED), ("highest", FIXED)])
@pytest.mark.parametrize("model", [*RECORDS, "dish", "round"])
def test_it_is_within_three_hundredths_of_a_dense_search(model, bound, tolerances):
    beam = beam_of(model)
    view = directions_above(beam, -20, 10)
    expected = dense_search(beam, tolerances, bound, *beam.satellite.to_earth(*view))
    found = EnvelopeBeam.of(beam, tolerances, bound).gain_db(*view)
    assert (expected > -20).sum() >= 3
    assert np.maximum(found, -20) == pytest.approx(np.maximum(expected, -20), abs=0.03)


def archipelago():
    """Sixty jagged islands, most of them far smaller than the errors."""
    rng, bearings = np.random.default_rng(3), np.exp(2j * np.pi * np.arange(24) / 24)
    centres = rng.uniform(-4, 4, (60, 2)) @ [1, 2j]
    radii = rng.lognormal(-1.8, 0.8, (60, 1)) * rng.uniform(0.3, 1, (60, 24))
    rings = centres[:, None] + radii * bearings
    land = shapely.union_all(shapely.polygons(np.stack([rings.real, rings.imag], axis=-1)))
    return beam_from_area(np.array([land]), [""], Satellite(0), peak_gain_dbi=45)


@pytest.mark.parametrize("bound", BOUNDS)
@pytest.mark.parametrize("tolerances", [FIXED, Tolerances(0, 0, 0.1, 5, "nadir"), STEERED])
def test_it_misses_no_island_and_no_strait(tolerances, bound):
    beam = archipelago()
    view = np.random.default_rng(1).uniform(-0.6, 0.6, (2, 30))
    expected = dense_search(beam, tolerances, bound, *beam.satellite.to_earth(*view), count=25_000)
    found = EnvelopeBeam.of(beam, tolerances, bound).gain_db(*view)
    assert (expected > -20).sum() >= 20
    assert np.maximum(found, -20) == pytest.approx(np.maximum(expected, -20), abs=0.03)


@pytest.mark.parametrize("seed", range(12))
def test_a_minimum_ellipse_keeps_its_stations_under_the_errors_it_was_fitted_for(seed):
    rng = np.random.default_rng(seed)
    satellite = Satellite(rng.uniform(-180, 180), earth=("sphere", "wgs84")[seed % 2])
    centre = rng.uniform(-40, 40, 2) + np.array([satellite.lon_deg, 0])
    lonlat = centre + rng.uniform(-1, 1, (rng.integers(3, 30), 2)) * rng.uniform(3, 22, 2)
    errors = rng.uniform(0, 0.3) * (seed != 3), rng.uniform(0, 5) * (seed != 4)
    stations = shapely.points(lonlat)
    beam = fit_ellipse(stations, [""] * len(lonlat), satellite, Limits(0.3, *errors)).beam
    lowest_db = gain_at(EnvelopeBeam.of(beam, Tolerances(*errors), "lowest"), *lonlat.T)
    assert -3 <= lowest_db.min() < -2.97  # and the fit has nothing to spare


@pytest.mark.parametrize("model", ["elliptical", "dish", "multifeed"])
def test_the_two_envelopes_hold_the_beam_between_them_everywhere(model):
    beam = beam_of(model)
    view = directions_above(beam, -300, 100)
    low, high = (EnvelopeBeam.of(beam, STEERED, bound) for bound in BOUNDS)
    assert (low.gain_db(*view) <= beam.gain_db(*view) + 1e-9).all()
    assert (high.gain_db(*view) >= beam.gain_db(*view) - 1e-9).all()
    assert (high.gain_db(*view) <= high.ceiling_db(*view, 0.0)).all()
    unmoved = EnvelopeBeam.of(beam, Tolerances(), "lowest")
    assert unmoved.gain_db(*view) == pytest.approx(beam.gain_db(*view), abs=1e-6)


def test_no_answer_depends_on_what_was_asked_before():
    beam = EnvelopeBeam.of(beam_of("elliptical"), Tolerances(0.1, 1), "lowest")
    view = directions_above(beam.inner, -25, 300)
    together, fresh = beam.gain_db(*view), pickle.loads(pickle.dumps(beam))
    apart = [fresh.gain_db(*view[:, [index]])[0] for index in (7, 3, 11)]
    assert apart == pytest.approx(together[[7, 3, 11]], abs=1e-9)
    assert fresh.gain_db(*np.zeros((2, 0))).shape == (0,)


def test_outside_the_data_moves_with_the_contours():
    beam = reference_beam("nested")
    view, lowest_db = directions_above(beam, -300, 600), beam.contour_set.levels_db[-1]
    from_edge_deg = beam.contour_set.edges[-1].distance(*view)
    outside = beam.gain_db(*view) < lowest_db
    clear = np.abs(from_edge_deg - 0.3) > 0.01
    for bound, expected in (
        ("lowest", outside | (from_edge_deg < 0.3)),
        ("highest", outside & (from_edge_deg > 0.3)),
    ):
        envelope = EnvelopeBeam.of(beam, Tolerances(0.3), bound)
        found = envelope.is_extrapolated(*view, envelope.gain_db(*view))
        assert (expected != outside).sum() > 5 and (found == expected)[clear].all()


def test_a_place_whose_satellite_sets_is_sure_of_nothing():
    envelope = EnvelopeBeam.of(elliptical(0, (0, 60), 3), Tolerances(inclination_deg=5), "lowest")
    lat = np.arange(70.05, 81, 0.1)
    sets = elevation_deg(0, 0, lat + 5) < 0  # when the satellite is 5 degrees to the south
    assert ((gain_at(envelope, 0 * lat, lat) == OUT_OF_SIGHT_DB) == sets).all() and sets.any()


def test_the_crosspolar_gain_has_an_envelope_too():
    beam = elliptical(0, (0, 0), 1, pattern="regions-1-3")
    view = np.array([0.25, 0.1]), np.zeros(2)
    found = EnvelopeBeam.of(beam, Tolerances(0.1), "highest").crosspolar_db(*view)
    assert found == pytest.approx([-33, -40 - 40 * np.log10(0.8)], abs=0.03)  # Appendix 30


@pytest.mark.parametrize("bound", BOUNDS)
@pytest.mark.parametrize("model", ["elliptical", "dish"])
def test_an_outline_is_on_its_level(model, bound):
    envelope = EnvelopeBeam.of(beam_of(model), STEERED, bound)
    ring = envelope.outline(-3)
    along = shapely.get_coordinates(shapely.LinearRing(ring).segmentize(0.003))
    assert envelope.gain_db(*along.T) == pytest.approx(-3, abs=0.015)


@pytest.mark.parametrize("bound", BOUNDS)
@pytest.mark.parametrize("model", ["shaped", "polygon"])
def test_a_footprint_holds_just_the_places_at_or_above_its_level(model, bound):
    envelope = EnvelopeBeam.of(beam_of(model), Tolerances(0.2, 1), bound)
    region = region_above(envelope, -8.0, no_progress)
    view = directions_above(envelope.inner, -26, 1000)
    excess_db = envelope.gain_db(*view) + 8
    inside = shapely.intersects(region, shapely.points(view.T))
    assert 10 < inside.sum() < len(inside) - 10
    assert (inside == (excess_db > 0))[np.abs(excess_db) > 0.02].all()


@pytest.mark.parametrize("model", RECORDS)
def test_it_is_stored_whole_and_follows_edits(model):
    envelope = EnvelopeBeam.of(from_record(RECORDS[model]), Tolerances(0.2, 1, 0.1), "highest")
    record = to_record(envelope)
    with heard() as messages:
        assert from_record(record) == envelope
        edited = from_record({**record, "sat_lon": record["sat_lon"] + 0.01, "power_dbw": 3})
    assert messages == []
    assert edited.inner.satellite == edited.satellite != envelope.satellite
    assert edited.power_dbw == 3
