"""The HTML page of a study of slots: what a low elevation gains, and what it costs."""

import numpy as np

from ..design.slots.sites import slot_name
from ..design.slots.study import Slot, SlotStudy
from .page import Html, figure, heading, page, paragraph, table
from .plots import COLOURS, Axis, Line, line_plot

_TOO_LOW, _LIMIT = "#9aa5b1", "#b00020"
_SLOT = Axis("Satellite longitude (degrees east)")
_ELEVATION, _GAIN = Axis("Lowest elevation (degrees)"), Axis("Peak gain (dBi)")
_AREA = Axis("Area of the ellipse (square degrees)")


def slots_page(study: SlotStudy) -> str:
    best, limits, least_deg = study.best, study.limits, study.min_elevation_deg
    first_deg = study.slots[0].lon_deg

    def eastward(slot: Slot) -> float:
        """Past 180 degrees the axis runs on, so that the curves are whole."""
        return first_deg + (slot.lon_deg - first_deg + 1e-6) % 360 - 1e-6

    lon_deg = np.unwrap([slot.lon_deg for slot in study.slots], period=360)
    best_deg = min(eastward(best) - 360, eastward(best), key=lambda x: np.abs(lon_deg - x).min())
    slots = [*study.slots, best]
    columns = {
        _SLOT: np.append(lon_deg, best_deg),
        _ELEVATION: np.array([slot.min_elevation_deg for slot in slots]),
        _AREA: np.array([slot.area_deg2 for slot in slots], float),
        _GAIN: np.array([slot.peak_db for slot in slots], float),
    }
    order, serves = np.argsort(columns[_SLOT]), np.array([slot.serves for slot in slots])

    def plot(x: Axis, y: Axis, caption: str) -> Html:
        across, up = columns[x], columns[y]
        lines = [
            Line("Too low", across[order], up[order], _TOO_LOW),
            Line("Serves the area", across[order], np.where(serves, up, np.nan)[order], COLOURS[0]),
            Line("Best slot", across[-1:], up[-1:], COLOURS[1], dots=True),
        ]
        if y is _ELEVATION:
            ends = [across.min(), across.max()]
            lines.append(Line("Least elevation", ends, [least_deg] * 2, _LIMIT, dashed=True))
        return figure(line_plot(lines[int(serves.all()) :], x, y), caption)

    return page(
        "The best slot for a service area",
        [
            paragraph(
                f"The best slot is {slot_name(best.lon_deg)}. Its beam is {best.major_deg:.2f} by "
                f"{best.minor_deg:.2f} degrees, with a peak gain of {best.peak_db:.2f} dBi. Its "
                f"lowest elevation is {best.min_elevation_deg:.1f} degrees. The slots {study.arc} "
                f"serve the whole area at {least_deg:g} degrees or more."
            ),
            plot(
                _ELEVATION,
                _GAIN,
                "The trade. From a low elevation the area looks smaller, so the beam has more "
                "gain. But the path is longer, and rain and buildings cost the link more.",
            ),
            plot(_SLOT, _ELEVATION, "The elevation at the worst place in the area."),
            plot(_SLOT, _AREA, "The size of the minimum ellipse."),
            plot(_SLOT, _GAIN, "The gain of the minimum ellipse."),
            heading("What was studied"),
            table(
                ["Setting", "Degrees"],
                [
                    ["Least elevation", f"{least_deg:g}"],
                    ["Minimum beamwidth", f"{limits.min_beamwidth_deg:g}"],
                    ["Pointing error", f"{limits.pointing_error_deg:g}"],
                    ["Rotation error", f"{limits.rotation_error_deg:g}"],
                ],
            ),
        ],
    )
