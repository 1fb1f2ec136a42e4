"""Every algorithm, through qgis_process and the batch dialog, gives what it gives a script."""

import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from common import ROOT
from qgis.core import QgsProcessingOutputLayerDefinition
from qgis_helpers import enable_plugin, provider, raster, rows, run
from small_jobs import destination, small_jobs


@pytest.fixture(scope="module")
def algorithms():
    return {algorithm.name(): algorithm for algorithm in provider().algorithms()}


@pytest.fixture(scope="module")
def jobs(tmp_path_factory):
    return small_jobs(tmp_path_factory.mktemp("inputs"))


@pytest.fixture(scope="module")
def saving_to(algorithms, jobs):
    def with_outputs(folder):
        return {
            name: job
            | {
                d.name(): destination(d, folder / f"{name}-{d.name()}")
                for d in algorithms[name].destinationParameterDefinitions()
            }
            for name, job in jobs.items()
        }

    return with_outputs


@pytest.fixture(scope="module")
def expected(saving_to, tmp_path_factory):
    jobs = saving_to(tmp_path_factory.mktemp("expected"))
    return {name: run(name, **job) for name, job in jobs.items()}


def content(path):
    """A flat list of what a result holds."""
    if path.endswith(".tif"):
        return np.ravel(raster(path)).tolist()
    if path.endswith(".pdf"):  # its drawing is compressed; test_export_map.py reads that as SVG
        return re.findall(rb"/(?:Title|MediaBox) .*", Path(path).read_bytes())
    if not path.endswith(".gpkg"):
        # Each build of GEOS thins a map's lines, and so places its names, in its own way.
        # test_beam_report.py reads the drawings.
        page = Path(path).read_text(encoding="utf-8")
        return re.sub(r"(?s)(<svg[^>]*>).*?</svg>", r"\1", page).split()
    values = []
    for row in rows(path):
        row.pop("definition", None)  # its numbers are text; the footprint follows from them
        shape = row.pop("geometry")
        values += [*row.values(), *([*shape.bounds, shape.length] if shape else [])]
    return values


def same(path, other):
    """To rounding, since this process and QGIS's programs may load different builds of GEOS."""
    found, near = content(path), partial(pytest.approx, rel=1e-8, nan_ok=True)
    return found and found == [near(v) if isinstance(v, float) else v for v in content(other)]


def test_every_algorithm_has_a_job(algorithms, jobs):
    assert set(jobs) == set(algorithms), "Give each algorithm a row in tests/small_jobs.py."


def test_qgis_process_answers_in_json(saving_to, expected, tmp_path):
    enable_plugin(os.environ["QGIS_CUSTOM_CONFIG_PATH"])

    def headless(name, job):
        command = [os.environ["QGIS_PROCESS"], "--json", "run", f"satbeam:{name}", "--"]
        values = [f"{key}={value}" for key, value in job.items()]
        return subprocess.run([*command, *values], capture_output=True, text=True, check=False)

    jobs = saving_to(tmp_path)
    with ThreadPoolExecutor(min(os.cpu_count(), 4)) as pool:
        runs = dict(zip(jobs, pool.map(headless, jobs, jobs.values()), strict=True))
    assert {name: done.stderr for name, done in runs.items() if done.returncode} == {}
    for name, done in runs.items():
        results = json.loads(done.stdout)["results"]
        assert same(results["OUTPUT"], expected[name]["OUTPUT"]), name
        numbers = {key: value for key, value in expected[name].items() if isinstance(value, float)}
        assert {key: results[key] for key in numbers} == pytest.approx(numbers), name


def test_the_batch_dialog_runs(saving_to, expected, tmp_path):
    jobs = saving_to(tmp_path)
    (tmp_path / "jobs.json").write_text(json.dumps(jobs))
    command = [
        sys.executable,
        "-Xfaulthandler",
        ROOT / "tests" / "batch_dialog.py",
        tmp_path / "jobs.json",
    ]
    done = subprocess.run(command, capture_output=True, text=True, check=False, timeout=600)
    assert done.returncode == 0, done.stderr
    errors = json.loads(done.stdout.splitlines()[-1])
    assert {name: found for name, found in errors.items() if found} == {}
    for name, job in jobs.items():
        assert same(job["OUTPUT"], expected[name]["OUTPUT"]), name


@pytest.mark.parametrize("name", ["minimumellipse", "areatocoverage"])
def test_an_optional_output_may_be_left_blank_in_a_batch(algorithms, jobs, name):
    blank = QgsProcessingOutputLayerDefinition("")  # what the batch dialog passes
    names = {d.name() for d in algorithms[name].destinationParameterDefinitions()} - {"OUTPUT"}
    results = run(name, **jobs[name], **dict.fromkeys(names, blank))
    assert rows(results["OUTPUT"]) and not any(map(results.get, names))
