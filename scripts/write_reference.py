"""Writes docs/algorithms.md from the algorithms themselves. scripts/make-reference runs it."""

import sys
from itertools import groupby
from pathlib import Path

from qgis.core import QgsApplication, QgsProcessingParameterDefinition
from satbeam.algorithms.dialogs.choice_labels import labels_of

_KINDS = {
    "source": "layer",
    "sink": "output layer",
    "rasterDestination": "output raster",
    "fileDestination": "output file",
    "string": "text",
    "crs": "CRS",
}
_GROUPS = ["view", "beams", "files", "analysis", "links", "interference", "planning"]
_OPENING = """\
# Algorithm reference

`scripts/make-reference` writes this page from the algorithms' own dialogs. Each id takes the
prefix `satbeam:`. A parameter with no default must be given. Scripts give a choice by the
name that is listed here, and dialogs show the label that follows it.
"""


def reference(provider):
    algorithms = [a for a in provider.algorithms() if a.groupId() != "models"]
    algorithms.sort(key=lambda a: (_GROUPS.index(a.groupId()), a.name()))
    groups = [(name, list(own)) for name, own in groupby(algorithms, lambda a: a.group())]
    lines = [_OPENING, "| Group | Algorithms |", "|---|---|"]
    for name, own in groups:
        lines.append(f"| {name} | {', '.join(f'[`{a.name()}`](#{a.name()})' for a in own)} |")
    for name, own in groups:
        lines += ["", f"## {name}"]
        for algorithm in own:
            lines += _section(algorithm)
    return "\n".join(lines) + "\n"


def _section(algorithm):
    lines = [
        "",
        f"### {algorithm.name()}",
        "",
        f"**{algorithm.displayName()}.** {algorithm.summary}",
    ]
    for paragraph in algorithm.details.splitlines():
        lines += ["", paragraph]
    lines += ["", "| Parameter | Takes | Default | Meaning |", "|---|---|---|---|"]
    for parameter in algorithm.parameterDefinitions():
        kind = _KINDS.get(parameter.type(), parameter.type())
        if kind == "enum":
            kind = "; ".join(f"`{name}`: {label}" for name, label in labels_of(parameter).items())
        meaning = f"{parameter.description()}. {parameter.help()}".replace("|", "\\|")
        lines.append(f"| `{parameter.name()}` | {kind} | {_default(parameter)} | {meaning} |")
    for output in algorithm.outputDefinitions():
        if output.type() == "outputNumber":
            lines.append(f"| `{output.name()}` | output number | | {output.description()}. |")
    return lines


def _default(parameter):
    usual, in_dialog = parameter.defaultValue(), parameter.defaultValueForGui()
    text = _value(parameter, usual)
    return text if in_dialog == usual else f"{text}; in the dialog, {_value(parameter, in_dialog)}"


def _value(parameter, value):
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return f"{value:g}"
    if isinstance(value, str) and value:
        return f"`{value}`"
    optional = parameter.flags() & QgsProcessingParameterDefinition.Flag.FlagOptional
    return "optional" if optional else ""


if __name__ == "__main__":
    application = QgsApplication([], False)
    application.initQgis()
    from satbeam.algorithms.provider import SatBeamProvider

    own_provider = SatBeamProvider()
    own_provider.refreshAlgorithms()
    Path(sys.argv[1]).write_text(reference(own_provider))
