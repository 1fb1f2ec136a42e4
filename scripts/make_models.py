"""Writes models/*.model3. Inputs take their labels and help from the algorithms they feed.

Run it under the oldest supported QGIS, after changing a model or one of those parameters:
bash -c 'source scripts/setup.sh; QT_HASH_SEED=0 python scripts/make_models.py'
"""

import sys
from pathlib import Path

from qgis.core import (
    QgsApplication,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
    QgsProcessingModelParameter,
)
from qgis.PyQt.QtCore import QPointF, QSizeF

ROOT = Path(__file__).resolve().parents[1]
ORBIT = "SAT_LAT ORBIT_RADIUS EARTH"
GRID = "TARGET_CRS EXTENT PIXEL_SIZE"
ROW, INPUT_WIDTH, WIDTH = 42, 330, 220
Source = QgsProcessingModelChildParameterSource


class Builder:
    """Inputs stand in a column, with each step to the right of its own."""

    def __init__(self, identifier):
        texts = QgsApplication.processingRegistry().algorithmById(f"satbeam:{identifier}")
        self.path = ROOT / "models" / f"{identifier}.model3"
        self.model = QgsProcessingModelAlgorithm(texts.displayName(), "SatBeam")
        self.help = {"SHORT_DESCRIPTION": texts.shortDescription(), "ALG_DESC": texts.details}
        self.inputs, self.rows = [], 0

    def step(self, output, label, algorithm, inputs="", *, title=None, after=None, **fixed):
        """`inputs` are parameters to ask for, as NAME or NAME=INPUT.

        `after` links parameters to earlier steps, as STEP or STEP:OUTPUT.
        """
        child = QgsProcessingModelChildAlgorithm(f"satbeam:{algorithm}")
        child.setChildId(output)
        child.setDescription(title or child.algorithm().displayName())
        first = self.rows
        for item in inputs.split():
            own, name = item.partition("=")[0], item.rpartition("=")[2]
            if name not in self.inputs:
                self._input(name, child.algorithm().parameterDefinition(own).clone())
            child.addParameterSources(own, [Source.fromModelParameter(name)])
        for own, step in (after or {}).items():
            earlier, _, result = step.partition(":")
            child.addParameterSources(own, [Source.fromChildOutput(earlier, result or "OUTPUT")])
        defaults = {  # the modeler wants every mandatory parameter filled in
            d.name(): d.defaultValue()
            for d in child.algorithm().parameterDefinitions()
            if d.defaultValue() is not None and d.name() not in child.parameterSources()
        }
        for own, value in {**defaults, **fixed}.items():
            child.addParameterSources(own, [Source.fromStaticValue(value)])
        self.rows = max(self.rows, first + 3)
        x, y = (900 if after else 620), ROW * (1 + (first + self.rows - 1) / 2)
        _place(child, x, y, WIDTH)
        result = QgsProcessingModelOutput(label, label)
        result.setChildId(output)
        result.setChildOutputName("OUTPUT")
        _place(result, 1180, y + ROW, WIDTH)
        child.setModelOutputs({label: result})
        self.model.addChildAlgorithm(child)
        self.rows += 0.5

    def _input(self, name, definition):
        definition.setName(name)
        component = QgsProcessingModelParameter(name)
        self.rows += 1
        _place(component, 190, ROW * self.rows, INPUT_WIDTH)
        self.model.addModelParameter(definition, component)
        self.inputs.append(name)

    def __getitem__(self, name):
        return self.model.parameterDefinition(name)

    def save(self):
        self.model.setParameterOrder(self.inputs)
        self.model.updateDestinationParameters()
        helps = {d.name(): d.help() for d in self.model.parameterDefinitions()}
        self.model.setHelpContent({**self.help, **helps})
        if not self.model.toFile(str(self.path)):
            raise OSError(f"Could not write {self.path}")


def _place(component, x, y, width):
    component.setPosition(QPointF(x, y))
    component.setSize(QSizeF(width, 30))


