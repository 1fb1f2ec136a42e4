"""From the sets of a GRASP grid to beams."""

from pathlib import Path

import numpy as np
from scipy import ndimage

from ...beams.grid.beam import GridBeam
from ...beams.grid.field import FieldGrid
from ...choices import UNITS
from ...errors import SatBeamError, about, check_choice, check_range
from ...geometry.boresight import Boresight
from ...geometry.satellite import Satellite
from ...geometry.types import Array
from ...reporting import Progress, no_progress, stage, step, warn, warnings_about
from .document import CIRCULAR, CO_CROSS, THETA_PHI, GraspSet, read_grasp
from .fields import Form, ludwig_3, smoothest_form

_LEAST_GAIN_DBI = 3.0  # a lower peak suggests a pattern that was scaled to 0 dB
_COARSE_DB = -6.0  # the level one step from the peak, on a grid too coarse for its beam
_MOST_RADIATED_DB = 4.0  # a polar grid may hold each direction twice
_FINE_PHI_DEG = 15.0
_HIGH_CROSSPOLAR_DB = -10.0


def import_grasp(
    path: str | Path,
    satellite: Satellite,
    bore_lon_deg: float,
    bore_lat_deg: float,
    *,
    unit: str = "dBi",
    rotation_deg: float = 0.0,
    mirrored: bool = False,
    residual_dbi: float | None = None,
    name: str = "",
    power_dbw: float | None = None,
    progress: Progress = no_progress,
) -> list[GridBeam]:
    """A beam for each set of a .grd file, with the grid's z axis aimed at the boresight.

    Operators scale their grids to EIRP or G/T, so levels and `residual_dbi` are in `unit`.
    """
    check_choice("UNIT", unit, UNITS)
    Boresight.toward(satellite, bore_lon_deg, bore_lat_deg)  # refuses a hidden one before the wait
    sets, beams = read_grasp(path, stage(progress, 0, 0.5)), []
    for index, one in enumerate(sets):
        full_name = f"{name or Path(path).stem} {one.label}".strip()
        with about(f"Beam '{full_name}'"), warnings_about(f"Beam '{full_name}'"):
            grid, peak_dbi = _field_grid(one, step(stage(progress, 0.5, 1), index, len(sets)))
            beam = GridBeam(
                name=full_name,
                satellite=satellite,
                bore_lon_deg=bore_lon_deg,
                bore_lat_deg=bore_lat_deg,
                power_dbw=power_dbw,
                unit=unit,
                grid=grid,
                peak_level_db=peak_dbi,
                residual_db=_residual_dbi(residual_dbi, peak_dbi, unit) - peak_dbi,
                has_crosspolar=one.polarisation in (CIRCULAR, CO_CROSS),
                rotation_deg=rotation_deg,
                mirrored=mirrored,
            )
            _warn_of_doubts(beam)
        beams.append(beam)
    return beams


def _residual_dbi(given_dbi: float | None, peak_dbi: float, unit: str) -> float:
    if given_dbi is None:
        return 0.0 if unit == "dBi" and peak_dbi > _LEAST_GAIN_DBI else peak_dbi - 30
    check_range("The residual level", given_dbi, peak_dbi - 200, peak_dbi, unit)
    return given_dbi


def _field_grid(one: GraspSet, progress: Progress) -> tuple[FieldGrid, float]:
    """The set in the form that interpolates best, and its peak in dBi."""
    progress(0)
    axes, field = one.axes, one.components.copy()
    nodes = np.meshgrid(*(np.arange(count) for count in axes.count))
    directions = np.array(axes.directions(*nodes))
    field[:, np.hypot(*directions[:2]) > 1 + 1e-9] = np.nan  # the corners of a wide uv grid
    total = np.sqrt((np.abs(field) ** 2).sum(axis=0))
    if not (total > 1e-10).any():
        raise SatBeamError("Its field is zero everywhere. Check the source of the grid in GRASP.")
    top = np.unravel_index(np.nanargmax(total), total.shape)
    scale = total[top]
    field, total = field / scale, total / scale
    if one.polarisation == THETA_PHI:
        field = ludwig_3(field, axes, directions)
    if abs(field[1][top]) > abs(field[0][top]):
        if one.polarisation == CO_CROSS:
            warn(
                "Its second component is stronger than the first, so the first is taken as "
                "cross-polar."
            )
        field = field[::-1]
    progress(0.1)
    forms = [smoothest_form(component, directions) for component in field]
    if one.polarisation not in (CIRCULAR, CO_CROSS):
        whole = smoothest_form(total, directions)
        if whole.roughness < forms[0].roughness + forms[1].roughness:
            forms = [whole, Form(0 * total, False, 0)]
    progress(0.6)
    field = np.where(np.isnan(total), complex(np.nan, np.nan), [form.values for form in forms])
    grid = FieldGrid.of(axes, field, (forms[0].as_power, forms[1].as_power))
    progress(0.8)
    return grid, float(20 * np.log10(scale) + 10 * np.log10(grid.peak[0]))


