"""Spot beams on a hexagonal lattice in u and v about its centre (3GPP TR 38.821)."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from scipy import optimize

from ...beams.base import AimedBeam
from ...beams.elliptical import EllipticalBeam
from ...beams.patterns import REGIONS_1_3_BEAMLET_DEG
from ...choices import SATELLITE_PATTERNS
from ...errors import SatBeamError, check_range, counted
from ...geometry.boresight import Boresight
from ...geometry.project import TOLERANCE_DEG
from ...geometry.satellite import Satellite
from ...geometry.types import Array
from ...reporting import Progress, no_progress, warn, warnings_to
from ..circular import circular_beam
from ..service_area import ServiceArea
from . import hexagons
from .cover import Cover
from .hexagons import CELL_AREA, COLOURINGS, CORNER, Placing

MOST_SPOTS = 10_000
USUAL_CROSSOVER_DB = -3.0
_LOWEST_CROSSOVER_DB = -15.0  # above a uniform aperture's first sidelobe
_WIDEST_DEG = 20.0
_STRAIGHT_DEG = 0.1  # an edge so short in pitch and roll is straight in u and v too


@dataclass(frozen=True)
class SpotLattice:
    """`colours` has one for each beam, counted from 0."""

    beams: list[AimedBeam]
    colours: list[int]
    spacing_deg: float  # between neighbours at the centre
    crossover_db: float  # the lowest level where three cells meet
    centred_count: int  # of a lattice that is neither shifted nor turned


@dataclass(frozen=True, kw_only=True)
class Spots:
    """What a lattice's beams are like, and how closely they lie."""

    diameter_m: float | None = None
    frequency_ghz: float | None = None
    beamwidth_deg: float | None = None
    pattern: str = SATELLITE_PATTERNS[0]
    crossover_db: float = USUAL_CROSSOVER_DB
    spacing_deg: float | None = None
    colours: float = 4
    name: str = "spot"
    power_dbw: float | None = None

    def __post_init__(self) -> None:
        if self.colours not in COLOURINGS:
            raise SatBeamError(f"COLOURS is {self.colours}. Give 1, 3, 4 or 7.")
        if self.beamwidth_deg is not None and self.diameter_m is not None:
            raise SatBeamError(
                "BEAMWIDTH and DIAMETER each fix the size of a spot. Leave one of them empty."
            )
        if self.beamwidth_deg is not None:
            check_range("The beamwidth", self.beamwidth_deg, 0.001, _WIDEST_DEG, "degrees")
            if self.frequency_ghz is not None:
                warn("FREQUENCY is not used: with BEAMWIDTH, the spots are the same at any.")
        elif self.diameter_m is None or self.frequency_ghz is None:
            raise SatBeamError("Give BEAMWIDTH, or both DIAMETER and FREQUENCY.")
        elif self.pattern != SATELLITE_PATTERNS[0]:
            raise SatBeamError(
                f"A dish has its own pattern, so it cannot have the pattern {self.pattern}. Give "
                "BEAMWIDTH in place of DIAMETER, or leave PATTERN at standard."
            )
        check_range("The crossover", self.crossover_db, _LOWEST_CROSSOVER_DB, -0.1, "dB")
        if self.spacing_deg is not None:
            check_range("The spacing", self.spacing_deg, 0.001, _WIDEST_DEG, "degrees")
            if self.crossover_db != USUAL_CROSSOVER_DB:
                raise SatBeamError(
                    "CROSSOVER and SPACING each fix the distance between spots. Leave one of them "
                    "empty."
                )

    def beam(self, satellite: Satellite, lon_deg: float, lat_deg: float) -> AimedBeam:
        values: dict[str, Any] = {
            "satellite": satellite,
            "bore_lon_deg": lon_deg,
            "bore_lat_deg": lat_deg,
            "name": self.name,
            "power_dbw": self.power_dbw,
        }
        if width := self.beamwidth_deg:
            beamlet = min(width, REGIONS_1_3_BEAMLET_DEG)
            return EllipticalBeam(
                major_deg=width,
                minor_deg=width,
                pattern=self.pattern,
                beamlet_deg=beamlet,
                **values,
            )
        return circular_beam(
            diameter_m=self.diameter_m, frequency_ghz=self.frequency_ghz, **values
        ).beam


