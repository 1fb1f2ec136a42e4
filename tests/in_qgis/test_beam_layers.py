"""Beam layers under QGIS's own tools."""

import numpy as np
import pytest
from common import STORED
from qgis.core import QgsProcessingException, edit
from qgis_helpers import SPOT, layer, opened, output, sampled

from satbeam_qgis.formats.records.beams import COLUMNS

FIELDS = ",".join(f"{n}:{'string(0)' if kind is str else 'double'}" for n, kind in COLUMNS.items())


def stored_layer(item):
    return layer(
        "MultiPolygon", [("MULTIPOLYGON(((0 0,1 0,1 1,0 0)))", *item["record"].values())], FIELDS
    )


@pytest.mark.parametrize("suffix", ["gpkg", "geojson", "fgb"])
def test_every_model_survives_merging_editing_and_saving(tmp_path, suffix):
    files = [
        output("native:savefeatures", INPUT=stored_layer(item), OUTPUT=tmp_path / f"{n}.{suffix}")
        for n, item in enumerate(STORED["beams"])
    ]
    merged = opened(output("native:mergevectorlayers", LAYERS=files))
    with edit(merged):
        for feature in merged.getFeatures():
            merged.changeAttributeValue(
                feature.id(), merged.fields().indexOf("name"), feature["name"].upper()
            )
    merged = (
        output("native:deletecolumn", INPUT=merged, COLUMN=["fid"]) if suffix == "gpkg" else merged
    )
    saved = output("native:savefeatures", INPUT=merged, OUTPUT=tmp_path / f"all.{suffix}")
    for item in STORED["beams"]:
        name = item["record"]["name"].upper()
        chosen = output("native:extractbyattribute", INPUT=saved, FIELD="name", VALUE=name)
        found = sampled(chosen, *np.transpose(STORED["places"]), QUANTITY="absolute")
        assert found == pytest.approx(item["gain_db"], abs=1e-5)


def test_a_beam_cut_short_by_a_shapefile_is_named(tmp_path):
    saved = output(
        "native:savefeatures", INPUT=stored_layer(STORED["beams"][0]), OUTPUT=tmp_path / "b.shp"
    )
    with pytest.raises(QgsProcessingException, match=r"Beam 'shaped'.*Shapefile"):
        output("gaincontours", BEAMS=saved)


def test_a_shapefile_cannot_hold_a_beam(tmp_path):
    with pytest.raises(QgsProcessingException, match="GeoPackage"):
        output("ellipticalbeam", **SPOT, OUTPUT=tmp_path / "beam.shp")
    assert list(tmp_path.iterdir()) == []
