"""One run of an algorithm."""

from contextlib import ExitStack
from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingFeedback

from ...satbeam_qgis.errors import SatBeamError
from ...satbeam_qgis.parallel import cancelled_by
from ...satbeam_qgis.reporting import Progress, stage, warnings_to
from ..dialogs.messages import with_labels
from .outputs import Outputs
from .parameters import Parameters


class Run(Parameters):
    """Its parameters, with progress and a log. As a context, it finishes its outputs at the end."""

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> None:
        super().__init__(algorithm, parameters, context)
        self.feedback, self.outputs = feedback, Outputs(self)
        self._said: set[str] = set()
        self._listening = ExitStack()

    def __enter__(self) -> "Run":
        self._listening.enter_context(warnings_to(self._warn_once))
        self._listening.enter_context(cancelled_by(self.check_cancelled))
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        with self._listening:
            self.outputs.finish(failure is not None)
        if failure is None:
            self._log_numbers()
            self.feedback.setProgress(100)

    def check_cancelled(self) -> None:
        if self.feedback.isCanceled():
            raise SatBeamError("Cancelled. Nothing was saved.")

    def progress(self, share: float) -> None:
        self.check_cancelled()
        self.feedback.setProgress(100 * share)

    def stage(self, start: float, end: float) -> Progress:
        return stage(self.progress, start, end)

    def _log_numbers(self) -> None:
        """QGIS lists them too, but by their ids and with every digit."""
        for output in self.algorithm.outputDefinitions():
            if isinstance(value := self.outputs.results.get(output.name()), int | float):
                self.feedback.pushInfo(f"{output.description()}: {round(value, 3):.10g}")

    def _warn_once(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            self.feedback.pushWarning(with_labels(message, self.algorithm))
