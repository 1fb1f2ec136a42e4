"""The models in models/, as algorithms of the provider.

QGIS cannot load a model before the provider of its steps is registered, and names its outputs
differently from version to version. So each file is wrapped, and loaded only to be run.
"""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingMultiStepFeedback,
    QgsProcessingParameters,
    QgsXmlUtils,
)
from qgis.PyQt.QtXml import QDomDocument

from ..satbeam_qgis.errors import SatBeamError
from .base import ICONS, Algorithm
from .dependencies import missing_packages
from .translation import tr

if TYPE_CHECKING:
    from .support.run import Run

MODELS = Path(__file__).parents[1] / "models"


def shipped_models() -> list[type[Algorithm]]:
    return [_wrap(path) for path in sorted(MODELS.glob("*.model3"))]


def _wrap(path: Path) -> type["Model"]:
    document = QDomDocument()
    document.setContent(path.read_bytes())
    content = QgsXmlUtils.readVariant(document.documentElement())

    class Shipped(Model):
        file, stored = path, content
        identifier, title = path.stem, tr(content["model_name"])
        summary = tr(content["help"]["SHORT_DESCRIPTION"])
        details = (
            tr(content["help"]["ALG_DESC"])
            + "\n"
            + tr("To adapt it, open {} in the modeler.").format(f"models/{path.name}")
        )
        keywords = tr("model,workflow,one step,") + title.lower()

    return Shipped


class Model(Algorithm):
    """A step's id in the file is the name of its output here: "OUTPUT:Gain map" is OUTPUT."""

    file: Path
    stored: dict[str, Any]

    def groupId(self) -> str:
        return "models"

    def group(self) -> str:
        return tr("Models")

    def svgIconPath(self) -> str:
        return str(ICONS / "satbeam.svg")

    def dialog(self) -> list[Any]:
        definitions = self.stored["parameterDefinitions"]
        inputs = self.stored["parameterOrder"]
        outputs = sorted(set(definitions) - set(inputs), key=_public)
        parameters = []
        for name in (*inputs, *outputs):
            parameter = QgsProcessingParameters.parameterFromVariantMap(definitions[name])
            parameter.setName(_public(name))
            parameter.setDescription(tr(parameter.description()))
            parameter.setHelp(tr(parameter.help()))
            if parameter.isDestination() and parameter.name() != "OUTPUT":
                parameter.setFlags(parameter.flags() | type(parameter).Flag.FlagOptional)
            parameters.append(parameter)
        return parameters

    def processAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback | None,
    ) -> dict[str, Any]:
        if problem := missing_packages(load=True):
            raise QgsProcessingException(problem)
        from .support.run import Run

        try:  # the run is not entered, since each step styles its own results
            return self._run_whole(
                Run(self, parameters, context, feedback or QgsProcessingFeedback())
            )
        except SatBeamError as error:
            message = str(error)
        raise QgsProcessingException(message)

    def _run_whole(self, run: "Run") -> dict[str, Any]:
        """If a step fails, what the earlier ones saved is taken back."""
        from .styles import forget

        places = [run.destination(d.name()) for d in self.destinationParameterDefinitions()]
        before = {where: _stamp(where.path) for where in places if where}
        try:
            return self._run_steps(run)
        except SatBeamError:
            for where in [w for w, stamp in before.items() if _stamp(w.path) != stamp]:
                where.remove()
                forget(where)
            raise

    def _run_steps(self, run: "Run") -> dict[str, Any]:
        model = QgsProcessingModelAlgorithm()
        if not model.fromFile(str(self.file)):
            raise SatBeamError(f"{self.file} cannot be read. Install SatBeam again.")
        values, wanted = {}, []
        for definition in model.parameterDefinitions():
            inner, name = definition.name(), _public(definition.name())
            if not definition.isDestination():
                values[inner] = run.parameters.get(name, definition.defaultValue())
            elif run.given(name):
                values[inner] = run.parameters[name]
                wanted.append(inner)
            else:
                values[inner] = "TEMPORARY_OUTPUT"
                wanted += [inner] if name == "OUTPUT" else []
        log = _Log(run.feedback)
        run.check_cancelled()
        results, ok = model.run(values, run.context, log)
        run.check_cancelled()
        if not ok:
            raise SatBeamError("\n".join(log.errors))
        return {_public(inner): results[inner] for inner in wanted}


class _Log(QgsProcessingMultiStepFeedback):
    """Keeps a step's error for the exception, in which QGIS would name only the step."""

    def __init__(self, feedback: QgsProcessingFeedback) -> None:
        super().__init__(1, feedback)
        self.errors: list[str] = []

    def reportError(self, error: str, fatalError: bool = False) -> None:
        self.errors.append(error)


def _public(name: str) -> str:
    return name.partition(":")[0]


def _stamp(path: Path) -> tuple[int, int] | None:
    return (path.stat().st_mtime_ns, path.stat().st_size) if path.exists() else None
