"""Layer metadata: what made a result, and from what."""

import html
import json
from collections.abc import Mapping, Sequence
from configparser import ConfigParser
from pathlib import Path
from typing import Any

from qgis.core import QgsLayerMetadata, QgsProcessingAlgorithm

from ...satbeam_qgis.beams.base import Beam
from ...satbeam_qgis.formats.records.beams import to_record
from ..layers.meanings import KEYWORD, Meaning
from ..translation import tr

_MOST_BEAMS = 20


def version() -> str:
    about = ConfigParser(interpolation=None)
    about.read(Path(__file__).parents[2] / "metadata.txt", encoding="utf-8")
    return about["general"]["version"]


def layer_metadata(
    algorithm: QgsProcessingAlgorithm,
    output: str,
    settings: Mapping[str, Any],
    beams: Sequence[Beam],
    meaning: Meaning | None,
) -> QgsLayerMetadata:
    """`beams` are those that the run read or wrote."""
    metadata, release = QgsLayerMetadata(), version()
    metadata.setType("dataset")
    metadata.setTitle(algorithm.parameterDefinition(output).description())
    metadata.setAbstract(
        tr("Made by SatBeam {} with {}.").format(release, algorithm.displayName())
        + f" {algorithm.shortDescription()}"
        + (f" {html.escape(meaning.basis, quote=False)}" if meaning and meaning.basis else "")
    )
    metadata.addKeywords("satbeam:version", [release])
    metadata.addKeywords("satbeam:algorithm", [algorithm.name()])
    if meaning is not None:
        metadata.addKeywords(KEYWORD, [meaning.stored()])
    if beams:
        metadata.addKeywords("satbeam:model", sorted({beam.model for beam in beams}))
    history = [f"satbeam:{algorithm.name()} {_json(settings)}"]
    history += [f"beam {_json(_parameters(beam))}" for beam in beams[:_MOST_BEAMS]]
    if len(beams) > _MOST_BEAMS:
        history.append(tr("and {} more beams").format(len(beams) - _MOST_BEAMS))
    metadata.setHistory(history)
    return metadata


def _parameters(beam: Beam) -> dict[str, Any]:
    """A beam's columns and settings, without its contours, feeds or grid."""
    record = to_record(beam)
    values = {**record, **json.loads(record.pop("definition"))}
    return {
        name: value
        for name, value in values.items()
        if name not in ("definition", "format")
        and isinstance(value, str | int | float)
        and len(str(value)) < 200
    }


def _json(values: Mapping[str, Any]) -> str:
    """QGIS shows metadata as HTML, so markup in a name is written as JSON escapes."""
    text = json.dumps(values, ensure_ascii=False, default=str)
    return text.replace("<", "\\u003c").replace("&", "\\u0026")
