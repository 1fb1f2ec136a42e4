"""Mending small crossings: the line that strays is moved back to its own side of the other."""

from collections.abc import Sequence

import numpy as np
import shapely

from ...beams.contoured.paths import ON_HORIZON_DEG, RIM_DEG, Line, Path, earth_within, where
from ...beams.contoured.regions import crossing_error, crossings
from ...beams.contoured.repairs import Repair
from ...errors import SatBeamError
from ...geometry.parts import multiline, multipolygon, parts_of
from ...geometry.satellite import Satellite
from ...geometry.types import Geometry
from ..estimates import lonlat_of

_SLIP_SHARE = 0.06  # of the area inside the smaller line
_COPY_SHARE = 0.02  # lines that differ by less of their area are one line
_GAP_SHARE = 0.002  # of its width: the room that is left between the two
_MOST_ROUNDS = 12
_MOST_MENDS = 500


def uncrossed(lines: Sequence[Line], satellite: Satellite, repairs: list[Repair]) -> list[Line]:
    """The finished lines, with none on another. Those that were not moved are the same objects."""
    current, mender, count = list(lines), _Mender(satellite, repairs), 0
    for round_ in range(_MOST_ROUNDS + 1):
        wholes = [Line(level, Path(p.whole, p.whole, p.one_side, False)) for level, p in current]
        found = list(crossings(wholes, satellite))
        if not found:
            break
        if round_ == _MOST_ROUNDS or (count := count + len(found)) > _MOST_MENDS:
            i, j, meeting = found[0]
            raise crossing_error(current[i], current[j], meeting, satellite)
        for i, j, _ in found:
            current[i], current[j] = mender.apart(current[i], current[j], 0.6**round_)
        current = [line for line in current if not line.path.whole.is_empty]
    return current


class _Mender:
    def __init__(self, satellite: Satellite, repairs: list[Repair]) -> None:
        self._satellite, self._repairs = satellite, repairs
        self._disc = earth_within(satellite, RIM_DEG)
        self._inland = earth_within(satellite, -ON_HORIZON_DEG)

    def apart(self, one: Line, other: Line, gap_scale: float) -> tuple[Line, Line]:
        """Of the four parts into which two lines cut the Earth, the smallest should not exist."""
        meeting = one.path.whole.intersection(other.path.whole).intersection(self._inland)
        if meeting.is_empty:  # an earlier move has settled it
            return one, other
        sides = [self._sides(line) for line in (one, other)]
        quarters = [(multipolygon(a.intersection(b)), a, b) for a in sides[0] for b in sides[1]]
        (stray, *own), (second, *_), *_ = sorted(quarters, key=lambda quarter: quarter[0].area)
        size = min(side.area for pair in sides for side in pair)
        if stray.area + second.area < _COPY_SHARE * size:
            return one, self._copy(one, other)
        edge = stray.boundary.intersection(self._inland).buffer(1e-7, quad_segs=1)
        given = [line.path.given.intersection(edge).length for line in (one, other)]
        whole = [line.path.whole.intersection(edge).length + 1e-9 for line in (one, other)]
        added_share = (
            1 - np.divide(given, whole) * (np.array(whole) > 1e-5) - (np.array(whole) <= 1e-5)
        )
        # A guess gives way to what was drawn. Otherwise the longer way round is the slip.
        mover = int(added_share.argmax() if np.ptp(added_share) > 0.2 else np.argmax(whole))
        if stray.area * (1 - added_share[mover]) > _SLIP_SHARE * size:
            raise crossing_error(one, other, meeting, self._satellite)
        gap_deg = gap_scale * float(np.clip(_GAP_SHARE * np.sqrt(size), 2e-5, 3e-3))
        spot = stray.intersection(self._inland).union(meeting.buffer(gap_deg / 8, quad_segs=1))
        taken = own[1 - mover].intersection(spot.buffer(4 * gap_deg, quad_segs=2))
        pair = [one, other]
        pair[mover] = self._moved(
            pair[mover], own[mover], taken.buffer(gap_deg, quad_segs=2), gap_deg
        )
        return pair[0], pair[1]

    def _sides(self, line: Line) -> tuple[Geometry, Geometry]:
        side = line.path.one_side
        return multipolygon(self._disc.intersection(side)), multipolygon(
            self._disc.difference(side)
        )

    def _moved(self, line: Line, side: Geometry, taken: Geometry, gap_deg: float) -> Line:
        """The line, once one of its sides has lost an area."""
        kept = parts_of(side.difference(taken), 2)
        side = shapely.multipolygons(
            kept[shapely.area(kept) > 2 * gap_deg * shapely.length(kept) / 4]
        )
        side = shapely.MultiPolygon() if side is None else side
        whole = side.boundary.intersection(earth_within(self._satellite, RIM_DEG / 2))
        whole = multiline(shapely.line_merge(multiline(whole)))
        lost = line.path.given.difference(whole.buffer(1e-8, quad_segs=1))
        self._note(line, "crossing", lost)
        # What takes the place of a drawn stretch is no guess at what lies beyond the data.
        added = line.path.whole.difference(line.path.given.buffer(1e-7, quad_segs=1))
        given = (
            line.path.given.difference(taken)
            if added.intersects(taken)
            else whole.difference(added.buffer(1e-7, quad_segs=1))
        )
        return Line(line.level_db, Path(multiline(given), whole, side, line.path.extended))

    def _copy(self, one: Line, other: Line) -> Line:
        if one.level_db != other.level_db:
            raise SatBeamError(
                f"The contour at {where(one.path.given, self._satellite)} is drawn twice, as "
                f"{one.level_db:g} dB and as {other.level_db:g} dB. Delete the wrong one."
            )
        self._note(other, "copy", other.path.given)
        nothing = shapely.MultiLineString()
        return Line(other.level_db, Path(nothing, nothing, shapely.MultiPolygon(), False))

    def _note(self, line: Line, kind: str, stretches: Geometry) -> None:
        for part in parts_of(shapely.line_merge(multiline(stretches)), 1):
            self._repairs.append(Repair(line.level_db, kind, lonlat_of(part, self._satellite)))
