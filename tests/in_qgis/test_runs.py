"""What holds for every run: progress, cancelling, failure, and the user's files."""

import time

import numpy as np
import pytest
from common import EXAMPLES
from osgeo import ogr
from qgis.core import (
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingException,
)
from qgis_helpers import (
    SPOT,
    Log,
    countries,
    layer,
    opened,
    output,
    points,
    qgis_process,
    raster,
    rows,
    run,
    table_in,
)


def job(algorithm):
    beams = output("importgxt", INPUT=EXAMPLES / "pacific.gxt")
    return {
        "toview": {"INPUT": countries(), "SAT_LON": 0},
        "minimumellipse": {
            "INPUT": countries("Italy", "Spain", "Kenya"),
            "SAT_LON": 0,
            "GROUP_FIELD": "NAME",
        },
        "gainraster": {"BEAMS": beams},
        "gaincontours": {"BEAMS": beams, "LEVELS": "-1,-5,-7"},
        "gainatpoints": {"BEAMS": beams, "INPUT": points([170] * 21000, [0] * 21000)},
    }[algorithm]


@pytest.mark.parametrize(
    "algorithm", ["toview", "minimumellipse", "gainraster", "gaincontours", "gainatpoints"]
)
def test_progress_moves_and_a_cancel_stops_it_and_leaves_nothing(tmp_path, algorithm):
    log, seen = Log(), []

    def watch(percent):
        seen.append(percent)
        if percent > 55:
            log.cancel()

    log.progressChanged.connect(watch)
    path = tmp_path / ("out.tif" if algorithm == "gainraster" else "out.gpkg")
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run(algorithm, log, **job(algorithm), OUTPUT=path)
    assert seen == sorted(seen) and len(set(seen)) >= 3
    assert sum(percent > 55 for percent in seen) == 1
    assert list(tmp_path.iterdir()) == []


def test_a_failure_removes_its_own_table_and_no_other(tmp_path):
    path = tmp_path / "all.gpkg"
    output("ellipticalbeam", **SPOT, OUTPUT=table_in(path, "beam"))
    with pytest.raises(QgsProcessingException, match="metres"):
        output(
            "gainatpoints",
            BEAMS=f"{path}|layername=beam",
            INPUT=points([5e5], [4e6]),
            OUTPUT=table_in(path, "result"),
        )
    dataset = ogr.Open(str(path))
    assert [table.GetName() for table in dataset] == ["beam", "layer_styles"]


def test_an_input_is_never_overwritten(tmp_path):
    path = output("ellipticalbeam", **SPOT, OUTPUT=tmp_path / "beam.gpkg")
    with pytest.raises(QgsProcessingException, match="would overwrite BEAMS"):
        output("gaincontours", BEAMS=path, OUTPUT=path)
    assert opened(path).fields().indexOf("definition") >= 0


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"PIXEL_SIZE": 1e-6}, "over the limit"),
        ({"PIXEL_SIZE": -1}, "pixel size"),
        ({"PIXEL_SIZE": 1000}, "larger than the whole extent"),
        ({"SPACE": "view", "EXTENT": "0,9,0,9 [EPSG:4326]"}, "EXTENT"),
        ({"OUTPUT": "/no/such/folder/gain.tif"}, "Could not write"),
        ({"BEAMS": None}, "not a beam layer"),
    ],
)
def test_bad_raster_requests_are_explained(values, message):
    beams = (
        layer("Polygon", [("POLYGON((0 0,1 0,1 1,0 0))",)])
        if "BEAMS" in values
        else output("ellipticalbeam", **SPOT)
    )
    with pytest.raises(QgsProcessingException, match=message):
        output("gainraster", **{**values, "BEAMS": beams})


def test_headless_errors_are_plain_and_unknown_choices_are_refused(tmp_path):
    values = [f"{name}={value}" for name, value in SPOT.items()]
    done = qgis_process(
        "run",
        "satbeam:ellipticalbeam",
        "--",
        *values,
        "EARTH=flat",
        f"OUTPUT={tmp_path}/b.gpkg",
        check=False,
    )
    said = done.stdout + done.stderr
    assert done.returncode != 0 and "EARTH" in said and "Traceback" not in said


def test_background_threads_give_what_one_run_alone_gives(tmp_path):
    """Each thread has its own longitude, so a result or a warning that crosses over would show."""
    italy = opened(countries("Italy"))
    spots = {lon: output("ellipticalbeam", **{**SPOT, "SAT_LON": lon}) for lon in (0, 30)}
    jobs = [
        *(("minimumellipse", {"INPUT": italy, "SAT_LON": lon}, "gpkg") for lon in spots),
        *(("gaincontours", {"BEAMS": beam}, "gpkg") for beam in spots.values()),
        *(("gainraster", {"BEAMS": beam, "PIXEL_SIZE": 0.1}, "tif") for beam in spots.values()),
        *(("toview", {"INPUT": points([0, 100], [0, 0]), "SAT_LON": s}, "gpkg") for s in (0, 50)),
    ]
    tasks, ended = [], []
    for index, (name, values, suffix) in enumerate(jobs):
        algorithm = QgsApplication.processingRegistry().algorithmById(f"satbeam:{name}")
        context, log, path = QgsProcessingContext(), Log(), tmp_path / f"{index}.{suffix}"
        task = QgsProcessingAlgRunnerTask(algorithm, {**values, "OUTPUT": str(path)}, context, log)
        task.executed.connect(lambda succeeded, _: ended.append(succeeded))
        tasks.append((task, context, log, path))
    for task, *_ in tasks:
        QgsApplication.taskManager().addTask(task)
    deadline = time.monotonic() + 300
    while len(ended) < len(jobs) and time.monotonic() < deadline:
        QgsApplication.processEvents()
        time.sleep(0.01)
    assert ended == [True] * len(jobs)
    for (name, values, suffix), (_, _, log, path) in zip(jobs, tasks, strict=True):
        alone = output(name, expected := Log(), **values, OUTPUT=tmp_path / f"alone{path.name}")
        assert log.warnings == expected.warnings
        if suffix == "tif":
            np.testing.assert_array_equal(raster(path), raster(alone))
        else:
            assert rows(path) == rows(alone)
            assert opened(path).labelsEnabled() == (name != "toview")
