"""Types each job of a JSON file into QGIS's batch dialog and runs it. Prints the errors as JSON.

A program of its own, since dialogs need QGIS to be started with its GUI.
"""

import json
import os
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import qgis.utils
from qgis.core import QgsApplication, QgsLayerTreeModel, QgsProject
from qgis.gui import QgsLayerTreeView, QgsMapCanvas, QgsMessageBar
from qgis.PyQt.QtWidgets import QMainWindow


def run_in_batch(algorithm, values):
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
    from processing.tools.dataobjects import createContext

    errors, finished = [], []

    class Dialog(BatchAlgorithmDialog):
        def createSummaryTable(self, results, failures):
            errors.extend(text for failure in failures for text in failure["errors"])
            super().createSummaryTable(results, failures)
            finished.append(True)

        def loadHTMLResults(self, *_):
            """QGIS's own raises TypeError, for any algorithm that writes HTML."""

        loadHtmlResults = loadHTMLResults  # as 3.40 spells it

    dialog, context = Dialog(algorithm.create(), WINDOW), createContext()
    dialog.show()
    panel = dialog.mainWidget()
    for definition in algorithm.parameterDefinitions():
        if (name := definition.name()) in values:
            column = panel.parameter_to_column[name]
            if definition.isDestination():
                panel.tblParameters.cellWidget(1, column).setValue(values[name])
            else:
                panel.wrappers[0][column].setParameterValue(values[name], context)
    dialog.runAlgorithm()
    while not finished and not dialog.messageBar().items():  # 3.40 runs it in the background
        QgsApplication.processEvents()
        time.sleep(0.01)
    errors += [item.text() for item in dialog.messageBar().items()]
    dialog.close()
    return errors


if __name__ == "__main__":
    application = QgsApplication([], True)
    application.initQgis()
    WINDOW = QMainWindow()
    for folder in (application.pkgDataPath(), application.qgisSettingsDirPath()):
        sys.path.append(str(Path(folder) / "python" / "plugins"))
    # The dialog and its widgets are real. They ask the desktop only for these.
    canvas, bar = QgsMapCanvas(WINDOW), QgsMessageBar(WINDOW)
    tree, layers = (
        QgsLayerTreeView(WINDOW),
        QgsLayerTreeModel(QgsProject.instance().layerTreeRoot()),
    )
    tree.setModel(layers)
    qgis.utils.iface = SimpleNamespace(
        mainWindow=lambda: WINDOW,
        mapCanvas=lambda: canvas,
        messageBar=lambda: bar,
        layerTreeView=lambda: tree,
        activeLayer=lambda: None,
    )
    import satbeam
    from processing.core.Processing import Processing

    Processing.initialize()
    plugin = satbeam.classFactory(None)
    plugin.initProcessing()
    provider = application.processingRegistry().providerById("satbeam")
    jobs = json.loads(Path(sys.argv[1]).read_text())
    found = {name: run_in_batch(provider.algorithm(name), job) for name, job in jobs.items()}
    print(json.dumps(found), flush=True)
    os._exit(0)  # QGIS's widgets do not survive Python's shutdown
