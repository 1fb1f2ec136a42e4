"""Typing 70W into QGIS's three kinds of dialog."""

import desktop_user as user
import pytest
from on_screen import layers
from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
from processing.modeler.ModelerParametersDialog import ModelerParametersDialog
from qgis.core import (
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelParameter,
    QgsProcessingParameterNumber,
)
from qgis.PyQt.QtWidgets import QLineEdit
from qgis_helpers import column, new_algorithm, output, points, rows

Source = QgsProcessingModelChildParameterSource


def test_it_starts_empty_and_then_at_the_last_satellite():
    dialog = user.open_dialog("ellipticalbeam", MAJOR=2, MINOR=1)
    assert [user.field(dialog, name).text() for name in ("SAT_LON", "BORE_LON")] == ["", ""]
    with pytest.raises(RuntimeError, match="Satellite longitude"):
        user.run_dialog(dialog)
    dialog.messageBar().clearWidgets()
    for name, text in {"SAT_LON": "70W", "BORE_LON": "71 w", "BORE_LAT": "33.5 E"}.items():
        user.type_into(user.field(dialog, name), text)
    assert user.field(dialog, "SAT_LON").reading.text() == "70° west"
    assert user.field(dialog, "BORE_LAT").reading.text() == "not a latitude"
    user.type_into(user.field(dialog, "BORE_LAT"), "33.5S")
    user.run_dialog(dialog)
    ((beam,),) = map(rows, layers().values())
    assert (beam["sat_lon"], beam["bore_lon"], beam["bore_lat"]) == (-70, -71, -33.5)
    starts = {
        name: user.field(user.open_dialog(name), "SAT_LON").text()
        for name in ("lookangles", "areatocoverage", "fromview")  # in the last, it is optional
    }
    assert starts == {"lookangles": "70 W", "areatocoverage": "70 W", "fromview": ""}
    assert user.field(user.open_dialog("lookangles", SAT_LON=13), "SAT_LON").text() == "13 E"


def test_in_the_batch_dialog():
    dialog = BatchAlgorithmDialog(new_algorithm("lookangles"), user.iface.mainWindow())
    dialog.show()
    panel, found = dialog.mainWidget(), []
    for row, text in enumerate(["70W", "70 W", "-70"]):
        wrapper = panel.wrappers[row][panel.parameter_to_column["SAT_LON"]]
        assert wrapper.parameterValue() is None
        user.type_into(wrapper.wrappedWidget(), text)
        found.append(panel.valueForParameter(row, "SAT_LON"))
        panel.addRow()
    assert found == [-70] * 3


def edited(model, child_id, typed=None):
    """A step, after its dialog was opened and closed with OK."""
    dialog = ModelerParametersDialog(new_algorithm("lookangles"), model, child_id)
    dialog.show()
    if typed:
        boxes = dialog.widget.widget.wrappers["SAT_LON"].findChildren(QLineEdit)
        user.type_into(next(box for box in boxes if box.isVisible()), typed)
    child = dialog.createAlgorithm()
    dialog.close()
    return child


def elevation(model, child, tmp_path, **values):
    child.addParameterSources("INPUT", [Source.fromStaticValue(str(tmp_path / "p.gpkg"))])
    child.addParameterSources("OUTPUT", [Source.fromStaticValue(str(tmp_path / "out.gpkg"))])
    model.setChildAlgorithm(child)
    assert model.toFile(str(tmp_path / "m.model3")) and model.fromFile(str(tmp_path / "m.model3"))
    assert model.validate()[0]
    assert model.run(values, QgsProcessingContext(), QgsProcessingFeedback())[1]
    return column(tmp_path / "out.gpkg", "elev_deg")


def test_in_the_modeler_typed_or_from_a_number_as_saved_models_have_it(tmp_path):
    output("native:savefeatures", INPUT=points([-70], [0]), OUTPUT=tmp_path / "p.gpkg")
    model = QgsProcessingModelAlgorithm("m")
    child = edited(model, None, "70W")
    assert elevation(model, child, tmp_path) == [90]
    slot = QgsProcessingParameterNumber("slot", "Slot", QgsProcessingParameterNumber.Type.Double)
    model.addModelParameter(slot, QgsProcessingModelParameter("slot"))
    for source in (Source.fromStaticValue(-70.0), Source.fromModelParameter("slot")):
        child.addParameterSources("SAT_LON", [source])
        model.setChildAlgorithm(child)
        assert elevation(model, edited(model, child.childId()), tmp_path, slot=-70) == [90]
