"""Results open styled, however they were made. Colours are read from what QGIS draws."""

import json
import sqlite3
from contextlib import closing

import pytest
from common import ROOT
from qgis.core import (
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsRasterLayer,
    QgsRectangle,
    QgsRemappingSinkDefinition,
    QgsRenderContext,
)
from qgis.PyQt.QtCore import QSize
from qgis_helpers import (
    SPOT,
    Log,
    countries,
    layer,
    new_algorithm,
    opened,
    output,
    points,
    rows,
    run,
    table_in,
)


@pytest.fixture(scope="module")
def beam():
    return output("ellipticalbeam", **SPOT, NAME="Spot <b>", POWER=10)


def drawn(source, box=(-8, 22, 32, 62)):
    """The picture, 10 pixels a degree, and the labels on it."""
    settings = QgsMapSettings()
    settings.setLayers([source])
    settings.setDestinationCrs(source.crs())
    settings.setOutputSize(QSize(400, 400))
    settings.setExtent(QgsRectangle(*box))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    results = job.takeLabelingResults()
    return job.renderedImage(), {p.labelText for p in results.labelsWithinRect(settings.extent())}


def colour_at(source, lon, lat):
    image, _ = drawn(source, (lon - 20, lat - 20, lon + 20, lat + 20))
    return image.pixelColor(200, 200).getRgb()[:3]


def classes(source):
    """The legend entry of each feature."""
    renderer, context, out = source.renderer().clone(), QgsRenderContext(), []
    names = {item.ruleKey(): item.label() for item in renderer.legendSymbolItems()}
    context.expressionContext().setFields(source.fields())
    renderer.startRender(context, source.fields())
    for feature in source.getFeatures():
        context.expressionContext().setFeature(feature)
        (name,) = [names[k] for k in renderer.legendKeysForFeature(feature, context) if k in names]
        out.append(name)
    renderer.stopRender(context)
    return out


def ramp_of(raster):
    return raster.renderer().shader().rasterShaderFunction()


def style_rows(path):
    with closing(sqlite3.connect(path)) as database:
        query = "SELECT f_table_name, styleName, useAsDefault FROM layer_styles"
        return sorted(database.execute(query))


@pytest.mark.parametrize(
    "name", ["a.gpkg", "é v1.2--x.gpkg", "a.shp", "a--b.fgb", "a.sqlite", None]
)
def test_contours_are_labelled_in_their_unit(tmp_path, beam, name):
    where = {"OUTPUT": tmp_path / name} if name else {}
    log = Log()
    contours = output("gaincontours", log, BEAMS=beam, QUANTITY="eirp", LEVELS="48,40.5", **where)
    assert drawn(opened(contours))[1] == {"48 dBW", "40.5 dBW"} and not log.warnings


def test_beams_show_their_name_and_boresight(tmp_path):
    beams = opened(output("ellipticalbeam", **SPOT, NAME="It's <b>", OUTPUT=tmp_path / "b.gpkg"))
    assert drawn(beams)[1] == {"It's <b>"}
    assert colour_at(beams, 12, 42)[2] < 100 < 200 < colour_at(beams, 11, 40.5)[2] < 255


def test_higher_levels_are_drawn_over_lower_ones(beam):
    areas = run("gaincontours", BEAMS=beam, LEVELS="-3,-20", OUTPUT_POLYGONS="memory:")
    areas = areas["OUTPUT_POLYGONS"]
    assert set(classes(areas)) == {"-3 dB or more", "-20 dB or more"}
    legend = {i.label(): i.symbol().color() for i in areas.renderer().legendSymbolItems()}
    assert colour_at(areas, 12, 42) == legend["-3 dB or more"].getRgb()[:3]


def test_a_rasters_style_is_beside_it_and_no_other_file_takes_it(tmp_path, beam):
    path = tmp_path / "gain.tif"
    grid = {"EXTENT": "-40,60,0,70", "PIXEL_SIZE": 0.25}
    output("gainraster", BEAMS=beam, QUANTITY="absolute", **grid, OUTPUT=path)
    assert sorted(p.name for p in tmp_path.iterdir()) == ["gain.qmd", "gain.qml", "gain.tif"]
    contours = output("gaincontours", BEAMS=beam, LEVELS="-3", OUTPUT=tmp_path / "gain.gpkg")
    assert drawn(opened(contours))[1] == {"-3 dB"}  # its own style, though gain.qml is beside it
    raster = QgsRasterLayer(str(path))
    assert ramp_of(raster).colorRampItemList()[-1].label.endswith(" dBi or more")


@pytest.mark.parametrize(
    ("quantity", "given", "name"),
    [
        ("eirp", "", "EIRP \u2013 Spot <b>"),
        ("pfd", "", "PFD \u2013 Spot <b>"),
        ("absolute", "", "Gain \u2013 Spot <b>"),
        ("eirp", "Mine", "Mine"),
    ],
)
def test_a_temporary_raster_is_named_after_its_quantity(beam, quantity, given, name):
    context = QgsProcessingContext()
    where = QgsProcessingOutputLayerDefinition("TEMPORARY_OUTPUT", QgsProject.instance())
    where.destinationName = given
    values = {"BEAMS": beam, "QUANTITY": quantity, "PIXEL_SIZE": 1, "OUTPUT": where}
    algorithm = new_algorithm("gainraster")
    algorithm.run(values, context, Log())
    assert [d.name for d in context.layersToLoadOnCompletion().values()] == [name]


