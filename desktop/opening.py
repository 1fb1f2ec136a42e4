"""Opens a file of beams: asks for what it lacks, imports it, and puts its layers on the map."""

import html
import re
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import (
    Qgis,
    QgsApplication,
    QgsFillSymbol,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QObject, Qt, QTimer, pyqtSignal

from ..algorithms.dependencies import missing_packages
from ..algorithms.translation import tr
from ..satbeam_qgis.errors import SatBeamError
from ..satbeam_qgis.formats.first_look import footprint_facts, kind_of
from .angle_widget import remember_satellite
from .questions import Questions
from .runs import Outcome, Runs, algorithm_of

_IMPORTS = {"gxt": "importgxt", "grasp": "importgrasp", "kml": "importkml"}
_LAYERS = {  # from the top down
    "OUTPUT": tr("Beams of {}"),
    "OUTPUT_CONTOURS": tr("Contours of {}"),
    "OUTPUT_AREAS": tr("Service areas of {}"),
}
_TEMPORARY = "TEMPORARY_OUTPUT"


@dataclass(frozen=True)
class _Job:
    algorithm: str
    values: dict[str, Any]
    asked: tuple[str, ...] = ()

    @property
    def path(self) -> Path:
        return Path(self.values["INPUT"])


class Opener(QObject):
    opened = pyqtSignal()

    def __init__(self, iface: Any) -> None:
        super().__init__()
        self._iface, self.runs = iface, Runs()

    def close(self) -> None:
        self.runs.close()
        for dialog in self._iface.mainWindow().findChildren(Questions):
            dialog.reject()

    def open(self, path: str) -> None:
        try:
            job = _first_job(path)
        except SatBeamError as error:
            self._tell(path, [str(error)], Qgis.MessageLevel.Critical)
            return
        self._ask(job) if job.asked else self._import(job, job.values)

    def _ask(self, job: _Job, problem: str = "") -> None:
        algorithm = algorithm_of(job.algorithm)
        dialog = Questions(self._iface.mainWindow(), algorithm, [*job.asked], job.values, problem)
        dialog.answered.connect(partial(self._import, job))
        dialog.all_options.connect(partial(show_dialog, job.algorithm))
        dialog.show()

    def _import(self, job: _Job, values: dict[str, Any]) -> None:
        known = algorithm_of(job.algorithm).parameterDefinition
        outputs = {name: _TEMPORARY for name in _LAYERS if known(name) is not None}
        job = replace(job, values=values)
        self.runs.start(job.algorithm, {**values, **outputs}, partial(self._imported, job))

    def _imported(self, job: _Job, outcome: Outcome) -> None:
        if outcome.error:
            asked = tuple(dict.fromkeys([*job.asked, *_named_in(outcome.error, job.algorithm)]))
            if asked:
                self._ask(replace(job, asked=asked), outcome.error)
            else:
                self._tell(job.path, [outcome.error], Qgis.MessageLevel.Critical)
        elif "OUTPUT_CONTOURS" in outcome.layers:
            self._add(job, outcome)
        elif outcome.layers:  # a grid has no contours of its own
            beams = outcome.layers["OUTPUT"]
            quantity = "relative" if job.values.get("UNIT") == "dB" else "absolute"
            values = {"BEAMS": beams, "QUANTITY": quantity, "OUTPUT": _TEMPORARY}
            self.runs.start("gaincontours", values, partial(self._traced, job, outcome))

    def _traced(self, job: _Job, outcome: Outcome, traced: Outcome) -> None:
        if traced.layers:
            outcome.layers["OUTPUT_CONTOURS"] = traced.layers["OUTPUT"]
        if traced.layers or traced.error:
            outcome.warnings += [*traced.warnings, *filter(None, [traced.error])]
            self._add(job, outcome)

    def _add(self, job: _Job, outcome: Outcome) -> None:
        project = QgsProject.instance()
        if not project.mapLayers():
            _add_countries(project)
        group, layers = project.layerTreeRoot().insertGroup(0, job.path.name), []
        for output, title in _LAYERS.items():
            if (layer := outcome.layers.get(output)) is not None and layer.featureCount():
                layer.setName(_unused(title, job.path.stem, project))
                group.addLayer(project.addMapLayer(layer, False))
                layers.append(layer)
        if not project.crs().isValid():
            project.setCrs(layers[0].crs())
        # QGIS zooms to a new project's first layers a moment later, so this must come after.
        QTimer.singleShot(0, partial(self._zoom_to, [layer.id() for layer in layers]))
        self._iface.setActiveLayer(layers[0])
        if (beams := outcome.layers["OUTPUT"]).featureCount():
            remember_satellite(next(beams.getFeatures())["sat_lon"])
        self._tell(job.path, outcome.warnings, Qgis.MessageLevel.Warning)
        self.opened.emit()

    def _zoom_to(self, ids: list[str]) -> None:
        canvas, box = self._iface.mapCanvas(), QgsRectangle()
        box.setMinimal()
        for layer in (own for own in map(QgsProject.instance().mapLayer, ids) if own is not None):
            box.combineExtentWith(
                canvas.mapSettings().layerExtentToOutputExtent(layer, layer.extent())
            )
        if box.isFinite() and not box.isEmpty():
            box.scale(1.1)
            canvas.setExtent(box)
            canvas.refresh()

    def _tell(self, path: str | Path, messages: list[str], level: Any) -> None:
        """The bar reads HTML. It stays until it is closed, since it says what was assumed."""
        texts, bar = [html.escape(message) for message in messages], self._iface.messageBar()
        title = html.escape(Path(path).name)
        if len(texts) > 1:
            first = tr("{} (Further warnings: {}.)").format(texts[0], len(texts) - 1)
            bar.pushMessage(title, first, "<br><br>".join(texts), level, 0)
        elif texts:
            bar.pushMessage(title, texts[0], level, 0)


def show_dialog(algorithm: str, values: dict[str, Any]) -> None:
    import processing

    given = {name: value for name, value in values.items() if value is not None}
    dialog = processing.createAlgorithmDialog(f"satbeam:{algorithm}", given)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.show()


def _first_job(path: str) -> _Job:
    if problem := missing_packages(load=True):
        raise SatBeamError(problem)
    kind, values = kind_of(path), {"INPUT": path}
    if kind is None:
        raise SatBeamError(
            tr("This is not an ITU GXT file, a GRASP grid, or a KML or KMZ file that can be read.")
        )
    asked = ["SAT_LON", "BORE_LON", "BORE_LAT", "UNIT"] if kind == "grasp" else []
    if kind == "kml":
        unit, needs_peak = footprint_facts(path)
        values |= {"UNIT": unit} if unit else {}
        asked = ["SAT_LON", *["UNIT"] * (unit is None), *["PEAK_GAIN"] * needs_peak]
    return _Job(_IMPORTS[kind], values, tuple(asked))


def _named_in(error: str, algorithm: str) -> list[str]:
    """The parameters that an error's remedy speaks of."""
    return [
        own.name()
        for own in algorithm_of(algorithm).parameterDefinitions()
        if own.type() in ("number", "enum")
        and (re.search(rf"\b{own.name()}\b", error) or f"'{own.description()}'" in error)
    ]


def _unused(title: str, stem: str, project: QgsProject) -> str:
    """Expressions find a layer by its name."""
    name, number = title.format(stem), 1
    while project.mapLayersByName(name):
        number += 1
        name = title.format(f"{stem} ({number})")
    return name


def _add_countries(project: QgsProject) -> None:
    """Contours alone, in an empty project, would not show where they are."""
    path = Path(QgsApplication.pkgDataPath()) / "resources" / "data" / "world_map.gpkg"
    layer = QgsVectorLayer(f"{path}|layername=countries", tr("Countries"))
    if layer.isValid():
        look = {"color": "#ece9dc", "outline_color": "#8a9aa8", "outline_width": "0.15"}
        layer.renderer().setSymbol(QgsFillSymbol.createSimple(look))
        layer.setReadOnly(True)
        project.addMapLayer(layer)
