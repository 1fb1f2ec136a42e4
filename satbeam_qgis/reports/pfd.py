"""The HTML page of a pfd check: verdicts, and each beam's pfd against elevation under the mask."""

import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from ..beams.base import Beam, has_gaps
from ..beams.envelope.beam import inclination_of_deg
from ..geometry.satellite import place
from ..reporting import Progress, no_progress
from ..studies.gain.levels import offset_db
from ..studies.limits.article21 import EDITION
from ..studies.limits.check import NOT_AN_EXAMINATION, Curve, PfdCheck, Worst
from ..studies.limits.masks import Mask
from .page import Html, figure, heading, page, paragraph, table
from .plots import COLOURS, Axis, Line, line_plot

_LIMIT_COLOUR = "#b00020"
_MOST_PLOTTED = 12  # beams
_SHOWN_DB = 30.0  # below the limit's lowest level, or the pfd's highest
_METHOD = (
    "The pfd is the beam's EIRP toward a place, less the spreading loss 10 log(4 pi range²), in "
    "free space and with no refraction. The carrier's power is spread evenly over its bandwidth. "
    "The margin is the limit less the pfd, and its least value is searched for on all of the "
    "visible Earth. Each beam is checked alone, from its satellite's nominal position."
)


def pfd_page(
    check: PfdCheck, areas: Sequence[tuple[str, Worst]] = (), progress: Progress = no_progress
) -> str:
    """`areas` has each area's label and worst place."""
    order = sorted(range(len(check.worst)), key=lambda index: check.worst[index].margin_db)
    parts = [
        *map(paragraph, [check.summary(), *check.doubts, NOT_AN_EXAMINATION]),
        _verdicts("Beam", [(check.worst[index].beam, check.worst[index]) for index in order]),
        *_limits(check),
    ]
    if len(order) > _MOST_PLOTTED:
        parts.append(paragraph(f"The {_MOST_PLOTTED} beams with the least margin follow."))
    for number, index in enumerate(plotted := order[:_MOST_PLOTTED]):
        parts += _beam(check, index, check.curve(index, partial(progress, number / len(plotted))))
    if areas:
        named = [(re.sub(r"(?s)^(?:feature|row) .+? '(.*)'$", r"\1", n), row) for n, row in areas]
        parts += [heading("The worst place in each area"), _verdicts("Area", named)]
    return page("Power flux density check", [*parts, heading("Method"), paragraph(_METHOD)])


def _verdicts(subject: str, rows: Sequence[tuple[str, Worst]]) -> Html:
    header = ["Verdict", "Margin (dB)", "Worst place", "Elevation (°)", "pfd (dBW/m²)"]
    header += ["Limit (dBW/m²)", "Bandwidth", "Inside the data"]
    return table(
        [subject, *header],
        [
            [
                *(name, row.verdict, f"{row.margin_db:+.2f}", place(row.worst_lon, row.worst_lat)),
                *(f"{row.elev_deg:.1f}", f"{row.pfd_db:.2f}", f"{row.limit_db:.2f}"),
                *(_bandwidth(row.ref_khz), "yes" if row.in_data else "no"),
            ]
            for name, row in rows
        ],
    )


def _limits(check: PfdCheck) -> list[Html]:
    limit = check.limit
    centre = "" if limit.frequency_ghz is None else f", centred on {limit.frequency_ghz:.9g} GHz"
    parts = [
        heading("Limit"),
        paragraph(f"The carrier is {limit.bandwidth_mhz:g} MHz wide{centre}."),
    ]
    for mask, share_db in zip(limit.masks, limit.shares_db, strict=True):
        within = _bandwidth(mask.reference_khz)
        words = f"The pfd in {within} is {abs(share_db):.2f} dB below that of the whole carrier."
        rows = [(f"{elev_deg:g}", f"{limit_db:g}") for elev_deg, limit_db in mask.knots]
        parts.append(paragraph(f"Source: {mask.source}. {words}"))
        parts.append(table(["Elevation (°)", f"Limit (dBW/m² in {within})"], rows))
    if limit.masks[0].source.startswith(EDITION):
        parts.append(paragraph("SatBeam took this limit from transcriptions of the Regulations."))
    return parts


