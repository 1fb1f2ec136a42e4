"""The four outputs of one quantity agree with each other, and say what rests on no data.

Contours and areas are checked against values at points, which other tests tie to the formulas.
"""

import numpy as np
import pytest
import shapely
from common import EXAMPLES
from qgis.core import QgsRenderContext
from qgis.PyQt.QtCore import Qt
from qgis_helpers import (
    Log,
    column,
    countries,
    layer,
    new_algorithm,
    output,
    points,
    raster,
    rows,
    run,
    sampled,
)

EVERYTHING = dict.fromkeys(("OUTPUT_CONTOURS", "OUTPUT_POLYGONS", "OUTPUT_AREAS"), "memory:")
BOX = shapely.box(0, 36, 24, 50)


def spots(*aims, power=10, width=1.5):
    beams = [
        output(
            "ellipticalbeam",
            SAT_LON=sat,
            BORE_LON=lon,
            BORE_LAT=lat,
            MAJOR=width,
            MINOR=width,
            POWER=power,
            NAME=f"{sat} {lon}",
        )
        for sat, lon, lat in aims
    ]
    return output("native:mergevectorlayers", LAYERS=beams)


@pytest.fixture(scope="module")
def filing():
    return output("importgxt", INPUT=EXAMPLES / "pacific.gxt")


def assert_outputs_agree(results, value_at, levels):
    """Brute force: seeded places in BOX, weighted by the cosine of their latitude."""
    lon, lat = np.random.default_rng(0).uniform((0, 36), (24, 50), (8000, 2)).T
    values, places, weights = value_at(lon, lat), shapely.points(lon, lat), np.cos(np.radians(lat))
    polygons, figures = rows(results["OUTPUT_POLYGONS"]), rows(results["OUTPUT_AREAS"])
    for level, polygon, row in zip(levels, polygons, figures, strict=True):
        inside, clear = shapely.contains(polygon["geometry"], places), np.abs(values - level) > 0.02
        assert 0.02 < inside.mean() < 0.98 and (inside != (values >= level))[clear].sum() <= 2
        assert row["area_pct"] == pytest.approx(
            100 * np.average(values >= level, weights=weights), abs=1.5
        )
        assert row["mean_db"] == pytest.approx(np.average(values, weights=weights), abs=0.2)
        assert row["min_db"] - 0.01 <= values.min() and values.max() <= row["max_db"] + 0.01
    grid, x, y = raster(results["OUTPUT"])
    np.testing.assert_allclose(grid.ravel(), value_at(x.ravel(), y.ravel()), atol=1e-4)


@pytest.mark.parametrize("combine", ["best", "sum"])
@pytest.mark.parametrize("second", [10, 25])
def test_gain_gives_every_output_in_one_run(combine, second):
    """The second beam is on the same satellite, or on another."""
    given = {"BEAMS": spots((10, 8, 44), (second, 17, 41)), "QUANTITY": "pfd", "COMBINE": combine}
    levels, areas = [-113, -115], layer("Polygon", [(BOX.wkt,)])
    results = run(
        "gainraster", **given, **EVERYTHING, AREAS=areas, LEVELS="-113,-115", PIXEL_SIZE=1
    )

    def value_at(lon, lat):
        return column(output("gainatpoints", **given, INPUT=points(lon, lat)), "gain_db")

    assert_outputs_agree(results, lambda *at: np.array(value_at(*at), float), levels)
    for level, line in zip(levels, rows(results["OUTPUT_CONTOURS"]), strict=True):
        assert value_at(*shapely.get_coordinates(line["geometry"]).T) == pytest.approx(
            [level] * shapely.get_num_coordinates(line["geometry"]), abs=0.02
        )
        assert line["in_data"] is True and line["beam"] == f"{combine} of 2 beams"


def test_the_contours_of_ci_follow_the_jump_between_serving_beams():
    given = {
        "WANTED": spots((10, 8, 44), (25, 17, 41)),
        "INTERFERERS": spots((13, 12, 43), width=3),
    }
    areas = layer("Polygon", [(BOX.wkt,)])
    results = run("ciraster", **given, **EVERYTHING, AREAS=areas, LEVELS="30,20", PIXEL_SIZE=1)

    def at(lon, lat, field="ci_db"):
        return np.array(column(output("ciatpoints", **given, INPUT=points(lon, lat)), field))

    assert_outputs_agree(results, lambda *place: at(*place).astype(float), [30, 20])
    xy = shapely.get_coordinates(column(results["OUTPUT_CONTOURS"], "geometry")[0] & BOX)
    off = xy[np.abs(at(*xy.T).astype(float) - 30) > 0.02]
    around = [
        at(*(off + step).T, "beam") for step in 0.002 * np.array([(1, 0), (-1, 0), (0, 1), (0, -1)])
    ]
    assert len(off) > 5 and all(len(set(beams)) == 2 for beams in zip(*around, strict=True))


def test_where_nothing_interferes_ci_is_above_every_level():
    given = {"WANTED": spots((10, 8, 44)), "INTERFERERS": spots((-60, -20, 30))}
    areas = layer("Polygon", [(shapely.box(30, 40, 35, 45).wkt,), (BOX.wkt,)])
    results = run(
        "ciraster", log := Log(), **given, **EVERYTHING, AREAS=areas, LEVELS="200", PIXEL_SIZE=1
    )
    assert "In parts of 2 areas, there is no interferer" in log
    beyond, astride = rows(results["OUTPUT_AREAS"])
    assert (beyond["area_pct"], beyond["min_db"], astride["mean_db"]) == (100, None, None)
    assert 10 < astride["area_pct"] < 60 and astride["min_db"] < 200