def test_points_fall_in_the_class_of_their_value_and_null_is_drawn(beam):
    places = points([12, 13, 16, 22, -170], [42, 44, 40, 42, 0])
    result = output("gainatpoints", BEAMS=beam, INPUT=places)
    again = output("gainatpoints", BEAMS=beam, INPUT=result, QUANTITY="pfd")
    for source, field, unit in ((result, "gain_db", "dB"), (again, "gain_db_2", "dBW/m\u00b2")):
        *named, blank = classes(source)
        assert blank == "No value" and len(set(named)) >= 3
        for name, row in zip(named, rows(source), strict=False):
            words = name.replace(f" {unit}", "", 1).split()
            low = -999 if words[0] == "Below" else float(words[0])
            high = 999 if words[-1] == "more" else float(words[-1])
            assert unit in name and low <= row[field] < high


def test_the_stations_that_fix_an_ellipse_stand_out():
    places = points([0, 20, 10, 10, 10], [40, 40, 30, 50, 40])
    stations = run("minimumellipse", INPUT=places, SAT_LON=10, OUTPUT_STATIONS="memory:")
    *outer, centre = classes(stations["OUTPUT_STATIONS"])
    assert all(name.startswith("On the edge") for name in outer) and centre.endswith(
        "\u00b0 or more"
    )


def test_a_change_of_view_keeps_our_styles_and_leaves_other_layers_plain(beam):
    contours = output("gaincontours", BEAMS=beam, LEVELS="-3")
    assert drawn(output("toview", INPUT=contours, SAT_LON=10), (-2, 4, 2, 8))[1] == {"-3 dB"}
    roads = layer("LineString", [("LINESTRING(0 0,1 1)", "road", "x")], "kind:string,b:string")
    for other in (
        roads,
        layer("Point", [("POINT(0 0)", "high")], "gain_db:string"),
        countries("Italy"),
    ):
        plain = output("toview", INPUT=other, SAT_LON=10)
        assert plain.renderer().type() == "singleSymbol" and not plain.labelsEnabled()
    assert plain.renderer().symbol().color().lightness() > 200  # land, as a backdrop


@pytest.mark.parametrize("name", ["c.gpkg", "c.geojson", "c.tif"])
def test_metadata_records_the_run(tmp_path, beam, name):
    algorithm = "gainraster" if name == "c.tif" else "gaincontours"
    path = output(algorithm, BEAMS=beam, QUANTITY="eirp", PIXEL_SIZE=1, OUTPUT=tmp_path / name)
    result = QgsRasterLayer(path) if name == "c.tif" else opened(path)
    result.loadDefaultMetadata()
    words, (settings, beams) = result.metadata().keywords(), result.metadata().history()
    assert words["satbeam:algorithm"] == [algorithm] and words["satbeam:model"] == ["elliptical"]
    assert f"version={words['satbeam:version'][0]}\n" in (ROOT / "metadata.txt").read_text()
    expected = {"BEAMS": beam.name(), "QUANTITY": "eirp", "SPACE": "map"}
    assert json.loads(settings.partition(" ")[2]).items() >= expected.items()
    expected = {"name": "Spot <b>", "sat_lon": 10, "major_deg": 2, "earth": "sphere"}
    assert json.loads(beams.partition(" ")[2]).items() >= expected.items() and "<" not in beams


def test_results_that_qgis_loads_are_styled(tmp_path, beam):
    import processing

    for where in ("TEMPORARY_OUTPUT", str(tmp_path / "c.gpkg")):
        processing.runAndLoadResults("satbeam:gaincontours", {"BEAMS": beam, "OUTPUT": where})
    values = {"BEAMS": beam, "PIXEL_SIZE": 1, "OUTPUT": "TEMPORARY_OUTPUT"}
    processing.runAndLoadResults("satbeam:gainraster", values)
    loaded = list(QgsProject.instance().mapLayers().values())
    try:
        assert len(loaded) == 3 and all(result.metadata().history() for result in loaded)
        for result in loaded:
            if isinstance(result, QgsRasterLayer):
                assert ramp_of(result).colorRampItemList()[-1].label.endswith(" dB or more")
            else:
                assert "-10 dB" in drawn(result)[1]
    finally:
        QgsProject.instance().clear()