def spot_lattice(
    satellite: Satellite,
    spots: Spots,
    area: ServiceArea | None,
    bore_lonlat_deg: tuple[float, float] | None,
    rings: float | None,
    progress: Progress = no_progress,
) -> SpotLattice:
    """Over an area, or in rings round a place."""
    if area is None and bore_lonlat_deg is not None and rings is not None:
        return _in_rings(satellite, *bore_lonlat_deg, rings, spots)
    if area is None:
        raise SatBeamError("Give a service area, or all of BORE_LON, BORE_LAT and RINGS.")
    if bore_lonlat_deg is not None or rings is not None:
        raise SatBeamError(
            "A service area decides where the spots go. Leave BORE_LON, BORE_LAT and RINGS empty, "
            "or give no area."
        )
    return _over(area, spots, progress)


def _in_rings(
    satellite: Satellite, lon_deg: float, lat_deg: float, rings: float, spots: Spots
) -> SpotLattice:
    """A beam on a place, and rings of beams round it. The first axis points east."""
    if not (rings >= 0 and float(rings).is_integer()):
        raise SatBeamError(f"RINGS is {rings}. Give a whole number, or 0 for one beam.")
    _check_count(hexagons.count_in_rings(int(rings)), "", "Give fewer rings.")
    plane = _Plane(spots.beam(satellite, lon_deg, lat_deg), spots)
    plane = plane.reaching(min((rings + CORNER) * plane.spacing, plane.reach_of(*satellite.limb())))
    nodes = hexagons.nodes_in_rings(int(rings))
    pitch, roll = plane.to_view(Placing().points(nodes))
    lands = satellite.inside_limb_deg(pitch, roll) >= 0
    lands[0] = True
    if not lands.all():
        warn(f"{(~lands).sum()} of the {len(nodes)} beams point past the Earth, and are left out.")
    return plane.lattice(nodes[lands], pitch[lands], roll[lands], int(lands.sum()))


def _over(area: ServiceArea, spots: Spots, progress: Progress) -> SpotLattice:
    """The lattice with the fewest beams that the search finds to cover an area."""
    satellite = area.satellite
    plane = _Plane(spots.beam(satellite, *area.centre_lonlat_deg()), spots)
    parts = shapely.segmentize(area.parts, _STRAIGHT_DEG)
    plane = plane.reaching(
        plane.reach_of(*shapely.get_coordinates(parts).T) + CORNER * plane.spacing
    )
    parts = shapely.transform(parts, plane.from_view)
    remedy = "Give wider beams, a lower crossover, or a smaller area."
    if (cells := shapely.area(parts).sum() / CELL_AREA) > MOST_SPOTS:
        _check_count(round(cells), "about ", remedy)
    cover = Cover(parts, 1.5 * np.radians(TOLERANCE_DEG) / plane.spacing)
    centred = len(cover.nodes(Placing()))
    if centred > 1.1 * MOST_SPOTS:  # no search saves so many
        _check_count(centred, "about ", remedy)

    def past_the_limb(placing: Placing, nodes: Array) -> int:
        return int((~(satellite.inside_limb_deg(*plane.to_view(placing.points(nodes))) >= 0)).sum())

    placing, nodes = min(
        cover.tried(progress), key=lambda tried: (len(tried[1]), past_the_limb(*tried))
    )
    _check_count(len(nodes), "", remedy)
    if moved := past_the_limb(placing, nodes):
        warn(
            counted(moved, "beam[s] would point past the Earth, and [is|are] aimed at its edge. ")
            + "Each still covers its cell, but lies nearer to its neighbours than the spacing."
        )
    nodes = nodes[np.lexsort((nodes.real, -nodes.imag))]  # row by row, from the north
    return plane.lattice(nodes, *plane.to_view(placing.points(nodes)), centred)


