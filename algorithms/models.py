"""The models in models/, as algorithms of the provider.

QGIS cannot load a model before the provider of its steps is registered, and names its outputs
differently from version to version. So each file is wrapped, and loaded only to be run.
"""

from functools import cache
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingMultiStepFeedback,
    QgsProcessingParameters,
    QgsXmlUtils,
)
from qgis.PyQt.QtCore import QCoreApplication
from qgis.PyQt.QtXml import QDomDocument

from ..satbeam_qgis.errors import SatBeamError
from .base import ICONS, Algorithm, Run
from .dialogs.angles import restored
from .dialogs.dish_parameters import NOT_AN_EXAMINATION
from .translation import tr

MODELS = Path(__file__).parents[1] / "models"


class Model(Algorithm):
    """A step's id in the file is the name of its output here: "OUTPUT:Gain map" is OUTPUT."""

    @property
    def file(self) -> Path:
        return MODELS / f"{self.identifier}.model3"

    def shortHelpString(self) -> str:
        adapt = tr("To adapt it, open the plugin's models/{} in the modeler.").format(
            self.file.name
        )
        return f"{super().shortHelpString()}\n{adapt}"

    def groupId(self) -> str:
        return "models"

    def svgIconPath(self) -> str:
        return str(ICONS / "satbeam.svg")

    def dialog(self) -> list[Any]:
        stored = _read(self.file)
        definitions, inputs = stored["parameterDefinitions"], stored["parameterOrder"]
        outputs = sorted(set(definitions) - set(inputs), key=_public)
        parameters = []
        for name in (*inputs, *outputs):
            parameter = restored(QgsProcessingParameters.parameterFromVariantMap(definitions[name]))
            parameter.setName(_public(name))
            parameter.setDescription(_as_translated(parameter.description()))
            parameter.setHelp(_as_translated(parameter.help()))
            if parameter.isDestination() and parameter.name() != "OUTPUT":
                parameter.setFlags(parameter.flags() | type(parameter).Flag.FlagOptional)
            parameters.append(parameter)
        return parameters

    def _results(self, run: Run) -> dict[str, Any]:
        """The run is not entered, since each step styles its own results.

        If a step fails, what the earlier ones saved is taken back.
        """
        from .styles.storing import forget

        places = [run.outputs.destination(d.name()) for d in self.destinationParameterDefinitions()]
        before = {where: _stamp(where.path) for where in places if where}
        try:
            return self._run_steps(run)
        except SatBeamError:
            for where in [w for w, stamp in before.items() if _stamp(w.path) != stamp]:
                where.remove()
                forget(where)
            raise

    def _run_steps(self, run: Run) -> dict[str, Any]:
        from .styles import loading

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
        for inner in wanted:
            loading.rename(run.context, results[inner], inner.partition(":")[2])
        return {_public(inner): results[inner] for inner in wanted}


class ContoursToMap(Model):
    identifier = "contourstomap"
    title = tr("Contours to a gain map")
    summary = tr("Makes a shaped beam from gain contours, and maps it in the contours' unit.")
    details = tr(
        "Runs Shaped beam from contours, then Gain raster. For relative contours with no peak "
        "level, choose the quantity relative.\n"
        "Example: examples/pacific-contours.geojson and pacific-peaks.geojson, with the field "
        "eirp_dbw, the unit dBW and a satellite at 160 E.\n"
        "Source: Akima, NTIA Report 86-197, section 5."
    )
    keywords = tr("model,contour,gain,eirp,map,raster")


class AreaToCoverage(Model):
    identifier = "areatocoverage"
    title = tr("Service area to coverage")
    summary = tr(
        "Fits the minimum ellipse to a service area, and gives its contours and coverage table."
    )
    details = tr(
        "Runs Minimum elliptical beam, then Gain contours and Coverage. Levels are relative to "
        "the peak, and the ellipse is the one at -3 dB.\n"
        "Example: Italy from 13 E is covered in full at -3 dB.\n"
        "Source: Akima, NTIA Report 81-88, and the method of Coverage."
    )
    keywords = tr("model,service area,ellipse,contour,coverage")


