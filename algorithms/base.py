"""What every algorithm has: its place in the toolbox, and one way to run, fail and be cancelled."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputDefinition,
)
from qgis.PyQt.QtGui import QIcon

from ..satbeam_qgis.errors import SatBeamError
from .dependencies import missing_packages, missing_plotter
from .dialogs.angles import unreadable_angle
from .dialogs.messages import with_labels
from .dialogs.starting import start_with_beams
from .manual.location import manual_url
from .translation import tr

if TYPE_CHECKING:
    from .running.run import Run as Run
else:
    Run = Any  # for annotations: the class loads numpy, which QGIS should start without

ICONS = Path(__file__).parents[1] / "icons"
_GROUPS = {
    "view": tr("Satellite view"),
    "beams": tr("Make a beam"),
    "files": tr("Files"),
    "analysis": tr("Use a beam"),
    "links": tr("Link budgets"),
    "interference": tr("Interference"),
    "planning": tr("Planning"),
    "models": tr("Models"),
}


class Algorithm(QgsProcessingAlgorithm):
    """A subclass fills in the texts, lists its parameters, and writes `execute`.

    Its group is the package that it lies in.
    """

    identifier: ClassVar[str]
    title: ClassVar[str]
    summary: ClassVar[str]  # one sentence
    details: ClassVar[str]  # paragraphs, a line each
    keywords: ClassVar[str]  # separated by commas
    plots: ClassVar[tuple[str, ...]] = ()  # the outputs that need matplotlib

    def dialog(self) -> list[Any]:
        """Parameter definitions in the dialog's order, and any outputs that are no files."""
        raise NotImplementedError

    def execute(self, run: Run) -> None:
        raise NotImplementedError

    def name(self) -> str:
        return self.identifier

    def displayName(self) -> str:
        return self.title

    def shortDescription(self) -> str:
        return self.summary

    def shortHelpString(self) -> str:
        return f"{self.summary}\n{self.details}"

    def helpUrl(self) -> str:
        return manual_url(self.name())

    def tags(self) -> list[str]:
        return [word.strip() for word in self.keywords.split(",")]

    def groupId(self) -> str:
        return type(self).__module__.split(".")[-2]

    def group(self) -> str:
        return _GROUPS[self.groupId()]

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def svgIconPath(self) -> str:
        return str(ICONS / f"{self.groupId()}.svg")

    def createInstance(self) -> "Algorithm":
        return type(self)()

    def initAlgorithm(self, config: Any = None) -> None:
        for item in self.dialog():
            if isinstance(item, QgsProcessingOutputDefinition):
                self.addOutput(item)
            else:
                self.addParameter(item)

    def createCustomParametersWidget(self, parent: Any = None) -> None:
        start_with_beams(self)  # QGIS then makes its usual dialog

    def checkParameterValues(
        self, parameters: dict[str, Any], context: QgsProcessingContext
    ) -> tuple[bool, str]:
        if problem := missing_packages(load=True) or unreadable_angle(self, parameters):
            return False, problem  # QGIS shows this once, and starts no run
        return super().checkParameterValues(parameters, context)

    def prepareAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> bool:
        """On the main thread: pybind11 modules crash if a worker is the first to import them."""
        if not missing_packages(load=True):
            import scipy.interpolate
            import scipy.optimize
            import scipy.spatial  # noqa: F401
        self._no_plots = missing_plotter() if any(map(parameters.get, self.plots)) else None
        return True

    def processAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback | None,
    ) -> dict[str, Any]:
        if problem := missing_packages(load=True) or getattr(self, "_no_plots", None):
            raise QgsProcessingException(problem)
        from .running import run

        try:
            return self._results(
                run.Run(self, parameters, context, feedback or QgsProcessingFeedback())
            )
        except SatBeamError as error:
            message = with_labels(str(error), self)
        raise QgsProcessingException(message)  # out here, so that the log shows no traceback

    def _results(self, run: Run) -> dict[str, Any]:
        with run:
            self.execute(run)
            run.check_cancelled()  # QGIS calls a cancelled run failed, so it must leave nothing
        return run.outputs.results
