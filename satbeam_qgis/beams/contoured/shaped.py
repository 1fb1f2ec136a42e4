"""Shaped beams, interpolated between gain contours (Akima 1986, section 5)."""

from dataclasses import dataclass

import numpy as np
import shapely

from ...choices import INTERPOLATIONS
from ...errors import SatBeamError, check_choice, check_range
from ...geometry.nearest import distances
from ...geometry.parts import multiline, multipolygon
from ...geometry.sharing import shared_property
from ...geometry.types import Array, Geometry
from ...geometry.zones import Mask
from ..base import Values
from .base import ContouredBeam, read_lines, stored_lines
from .bends import MOST_BEND, Bends
from .ceilings import ShapedCeiling
from .contour_set import ContourSet, Island
from .face_gain import OpenFace
from .faces import Faces, Mark
from .paths import earth_within
from .regions import (
    Contour,
    added_lines,
    area_without_data,
    build_regions,
    lines_in_view,
    lines_of,
    refuse_crossings,
)
from .scales import SCALES

_ON_A_CONTOUR_DEG = 0.002  # a line that was traced along a contour strays less
_WORTH_A_CEILING = 2000  # points


@dataclass(frozen=True, kw_only=True)
class ShapedBeam(ContouredBeam):
    """Contours at two or more levels, and at least one peak.

    `faces` says which side of each contour is high. Without it, each level lies inside the next.
    """

    model = "shaped"

    interpolation: str = INTERPOLATIONS[0]
    faces: tuple[Mark, ...] = ()
    added: tuple[Contour, ...] = ()  # with `faces`: the stretches of `contours` that were not drawn
    borders: tuple[Contour, ...] = ()  # with `added`: where the map that was traced ends

    def __post_init__(self) -> None:
        check_choice("INTERPOLATION", self.interpolation, INTERPOLATIONS)
        for lon_deg, lat_deg, floor_db in self.faces:
            check_range("A face's longitude", lon_deg, -360, 360, "degrees")
            check_range("A face's latitude", lat_deg, -90, 90, "degrees")
            if floor_db is not None and all(floor_db != c.level_db for c in self.contours):
                raise SatBeamError(
                    f"A face lies above {floor_db}, which is not the level of any contour."
                )
        super().__post_init__()
        if len(self.contour_set.levels_db) < 2 or not self.peaks:
            raise SatBeamError("A shaped beam needs a peak, and contours at two or more levels.")

    @property
    def bore_lonlat_deg(self) -> tuple[float, float]:
        return self.peaks[0].lon_deg, self.peaks[0].lat_deg

    def gain_db(self, pitch_deg: Array, roll_deg: Array) -> Array:
        gain, near = np.full(len(pitch_deg), float(self.floor_db)), None
        if len(pitch_deg) >= _WORTH_A_CEILING:
            near = self._ceiling.off_the_floor(pitch_deg, roll_deg)
        x, y = (v if near is None else v.take(near) for v in (pitch_deg, roll_deg))
        for members, band, island in self.contour_set.zones(x, y):
            own = self._zone_db(x.take(members), y.take(members), band, island)
            gain[members if near is None else near.take(members)] = own
        return gain

    def ceiling_db(self, pitch_deg: Array, roll_deg: Array, radius_deg: float) -> Array:
        return self._ceiling.at(pitch_deg, roll_deg, radius_deg)

    def smooth_within_deg(self, pitch_deg: Array, roll_deg: Array) -> Array:
        return self._ceiling.on_floor_within_deg(pitch_deg, roll_deg)

    def is_extrapolated(
        self, pitch_deg: Array, roll_deg: Array, gain_db: Array, crosspolar: bool = False
    ) -> Array:
        found = super().is_extrapolated(pitch_deg, roll_deg, gain_db, crosspolar)
        if self.without_data is not None:
            rest = np.flatnonzero(~found & (gain_db < (-30.0 if crosspolar else np.inf)))
            found[rest] = self.without_data.holds(pitch_deg[rest], roll_deg[rest])
        return found

    def data_area(self) -> Geometry | None:
        """In the view, where no gain is extrapolated; None if that must be traced."""
        lowest, gaps = self.contour_set.regions[-1], self.without_data
        if not lowest.complete:
            return None
        return lowest.area if gaps is None else multipolygon(lowest.area.difference(gaps.area))

    @property
    def lacks_sidelobes(self) -> bool:
        return self.interpolation == "main-lobe"

    @property
    def stored_format(self) -> int:
        return 2 if self.faces or self.interpolation != INTERPOLATIONS[0] else 1

    def doubts(self) -> list[str]:
        *_, above, lowest = self.contour_set.regions
        own = sum(contour.level_db == lowest.level_db for contour in self.contours)
        if (
            self.faces
            or own > len(lowest.paths)
            or not all(p.whole.is_closed for p in lowest.paths)
        ):
            return []
        limb = shapely.LineString(np.column_stack(self.satellite.limb()))
        if not lowest.area.intersects(limb) or above.area.intersects(limb):
            return []
        return [
            "Its lowest contour is read as a hole, which puts all the rest of the Earth above "
            "that level. If the contour is an island or a sidelobe, make the beam again from its "
            "contours."
        ]

    def definition(self) -> Values:
        if self.stored_format == 1:
            return super().definition()
        return {
            "interpolation": self.interpolation,
            **super().definition(),
            "faces": self.faces,
            "added": stored_lines(self.added),
            "borders": stored_lines(self.borders),
        }

    @classmethod
    def arguments(cls, columns: Values, definition: Values) -> Values:
        if definition["format"] == 1:
            return super().arguments(columns, definition)
        return {
            **super().arguments(columns, definition),
            "interpolation": definition["interpolation"],
            "faces": tuple(map(tuple, definition["faces"])),
            "added": read_lines(definition["added"]),
            "borders": read_lines(definition["borders"]),
        }

    def _contour_set(self, peaks: list[tuple[float, float, float]]) -> ContourSet:
        if not self.faces:
            return ContourSet(build_regions(self.contours, self.satellite), peaks)
        lines = lines_of(self.contours, self.satellite)
        refuse_crossings(lines, self.satellite)
        faces = Faces(lines, self.satellite)
        faces.set_floors(self.faces)
        others = [OpenFace(faces, face) for face in faces.faces if not faces.is_band(face)]
        return ContourSet(faces.regions(), peaks, others)

    @shared_property
    def without_data(self) -> Mask | None:
        """Where the gain may be above the lowest level, and yet no given contours bound it."""
        contour_set = self.contour_set
        if not (
            self.added or contour_set.open_faces or any(r.extended for r in contour_set.regions)
        ):
            return None
        added = [added_lines(region) for region in contour_set.regions]
        added.append(lines_in_view(self.added, self.satellite))
        outside = [
            face.area.buffer(-_ON_A_CONTOUR_DEG, quad_segs=2)
            for face in contour_set.open_faces
            if face.is_outside and face.levels_db[-1] > contour_set.levels_db[-1]
        ]
        unbounded = area_without_data(
            contour_set.regions, multiline(added), lines_in_view(self.borders, self.satellite)
        )
        area = multipolygon(shapely.union_all([unbounded, *outside]))
        return None if area.is_empty else Mask(area)

    @shared_property
    def _ceiling(self) -> ShapedCeiling:
        limb, scale = earth_within(self.satellite, 0).exterior, SCALES[self.interpolation]
        bend = MOST_BEND * (self.interpolation != INTERPOLATIONS[0])
        return ShapedCeiling(self.contour_set, limb, scale, self.floor_db, bend)

    @shared_property
    def _bends(self) -> Bends | None:
        if self.interpolation == INTERPOLATIONS[0] or len(self.contour_set.levels_db) < 3:
            return None
        return Bends(self.contour_set, SCALES[self.interpolation])

    def _zone_db(self, x: Array, y: Array, band: int, island: Island | None) -> Array:
        contour_set, scale = self.contour_set, SCALES[self.interpolation]
        levels, edges = contour_set.levels_db, contour_set.edges
        if island is not None and island.face is not None:
            return island.face.gain_db(x, y, scale, self.floor_db)
        if island is not None:
            return contour_set.summit_db(island, x, y, edges[band].distance(x, y), scale)
        if band == 0:
            return np.full(len(x), levels[0])
        low = min(band, len(levels) - 1)
        high_deg, low_deg = distances(edges[low - 1 : low + 1], x, y)
        # Eq. 7 between two levels, eq. 9 past the last. Eq. 9 falls to the floor at its pole.
        span_deg = high_deg + low_deg if band == low else high_deg - low_deg
        share = high_deg / np.maximum(span_deg, 1e-12)
        if band == low and self._bends is not None:
            share = self._bends.applied(band, x, y, share)
        start, end = scale.position(levels[low - 1]), scale.position(levels[low])
        gain = scale.level_db(start + (end - start) * share)
        if band == low:
            return np.clip(gain, levels[low], levels[low - 1], out=gain)
        return np.clip(gain, self.floor_db, levels[low], out=gain)