def contours_to_map():
    model = Builder("contourstomap")
    inputs = f"INPUT LEVEL_FIELD PEAKS PEAK_FIELD SAT_LON UNIT LEVELS_ARE RESIDUAL NAME {ORBIT}"
    model.step("OUTPUT_BEAMS", "Beam", "shapedbeam", inputs)
    beams = {"BEAMS": "OUTPUT_BEAMS"}
    model.step("OUTPUT", "Gain map", "gainraster", f"QUANTITY {GRID}", after=beams)
    model["QUANTITY"].setDefaultValue("absolute")
    model["QUANTITY"].setHelp(
        "absolute: in the contours' unit. Choose relative, in dB from the peak, for relative "
        "contours with no peak level."
    )
    return model


def area_to_coverage():
    model = Builder("areatocoverage")
    inputs = "INPUT SAT_LON GROUP_FIELD MIN_BEAMWIDTH POINTING_ERROR ROTATION_ERROR PATTERN"
    model.step("OUTPUT_BEAMS", "Beams", "minimumellipse", f"{inputs} NAME POWER {ORBIT}")
    shared = {"after": {"BEAMS": "OUTPUT_BEAMS"}, "QUANTITY": "relative"}
    model.step("OUTPUT_CONTOURS", "Contours", "gaincontours", "LEVELS", **shared)
    model.step("OUTPUT", "Coverage table", "coverage", "AREAS=INPUT LEVELS MIN_ELEVATION", **shared)
    areas = model.model.childAlgorithm("OUTPUT").algorithm().parameterDefinition("AREAS")
    model["INPUT"].setDataTypes(areas.dataTypes())
    model["INPUT"].setDescription("Service area")
    model["INPUT"].setHelp("Polygons, in any CRS. The table keeps their attributes.")
    model["LEVELS"].setDefaultValue("-3, -6, -10, -20")
    model["LEVELS"].setHelp("Relative to the peak, for both the contours and the table.")
    return model


def area_to_spots():
    model = Builder("areatospots")
    inputs = f"INPUT SAT_LON BEAMWIDTH CROSSOVER COLOURS POWER PATTERN {ORBIT}"
    model.step("OUTPUT_BEAMS", "Spots", "spotbeams", inputs)
    both = {"INTERFERERS": "OUTPUT_BEAMS"}
    link = f"FREQUENCY BANDWIDTH DIAMETER NOISE_TEMPERATURE STATION_PATTERN {GRID}"
    rare = "BACKOFF LOSSES IMPLEMENTATION_MARGIN"
    model.step(
        "OUTPUT",
        "Throughput map",
        "linkmap",
        f"{link} {rare}",
        after={"BEAMS": "OUTPUT_BEAMS", **both},
        QUANTITY="throughput",
        ATMOSPHERE="none",
        CHANNEL_FIELD="colour",
    )
    model.step(
        "OUTPUT_CI",
        "C/I map",
        "ciraster",
        f"FREQUENCY DIAMETER STATION_PATTERN {GRID}",
        after={"WANTED": "OUTPUT_BEAMS", **both},
        CHANNEL_FIELD="colour",
        THRESHOLD=10,
    )
    flags = type(model["INPUT"]).Flag
    helps = {
        "INPUT": "Give points, lines or polygons, in any CRS.",
        "BEAMWIDTH": "This is the full half-power width of a spot.",
        "POWER": "Each spot has this power, in the bandwidth of the carrier.",
        "DIAMETER": "This is the dish of a user.",
    }
    for name in (*helps, "BANDWIDTH", "NOISE_TEMPERATURE"):
        model[name].setFlags(model[name].flags() & ~flags.FlagOptional)
        model[name].setHelp(helps.get(name) or model[name].help())
    return model


def gxt_to_eirp():
    model = Builder("gxttoeirp")
    model.step(
        "OUTPUT_BEAMS", "Beams", "importgxt", f"INPUT POWER LEVELS_ARE UNIT RESIDUAL {ORBIT}"
    )
    shared = {"after": {"BEAMS": "OUTPUT_BEAMS"}, "QUANTITY": "eirp"}
    inputs = "AREAS LEVELS ONLY_REACHED MIN_ELEVATION"
    model.step("OUTPUT_COVERAGE", "Country figures", "coverage", inputs, **shared)
    model.step("OUTPUT", "EIRP map", "gainraster", GRID, **shared)
    areas = model["AREAS"]
    areas.setFlags(areas.flags() & ~type(areas).Flag.FlagOptional)
    areas.setDescription("Countries")
    areas.setHelp("Any polygons. For QGIS's own, type world in the status bar's coordinate box.")
    model["LEVELS"].setDescription("EIRP levels (dBW)")
    model["LEVELS"].setHelp(
        "For the table. If not set: 2, 4, 6, 10 and 20 dB below the peak, in whole dB."
    )
    return model


