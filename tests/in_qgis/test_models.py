"""The shipped models, and users' own models of our algorithms."""

import numpy as np
import pytest
from common import ROOT, standard_pattern_db
from qgis.core import (
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
    QgsProcessingModelParameter,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingParameterNumber,
    QgsProcessingUtils,
    QgsProject,
    QgsRasterLayer,
)
from qgis.PyQt.QtCore import QRectF
from qgis_helpers import (
    Log,
    column,
    countries,
    new_algorithm,
    opened,
    output,
    provider,
    raster,
    rows,
    run,
)
from small_jobs import CONTOURS, GXT

NAMES = [
    "areatocoverage",
    "areatospots",
    "contourstomap",
    "footprinttodish",
    "gxttoeirp",
    "twonetworks",
    "twosatelliteci",
]
COARSE = {"PIXEL_SIZE": 1}
TEMPORARY = "TEMPORARY_OUTPUT"


def loaded(name):
    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(ROOT / "models" / f"{name}.model3"))
    return model


def same_raster(path, other):
    assert np.isfinite(raster(path)[0]).sum() > 100
    np.testing.assert_array_equal(raster(path), raster(other))


def test_the_toolbox_has_a_group_of_models():
    found = provider().algorithms()
    assert sorted(a.name() for a in found if a.group() == "Models") == NAMES


@pytest.mark.parametrize("name", NAMES)
def test_a_file_is_valid_tidy_and_in_step_with_the_algorithms(name):
    model = loaded(name)
    assert model.validate() == (True, [])
    steps = list(model.childAlgorithms().values())
    results = [result for step in steps for result in step.modelOutputs().values()]
    boxes = []
    for item in (*model.parameterComponents().values(), *steps, *results):
        boxes.append(QRectF(item.position(), item.size()))
        boxes[-1].moveCenter(item.position())
    assert not any(a.intersects(b) for i, a in enumerate(boxes) for b in boxes[:i])
    for step in steps:
        for own, (source,) in step.parameterSources().items():
            inner = step.algorithm().parameterDefinition(own)
            outer = model.parameterDefinition(source.parameterName())
            if outer is not None and outer.type() in ("enum", "number"):
                for key in ("options", "default", "uses_static_strings"):
                    if (name, own, key) == ("contourstomap", "QUANTITY", "default"):
                        continue  # the model has its own
                    required = not outer.flags() & type(outer).Flag.FlagOptional
                    if key == "default" and required and outer.defaultValue() is None:
                        continue  # two steps share it, and the user must give it
                    stale = f"{own} has changed: run scripts/make_models.py"
                    assert outer.toVariantMap().get(key) == inner.toVariantMap().get(key), stale


def test_contours_to_a_map(tmp_path):
    path = output("contourstomap", **CONTOURS, **COARSE, OUTPUT=tmp_path / "map.tif")
    beam = output("shapedbeam", **CONTOURS)
    same_raster(path, output("gainraster", BEAMS=beam, QUANTITY="absolute", **COARSE))
    assert np.nanmax(raster(path)[0]) == pytest.approx(52, abs=0.1)  # the file's highest peak
    assert QgsRasterLayer(path).renderer().type() == "singlebandpseudocolor"


def test_relative_contours_with_no_peak_to_a_map():
    beam = output("ellipticalbeam", SAT_LON=10, BORE_LON=12, BORE_LAT=42)
    lines = output("gaincontours", BEAMS=beam, LEVELS="-3, -10, -20")
    inputs = {"INPUT": lines, "LEVEL_FIELD": "level_db", "SAT_LON": 10}
    path = output("contourstomap", **inputs, QUANTITY="relative", **COARSE)
    beam = output("shapedbeam", **inputs)
    same_raster(path, output("gainraster", BEAMS=beam, QUANTITY="relative", **COARSE))


