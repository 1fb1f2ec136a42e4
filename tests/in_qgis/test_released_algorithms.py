"""What models and programs rely on may grow, and never change. `tests/stored` has the record."""

import json
import os

import pytest
from common import ROOT
from qgis.core import QgsVectorLayer
from qgis_helpers import provider, run
from small_jobs import small_jobs

RECORD = ROOT / "tests" / "stored" / "algorithms.json"


def described(parameter):
    default = parameter.defaultValue()
    return {
        "type": parameter.type(),
        "default": default if isinstance(default, str | float | int) else None,
        "optional": bool(parameter.flags() & type(parameter).Flag.FlagOptional),
        "choices": parameter.options() if parameter.type() == "enum" else [],
    }


@pytest.fixture(scope="module")
def surface(tmp_path_factory):
    jobs, found = small_jobs(tmp_path_factory.mktemp("inputs")), {}
    for algorithm in provider().algorithms():
        job, parameters = jobs[algorithm.name()], algorithm.parameterDefinitions()
        sinks = {p.name(): "TEMPORARY_OUTPUT" for p in parameters if p.type() == "sink"}
        results = run(algorithm.name(), **job, **sinks)
        found[algorithm.name()] = {
            "parameters": {p.name(): described(p) for p in parameters},
            "outputs": sorted(output.name() for output in algorithm.outputDefinitions()),
            "fields": {
                name: [f"{f.name()} {'number' if f.isNumeric() else 'other'}" for f in own.fields()]
                for name, own in sorted(results.items())
                if isinstance(own, QgsVectorLayer)
            },
        }
    return found


def test_nothing_released_has_changed(surface):
    for name, old in json.loads(RECORD.read_text()).items():
        new = surface[name]
        for key, was in old["parameters"].items():
            now = new["parameters"][key]
            assert {**now, "choices": now["choices"][: len(was["choices"])]} == was, (name, key)
        for key in new["parameters"].keys() - old["parameters"].keys():
            assert new["parameters"][key]["optional"], (name, key)  # or a model is invalid
        assert set(old["outputs"]) <= set(new["outputs"]), name
        for key, fields in old["fields"].items():
            assert new["fields"][key][: len(fields)] == fields, (name, key)
    if os.environ.get("SATBEAM_RECORD"):
        lines = (f"{json.dumps(name)}: {json.dumps(own)}" for name, own in sorted(surface.items()))
        RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def test_the_record_has_every_algorithm(surface):
    assert json.loads(RECORD.read_text()).keys() == surface.keys(), "Run with SATBEAM_RECORD=1."
