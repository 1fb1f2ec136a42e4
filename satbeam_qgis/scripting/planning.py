"""Planning a system: its spots, its slot, and its coverage under tolerances."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from geopandas import GeoDataFrame

from ..beams.elliptical import EllipticalBeam
from ..beams.envelope.motion import Tolerances
from ..design.ellipse.fit import fit_ellipse
from ..design.ellipse.margin import Limits
from ..design.envelopes import envelopes_of
from ..design.service_area import ServiceArea
from ..design.slots.study import SLOT_FIELDS, SlotStudy, study_slots
from ..design.spots.lattice import Spots, spot_lattice
from ..formats.whole_files import whole_file
from ..geometry.satellite import Satellite, check_satellite
from ..reporting import Progress, no_progress, stage
from . import frames
from .beam_frames import Beams, as_beams, beam_frame, with_own_columns


class SpotBeams(NamedTuple):
    beams: GeoDataFrame  # a beam layer, with `colour`
    spacing_deg: float
    crossover_db: float
    centred_count: int  # the beams that the area takes with no shift and no turn


def spot_beams(
    satellite: Satellite,
    area: GeoDataFrame | None = None,
    *,
    bore_lonlat_deg: tuple[float, float] | None = None,
    rings: int | None = None,
    beamwidth_deg: float | None = None,
    pattern: str = "standard",
    diameter_m: float | None = None,
    frequency_ghz: float | None = None,
    crossover_db: float = -3.0,
    spacing_deg: float | None = None,
    colours: int = 4,
    name: str = "spot",
    power_dbw: float | None = None,
    progress: Progress = no_progress,
) -> SpotBeams:
    """A hexagonal lattice over `area`, or in `rings` round a boresight."""
    check_satellite(satellite)
    spots = Spots(
        beamwidth_deg=beamwidth_deg,
        pattern=pattern,
        diameter_m=diameter_m,
        frequency_ghz=frequency_ghz,
        crossover_db=crossover_db,
        spacing_deg=spacing_deg,
        colours=colours,
        name=name,
        power_dbw=power_dbw,
    )
    service = None if area is None else ServiceArea(*frames.read(area)[1:], satellite)
    found = spot_lattice(satellite, spots, service, bore_lonlat_deg, rings, stage(progress, 0, 0.5))
    layer = beam_frame(found.beams, stage(progress, 0.5, 1)).assign(colour=found.colours)
    return SpotBeams(layer, found.spacing_deg, found.crossover_db, found.centred_count)


@dataclass(frozen=True)
class BestSlot:
    best_lon_deg: float
    arc_deg: tuple[float, float]  # the west and east ends of the slots that serve the whole area
    beam: EllipticalBeam  # from the best slot
    slots: GeoDataFrame  # with `sat_lon`, `min_elev`, `area_deg2`, `peak_db` and `serves`
    _study: SlotStudy = field(repr=False)

    def write_plot(self, path: str | Path) -> None:
        """Save the trade between gain and elevation as an HTML page."""
        from ..reports.slots import slots_page

        with whole_file(Path(path)) as partial:
            partial.write_bytes(slots_page(self._study).encode())


def best_slot(
    area: GeoDataFrame,
    from_lon_deg: float | None = None,
    to_lon_deg: float | None = None,
    *,
    step_deg: float = 1.0,
    min_elevation_deg: float = 10.0,
    min_beamwidth_deg: float = 0.6,
    pointing_error_deg: float = 0.1,
    rotation_error_deg: float = 1.0,
    orbit: Satellite | None = None,
    pattern: str = "standard",
    name: str = "minimum ellipse",
    power_dbw: float | None = None,
    progress: Progress = no_progress,
) -> BestSlot:
    """The slot with the smallest ellipse. `orbit` gives the Earth, the radius and the latitude."""
    check_satellite(orbit := Satellite(0) if orbit is None else orbit)
    _, geometries, labels = frames.read(area)
    limits = Limits(min_beamwidth_deg, pointing_error_deg, rotation_error_deg)
    study = study_slots(
        geometries,
        labels,
        orbit,
        limits,
        from_lon_deg=from_lon_deg,
        to_lon_deg=to_lon_deg,
        step_deg=step_deg,
        min_elevation_deg=min_elevation_deg,
        progress=progress,
    )
    fit = fit_ellipse(
        geometries, labels, study.satellite, limits, pattern=pattern, name=name, power_dbw=power_dbw
    )
    slots = frames.new_frame(SLOT_FIELDS, study.features()).astype(SLOT_FIELDS)
    return BestSlot(study.best.lon_deg, study.arc_ends_deg, fit.beam, slots, study)


def envelope_beams(
    beams: Beams,
    bound: str = "lowest",
    *,
    pointing_error_deg: float = 0.1,
    rotation_error_deg: float = 1.0,
    station_keeping_deg: float = 0.0,
    inclination_deg: float = 0.0,
    aim: str = "boresight",
    progress: Progress = no_progress,
) -> GeoDataFrame:
    """A beam layer of each beam's lowest or highest gain. A frame keeps its own columns."""
    tolerances = Tolerances(
        pointing_error_deg, rotation_error_deg, station_keeping_deg, inclination_deg, aim
    )
    layer = beam_frame(envelopes_of(as_beams(beams), tolerances, bound), progress)
    return with_own_columns(layer, beams)