def test_a_service_area_to_coverage():
    italy = {"INPUT": countries("Italy"), "SAT_LON": 13, "POINTING_ERROR": 0.2}
    results = run("areatocoverage", **italy, OUTPUT_BEAMS=TEMPORARY, OUTPUT_CONTOURS=TEMPORARY)
    (beam,), (alone,) = rows(results["OUTPUT_BEAMS"]), rows(output("minimumellipse", **italy))
    assert beam == alone
    assert column(results["OUTPUT"], "level_db") == [-3, -6, -10, -20]
    assert column(results["OUTPUT"], "area_pct") == pytest.approx([100] * 4)
    ellipse = [beam[name] for name in ("major_deg", "minor_deg", "orient_deg")]
    contours = rows(results["OUTPUT_CONTOURS"])
    assert len(contours) == 4
    for contour in contours:  # against the ITU's pattern, by Earth-centred vectors
        lon, lat = np.array(contour["geometry"].geoms[0].coords).T
        levels = standard_pattern_db(13, (beam["bore_lon"], beam["bore_lat"]), *ellipse, lon, lat)
        assert levels == pytest.approx(contour["level_db"], abs=0.02)


def test_gxt_to_eirp():
    table = {"AREAS": countries("Fiji", "Vanuatu"), "LEVELS": "50, 46"}
    results = run("gxttoeirp", INPUT=GXT, **table, **COARSE, OUTPUT_COVERAGE=TEMPORARY)
    assert set(results) == {"OUTPUT", "OUTPUT_COVERAGE"}
    eirp = {"BEAMS": output("importgxt", INPUT=GXT), "QUANTITY": "eirp"}
    same_raster(results["OUTPUT"], output("gainraster", **eirp, **COARSE))
    figures = rows(results["OUTPUT_COVERAGE"])
    assert len(figures) == 4 and figures == rows(output("coverage", **eirp, **table))


def test_ci_between_two_satellites(tmp_path):
    files = {}
    for name, sat_lon in (("WANTED", -3), ("INTERFERER", 3)):
        beam = output("ellipticalbeam", SAT_LON=sat_lon, BORE_LON=0, BORE_LAT=0)
        files[name] = output("exportgxt", BEAMS=beam, OUTPUT=tmp_path / f"{name}.gxt")
    values = {"DIAMETER": 1.2, "PIXEL_SIZE": 0.5, "EXTENT": "-3.25,3.25,-3.25,3.25"}
    path = output("twosatelliteci", **files, WANTED_POWER=15, INTERFERER_POWER=11, **values)
    wanted = output("importgxt", INPUT=files["WANTED"], POWER=15)
    other = output("importgxt", INPUT=files["INTERFERER"], POWER=11)
    same_raster(path, output("ciraster", WANTED=wanted, INTERFERERS=other, **values))
    # At the shared boresight, by hand: 4 dB of power, and BO.1443's peak over 29 - 25 log(angle).
    a = np.radians(3)
    apart_deg = 2 * np.degrees(np.arctan2(42164 * np.sin(a), 42164 * np.cos(a) - 6378.2))
    dish_db = 20 * np.log10(1.2 * 12 / 0.299792458) + 8.1 - (29 - 25 * np.log10(apart_deg))
    assert raster(path)[0][6, 6] == pytest.approx(4 + dish_db, abs=0.02)


def test_results_load_styled_and_named():
    context, project = QgsProcessingContext(), QgsProject.instance()
    names = ("OUTPUT", "OUTPUT_BEAMS")
    values = {name: QgsProcessingOutputLayerDefinition(TEMPORARY, project) for name in names}
    inputs = {name: str(value) for name, value in {**CONTOURS, **COARSE}.items()}
    results, ok = new_algorithm("contourstomap").run({**inputs, **values}, context, Log())
    waiting = context.layersToLoadOnCompletion()
    assert ok and {key: d.name for key, d in waiting.items()} == {
        results["OUTPUT"]: "EIRP \u2013 shaped beam",
        results["OUTPUT_BEAMS"]: "shaped beam (160\u00b0E)",
    }
    for key, details in waiting.items():
        layer = QgsProcessingUtils.mapLayerFromString(key, context)
        details.postProcessor().postProcessLayer(layer, context, Log())
        assert "SatBeam" in layer.metadata().abstract()


def test_warnings_reach_the_log():
    log = Log()
    output("contourstomap", log, **CONTOURS, PIXEL_SIZE=1, EXTENT="-30,-20,0,10")
    assert "beyond the horizon" in log