def test_a_rerun_replaces_its_style_and_a_failure_takes_it_away(tmp_path, beam):
    path, bad = tmp_path / "all.gpkg", points([5e5], [4e6])
    for name in ("a", "b", "b"):
        output("gainatpoints", BEAMS=beam, INPUT=points([1], [2]), OUTPUT=table_in(path, name))
    assert style_rows(path) == [("a", "SatBeam", 1), ("b", "SatBeam", 1)]
    output("gainatpoints", BEAMS=beam, INPUT=points([1], [2]), OUTPUT=tmp_path / "p.shp")
    before = {p.name: p.read_bytes() for p in tmp_path.glob("p.*")}
    assert "p.qml" in before
    for where in (table_in(path, "b"), tmp_path / "p.shp"):
        with pytest.raises(QgsProcessingException, match="metres"):
            output("gainatpoints", BEAMS=beam, INPUT=bad, OUTPUT=where)
    assert style_rows(path) == [("a", "SatBeam", 1)]
    # A file is replaced only by a whole one, so the earlier result stays, with its style.
    assert {p.name: p.read_bytes() for p in tmp_path.glob("p.*")} == before


def test_a_style_that_is_the_users_or_another_files_is_kept(tmp_path, beam):
    mine = opened(output("gaincontours", BEAMS=beam, OUTPUT=tmp_path / "mine.shp"))
    mine.saveNamedStyle(str(tmp_path / "mine.qml"))
    output("gainraster", BEAMS=beam, PIXEL_SIZE=1, OUTPUT=tmp_path / "gain.tif")
    for name in ("mine", "gain"):
        style, log = (tmp_path / f"{name}.qml").read_bytes(), Log()
        output("gaincontours", log, BEAMS=beam, OUTPUT=tmp_path / f"{name}.shp")
        assert (tmp_path / f"{name}.qml").read_bytes() == style and f"{name}.qml" in log


@pytest.mark.parametrize("threshold_db", [None, 12])
def test_ci_diverges_about_the_threshold(tmp_path, beam, threshold_db):
    other = output("ellipticalbeam", **{**SPOT, "BORE_LON": 32}, POWER=10)
    centre_db, results = threshold_db or 20, []
    for name, values in (
        ("ciraster", {"EXTENT": "-8,52,22,62", "PIXEL_SIZE": 1, "OUTPUT": f"{tmp_path}/ci.tif"}),
        ("ciatpoints", {"INPUT": points([12, 19, 25, 32], [42] * 4), "OUTPUT": "memory:"}),
    ):
        algorithm = new_algorithm(name)
        values |= {"WANTED": beam, "INTERFERERS": other, "THRESHOLD": threshold_db}
        context = QgsProcessingContext()
        result = algorithm.processAlgorithm(values, context, Log())["OUTPUT"]
        results.append(context.takeResultLayer(result) if name == "ciatpoints" else result)
    raster, stations = QgsRasterLayer(results[0]), results[1]
    (_, red, _, blue, _), (_, redder, _, less_blue, _) = (
        ramp_of(raster).shade(centre_db - short_db) for short_db in (0, 0.001)
    )
    assert blue > red and redder > less_blue
    for lon, row in zip([12, 19, 25, 32], rows(stations), strict=True):
        for source in (raster, stations):
            red, _, blue = colour_at(source, lon + 0.01, 42.01)
            assert (blue > red) == (row["ci_db"] > centre_db)
    assert {row["ci_db"] > centre_db for row in rows(stations)} == {True, False}


def test_guides_and_feeds_are_labelled():
    assert drawn(output("elevationcontours", SAT_LON=0, LEVELS="5,40"), (-90, -90, 90, 90))[1] == {
        "5\u00b0",
        "40\u00b0",
    }
    view = run(
        "toview", INPUT=points([0], [0]), SAT_LON=0, GRATICULE_STEP=30, OUTPUT_GRATICULE="memory:"
    )
    lines = view["OUTPUT_GRATICULE"]
    for row, name in zip(rows(lines), classes(lines), strict=True):
        assert (row["kind"] == "limb") == (name == "The Earth's limb")
    assert drawn(lines, (-9, -9, 9, 9))[1] >= {
        "0\u00b0",
        "30\u00b0W",
        "30\u00b0E",
        "30\u00b0N",
        "30\u00b0S",
    }
    feeds = layer(
        "None", [(None, 0, 0, 1), (None, 40, 0, 1)], "x_mm:double,y_mm:double,power:double"
    )
    antenna = run(
        "multifeedbeam", FEEDS=feeds, SAT_LON=10, BORE_LON=12, BORE_LAT=42, OUTPUT_FEEDS="memory:"
    )
    assert drawn(antenna["OUTPUT_FEEDS"])[1] == {"1", "2"}


def test_a_layer_that_is_appended_to_keeps_its_style(tmp_path, beam):
    path = output("gaincontours", BEAMS=beam, LEVELS="-3", OUTPUT=tmp_path / "all.shp")
    target, context = opened(path), QgsProcessingContext()
    before = [(tmp_path / name).read_bytes() for name in ("all.qml", "all.qmd")]
    mapping = QgsRemappingSinkDefinition()
    mapping.setDestinationFields(target.fields())
    mapping.setDestinationWkbType(target.wkbType())
    where = QgsProcessingOutputLayerDefinition(path)
    where.setRemappingDefinition(mapping)
    algorithm = new_algorithm("gaincontours")
    assert algorithm.run({"BEAMS": beam, "LEVELS": "-9", "OUTPUT": where}, context, Log())[1]
    assert len(rows(path)) == 2
    assert [(tmp_path / name).read_bytes() for name in ("all.qml", "all.qmd")] == before