def _check_count(count: int, about: str, remedy: str) -> None:
    if count > MOST_SPOTS:
        raise SatBeamError(
            f"The lattice would have {about}{count:,} beams, and the limit is {MOST_SPOTS:,}. "
            f"{remedy}"
        )


@dataclass(frozen=True)
class _Plane:
    """u and v about a beam's axis, in units of the spacing."""

    centre: AimedBeam
    spots: Spots
    # A step in u and v is up to this many times as long in angle, at the lattice's rim.
    stretch: float = 1.0

    def reaching(self, sine: float) -> "_Plane":
        return replace(self, stretch=1 / np.sqrt(1 - min(sine, 0.9) ** 2))

    def reach_of(self, pitch_deg: Array, roll_deg: Array) -> float:
        return float(np.hypot(*self._axis.cosines(pitch_deg, roll_deg)[:2]).max())

    @cached_property
    def spacing(self) -> float:
        if self.spots.spacing_deg is not None:
            return float(np.sin(np.radians(self.spots.spacing_deg)))
        angles_deg = np.geomspace(1e-4, 2 * _WIDEST_DEG, 200)
        past = np.argmax(self._gain_db(angles_deg) < self.spots.crossover_db)
        if past == 0:
            raise SatBeamError(
                f"The beam is so wide that it never falls to {self.spots.crossover_db:g} dB near "
                "the Earth. Check that the diameter is in metres and the frequency in GHz."
            )
        radius_deg = optimize.brentq(
            lambda angle: self._gain_db(np.array([angle]))[0] - self.spots.crossover_db,
            *angles_deg[past - 1 : past + 1],
        )
        return float(np.radians(radius_deg) / CORNER / self.stretch)

    def from_view(self, xy: Array) -> Array:
        return np.column_stack(self._axis.cosines(*xy.T)[:2]) / self.spacing

    def to_view(self, points: Array) -> tuple[Array, Array]:
        """A point that is no direction gives one far past the Earth."""
        sines = points * self.spacing
        offsets = np.degrees(np.arcsin(np.minimum(np.abs(sines), 0.9))) * np.exp(
            1j * np.angle(sines)
        )
        return self._axis.to_view(offsets.real, offsets.imag)

    def lattice(self, nodes: Array, pitch: Array, roll: Array, centred_count: int) -> SpotLattice:
        spots, satellite = self.spots, self.centre.satellite
        crossover_db = edge_db = spots.crossover_db
        if spots.spacing_deg is not None:
            corner_deg = np.degrees(self.spacing * CORNER * self.stretch)
            crossover_db = edge_db = float(self._gain_db(np.linspace(0, corner_deg, 500)).min())
        if crossover_db < _LOWEST_CROSSOVER_DB:
            edge_db = USUAL_CROSSOVER_DB
            warn(
                f"At this spacing the gain between spots falls to {crossover_db:.1f} dB, so the "
                "lattice has gaps. The footprints are drawn at -3 dB."
            )
        # The nearest point of the Earth's disc is nearer than the node to all that lies on it.
        places = np.column_stack(satellite.to_earth(*satellite.onto_earth(pitch, roll))).tolist()
        digits = len(str(len(nodes)))
        with warnings_to(lambda _: None):  # the centre beam has given them
            beams = [
                replace(
                    self.centre,
                    name=f"{spots.name} {number:0{digits}}",
                    bore_lon_deg=lon_deg,
                    bore_lat_deg=lat_deg,
                    edge_db=edge_db,
                )
                for number, (lon_deg, lat_deg) in enumerate(places, 1)
            ]
        colours = hexagons.colours_of(nodes, int(spots.colours)).tolist()
        spacing_deg = float(np.degrees(np.arcsin(min(self.spacing, 1))))
        return SpotLattice(beams, colours, spacing_deg, crossover_db, centred_count)

    @property
    def _axis(self) -> Boresight:
        return self.centre.boresight

    def _gain_db(self, off_axis_deg: Array) -> Array:
        return self.centre.gain_db(*self._axis.to_view(off_axis_deg, 0 * off_axis_deg))
