"""Maps, legends, names and tables as a customer sees them, read from what QGIS draws."""

import json
import re
from dataclasses import replace
from itertools import groupby
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import (
    QgsApplication,
    QgsLayerTreeModel,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProcessingException,
    QgsProject,
    QgsRasterLayer,
    QgsRectangle,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QSize, Qt, QUrl
from qgis.PyQt.QtGui import QColor
from qgis_helpers import SPOT, Log, countries, layer, opened, output, points, provider, rows, run
from test_styles import classes, colour_at, drawn, ramp_of

WHITE = (255, 255, 255)
DISHES_M = (0.45, 0.6, 0.75, 0.9, 1.2, 1.8, 2.4, 3.7)
NEAR = countries("Spain", "Italy", "Norway", "Greece", "Switzerland", "Japan", "Albania")


@pytest.fixture(scope="module")
def beam():
    return output("ellipticalbeam", **SPOT, NAME="Spot", POWER=10)


@pytest.fixture
def project():
    yield QgsProject.instance()
    QgsProject.instance().clear()


class Story(Log):
    text = ""

    def pushInfo(self, message):
        self.text += f"{message}\n"


def legend(source):
    if isinstance(source, QgsRasterLayer):
        return {item.label: item.color for item in ramp_of(source).colorRampItemList()}
    return {item.label(): item.symbol().color() for item in source.renderer().legendSymbolItems()}


def shown(source, name):
    """A column's heading, and its first cell as the attribute table writes it."""
    index = source.fields().indexOf(name)
    setup, value = source.editorWidgetSetup(index), next(source.getFeatures())[index]
    formatter = QgsApplication.fieldFormatterRegistry().fieldFormatter(setup.type())
    text = formatter.representValue(source, index, setup.config(), None, value)
    return source.attributeDisplayName(index), text


def over_a_border(source):
    """The colours on a grey line through the boresight, and beside it."""
    border = layer("LineString", [("LINESTRING(12 0,12 80)",)])
    border.renderer().symbol().setColor(QColor("#808080"))
    border.renderer().symbol().setWidth(1)
    settings = QgsMapSettings()
    settings.setLayers([source, border])
    settings.setDestinationCrs(border.crs())
    settings.setOutputSize(QSize(100, 100))
    settings.setExtent(QgsRectangle(11, 41, 13, 43))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    return [job.renderedImage().pixelColor(x, 50) for x in (50, 60)]


def test_polygons_and_rasters_have_their_legends_colours_and_hide_no_border(tmp_path, beam):
    where = {"OUTPUT": tmp_path / "a.tif", "OUTPUT_POLYGONS": tmp_path / "b.gpkg"}
    result = run("gainraster", BEAMS=beam, QUANTITY="eirp", PIXEL_SIZE=0.2, **where)
    areas, raster = opened(result["OUTPUT_POLYGONS"]), QgsRasterLayer(result["OUTPUT"])
    assert len(rows(areas)) == 5  # all of them lie over the boresight
    for source in (areas, raster):
        on, beside = over_a_border(source)
        assert beside == legend(source)["49 dBW or more"]  # the peak is 51.44 dBW
        assert on.lightness() < 0.6 * beside.lightness()


def test_every_pixel_is_drawn_in_the_class_of_its_value_and_the_floor_is_clear(beam):
    grid = {"EXTENT": "-8,32,22,62", "PIXEL_SIZE": 0.1}
    raster = QgsRasterLayer(output("gainraster", BEAMS=beam, **grid))
    values, image, clear = gdal.Open(raster.source()).ReadRaster(), drawn(raster)[0], 0
    values = np.frombuffer(values, np.float32).reshape(400, 400)
    labels = {own.getRgb()[:3]: label for label, own in legend(raster).items()}
    assert len(labels) == len(legend(raster)) >= 7
    for row, column in np.random.default_rng(1).integers(0, 400, (500, 2)).tolist():
        label = labels[colour := image.pixelColor(column, row).getRgb()[:3]]
        ends = [float(number) for number in re.findall(r"-?[\d.]+", label)]
        low, high = ([-999, *ends] if "Below" in label else [*ends, 999])[:2]
        assert low <= values[row, column] + 1e-5 < high
        assert (colour == WHITE) == ("Below" in label)
        clear += colour == WHITE
    assert 100 < clear < 450


def styled_raster(path, bands, meaning):
    from satbeam.algorithms.styles.rasters import raster_style

    values = np.array(bands, np.float32)
    dataset = gdal.GetDriverByName("GTiff").Create(
        str(path), values.shape[1], 1, len(values), gdal.GDT_Float32
    )
    dataset.WriteRaster(0, 0, values.shape[1], 1, values.tobytes())
    dataset = None
    path.with_suffix(".qml").write_text(raster_style(path, meaning), encoding="utf-8")
    return QgsRasterLayer(str(path))


def styled_vector(kind, values, meaning):
    from satbeam.algorithms.layers.meanings import ValueRange
    from satbeam.algorithms.styles import loading, vectors

    half = [2 + 10 * rank / len(values) for rank in np.argsort(np.argsort(values))]
    shapes = [f"POLYGON((-{x} -{x},{x} -{x},{x} {x},-{x} {x},-{x} -{x}))" for x in half]
    shapes = shapes if kind == "Polygon" else ["POINT(0 0)"] * len(values)
    source, seen = layer(kind, zip(shapes, values, strict=True), "v:double"), ValueRange(0)
    for value in values:
        seen.watch([value])
    style = vectors.vector_style(meaning, seen, source.wkbType(), True)
    loading.apply(source, style, source.metadata())
    return source


def test_a_quantitys_own_steps_class_every_output_and_an_edge_is_in_the_better_class(tmp_path):
    from satbeam.algorithms.layers.meanings import Meaning

    dish = Meaning("values", "v", "m", high_is_good=False, steps=DISHES_M)
    sizes = [0.3, 0.6, 0.601, 3.7, 9.0]
    wanted = ["0.45 m or less", "0.45 to 0.6 m", "0.6 to 0.75 m", "2.4 to 3.7 m", "Above 3.7 m"]
    stations, areas = (styled_vector(kind, sizes, dish) for kind in ("Point", "Polygon"))
    assert classes(stations) == classes(areas) == wanted
    raster = styled_raster(tmp_path / "dish.tif", [[0] * 5, sizes], dish)
    assert raster.renderer().usesBands() == [2] and len(legend(raster)) == 9
    for size, label in zip(sizes, wanted, strict=True):
        colour = QColor(*ramp_of(raster).shade(float(np.float32(size)))[1:])
        assert colour == legend(raster)[label]
        assert colour.getRgb() == (legend(stations)[label].getRgb() if size < 9 else (*WHITE, 0))
    nested = styled_vector("Polygon", [0.6, 1.2], replace(dish, kind="contours"))
    assert classes(nested) == ["0.6 m or less", "1.2 m or less"]
    assert colour_at(nested, 0, 0) == legend(raster)["0.45 to 0.6 m"].getRgb()[:3]
    nines = Meaning("values", "v", "%", steps=(99, 99.5, 99.9))
    raster = styled_raster(tmp_path / "nines.tif", [[98, 99.9]], nines)
    colour = QColor(*ramp_of(raster).shade(float(np.float32(99.9)))[1:])
    assert colour == legend(raster)["99.9 % or more"] == legend(stations)["0.45 m or less"]


def test_a_place_with_no_service_is_clear_but_a_bad_ratio_is_red(tmp_path):
    from satbeam.algorithms.layers.meanings import Meaning

    ratio = Meaning("values", "", "dB", threshold=0.0)
    for name, meaning, alpha in (("ci", ratio, 255), ("margin", replace(ratio, span=10), 0)):
        raster = styled_raster(tmp_path / f"{name}.tif", [[-30, -9, 5]], meaning)
        assert ramp_of(raster).shade(-30)[4] == alpha and ramp_of(raster).shade(-9)[4] == 255


def test_a_residual_level_near_the_peak_is_clear_but_a_weak_edge_is_not(tmp_path):
    from satbeam.algorithms.layers.meanings import Meaning

    gain, slope = Meaning("values", "", "dBi", span=20), list(np.linspace(30, 38, 100))
    for name, values, alpha in (("slope", slope, 255), ("floor", [30] * 50 + slope, 0)):
        raster = styled_raster(tmp_path / f"{name}.tif", [values], gain)
        assert ramp_of(raster).shade(30)[4] == alpha and ramp_of(raster).shade(32)[4] == 255


@pytest.mark.parametrize("threshold_db", [20, 12.5])
def test_the_dialogs_outputs_have_a_line_at_the_threshold(beam, threshold_db):
    other = output("ellipticalbeam", **{**SPOT, "BORE_LON": 32}, POWER=10)
    outputs = provider().algorithm("ciraster").destinationParameterDefinitions()
    usual = {own.name(): "TEMPORARY_OUTPUT" for own in outputs if own.createByDefault()}
    given = {"WANTED": beam, "INTERFERERS": other, "THRESHOLD": threshold_db, "PIXEL_SIZE": 1}
    lines = run("ciraster", **given, **usual)["OUTPUT_CONTOURS"]
    heavy = [
        row["level_db"]
        for row, name in zip(rows(lines), classes(lines), strict=True)
        if name == f"Threshold, {threshold_db} dB"
    ]
    assert heavy == [threshold_db] and len(rows(lines)) > 1


def test_layers_and_a_rasters_legend_are_named_for_their_beam_and_quantity(project, beam):
    import processing

    def load(name, *others, **values):
        outputs = dict.fromkeys(("OUTPUT", *others), "TEMPORARY_OUTPUT")
        processing.runAndLoadResults(f"satbeam:{name}", {**values, **outputs})

    others = "OUTPUT_CONTOURS", "OUTPUT_POLYGONS", "OUTPUT_AREAS"
    eirp = {"BEAMS": beam, "QUANTITY": "eirp", "LEVELS": "48"}
    load("gainraster", *others, **eirp, PIXEL_SIZE=1, AREAS=countries("Albania"))
    load("gainatpoints", BEAMS=beam, INPUT=points([12], [42]))
    load("ellipticalbeam", **{**SPOT, "SAT_LON": 355}, NAME="Alps")
    load("elevationcontours", SAT_LON=13, LEVELS="5")
    whats = "EIRP", "EIRP contours", "EIRP polygons", "EIRP by area", "Relative gain at points"
    assert {own.name() for own in project.mapLayers().values()} == {
        *(f"{what} \u2013 Spot" for what in whats),
        "Alps (5°W)",
        "Elevation contours (13°E)",
    }
    tree = QgsLayerTreeModel(project.layerTreeRoot())
    node = project.layerTreeRoot().findLayer(project.mapLayersByName("EIRP \u2013 Spot")[0])
    heading, *entries = (n.data(Qt.ItemDataRole.DisplayRole) for n in tree.layerLegendNodes(node))
    assert heading == "EIRP (dBW)" and len(entries) > 5 and all("dBW" in text for text in entries)


@pytest.mark.parametrize("name", [None, "a.gpkg", "a.shp"])
def test_tables_show_titles_units_and_few_decimals_but_store_every_digit(tmp_path, beam, name):
    where = {"OUTPUT": tmp_path / name} if name else {}
    angles = output("lookangles", INPUT=points([12], [42]), SAT_LON=10)
    result = opened(output("gainatpoints", BEAMS=beam, INPUT=angles, QUANTITY="eirp", **where))
    assert shown(result, "gain_db") == ("EIRP (dBW)", "51.44")
    assert rows(result)[0]["gain_db"] == pytest.approx(54.447 - 10 * np.log10(2), abs=1e-9)
    assert shown(result, "elev_deg")[0] == "Elevation (degrees)"  # from the step before
    assert drawn(result)[1] == {"51.4 dBW"}
    for field in ("gain_db", "elev_deg"):  # a form would save them rounded
        assert result.editFormConfig().readOnly(result.fields().indexOf(field))


def test_a_table_has_titles_and_a_beam_stays_editable(tmp_path, beam):
    table = opened(output("coverage", BEAMS=beam, LEVELS="-3", OUTPUT=tmp_path / "t.gpkg"))
    assert shown(table, "level_db")[0] == "Relative gain level (dB)"
    assert re.fullmatch(r"\d+\.\d\d", shown(table, "area_pct")[1])
    assert shown(beam, "peak_db")[1] == "41.436700"
    assert not beam.editFormConfig().readOnly(beam.fields().indexOf("peak_db"))


def test_a_copy_of_an_earlier_releases_result_gets_its_style():
    lines = layer("LineString", [("LINESTRING(0 0,20 0)", 48)], "level_db:double")
    about = lines.metadata()
    old = {"kind": "contours", "field": "level_db", "unit": "dBW", "high_is_good": True}
    old |= {"threshold": None, "span": 30.0, "in_data": ""}
    about.addKeywords("satbeam:meaning", [json.dumps(old)])
    lines.setMetadata(about)
    assert drawn(output("toview", INPUT=lines, SAT_LON=10), (-3, -3, 3, 3))[1] == {"48 dBW"}


def test_only_the_areas_reached_are_listed_best_first_with_their_polygons(beam):
    given = {"BEAMS": beam, "AREAS": NEAR, "LEVELS": "-1,-10"}
    every = output("coverage", **given)
    assert len(rows(every)) == 14 and every.wkbType() == QgsWkbTypes.Type.NoGeometry
    reached = output("coverage", **given, ONLY_REACHED=True)
    wanted = sorted((r for r in rows(every) if r["area_pct"]), key=lambda row: -row["mean_db"])
    assert [{**row, "geometry": None} for row in rows(reached)] == wanted
    names = [name for name, _ in groupby(row["NAME"] for row in wanted)]
    assert names[0] == "Italy" and not {"Norway", "Japan"} & set(names) and len(names) > 3
    assert colour_at(reached, 12.5, 42.8) == next(iter(legend(reached).values())).getRgb()[:3]
    option = provider().algorithm("coverage").parameterDefinition("ONLY_REACHED")
    assert (option.defaultValue(), option.defaultValueForGui()) == (False, True)
    given["AREAS"] = countries("Norway")
    assert not rows(output("coverage", log := Log(), **given, ONLY_REACHED=True))
    assert "None of the areas reaches" in log


def test_areas_with_infinite_values_go_by_the_share_that_is_served():
    from satbeam.satbeam_qgis.maps.coverage import RegionCoverage
    from satbeam.satbeam_qgis.maps.quantity import Description
    from satbeam.satbeam_qgis.maps.ranking import best_first

    each = [
        [RegionCoverage("b", 99, share, share, share, 100, np.nan, mean, 99.9, 100)]
        for share, mean in ((5, np.nan), (100, 99.5), (0, 96), (90, np.nan), (100, 99.8))
    ]
    about = Description("availability", "avail_pct", "%", "b", "The availability")
    assert [index for index, _ in best_first(each, about)] == [4, 1, 3, 0]


def test_a_files_own_contours_are_labelled_in_their_unit(tmp_path, beam):
    relative = output("exportgxt", BEAMS=beam, LEVELS="-3,-6", OUTPUT=tmp_path / "a.gxt")
    placemarks = output(
        "exportkml", BEAMS=beam, QUANTITY="eirp", LEVELS="48,44", OUTPUT=tmp_path / "a.kml"
    )
    for name, path, labels in (
        ("importgxt", relative, {"-3 dB", "-6 dB"}),
        ("importkml", placemarks, {"48 dBW", "44 dBW"}),
    ):
        lines = run(name, INPUT=path, SAT_LON=10, OUTPUT_CONTOURS="memory:")["OUTPUT_CONTOURS"]
        assert drawn(lines)[1] == labels


def test_the_log_gives_a_fits_figures():
    places, log = points([0, 20, 10, 10], [40, 40, 30, 50]), Story()
    (fit,) = rows(output("minimumellipse", log, INPUT=places, SAT_LON=10, NAME="Fit {0}"))
    for words in (
        f"'Fit {{0}}' has a peak of {fit['peak_db']:.2f} dBi",
        f"latitude {fit['bore_lat']:.2f}",
        f"axes are {fit['major_deg']:.3f} and {fit['minor_deg']:.3f} degrees",
        "the smallest margin of a station inside its edge is 0.000",
    ):
        assert words in log.text
    aim = {"SAT_LON": 0, "BORE_LON": 0, "BORE_LAT": 0}
    output("circularbeam", log, **aim, SHAPE="two-term", EDGE_ANGLE=4)
    assert "Gain at the edge (dBi): 26.43" in log.text  # Rankin gives 26.45


def test_on_the_desktop_a_message_gives_a_parameters_label(monkeypatch):
    bare = output("ellipticalbeam", **SPOT, NAME="LEVELS")
    for desktop, words in ((None, "LEVELS: "), (object(), '"Levels" (LEVELS): ')):
        monkeypatch.setattr("qgis.utils.iface", desktop)
        with pytest.raises(QgsProcessingException, match="^" + re.escape(words)):
            output("gaincontours", BEAMS=bare, LEVELS="high")
    with pytest.raises(QgsProcessingException, match="beam 'LEVELS' is unknown"):
        output("gaincontours", BEAMS=bare, QUANTITY="eirp")


def test_the_help_button_opens_the_algorithms_own_page():
    for algorithm in provider().algorithms():
        url = QUrl(algorithm.helpUrl())
        assert url.isLocalFile()
        assert algorithm.name() in url.toString()
        assert algorithm.name() in Path(url.toLocalFile()).read_text(encoding="utf-8")
