"""A report's part on a circular beam: Rankin's trade curves (Technical Note 1967-29)."""

from collections.abc import Iterator

import numpy as np

from ..beams.circular.beam import WIDEST_EDGE_DEG, CircularBeam
from ..beams.circular.ruze import SHAPES, RuzePattern
from ..design.circular import (
    best_diameter_wavelengths,
    best_edge_gain_dbi,
    design_of,
    directivity_dbi,
    pointing_loss_db,
)
from ..maps.coverage import cone_coverage_pct
from ..reporting import Progress
from .page import Html, figure
from .plots import Axis, Line, line_plot

_MIN_ELEVATION_DEG = 10.0  # as in the note's Fig. 8


def circular_parameters(beam: CircularBeam) -> Iterator[tuple[str, str]]:
    design = design_of(beam)
    terms = [f"{abs(c):.4g}@{np.degrees(np.angle(c)):.4g}" for c in beam.pattern.coefficients]
    yield "Shape", beam.shape
    yield "Coefficients (amplitude@degrees)", ", ".join(terms)
    yield "Diameter (wavelengths)", f"{beam.diameter_wavelengths:.2f}"
    if beam.diameter_m is not None:
        yield "Diameter (m)", f"{beam.diameter_m:.4g}"
        yield "Frequency (GHz)", f"{beam.frequency_ghz:g}"
    yield "Edge angle (degrees)", f"{design.edge_deg:.4g}"
    yield "Pointing error (degrees)", f"{beam.pointing_error_deg:g}"
    yield "Pointing loss (dB)", f"{design.pointing_loss_db:.2f}"
    yield "Edge gain (dBi)", f"{design.edge_gain_dbi:.2f}"


def trade_curves(beam: CircularBeam, progress: Progress) -> Iterator[Html]:
    design, error_deg = design_of(beam), beam.pointing_error_deg
    edge_deg, gain_dbi = design.edge_deg, design.edge_gain_dbi
    patterns = {name: RuzePattern(values) for name, values in SHAPES.items()}
    patterns[beam.shape] = beam.pattern
    allowance = f", with a pointing error of {error_deg:g}\u00b0" if error_deg else ""

    reach_deg = edge_deg + error_deg
    best = [best_diameter_wavelengths(p, reach_deg) for p in patterns.values()]
    sizes = np.geomspace(np.min(best) / 3, np.max(best) * 1.6, 1200)
    lines = [
        Line(name, sizes, directivity_dbi(p, sizes, reach_deg)) for name, p in patterns.items()
    ]
    yield figure(
        line_plot(
            [*lines, _this_beam(beam.diameter_wavelengths, gain_dbi)],
            Axis("Dish diameter (wavelengths)", log=True),
            Axis("Edge gain (dBi)", low=min(gain_dbi, *(np.max(c.y) for c in lines)) - 12),
        ),
        f"Gain against dish size, {reach_deg:.4g}\u00b0 off the axis: the edge{allowance}. "
        "After Rankin, Technical Note 1967-29, Figs 5 and 6.",
    )

    across_deg = beam.boresight.off_axis_deg(*beam.satellite.limb()).max()
    widest_deg = max(min(across_deg, WIDEST_EDGE_DEG - error_deg), edge_deg)
    angles = np.geomspace(min(edge_deg / 3, 1), widest_deg, 40)
    *shares, own = cone_coverage_pct(
        beam.boresight, [*angles, edge_deg], _MIN_ELEVATION_DEG, progress
    )
    gains = {name: best_edge_gain_dbi(p, angles + error_deg) for name, p in patterns.items()}
    yield figure(
        line_plot(
            [
                *(Line(name, shares, gain) for name, gain in gains.items()),
                _this_beam(own, gain_dbi),
            ],
            Axis("Share of the usable Earth (%)", high=100, log=True),
            Axis("Edge gain of the best dish (dBi)"),
        ),
        f"Gain against the area covered round this boresight{allowance}. The usable Earth sees "
        f"the satellite {_MIN_ELEVATION_DEG:g}\u00b0 high or more; this beam's edge holds "
        f"{own:.4g} % of it. After Rankin's Fig. 8.",
    )

    errors = np.linspace(0, min(max(edge_deg / 2, 2 * error_deg), 90 - edge_deg), 200)
    fixed_dbi = directivity_dbi(
        beam.pattern, best_diameter_wavelengths(beam.pattern, edge_deg), edge_deg + errors
    )
    resized_db = pointing_loss_db(edge_deg, errors)
    lines = [
        Line("Dish sized for the error", errors, resized_db),
        Line("Dish sized for no error", errors, fixed_dbi[0] - fixed_dbi, dashed=True),
        _this_beam(error_deg, design.pointing_loss_db),
    ]
    yield figure(
        line_plot(
            lines,
            Axis("Pointing error (degrees)"),
            Axis("Loss of edge gain (dB)", high=max(3 * resized_db[-1], 1)),
        ),
        f"What a pointing error costs at an edge of {edge_deg:.4g}\u00b0. After Rankin's Fig. 9.",
    )


def _this_beam(x: float, y: float) -> Line:
    return Line("This beam", [x], [y], "#000000", dots=True)