def _beam(check: PfdCheck, index: int, curve: Curve) -> list[Html]:
    beam, worst, limit = check.beams[index], check.worst[index], check.limit
    satellite = beam.satellite
    facts = [
        ("Satellite", place(satellite.lon_deg, satellite.lat_deg)),
        ("Boresight", place(*beam.bore_lonlat_deg)),
        ("Beam model", beam.model),
        ("Shape of the Earth", satellite.earth),
        ("Peak EIRP", f"{offset_db(beam, 'eirp'):.2f} dBW"),
        ("Least margin", f"{worst.margin_db:+.2f} dB"),
        ("Highest peak EIRP that complies", _highest_eirp(beam, worst, limit.is_partial)),
        ("Verdict", worst.verdict),
    ]
    if worst.assured_db < worst.margin_db - 0.005:
        words = "Least margin" + " at any time of day" * (inclination_of_deg(beam) > 0)
        words += " if the gain outside the data were that on its edge" * has_gaps(beam)
        facts.append((words, f"{worst.assured_db:+.2f} dB"))
    parts = [heading(f"Beam {beam.name}")]
    for mask, share_db in zip(limit.masks, limit.shares_db, strict=True):
        parts.append(_plot(mask, curve._replace(pfd_db=curve.pfd_db + share_db), worst))
    return [*parts, table(["Item", "Value"], facts)]


def _highest_eirp(beam: Beam, worst: Worst, is_partial: bool) -> str:
    """Only as high as the data shows, and rounded down, so that the printed level does comply."""
    eirp_db = np.floor(100 * (worst.max_eirp - worst.margin_db + worst.assured_db) + 1e-6) / 100
    conditions = ["if the gain outside the data is no higher than on its edge"] * (
        has_gaps(beam) and (worst.assured_db < worst.margin_db - 0.005 or not worst.in_data)
    )
    conditions += ["for the part of the carrier that has a limit"] * is_partial
    return ", ".join([f"{eirp_db:.2f} dBW", *conditions])


def _plot(mask: Mask, curve: Curve, worst: Worst) -> Html:
    angles, levels = np.transpose(mask.knots)
    lines = [
        Line("Limit", angles, levels, _LIMIT_COLOUR, width=2.2),
        Line(
            "Highest pfd", curve.elev_deg, np.where(curve.in_data, curve.pfd_db, np.nan), COLOURS[0]
        ),
    ]
    if not curve.in_data.all():
        beside = np.convolve(~curve.in_data, [1, 1, 1], "same") > 0  # so that the two lines meet
        outside_db = np.where(beside, curve.pfd_db, np.nan)
        lines.append(Line("Outside the data", curve.elev_deg, outside_db, COLOURS[0], dashed=True))
    if (mask.source, mask.reference_khz) == (worst.source, worst.ref_khz):
        lines.append(Line("Least margin", [worst.elev_deg], [worst.pfd_db], COLOURS[-1], dots=True))
    top, bottom = curve.pfd_db.max(), curve.pfd_db.min()
    low = min(levels.min(), max(bottom, min(top, levels.min()) - _SHOWN_DB))
    within = _bandwidth(mask.reference_khz)
    plot = line_plot(
        lines,
        Axis("Elevation (degrees)", 0, 90),
        Axis(f"pfd (dBW/m² in {within})", low - 2, max(top, levels.max()) + 2),
    )
    return figure(plot, "The highest pfd at any place with each elevation, and the limit.")


def _bandwidth(khz: float) -> str:
    return f"{khz / 1e3:g} MHz" if khz >= 1e3 else f"{khz:g} kHz"
