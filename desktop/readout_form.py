"""The figures of one reading, as the panel shows them."""

import re
from typing import TYPE_CHECKING

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QGridLayout, QLabel, QSizePolicy, QWidget

from ..algorithms.translation import tr

if TYPE_CHECKING:
    from ..satbeam_qgis.studies.gain.readout import Reading

_LABELS = {  # a level goes by its unit
    "place": tr("Place"),
    "beam": tr("Strongest beam"),
    "dBW": tr("EIRP"),
    "dB/K": tr("G/T"),
    "dBi": tr("Gain"),
    "dB": tr("Relative to the peak"),
    "data": tr("Inside the data"),
    "off_axis": tr("Off-axis angle"),
    "satellite": tr("Satellite"),
    "elevation": tr("Elevation"),
    "azimuth": tr("Azimuth"),
}
_ABSOLUTE = ("dBW", "dB/K", "dBi")
_NO_VALUE = "\u2013"
WARNING_STYLE = "color: #d9480f"


def plain_label(wraps: bool = False) -> QLabel:
    """Names stay text, whatever they hold, and a long one does not widen the panel."""
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    label.setWordWrap(wraps)
    return label


class ReadoutForm(QWidget):
    def __init__(self) -> None:
        super().__init__()
        grid, self.values = QGridLayout(self), {key: plain_label() for key in _LABELS}
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(3)
        grid.setColumnStretch(1, 1)
        self._titles = {key: QLabel(text) for key, text in _LABELS.items()}
        for row, key in enumerate(_LABELS):
            grid.addWidget(self._titles[key], row, 0)
            grid.addWidget(self.values[key], row, 1)
        self.offer({"dBi"})
        self.show_reading(None, None)

    def offer(self, units: set[str]) -> None:
        """Keep a row for each of these levels, so that no row moves as the pointer does."""
        for key in _ABSOLUTE:
            self._titles[key].setVisible(key in units)
            self.values[key].setVisible(key in units)

    def show_problem(self, words: str) -> None:
        self.show_reading(None, None)
        self.values["place"].setText(words)

    def show_reading(self, place: tuple[float, float] | None, reading: "Reading | None") -> None:
        texts = _texts(place, reading) if place else {}
        for key, label in self.values.items():
            label.setText(texts.get(key, _NO_VALUE))
        outside = WARNING_STYLE if reading and not reading.in_data else ""
        for key in ("data", "dB", *_ABSOLUTE):
            if self.values[key].styleSheet() != outside:
                self.values[key].setStyleSheet(outside)


def longitude_text(lon_deg: float) -> str:
    return f"{abs(lon_deg):g}° {'EW'[lon_deg < 0]}"


def _texts(place: tuple[float, float], reading: "Reading | None") -> dict[str, str]:
    from ..satbeam_qgis.geometry.satellite import place as place_text

    texts = {"place": re.sub(r"(?<=\d) ", "° ", place_text(*place))}
    if reading is None:
        return {**texts, "beam": tr("None: beyond the horizon")}
    elevation_deg, azimuth_deg = reading.elevation_and_azimuth_deg
    return {
        **texts,
        **{unit: f"{round(level, 2) + 0:.2f} {unit}" for unit, level in reading.levels_db.items()},
        "beam": reading.beam.name,
        "data": tr("Yes") if reading.in_data else tr("No: extrapolated"),
        "off_axis": f"{reading.off_axis_deg:.2f}°",
        "satellite": longitude_text(reading.beam.satellite.lon_deg),
        "elevation": f"{elevation_deg:.2f}°",
        "azimuth": f"{azimuth_deg:.2f}°",
    }