@pytest.mark.parametrize("cancel", [False, True])
def test_a_failed_model_says_why_and_leaves_only_what_was_there(tmp_path, cancel):
    log, old = Log(), tmp_path / "old.tif"
    old.write_text("an earlier result")
    log.progressChanged.connect(lambda percent: cancel and percent >= 50 and log.cancel())
    files = {"OUTPUT": old, "OUTPUT_BEAMS": tmp_path / "beam.gpkg"}
    with pytest.raises(QgsProcessingException, match="Cancelled" if cancel else "(?i)pixel.size"):
        run("contourstomap", log, **CONTOURS, PIXEL_SIZE=1 if cancel else -1, **files)
    assert list(tmp_path.iterdir()) == [old] and old.read_text() == "an earlier result"


def test_a_later_step_cannot_overwrite_an_earlier_steps_input(tmp_path):
    area = output("native:savefeatures", INPUT=countries("Malta"), OUTPUT=tmp_path / "a.gpkg")
    with pytest.raises(QgsProcessingException, match="OUTPUT_CONTOURS would overwrite INPUT"):
        run("areatocoverage", INPUT=area, SAT_LON=13, OUTPUT_CONTOURS=area)
    assert column(opened(area), "NAME") == ["Malta"]


def test_a_users_model_with_choices_inputs_and_expressions(tmp_path):
    source, model = QgsProcessingModelChildParameterSource, QgsProcessingModelAlgorithm("mine")
    slot = QgsProcessingParameterNumber("slot", "Slot", QgsProcessingParameterNumber.Type.Double)
    model.addModelParameter(slot, QgsProcessingModelParameter("slot"))
    aim = {
        "SAT_LON": source.fromModelParameter("slot"),
        "BORE_LON": source.fromExpression("@slot + 2"),
        "BORE_LAT": source.fromStaticValue(0.0),
    }
    dish = {"SHAPE": source.fromStaticValue("two-term"), "EDGE_ANGLE": source.fromStaticValue(4)}
    spot = {
        "PEAK_GAIN": source.fromChildOutput("circularbeam", "EDGE_GAIN"),
        "NAME": source.fromExpression("'at ' || @slot"),
        "PATTERN": source.fromExpression("'standard'"),
    }
    for name, values in (("circularbeam", dish), ("ellipticalbeam", spot)):
        step = QgsProcessingModelChildAlgorithm(f"satbeam:{name}")
        step.setChildId(name)
        for key, value in {**aim, **values}.items():
            step.addParameterSources(key, [value])
        if name == "ellipticalbeam":
            result = QgsProcessingModelOutput("beam")
            result.setChildOutputName("OUTPUT")
            step.setModelOutputs({"beam": result})
        model.addChildAlgorithm(step)
    model.updateDestinationParameters()
    assert model.toFile(str(tmp_path / "mine.model3"))
    saved, path = QgsProcessingModelAlgorithm(), str(tmp_path / "beam.gpkg")
    assert saved.fromFile(str(tmp_path / "mine.model3"))
    values = {"slot": 10.5, saved.destinationParameterDefinitions()[0].name(): path}
    saved.run(values, QgsProcessingContext(), Log(), catchExceptions=False)
    (beam,) = rows(path)
    assert (beam["name"], beam["sat_lon"], beam["bore_lon"]) == ("at 10.5", 10.5, 12.5)
    # The two-term edge gain at 4 degrees, recomputed from Rankin's equations. His note has 26.45.
    assert beam["peak_db"] == pytest.approx(26.43, abs=0.01)


def test_area_to_spots_gives_what_its_steps_give():
    spots = {"INPUT": countries("Kenya"), "SAT_LON": 20, "BEAMWIDTH": 0.6, "POWER": 10}
    dish = {"FREQUENCY": 20, "DIAMETER": 0.75, "PIXEL_SIZE": 0.25}
    link = {**dish, "BANDWIDTH": 250, "NOISE_TEMPERATURE": 200}
    found = run("areatospots", **spots, **link, OUTPUT_CI=TEMPORARY)
    beams = output("spotbeams", **spots)
    reuse = {"INTERFERERS": beams, "CHANNEL_FIELD": "colour"}
    same_raster(found["OUTPUT_CI"], output("ciraster", WANTED=beams, **reuse, **dish))
    link |= {"QUANTITY": "throughput", "ATMOSPHERE": "none"}
    same_raster(found["OUTPUT"], output("linkmap", BEAMS=beams, **reuse, **link))
