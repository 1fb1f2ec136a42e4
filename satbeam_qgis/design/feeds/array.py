"""A multifeed beam from a service area, or from a list of feeds (Tomati et al.)."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import pdist

from ...beams.aperture import wavelength_m
from ...beams.multifeed.beam import MOST_FEEDS, MultifeedBeam, check_feeds, directions_u
from ...beams.multifeed.beamlets import Taper
from ...beams.multifeed.reflector import Reflector
from ...choices import FEED_WEIGHTS
from ...errors import SatBeamError, check_choice, check_range, counted
from ...geometry.boresight import Boresight
from ...geometry.satellite import Satellite
from ...geometry.types import Array
from ...parallel import in_order
from ...reporting import Progress, no_progress, stage, step, warn
from ..service_area import ServiceArea
from .lattice import beamlet_spacing_u, best_powers, lattice_u
from .optics import feed_coupling, fit_taper, scan_loss_db, spillover_efficiency

_SAMPLE_STEP_U = 0.1
_MOST_SAMPLES = 1e6
_SAMPLES_AT_ONCE = 1 << 16
_SCAN_LOSS_DB = 0.5
_HOLE_DB = -15.0


def beam_from_feeds(
    reflector: Reflector, feeds: ArrayLike, labels: Sequence[str] = (), **beam_values: Any
) -> MultifeedBeam:
    """`feeds` has a row a feed: x and y in mm, and power. `labels` name the rows in messages."""
    rows = np.array(feeds, float)
    if rows.ndim != 2 or rows.shape[1] != 3:
        raise SatBeamError("Give each feed three numbers: x_mm, y_mm and power.")
    check_feeds(reflector, tuple(map(tuple, rows)), tuple(labels))
    beam = _beam(reflector, fit_taper(reflector), rows, beam_values)
    _warn_of_limits(beam)
    return beam


def design_array(
    area: ServiceArea,
    reflector: Reflector,
    *,
    weights: str = FEED_WEIGHTS[0],
    crossover_db: float = -3.0,
    lattice_angle_deg: float = 0.0,
    bore_lonlat_deg: tuple[float, float] | None = None,
    progress: Progress = no_progress,
    **beam_values: Any,
) -> MultifeedBeam:
    """Cover the area with a lattice of beamlets. By default the axis points at its centre."""
    check_choice("The weights", weights, FEED_WEIGHTS)
    check_range("The lattice angle", lattice_angle_deg, -360, 360, "degrees")
    taper = fit_taper(reflector)
    spacing_u = beamlet_spacing_u(taper, crossover_db)
    spacing_deg = np.degrees(spacing_u / reflector.u_per_sine)
    lon, lat = bore_lonlat_deg or area.centre_lonlat_deg()
    boresight = Boresight.toward(area.satellite, lon, lat)
    _check_count(round(area.area_deg2 / spacing_deg**2), "about ")
    samples = _samples(area, reflector)
    progress(0)
    points_u = directions_u(boresight, reflector, *samples)
    centres_u = lattice_u(points_u, spacing_u, lattice_angle_deg)
    _check_count(len(centres_u))

    beam_values.update(satellite=area.satellite, bore_lon_deg=lon, bore_lat_deg=lat)
    feeds_mm = reflector.feeds_mm(centres_u) + 0.0  # no negative zeros in the table
    powers = [np.ones(len(feeds_mm))]
    if weights == "optimized":
        coupling = feed_coupling(reflector, feeds_mm)
        powers.append(best_powers(taper, centres_u, coupling, points_u, stage(progress, 0, 0.8)))
    beams = [
        _beam(reflector, taper, np.column_stack([feeds_mm, power])[power > 0], beam_values)
        for power in powers
    ]
    gains_dbi = []
    for index, beam in enumerate(beams):
        watch = step(stage(progress, 0.8, 1), index, len(beams))
        gains_dbi.append(_lowest_db(beam, samples, watch) + beam.peak_db)
    beam = beams[np.argmax(gains_dbi)]  # so that optimizing can never do harm
    _warn_of_limits(beam)
    progress(1)
    if "edge_db" in beam_values:
        return beam
    # The footprint should hold the whole area.
    edge_db = np.floor(10 * (max(gains_dbi) - beam.peak_db) - 0.1) / 10
    return replace(beam, edge_db=float(np.clip(edge_db, _HOLE_DB, beam.edge_db)))


def lowest_gain_dbi(
    beam: MultifeedBeam, area: ServiceArea, progress: Progress = no_progress
) -> float:
    lowest_db = _lowest_db(beam, _samples(area, beam.reflector), progress)
    if lowest_db < _HOLE_DB:
        warn(
            f"Part of the area is {-lowest_db:.0f} dB under the peak, and may hold a null that is "
            "deeper than the lowest gain found. Give a CROSSOVER nearer to 0, or more feeds."
        )
    return beam.peak_db + lowest_db


def _lowest_db(beam: MultifeedBeam, samples: tuple[Array, Array], progress: Progress) -> float:
    # A beam's first use sums its field over the Earth, which a cancel should not wait for.
    list(in_order(lambda: beam.peak_db, [()], lambda: progress(0)))
    (pitch, roll), lows_db = samples, []
    for start in range(0, len(pitch), _SAMPLES_AT_ONCE):
        progress(start / len(pitch))
        block = slice(start, start + _SAMPLES_AT_ONCE)
        lows_db.append(beam.gain_db(pitch[block], roll[block]).min())
    return float(np.min(lows_db))


def _samples(area: ServiceArea, reflector: Reflector) -> tuple[Array, Array]:
    step_deg = np.degrees(_SAMPLE_STEP_U / reflector.u_per_sine)
    return area.samples(max(step_deg, np.sqrt(area.area_deg2 / _MOST_SAMPLES)))


def _check_count(count: int, roughly: str = "") -> None:
    if count > MOST_FEEDS:
        raise SatBeamError(
            f"This design needs {roughly}{count} feeds, and the limit is {MOST_FEEDS}. Give a "
            "smaller DIAMETER, a lower FREQUENCY, a more negative CROSSOVER or a smaller area."
        )


def _beam(
    reflector: Reflector, taper: Taper, feeds: Array, beam_values: dict[str, Any]
) -> MultifeedBeam:
    feeds = feeds / [1, 1, feeds[:, 2].sum()]
    return MultifeedBeam(
        reflector=reflector,
        feeds=tuple(map(tuple, feeds)),
        taper=taper,
        spillover_efficiency=spillover_efficiency(reflector, taper, feeds),
        **beam_values,
    )


def _warn_of_limits(beam: MultifeedBeam) -> None:
    reflector, feeds = beam.reflector, np.array(beam.feeds)
    if (ratio := reflector.focal_length_m / reflector.diameter_m) < 1:
        warn(
            f"f/D is {ratio:.3g}, and the model is valid only for an f/D of 1 or more. Treat the "
            "pattern as approximate, or give a longer FOCAL_LENGTH."
        )
    closest_mm = pdist(feeds[:, :2]).min(initial=np.inf)
    if closest_mm < 500 * wavelength_m(reflector.frequency_ghz):
        warn(
            f"Two feeds are {closest_mm:.3g} mm apart, which is under half a wavelength. Real "
            "horns cannot be so close. In a table, check that positions are in mm and that no "
            "row is repeated."
        )
    strong = feeds[:, 2] >= 0.1 * feeds[:, 2].max()
    if (loss_db := scan_loss_db(reflector, feeds[strong, :2]).max()) > _SCAN_LOSS_DB:
        warn(
            f"The outermost beamlets would lose up to {loss_db:.1f} dB to aberration, which the "
            "model leaves out. A longer FOCAL_LENGTH or a smaller CLEARANCE reduces this loss."
        )
    if missed := int(np.isnan(beam.beamlets_lonlat_deg()[0]).sum()):
        warn(
            counted(missed, "beamlet[s] [points|point] past the Earth's edge")
            + ". Such a beamlet has no position on the map."
        )


def feed_array(
    satellite: Satellite,
    reflector: Reflector,
    area: ServiceArea | None,
    feeds: tuple[Any, Sequence[str]] | None,
    bore_lonlat_deg: tuple[float, float] | None,
    progress: Progress,
    design: Mapping[str, Any],
    **common: Any,
) -> tuple[MultifeedBeam, float | None]:
    """The beam of given feeds and their labels, or a `design`; and its lowest gain in any area."""
    if feeds is not None and bore_lonlat_deg is not None:
        aim = dict(zip(("bore_lon_deg", "bore_lat_deg"), bore_lonlat_deg, strict=True))
        beam = beam_from_feeds(reflector, feeds[0], feeds[1], satellite=satellite, **aim, **common)
        if area:
            warn(
                "FEEDS fixes the array, so nothing is designed. INPUT is used only to calculate "
                "MIN_GAIN."
            )
    elif feeds is None and area is not None:
        common |= {**design, "bore_lonlat_deg": bore_lonlat_deg}
        beam = design_array(area, reflector, progress=stage(progress, 0, 0.9), **common)
    else:
        raise SatBeamError("Give a service area as INPUT, or FEEDS with BORE_LON and BORE_LAT.")
    return beam, lowest_gain_dbi(beam, area, stage(progress, 0.9, 1)) if area else None
