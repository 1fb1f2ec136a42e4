"""Planning a system: its spots, its slot, and its coverage under tolerances."""

from typing import NamedTuple

from geopandas import GeoDataFrame

from ..design.service_area import ServiceArea
from ..design.spots.lattice import Spots, spot_lattice
from ..geometry.satellite import Satellite, check_satellite
from ..reporting import Progress, no_progress, stage
from . import frames
from .beam_frames import beam_frame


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
