"""The words that dialogs show for choices. Scripts and models keep the choices' own names."""

from collections.abc import Mapping, Sequence
from typing import Any

from qgis.core import QgsProcessingParameterDefinition
from qgis.PyQt.QtCore import QCoreApplication

from ..translation import tr

# Model files store both of these, so neither may change.
_KEY = "satbeam_labels"
_WIDGET = f"{__name__.partition('.algorithms.')[0]}.desktop.choice_widget.ChoiceWidget"
_SHARED = {  # for the choices that several dialogs have
    "sphere": tr("Sphere, as in ITU planning"),
    "wgs84": tr("WGS 84 ellipsoid"),
    "pitch/roll": tr("Pitch and roll (degrees)"),
    "az/el": tr("Azimuth and elevation (degrees)"),
    "u/v": tr("Direction cosines u and v"),
    "auto": tr("Decide automatically"),
    "dBi": tr("Gain (dBi)"),
    "dBW": tr("EIRP (dBW)"),
    "dB/K": tr("G/T (dB/K)"),
    "dB": tr("Relative levels only (dB)"),
    "akima1986": tr("Straight in dB (Akima 1986)"),
    "main-lobe": tr("Curved like a main lobe"),
    "standard": tr("Standard: Appendix 30 Region 2, and Appendix 30B"),
    "regions-1-3": tr("Appendix 30, Regions 1 and 3"),
    "fast-roll-off": tr("Fast roll-off"),
    "improved-fast-roll-off": tr("Improved fast roll-off"),
    "s672-20": tr("ITU-R S.672, sidelobes at -20 dB"),
    "s672-25": tr("ITU-R S.672, sidelobes at -25 dB"),
    "s672-30": tr("ITU-R S.672, sidelobes at -30 dB"),
    "bo1443": tr("ITU-R BO.1443 (broadcasting, three-dimensional)"),
    "bo1213": tr("ITU-R BO.1213 (broadcasting)"),
    "s1428": tr("ITU-R S.1428 (fixed service, for non-geostationary studies)"),
    "s465": tr("ITU-R S.465 (fixed service, for coordination)"),
    "s580": tr("ITU-R S.580 (fixed service, design objective)"),
    "relative": tr("Relative to the peak (dB)"),
    "absolute": tr("Absolute, in the beam's own unit"),
    "crosspolar": tr("Cross-polar gain (dB from the co-polar peak)"),
    "eirp": tr("EIRP (dBW)"),
    "pfd": tr("Power flux density (dBW/m²)"),
    "best": tr("Take the best beam"),
    "sum": tr("Take the sum of their powers"),
    "keep": tr("Keep the extrapolated values"),
    "blank": tr("Leave it blank"),
    "map": tr("On the map"),
    "view": tr("In the satellite's view"),
}


def metadata_for(options: Sequence[str] | Mapping[str, str]) -> dict[str, Any]:
    """For an enum parameter. QGIS imports the widget only to show a dialog."""
    known = options if isinstance(options, Mapping) else _SHARED
    labels = {option: known.get(option, option) for option in options}
    return {_KEY: labels, "widget_wrapper": {"class": _WIDGET}}


def labels_of(parameter: QgsProcessingParameterDefinition) -> dict[str, str]:
    """By choice, in the dialog's order. Those from a model's file are not yet translated."""
    stored = parameter.metadata().get(_KEY, {})
    return {
        option: QCoreApplication.translate("@default", stored.get(option, option))
        for option in parameter.options()
    }