def footprint_to_dish():
    model = Builder("footprinttodish")
    inputs = f"INPUT SAT_LON PEAK_GAIN {ORBIT}"
    model.step("OUTPUT_BEAMS", "Beams", "importkml", inputs, INTERPOLATION="main-lobe")
    link = "FREQUENCY BANDWIDTH NOISE_TEMPERATURE AVAILABILITY REQUIRED_CN MODCOD"
    rare = "EFFICIENCY BACKOFF LOSSES TILT ATMOSPHERE CLIMATE RAIN_RATE RAIN_HEIGHT ALTITUDE"
    model.step(
        "OUTPUT",
        "Dish-size map",
        "linkmap",
        f"{link} {rare} IMPLEMENTATION_MARGIN {GRID}",
        after={"BEAMS": "OUTPUT_BEAMS"},
        QUANTITY="dish",
        OUTSIDE_DATA="blank",
    )
    return model


def two_satellite_ci():
    model = Builder("twosatelliteci")
    sides = (("WANTED", "WANTED", "Wanted"), ("INTERFERERS", "INTERFERER", "Interfering"))
    for output, name, word in sides:
        own = " ".join(f"{p}={name}_{p}" for p in ("POWER", "LEVELS_ARE", "UNIT", "RESIDUAL"))
        title = f"Import the {word.lower()} GXT"
        model.step(
            f"OUTPUT_{output}", f"{word} beams", "importgxt", f"INPUT={name} {own}", title=title
        )
        for definition in (model[n] for n in model.inputs if n.startswith(name)):
            definition.setDescription(f"{word}: {definition.description()}")
            if definition.type() == "enum":
                definition.setFlags(definition.flags() | type(definition).Flag.FlagAdvanced)
    links = {"WANTED": "OUTPUT_WANTED", "INTERFERERS": "OUTPUT_INTERFERERS"}
    model.step(
        "OUTPUT", "C/I map", "ciraster", f"DIAMETER FREQUENCY STATION_PATTERN {GRID}", after=links
    )
    return model


def two_networks():
    model = Builder("twonetworks")
    dish = "DIAMETER FREQUENCY STATION_PATTERN"
    own = " ".join(f"{name}=UPLINK_{name}" for name in f"{dish} NOISE_TEMPERATURE".split())
    inputs = "BEAMS=RECEIVING INPUT=TRANSMITTERS OTHER_LON DENSITY WANTED_LON WANTED_LAT"
    inputs += f" WANTED_DENSITY WANTED_DIAMETER {own} STATION_KEEPING"
    model.step("OUTPUT_UPLINK", "Uplink interference", "uplinkinterference", inputs)
    inputs = f"WANTED INTERFERERS INPUT {dish} BANDWIDTH NOISE_TEMPERATURE STATION_KEEPING"
    links = {"UPLINK_CI": "OUTPUT_UPLINK:SUM_CI"}
    model.step("OUTPUT", "C/I of both links", "ciatpoints", inputs, after=links)
    for name in dish.split():
        for link, definition in (("Uplink", model[f"UPLINK_{name}"]), ("Downlink", model[name])):
            definition.setDescription(f"{link}: {definition.description()}")
    model["INPUT"].setDescription("Our receiving stations")
    flag = type(model["INPUT"]).Flag
    for name in ("WANTED_LON", "WANTED_LAT"):
        model[name].setFlags(model[name].flags() & ~flag.FlagOptional)
    for name in ("STATION_PATTERN", "BANDWIDTH", "NOISE_TEMPERATURE", "STATION_KEEPING"):
        model[name].setFlags(model[name].flags() | flag.FlagAdvanced)
    return model


MODELS = [
    contours_to_map,
    area_to_coverage,
    area_to_spots,
    gxt_to_eirp,
    footprint_to_dish,
    two_satellite_ci,
    two_networks,
]

if __name__ == "__main__":
    application = QgsApplication([], False)
    application.initQgis()
    sys.path.append(str(Path(application.qgisSettingsDirPath()) / "python" / "plugins"))
    import satbeam

    plugin = satbeam.classFactory(None)
    plugin.initProcessing()
    for build in MODELS:
        build().save()
    plugin.unload()
