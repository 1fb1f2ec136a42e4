"""Opens a file of beams: asks for what it lacks, imports it, and puts its layers on the map."""

import html
import re
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import (
    Qgis,
)
from qgis.gui import QgsMessageViewer
from qgis.PyQt.QtCore import QObject, Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QPushButton

from ..algorithms.dependencies import missing_packages
from ..algorithms.translation import tr
from ..satbeam_qgis.errors import SatBeamError
from ..satbeam_qgis.formats.first_look import footprint_facts, kind_of
from .angle_widget import remember_satellite
from .new_layers import TITLES, add_to_project
from .questions import Questions
from .runs import Outcome, Runs, algorithm_of

_IMPORTS = {"gxt": "importgxt", "grasp": "importgrasp", "kml": "importkml"}
_TEMPORARY, _MESSAGE = "TEMPORARY_OUTPUT", "SatBeamMessage"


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
        for item in self._iface.messageBar().items():
            if item.objectName() == _MESSAGE:  # its buttons need the plugin
                self._iface.messageBar().popWidget(item)

    def open(self, path: str) -> None:
        try:
            job = _first_job(path)
        except SatBeamError as error:
            self._tell(Path(path), [str(error)], Qgis.MessageLevel.Critical)
            return
        if job.asked:
            self._ask(job)
        else:
            self._import(job, job.values)

    def _ask(self, job: _Job, problem: str = "") -> None:
        algorithm = algorithm_of(job.algorithm)
        dialog = Questions(self._iface.mainWindow(), algorithm, [*job.asked], job.values, problem)
        dialog.answered.connect(partial(self._import, job))
        dialog.all_options.connect(partial(show_dialog, job.algorithm))
        dialog.show()

    def _import(self, job: _Job, values: dict[str, Any]) -> None:
        known = algorithm_of(job.algorithm).parameterDefinition
        outputs = {name: _TEMPORARY for name in TITLES if known(name) is not None}
        job = replace(job, values=values)
        self.runs.start(job.algorithm, {**values, **outputs}, partial(self._imported, job))

    def _imported(self, job: _Job, outcome: Outcome) -> None:
        if outcome.error:
            asked = tuple(dict.fromkeys([*job.asked, *_named_in(outcome.error, job.algorithm)]))
            if asked:
                self._ask(replace(job, asked=asked), outcome.error)
            else:
                self._tell(job.path, [outcome.error], Qgis.MessageLevel.Critical, job)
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
        if (beams := outcome.layers["OUTPUT"]).featureCount():
            remember_satellite(next(beams.getFeatures())["sat_lon"])
        add_to_project(self._iface, job.path, outcome.layers)
        if outcome.warnings:
            self._tell(job.path, outcome.warnings, Qgis.MessageLevel.Warning, job)
        self.opened.emit()

    def _tell(self, path: Path, messages: list[str], level: Any, job: _Job | None = None) -> None:
        """The message stays until it is closed, since it says what was assumed."""
        count = tr("There are {} warnings. ").format(len(messages)) * (len(messages) > 1)
        bar = self._iface.messageBar()  # which reads HTML
        item = bar.createMessage(html.escape(path.name), html.escape(count + messages[0]))
        item.setObjectName(_MESSAGE)
        actions = {tr("Read all"): partial(self._show_messages, path, messages)}
        if job is not None:
            actions[tr("All options…")] = partial(show_dialog, job.algorithm, job.values)
        for text, action in actions.items():
            button = QPushButton(text, item)
            button.clicked.connect(lambda _=False, action=action: action())
            item.layout().addWidget(button)
        bar.pushWidget(item, level, 0)

    def _show_messages(self, path: Path, messages: list[str]) -> None:
        viewer = QgsMessageViewer(self._iface.mainWindow())
        viewer.setTitle(path.name)
        viewer.setMessageAsPlainText("\n\n".join(messages))
        viewer.show()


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
        stated, asked = footprint_facts(path)
        values |= stated
    return _Job(_IMPORTS[kind], values, tuple(asked))


def _named_in(error: str, algorithm: str) -> list[str]:
    """The parameters that an error's remedy speaks of."""
    return [
        own.name()
        for own in algorithm_of(algorithm).parameterDefinitions()
        if own.type() in ("number", "enum") and re.search(rf"\b{own.name()}\b", error)
    ]
