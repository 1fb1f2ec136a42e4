"""Runs of SatBeam's algorithms that the desktop starts, without their dialogs."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QCoreApplication, QEventLoop


def algorithm_of(name: str) -> Any:
    return QgsApplication.processingRegistry().algorithmById(f"satbeam:{name}")


@dataclass
class Outcome:
    """With neither layers nor an error, the run was cancelled."""

    layers: dict[str, QgsVectorLayer] = field(default_factory=dict)  # by output, and styled
    warnings: list[str] = field(default_factory=list)
    error: str = ""


class _Feedback(QgsProcessingFeedback):
    def __init__(self, outcome: Outcome) -> None:
        super().__init__(False)
        self._outcome = outcome

    def pushWarning(self, warning: str) -> None:
        self._outcome.warnings.append(warning)

    def reportError(self, error: str, fatalError: bool = False) -> None:
        self._outcome.error = self._outcome.error or error.strip()


class Runs:
    """Each is a task of QGIS's, with a progress bar and a button that cancels it."""

    def __init__(self) -> None:
        self._running: dict[object, tuple[Any, ...]] = {}  # QGIS keeps none of their parts alive

    @property
    def is_busy(self) -> bool:
        return bool(self._running)

    def start(self, name: str, values: dict[str, Any], done: Callable[[Outcome], None]) -> None:
        """Parameters that are not given have the values that their dialog starts with."""
        algorithm, outcome, context = algorithm_of(name), Outcome(), QgsProcessingContext()
        context.setProject(QgsProject.instance())
        inputs = [d for d in algorithm.parameterDefinitions() if not d.isDestination()]
        values = {**{d.name(): d.defaultValueForGui() for d in inputs}, **values}
        feedback, key = _Feedback(outcome), object()
        ok, outcome.error = algorithm.checkParameterValues(values, context)
        if not ok:
            done(outcome)
            return

        def finish(succeeded: bool, results: dict[str, Any]) -> None:
            del self._running[key]
            if feedback.isCanceled():
                outcome.error = ""
            elif succeeded:
                found = {n: context.takeResultLayer(str(value)) for n, value in results.items()}
                outcome.layers = {n: layer for n, layer in found.items() if layer is not None}
            done(outcome)

        task = QgsProcessingAlgRunnerTask(algorithm, values, context, feedback)
        task.executed.connect(finish)
        self._running[key] = task, feedback, context
        QgsApplication.taskManager().addTask(task)

    def close(self) -> None:
        for task, *_ in list(self._running.values()):
            task.cancel()
        while self._running:
            QCoreApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents, 20)
