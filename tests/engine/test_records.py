"""Beams as rows of a beam layer, and edits to those rows."""

import json
from pathlib import Path

import numpy as np
import pytest
from common import elliptical, heard, reference_beam, reference_contours

from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.formats.records.beams import check_storable, from_record, to_record
from satbeam_qgis.geometry.satellite import Satellite

SPOT = elliptical(Satellite(10, 2, 42000, "wgs84"), (12, 42), 2, 1, name="spot", power_dbw=17)


def test_elliptical_shaped_and_polygon_beams_come_back_equal_and_unremarked():
    single = [c for c in reference_contours("nested") if c.level_db == -2]
    for beam in (SPOT, reference_beam("pacific"), reference_beam("nested", single)):
        with heard() as messages:
            assert from_record(to_record(beam)) == beam
        assert messages == []


def test_an_edited_width_is_followed_and_the_peak_recomputed():
    with heard() as messages:
        beam = from_record({**to_record(SPOT), "major_deg": 4})
    assert beam.peak_db == pytest.approx(44.447 - 10 * np.log10(4)) and messages == []


@pytest.mark.parametrize("column", ["peak_db", "area_deg2"])
def test_an_edit_that_cannot_be_honoured_is_warned_of(column):
    with heard() as messages:
        assert from_record({**to_record(SPOT), column: 50}) == SPOT
    assert column in messages[0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"definition": json.dumps({"format": 4})}, "format 4"),
        ({"definition": to_record(SPOT)["definition"][:50]}, "damaged"),
        ({"definition": '{"format": 1}'}, "damaged"),
        ({"definition": None}, "damaged"),
        ({"model": "square"}, "square"),
        ({"major_deg": None}, "major_deg is empty"),
        ({"minor_deg": -1}, "minor axis"),
        ({"sat_lon": -170}, "cannot see"),
    ],
)
def test_a_bad_row_names_its_beam(change, message):
    with pytest.raises(SatBeamError, match=f"Beam 'spot'.*{message}"):
        from_record({**to_record(SPOT), **change})


def test_geojson_is_refused_for_a_definition_that_gdal_could_not_read_back():
    records = [{"definition": "x" * 11_000_000}]
    check_storable(records, Path("beams.gpkg"))
    with pytest.raises(SatBeamError, match="GeoPackage"):
        check_storable(records, Path("beams.geojson"))