def _warn_of_doubts(beam: GridBeam) -> None:
    if beam.unit == "dBi" and beam.peak_db <= _LEAST_GAIN_DBI:
        warn(
            f"Its peak is only {beam.peak_db:.1f} dBi. If the field was scaled, set UNIT, or put "
            "the true gain in the beam layer's peak_db."
        )
    elif beam.unit == "dBi" and (excess_db := _radiated_db(beam)) > _MOST_RADIATED_DB:
        warn(
            f"If its levels are a gain in dBi, it radiates {excess_db:.0f} dB more power than it "
            "is fed. If the grid was scaled to EIRP, set UNIT to dBW."
        )
    elif beam.unit != "dBi" and beam.power_dbw is not None:
        warn(f"POWER is not used: the levels are in {beam.unit}, and not a gain in dBi.")
    if not beam.satellite.inside_limb_deg(*beam.peak_view_deg)[0] >= 0:
        warn("Its peak misses the Earth. Check the boresight and ROTATION.")
    power = beam.grid.node_power / beam.grid.peak[0]
    row, column = np.unravel_index(np.nanargmax(power), power.shape)
    for line, at in ((power[row], column), (power[:, column], row)):
        beside = line[[i for i in (at - 1, at + 1) if 0 <= i < len(line)]]
        if (beside < 10 ** (_COARSE_DB / 10)).all():
            warn(
                "Its grid is too coarse to interpolate well. Export it with 3 or more steps per "
                "beamwidth."
            )
            break
    if beam.grid.axes.kind == "polar" and _is_coarse_in_phi(power, beam.grid.axes.step[0]):
        warn(
            f"Its cuts are {beam.grid.axes.step[0]:g} degrees apart in phi. Between them the gain "
            f"may be wrong by several dB. Export it with cuts every {_FINE_PHI_DEG:g} degrees or "
            "less."
        )
    cross = (beam.grid.parts[2:, row, column] ** 2).sum() / beam.grid.node_power[row, column]
    if beam.has_crosspolar and cross > 10 ** (_HIGH_CROSSPOLAR_DB / 10):
        warn(
            f"Its cross-polar gain at the peak is only {-10 * np.log10(cross):.1f} dB down. If "
            "the file's components do not match the antenna's polarisation, export the grid "
            "again with components that do."
        )
    if not beam.covers_earth:
        residual_dbi = beam.peak_db + beam.residual_db
        edge_db = _highest_edge_db(beam, power)
        warn(
            f"Its grid leaves out part of the visible Earth. There the gain is taken as "
            f"{residual_dbi:.1f} {beam.unit} (RESIDUAL); on the grid's edge it reaches "
            f"{beam.peak_db + edge_db:.1f} {beam.unit}."
        )


def _radiated_db(beam: GridBeam) -> float:
    """The mean gain over the sphere, with none outside the grid. No antenna's is above 0 dBi."""
    axes = beam.grid.axes
    nodes = np.array(axes.directions(*np.meshgrid(*(np.arange(count) for count in axes.count))))
    sides = nodes[:, 1:, 1:] - nodes[:, :-1, :-1], nodes[:, 1:, :-1] - nodes[:, :-1, 1:]
    steradians = np.linalg.norm(np.cross(*sides, axis=0), axis=0) / 2
    power = np.nan_to_num(beam.grid.node_power / beam.grid.peak[0])
    mean = (np.minimum(power[1:, 1:], power[:-1, :-1]) * steradians).sum() / (4 * np.pi)
    return beam.peak_db + float(10 * np.log10(max(mean, 1e-30)))


def _is_coarse_in_phi(power: Array, step_deg: float) -> bool:
    """Few cuts serve a round beam, but two alone cannot show that it is round."""
    low, high = np.minimum(power[:, 1:], power[:, :-1]), np.maximum(power[:, 1:], power[:, :-1])
    varies = ((high > 0.1) & (high > 2 * low)).any()
    return bool(step_deg > 60 or (step_deg > _FINE_PHI_DEG + 1e-6 and varies))


def _highest_edge_db(beam: GridBeam, power: Array) -> float:
    known = ~np.isnan(power)
    rows, columns = np.nonzero(known & ~ndimage.binary_erosion(known))
    edge = np.zeros(len(rows), bool)
    for across, down in ((0.5, 0), (-0.5, 0), (0, 0.5), (0, -0.5)):  # a seam or pole is no edge
        edge |= ~beam.grid.locate(beam.grid.axes.directions(columns + across, rows + down))[2]
    return float(10 * np.log10(power[rows[edge], columns[edge]].max(initial=1e-20)))
