"""What users have stored keeps its meaning, and damage to it gives our own error."""

import json
import random

import numpy as np
import pytest
from common import ROOT, STORED, heard

from satbeam_qgis.beams.registry import MODELS
from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.formats.records.beams import from_record
from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.geometry.view import View
from satbeam_qgis.studies.gain.quantity import Gain

BEAMS = {item["record"]["model"]: item for item in STORED["beams"]}
FORMAT_2, FORMAT_3 = (
    json.loads((ROOT / "tests" / "stored" / f"format-{number}.json").read_text())
    for number in (2, 3)
)
BEAMS |= {item["record"]["name"]: item for item in (*FORMAT_2, *FORMAT_3)}
PLACES = np.array(STORED["places"], float).T
ODD_VALUES = [
    None,
    "",
    "x",
    True,
    -1,
    0,
    1e-300,
    1e9,
    1e308,
    10**400,
    float("nan"),
    float("inf"),
    [],
    {},
    [[]],
    [1],
    [[1, 2]],
]


@pytest.mark.parametrize("model", [item["record"]["model"] for item in STORED["beams"]])
def test_a_format_1_beam_keeps_its_gains(model):
    with heard() as messages:
        beams = (from_record(BEAMS[model]["record"]),)
    assert messages == []
    for quantity, key in (("absolute", "gain_db"), ("crosspolar", "crosspolar_db")):
        with heard():
            levels = Gain(beams, quantity).at_places(*PLACES).value
        np.testing.assert_allclose(levels, BEAMS[model][key], atol=1e-5)


def test_every_model_has_a_stored_beam():
    assert {item["record"]["model"] for item in BEAMS.values()} == set(MODELS)


@pytest.mark.parametrize("item", FORMAT_2 + FORMAT_3, ids=lambda item: item["record"]["name"])
def test_a_later_formats_beam_keeps_its_gains_and_knows_its_data(item):
    beam = from_record(item["record"])
    view = beam.satellite.to_view(*PLACES)
    gain = beam.gain_db(*view)
    searched = beam.model == "envelope"  # so its gains are promised to 0.03 dB
    np.testing.assert_allclose(
        gain + beam.peak_db, item["gain_db"], atol=0.03 if searched else 1e-5
    )
    assert beam.is_extrapolated(*view, gain).tolist() == item["outside_data"]


def test_a_stored_view_keeps_its_satellite():
    assert View.from_crs_wkt(STORED["view_crs"]) == View(
        Satellite(-61.5, -2, 42164, "wgs84"), "az/el"
    )


def mutated(value, rng):
    """The JSON value with one thing in it replaced or removed."""
    if not isinstance(value, dict | list) or not value or rng.random() < 0.15:
        if isinstance(value, str) and value and rng.random() < 0.5:
            cut = rng.randrange(len(value))
            return value[:cut] + rng.choice(["", "A" + value[cut + 1 :]])
        return rng.choice(ODD_VALUES)
    value = value.copy()
    key = rng.choice(list(value) if isinstance(value, dict) else range(len(value)))
    if rng.random() < 0.1:
        del value[key]
    else:
        value[key] = mutated(value[key], rng)
    return value


@pytest.mark.parametrize("model", [name for name in BEAMS if " of " not in name])
def test_a_damaged_row_gives_finite_gains_or_an_error_that_names_the_beam(model):
    rng, record, refused = random.Random(model), BEAMS[model]["record"], 0
    for _ in range(tries := 60 if model == "envelope" else 300):
        if rng.random() < 0.7:
            change = {"definition": json.dumps(mutated(json.loads(record["definition"]), rng))}
        else:
            change = {rng.choice(list(record)[1:]): rng.choice(ODD_VALUES)}
        try:
            with heard():
                beam = from_record({**record, **change})
        except SatBeamError as error:
            assert f"Beam '{model}'" in str(error)
            refused += 1
        else:
            sample = Gain((beam,)).at_places(*PLACES)
            assert (sample.value[beam.satellite.sees(*PLACES)] <= 1e-6).all(), change
    assert 0 < refused < tries
