"""The margin of beams' pfd under a limit, as a quantity."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from ...beams.base import Beam, Chart, has_gaps
from ...beams.charts import common_chart
from ...errors import SatBeamError
from ...geometry.satellite import Satellite
from ...geometry.topocentric import elevation_deg
from ...geometry.types import Array
from ...maps.quantity import Description, Quantity, Sample
from ..gain.levels import offset_db
from ..gain.quantity import Gain, names_of
from ..interference.envelopes import understated
from .masks import PfdLimit
from .search import View, ring_view

_STEPS_DB = (-6.0, -3.0, 0.0, 3.0, 6.0, 10.0)
_DISC = 9.0  # the chart's radius at the limb: 10 degrees of elevation to each of its own
_DISC_LINES = np.arange(-_DISC - 0.1, _DISC + 0.11, 0.05)


@dataclass(frozen=True)
class PfdMargin(Quantity):
    """The limit less the pfd. Each beam counts alone, and the worst at each place is shown."""

    beams: tuple[Beam, ...]
    limit: PfdLimit
    landmarks: tuple[tuple[float, float], ...] = ()  # places that no outline may miss

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.beams:
            raise SatBeamError("There are no beams. Give a beam layer with at least one feature.")
        for beam in self.beams:
            if beam.unit in ("dB", "dB/K"):
                raise SatBeamError(
                    f"The pfd of beam '{beam.name}' is unknown, because its unit is {beam.unit}. "
                    "Choose a transmitting beam. In the beam layer, give it a peak_db in the unit "
                    "dBW, or one in dBi and a power_dbw."
                )
            offset_db(beam, "eirp")
        if words := understated(self.beams, "pfd"):
            raise SatBeamError(words)

    @cached_property
    def description(self) -> Description:
        alone = len(self.beams) == 1
        source = self.beams[0].name if alone else f"worst of {len(self.beams)} beams"
        subject = f"The pfd margin of {f'beam {source!r}' if alone else f'the {source}'}"
        return Description(
            "PFD margin", "margin_db", "dB", source, subject, threshold=0.0, steps=_STEPS_DB
        )

    @cached_property
    def satellites(self) -> list[Satellite]:
        return list(dict.fromkeys(beam.satellite for beam in self.beams))

    @cached_property
    def has_gaps(self) -> bool:
        return any(map(has_gaps, self.beams))

    @property
    def columns(self) -> dict[str, type]:
        numbers = ["margin_db", "pfd_db", "limit_db", "elev_deg", "ref_khz"]
        return {"beam": str, **dict.fromkeys(numbers, float)}

    def usual_levels(self) -> list[float]:
        return [level for level in _STEPS_DB if level >= 0]

    def chart(self, satellite: Satellite) -> Chart:
        """Its radius is even in elevation. In the view, the lowest 5 degrees are a thin line."""
        detail = common_chart(self.beams, satellite)
        lattice = np.meshgrid(*np.linspace(detail.core[:2], detail.core[2:], 9).T)
        core = _onto_disc(satellite, *np.reshape(lattice, (2, -1)))
        places = np.reshape(self.landmarks, (-1, 2)).T
        marks = np.vstack([detail.landmarks, np.transpose(satellite.to_view(*places))])
        marks = _onto_disc(satellite, *marks[~np.isnan(marks[:, 0])].T)
        (west, south), (east, north) = core.min(axis=0), core.max(axis=0)
        step = max(detail.steps_deg[0] / 1.5, max(east - west, north - south) / 700)
        lines = np.vstack([marks, np.column_stack([_DISC_LINES, _DISC_LINES])])
        return Chart((west, south, east, north), (step, step), partial(_off_disc, satellite), lines)

    def at_places(self, lon_deg: Array, lat_deg: Array) -> Sample:
        shape = np.broadcast_shapes(np.shape(lon_deg), np.shape(lat_deg))
        least = Sample(np.full(shape, np.nan), np.ones(shape, bool), np.full(shape, -1))
        for satellite, (indices, pfd) in self._by_satellite.items():
            own = pfd.at_places(lon_deg, lat_deg)
            margin = self.limit.allowed_db(elevation_deg(satellite, lon_deg, lat_deg)) - own.value
            wins = ~np.isnan(margin) & ~(margin >= least.value)
            least = Sample(
                np.where(wins, margin, least.value),
                np.where(wins, own.in_data, least.in_data),
                np.where(wins, indices[own.beam], least.beam),  # type: ignore[arg-type]
                least.notes | own.notes,
            )
        return least

    def in_view(self, satellite: Satellite, pitch_deg: Array, roll_deg: Array) -> Sample:
        if self.satellites != [satellite]:
            return super().in_view(satellite, pitch_deg, roll_deg)
        pfd = self._by_satellite[satellite][1].in_view(satellite, pitch_deg, roll_deg)
        allowed_db = self.limit.allowed_db(elevation_in_view(satellite, pitch_deg, roll_deg))
        return replace(pfd, value=allowed_db - pfd.value)

    def at_points(self, lon_deg: Array, lat_deg: Array, dishes: Any) -> tuple[Sample, list[Array]]:
        """The pfd and the limit are in the reference bandwidth of the mask that binds."""
        sample = self.at_places(lon_deg, lat_deg)
        worst, elev_deg = np.asarray(sample.beam), np.full(len(lon_deg), np.nan)
        for satellite, (indices, _) in self._by_satellite.items():
            own = np.isin(worst, indices)
            elev_deg[own] = np.maximum(elevation_deg(satellite, lon_deg[own], lat_deg[own]), 0)
        binding = self.limit.binding(elev_deg)
        limit_db = self.limit.allowed_db(elev_deg) + self.limit.shares_db[binding]
        reference_khz = np.array([mask.reference_khz for mask in self.limit.masks], float)[binding]
        return sample, [
            names_of(self.beams)[worst],
            sample.value,
            limit_db - sample.value,
            limit_db,
            elev_deg,
            np.where(worst < 0, np.nan, reference_khz),
        ]

    def of(self, beams: Sequence[Beam]) -> "PfdMargin":
        """The same for some of its beams, with nothing left blank."""
        return PfdMargin(tuple(beams), self.limit)

    @cached_property
    def _by_satellite(self) -> dict[Satellite, tuple[Array, Gain]]:
        """The indices of its beams, and the highest pfd of one of them."""
        out = {}
        for satellite in self.satellites:
            own = [i for i, beam in enumerate(self.beams) if beam.satellite == satellite]
            beams = tuple(self.beams[i] for i in own)
            out[satellite] = np.array(own), Gain(beams, "pfd", outside_data=self.outside_data)
        return out


class PfdExcess(PfdMargin):
    """The pfd less the limit, so that its polygon at 0 dB is the area over the limit."""

    @cached_property
    def description(self) -> Description:
        subject = "The pfd's excess over the limit"
        return replace(super().description, name="pfd excess", subject=subject)

    def in_view(self, satellite: Satellite, pitch_deg: Array, roll_deg: Array) -> Sample:
        margin = super().in_view(satellite, pitch_deg, roll_deg)
        return replace(margin, value=-margin.value)


def elevation_in_view(satellite: Satellite, pitch_deg: Array, roll_deg: Array) -> Array:
    equatorial_km, polar_km = satellite.earth_radii_km
    if equatorial_km != polar_km:
        places = satellite.to_earth(*satellite.onto_earth(pitch_deg, roll_deg))
        return np.maximum(elevation_deg(satellite, *places), 0)
    tan2 = np.tan(np.radians(pitch_deg)) ** 2 + np.tan(np.radians(roll_deg)) ** 2
    cos = np.sqrt(tan2 / (1 + tan2)) * (satellite.orbit_radius_km / equatorial_km)
    return np.degrees(np.arccos(np.minimum(cos, 1)))


def _onto_disc(satellite: Satellite, pitch_deg: Array, roll_deg: Array) -> Array:
    view = satellite.onto_earth(pitch_deg, roll_deg)
    east, north = np.tan(np.radians(view))
    bearing, radius = (
        np.arctan2(north, east),
        _DISC * (1 - elevation_in_view(satellite, *view) / 90),
    )
    return np.column_stack([radius * np.cos(bearing), radius * np.sin(bearing)])


def _off_disc(satellite: Satellite, x: Array, y: Array) -> View:
    share = np.hypot(x, y) / _DISC
    pitch, roll = ring_view(satellite, np.degrees(np.arctan2(y, x)), 90 * (1 - share))
    return pitch * np.maximum(share, 1), roll * np.maximum(share, 1)