class AreaToSpots(Model):
    identifier = "areatospots"
    title = tr("Service area to spots, C/I and throughput")
    summary = tr("Covers a service area with spot beams, and maps their C/I and their throughput.")
    details = tr(
        "Runs Spot beam lattice, then C/I raster and Link budget map. Beams of one colour "
        "interfere with each other. The throughput is that of one carrier with a spot's whole "
        "power, with that interference. It has no atmospheric loss: for rain, run Link "
        "budget map on the spots.\n"
        "Example: Australia from 140 E, with a beamwidth of 0.6 degrees, 10 dBW for each spot, and "
        "carriers of 250 MHz at 20 GHz.\n"
        "Source: 3GPP TR 38.821, and the sources of Link budget map."
    )
    keywords = tr("model,spot,lattice,frequency reuse,c/i,throughput,hts")


class GxtToEirp(Model):
    identifier = "gxttoeirp"
    title = tr("GXT to an EIRP map and country figures")
    summary = tr("Maps the EIRP of a GXT file's beams, and tabulates it for each country.")
    details = tr(
        "Runs Import GXT, then Gain raster and Coverage. A file of gains needs the power into "
        "the antenna. The map shows the best beam at each place; the table treats each beam "
        "separately.\nExample: examples/pacific.gxt, with a layer of countries and the levels "
        "50, 46.\nSource: ITU Circular Letter CR/58, and the method of Coverage."
    )
    keywords = tr("model,gxt,gims,eirp,map,country")


class FootprintToDish(Model):
    identifier = "footprinttodish"
    title = tr("Footprint to dish-size map")
    summary = tr("Maps the smallest dish that receives a carrier in a published EIRP footprint.")
    details = tr(
        "Runs Import KML, then Link budget map. The map is left blank outside the contours of the "
        "footprint. It needs the climate maps, as Link budget map explains.\n"
        "Example: examples/pacific.kml, from 160 E, at 12 GHz with the mode 8PSK 3/4.\n"
        "Source: ITU-R P.618, and the other sources of Link budget map."
    )
    keywords = tr("model,footprint,kml,dish size,link budget,rain")


class TwoSatelliteCi(Model):
    identifier = "twosatelliteci"
    title = tr("C/I between two satellites")
    summary = tr("Maps the downlink C/I of one satellite's GXT file against another's.")
    details = tr(
        "Runs Import GXT on each file, then C/I raster. A file of gains needs the power into the "
        "antenna, in the same bandwidth for both. All beams count as co-channel and co-polar.\n"
        "{}\n"
        "Example: examples/pacific.gxt, against the file of a satellite 3 degrees away.\n"
        "Source: ITU Circular Letter CR/58, and the ITU-R pattern of the dish."
    ).format(NOT_AN_EXAMINATION)
    keywords = tr("model,gxt,c/i,interference,adjacent satellite")


class TwoNetworks(Model):
    identifier = "twonetworks"
    title = tr("Both links between two networks")
    summary = tr("Gives the uplink C/I, the downlink C/I and their sum at each of our stations.")
    details = tr(
        "It runs Uplink interference for the other network's transmitting stations, and then C/I "
        "at points for our receiving stations. The field total_db is the C/I of both links "
        "together. All carriers are taken to have the same frequency, bandwidth and polarisation.\n"
        "{}\n"
        "Example: study our network at 13 E against a neighbour at 16 E.\n"
        "Source: Appendix 8 of the Radio Regulations, and the ITU-R patterns of the dishes."
    ).format(NOT_AN_EXAMINATION)
    keywords = tr("model,uplink,downlink,c/i,noise rise,interference,coordination")


def shipped_models() -> list[type[Model]]:
    return Model.__subclasses__()


class _Log(QgsProcessingMultiStepFeedback):
    """Keeps a step's error for the exception, in which QGIS would name only the step."""

    def __init__(self, feedback: QgsProcessingFeedback) -> None:
        super().__init__(1, feedback)
        self.errors: list[str] = []

    def reportError(self, error: str, fatalError: bool = False) -> None:
        self.errors.append(error)


@cache
def _read(path: Path) -> dict[str, Any]:
    document = QDomDocument()
    document.setContent(path.read_bytes())
    return QgsXmlUtils.readVariant(document.documentElement())


def _as_translated(text: str) -> str:
    """Most of a file's labels are those of its steps' parameters, which the catalogue has."""
    return QCoreApplication.translate("@default", text)


def _public(name: str) -> str:
    return name.partition(":")[0]


def _stamp(path: Path) -> tuple[int, int] | None:
    return (path.stat().st_mtime_ns, path.stat().st_size) if path.exists() else None