def test_points_say_what_rests_on_no_data(filing):
    (beam,), lowest = (
        rows(filing),
        min(
            column(
                run("importgxt", INPUT=EXAMPLES / "pacific.gxt", **{"OUTPUT_CONTOURS": "memory:"})[
                    "OUTPUT_CONTOURS"
                ],
                "level_db",
            )
        ),
    )
    given = {
        "BEAMS": filing,
        "INPUT": points([beam["bore_lon"], 120, 0], [beam["bore_lat"], 30, 0]),
    }
    kept, blank = (
        rows(output("gainatpoints", **given, OUTSIDE_DATA=way)) for way in ("keep", "blank")
    )
    assert (
        [row["in_data"] for row in kept] == [row["in_data"] for row in blank] == [True, False, None]
    )
    assert kept[0] == {**blank[0], "geometry": kept[0]["geometry"]} and kept[1]["gain_db"] < min(
        lowest, 0
    )
    assert blank[1]["gain_db"] is None and blank[1]["offax_deg"] == kept[1]["offax_deg"]


def test_every_output_marks_or_blanks_the_same_ground(filing):
    own = rows(
        run("importgxt", INPUT=EXAMPLES / "pacific.gxt", OUTPUT_CONTOURS="memory:")[
            "OUTPUT_CONTOURS"
        ]
    )
    lowest = min(row["level_db"] for row in own)
    lowest -= column(filing, "peak_db")[0] * (lowest > 0)
    given = {"BEAMS": filing, "LEVELS": f"{lowest},{lowest - 3}", "AREAS": countries("Australia")}
    kept, blank = (
        run("gainraster", log := Log(), **given, **EVERYTHING, OUTSIDE_DATA=way, PIXEL_SIZE=0.5)
        for way in ("keep", "blank")
    )
    assert "is left blank" in log
    assert (
        column(kept["OUTPUT_CONTOURS"], "in_data")
        == column(kept["OUTPUT_POLYGONS"], "in_data")
        == [True, False]
    )
    assert column(blank["OUTPUT_CONTOURS"], "level_db") == [lowest]
    first, second = column(blank["OUTPUT_POLYGONS"], "geometry")
    assert first.symmetric_difference(second).area < 1e-3 * first.area
    whole, cut = (raster(results["OUTPUT"])[0] for results in (kept, blank))
    np.testing.assert_array_equal(cut, np.where(whole >= lowest - 1e-6, whole, np.nan))
    (edge, past), (_, blank_past) = rows(kept["OUTPUT_AREAS"]), rows(blank["OUTPUT_AREAS"])
    assert (
        0 < edge["in_data_pct"] == pytest.approx(edge["area_pct"], abs=0.01)
        and past["area_pct"] > edge["area_pct"]
    )
    assert blank_past["area_pct"] == pytest.approx(edge["area_pct"], abs=0.01)
    assert edge["min_db"] < lowest - 1 and blank_past["min_db"] == pytest.approx(lowest, abs=0.02)
    assert pens(kept["OUTPUT_CONTOURS"]) == [Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine]


def pens(lines):
    renderer, context, found = lines.renderer().clone(), QgsRenderContext(), []
    context.expressionContext().setFields(lines.fields())
    renderer.startRender(context, lines.fields())
    for feature in lines.getFeatures():
        context.expressionContext().setFeature(feature)
        (symbol,) = renderer.symbolsForFeature(feature, context)
        found.append(symbol.symbolLayer(1).penStyle())
    renderer.stopRender(context)
    return found


def test_a_ci_contour_is_split_where_an_interferer_leaves_its_data(filing):
    lon, lat = (column(filing, name)[0] for name in ("bore_lon", "bore_lat"))
    given = {"WANTED": spots((163, lon, lat), width=5, power=25), "INTERFERERS": filing}
    lines = rows(
        run("ciraster", **given, OUTPUT_CONTOURS="memory:", LEVELS="30", PIXEL_SIZE=2)[
            "OUTPUT_CONTOURS"
        ]
    )
    assert [line["in_data"] for line in lines] == [True, False]
    for line in lines:
        longest = max(
            shapely.get_parts(line["geometry"] & shapely.box(110, -55, 180, 10)),
            key=lambda part: part.length,
        )
        xy = shapely.get_coordinates(longest.interpolate([0.2, 0.5, 0.8], normalized=True))
        found = column(output("ciatpoints", **given, INPUT=points(*xy.T)), "in_data")
        assert found == [line["in_data"]] * 3


def test_a_formula_is_no_missing_data():
    beam, log = output("polygonbeam", INPUT=countries("Austria"), SAT_LON=13), Log()
    result = output("gainatpoints", log, BEAMS=beam, INPUT=points([13], [0]), OUTSIDE_DATA="blank")
    assert column(result, "in_data") == [True] and "outside the data" not in log
    assert column(result, "gain_db") == sampled(beam, [13], [0]).tolist()


@pytest.mark.parametrize(
    "name", ["gainraster", "gaincontours", "gainatpoints", "coverage", "ciraster", "ciatpoints"]
)
def test_only_dialogs_for_gain_start_blank(name):
    parameter = (algorithm := new_algorithm(name)).parameterDefinition("OUTSIDE_DATA")
    assert parameter.defaultValue() == "keep"
    assert parameter.defaultValueForGui() == (
        "keep" if algorithm.groupId() == "interference" else "blank"
    )
