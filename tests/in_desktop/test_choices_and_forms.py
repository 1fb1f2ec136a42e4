"""Choices show labels but give their names, and forms do not save rounded numbers."""

from pathlib import Path

import desktop_user as user
from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
from processing.modeler.ModelerParametersDialog import ModelerParametersDialog
from qgis.core import NULL, QgsApplication, QgsProcessingModelAlgorithm, QgsProject
from qgis.gui import QgsAttributeForm
from qgis.PyQt.QtWidgets import QComboBox
from qgis.utils import iface


def algorithm(name):
    return QgsApplication.processingRegistry().createAlgorithmById(f"satbeam:{name}")


def choose(window, label):
    (box,) = [box for box in window.findChildren(QComboBox) if box.findText(label) >= 0]
    box.setCurrentIndex(box.findText(label))


def saved_by_a_form(layer, field, text):
    """The first row, before and after one of its texts is changed in its form."""
    layer.startEditing()
    before = next(layer.getFeatures())
    form = QgsAttributeForm(layer, before)
    form.changeAttribute(field, text)
    assert form.save() and layer.commitChanges()
    after = next(layer.getFeatures())
    assert after[field] == text
    return before, after


def test_dialogs_give_the_names_of_choices_and_forms_keep_the_digits():
    dialog = user.open_dialog(
        "ellipticalbeam", SAT_LON=10, BORE_LON=12.123456789, BORE_LAT=42, POWER=9
    )
    choose(dialog, "ITU-R S.672, sidelobes at -25 dB")
    assert dialog.createProcessingParameters()["PATTERN"] == "s672-25"
    user.run_dialog(dialog)
    dialog.close()
    beam = iface.activeLayer()
    before, after = saved_by_a_form(beam, "name", "Alps")
    assert abs(after["bore_lon"] - before["bore_lon"]) < 1e-6
    assert all(after[name] == before[name] for name in ("area_deg2", "definition", "power_dbw"))

    dialog = user.open_dialog(
        "importgxt", INPUT=Path(__file__).parents[2] / "examples" / "pacific.gxt"
    )
    user.run_dialog(dialog)
    dialog.close()
    before, after = saved_by_a_form(iface.activeLayer(), "name", "Pacific")
    assert after["major_deg"] == before["major_deg"] == NULL

    dialog = user.open_dialog("coverage", BEAMS=beam, QUANTITY="eirp", LEVELS="45")
    values = dialog.createProcessingParameters()
    assert [values[k] for k in ("QUANTITY", "OUTSIDE_DATA", "ONLY_REACHED")] == [
        "eirp",
        "blank",
        True,
    ]
    user.run_dialog(dialog)
    dialog.close()
    (table,) = QgsProject.instance().mapLayersByName("EIRP coverage \u2013 Alps")
    before, after = saved_by_a_form(table, "beam", "Other")
    assert after["area_pct"] == before["area_pct"] != round(before["area_pct"], 2)


def test_a_batch_gives_the_name_of_a_choice():
    batch = BatchAlgorithmDialog(algorithm("gaincontours"), iface.mainWindow())
    choose(batch, "EIRP (dBW)")
    panel = batch.mainWidget()
    assert panel.wrappers[0][panel.parameter_to_column["QUANTITY"]].parameterValue() == "eirp"


def test_a_model_stores_the_name_of_a_choice():
    model = QgsProcessingModelAlgorithm()
    step = ModelerParametersDialog(algorithm("gaincontours"), model)
    choose(step, "EIRP (dBW)")
    assert step.createAlgorithm().parameterSources()["QUANTITY"][0].staticValue() == "eirp"
