"""Beams from a layer, and their gain."""

from typing import Any

from ...satbeam_qgis.beams.base import Beam
from ...satbeam_qgis.choices import MOST_BEAMS
from ...satbeam_qgis.errors import SatBeamError, about, check_count
from ...satbeam_qgis.formats.records.beams import from_record
from ...satbeam_qgis.studies.gain.quantity import Gain, combined_gain, gain_of_each
from ..layers.convert import from_attribute
from ..layers.sources import label
from ..running.run import Run
from ..translation import tr


def beam_values(run: Run, default_name: str) -> dict[str, Any]:
    """NAME and POWER, as a beam's arguments."""
    return {"name": run.text("NAME") or default_name, "power_dbw": run.optional_number("POWER")}


def read_beams(run: Run, name: str = "BEAMS") -> tuple[Beam, ...]:
    """In the order of the layer's features."""
    source, beams = run.source(name), []
    with about(name):
        check_count(source.count, MOST_BEAMS, "beams")
    for feature in source.features():
        run.check_cancelled()
        values = map(from_attribute, feature.attributes())
        with about(name):
            beams.append(
                from_record(dict(zip(source.fields.names(), values, strict=True)), label(feature))
            )
    if not beams:
        raise SatBeamError(f"{name} has no beams. Check its filter, and the selection.")
    run.outputs.beams += beams
    return tuple(beams)


def read_gain(run: Run) -> Gain:
    choices = run.choice("QUANTITY"), run.choice("COMBINE"), read_outside_data(run)
    return combined_gain(read_beams(run), *choices)


def read_gain_of_each(run: Run) -> list[Gain]:
    return gain_of_each(read_beams(run), run.choice("QUANTITY"), read_outside_data(run))


def read_outside_data(run: Run) -> str:
    """The log names it, since dialogs and scripts start with different choices."""
    choice = run.choice("OUTSIDE_DATA")
    words = tr("left blank") if choice == "blank" else tr("kept")
    sentence = tr("Any values outside a beam's data are {} (OUTSIDE_DATA is {}).")
    run.feedback.pushInfo(sentence.format(words, choice))
    return choice
