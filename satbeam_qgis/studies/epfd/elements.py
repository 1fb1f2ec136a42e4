"""A satellite's mean elements, as a TLE or an OMM gives them, and their positions by SGP4."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone
from types import ModuleType

import numpy as np

from ...choices import DAY_S
from ...errors import SatBeamError, check_range
from ...geometry.types import Array
from .constellation import MU_KM3_S2

_SGP4_ZERO, _SGP4_ZERO_JD = datetime(1949, 12, 31, tzinfo=timezone.utc), 2433281.5
_J2000_JD = 2451545.0
FAILURES = {  # by SGP4's error code
    1: "drag takes its eccentricity out of range",
    2: "its mean motion becomes negative",
    3: "its eccentricity goes out of range",
    4: "its orbit stops being an ellipse",
    6: "it has decayed",
}


@dataclass(frozen=True)
class ElementSet:
    name: str  # may be empty
    number: int | None  # in the satellite catalogue
    place: str  # in its file, such as "line 4"
    epoch: datetime
    revs_per_day: float
    eccentricity: float
    inclination_deg: float
    node_deg: float
    perigee_deg: float
    anomaly_deg: float
    bstar: float  # drag, per Earth radius

    def __post_init__(self) -> None:
        check_range("The epoch's year", self.epoch.year, 1957, 2200)
        check_range("The mean motion", self.revs_per_day, 1e-6, 20, "revolutions a day")
        check_range("The eccentricity", self.eccentricity, 0, 0.9999999)
        check_range("The inclination", self.inclination_deg, 0, 180, "degrees")
        check_range("The right ascension of the node", self.node_deg, -360, 360, "degrees")
        check_range("The argument of perigee", self.perigee_deg, -360, 360, "degrees")
        check_range("The mean anomaly", self.anomaly_deg, -360, 360, "degrees")
        check_range("The drag term BSTAR", self.bstar, -100, 100)

    def __str__(self) -> str:
        return satellite_label(self.name, self.number, self.place)

    @property
    def semi_major_km(self) -> float:
        return (MU_KM3_S2 / (2 * np.pi * self.revs_per_day / DAY_S) ** 2) ** (1 / 3)

    @property
    def is_geostationary(self) -> bool:
        """With no station keeping, the inclination of such a satellite drifts to 15 degrees."""
        circular = self.eccentricity < 0.01 and self.inclination_deg <= 15
        return circular and abs(self.revs_per_day - 1.0027) < 0.01


def satellite_label(name: str, number: int | None, place: str) -> str:
    if number is None:
        return f"{name} ({place})" if name else f"the satellite at {place}"
    return f"{name} ({number})" if name else f"satellite {number}"


class Propagator:
    """SGP4 for several satellites. It cannot be pickled, so each worker makes its own."""

    def __init__(self, sets: Sequence[ElementSet], start: datetime) -> None:
        self._sgp4 = sgp4_api()
        since = start - _SGP4_ZERO
        self._jd = _SGP4_ZERO_JD + since.days
        self._start_s = since.seconds + since.microseconds / 1e6
        self._records = [self._record(own) for own in sets]

    def teme_km(self, time_s: Array, which: Sequence[int] | Array) -> tuple[Array, Array]:
        """SGP4's error codes, and positions as (satellites, times, 3) with NaN where it fails."""
        records = self._sgp4.SatrecArray([self._records[index] for index in which])
        errors, km, _ = records.sgp4(np.full(len(time_s), self._jd), self._days(time_s))
        km[errors != 0] = np.nan
        return errors, km

    def earth_fixed_km(self, time_s: Array, which: Sequence[int] | Array) -> Array:
        """As (3, satellites, times). UTC stands in for UT1, and the pole does not wander."""
        x, y, z = np.moveaxis(self.teme_km(time_s, which)[1], -1, 0)
        turn = _sidereal_rad(self._jd - _J2000_JD, self._days(time_s))
        cos, sin = np.cos(turn), np.sin(turn)
        return np.array([cos * x + sin * y, cos * y - sin * x, z])

    def _days(self, time_s: Array) -> Array:
        return (self._start_s + np.asarray(time_s, float)) / DAY_S

    def _record(self, own: ElementSet) -> object:
        record = self._sgp4.Satrec()
        record.sgp4init(
            self._sgp4.WGS72,
            "i",
            0,  # the catalogue number, which may be larger than sgp4 takes
            (own.epoch - _SGP4_ZERO) / timedelta(days=1),
            own.bstar,
            0.0,  # SGP4 uses neither derivative of the mean motion
            0.0,
            own.eccentricity,
            *np.radians([own.perigee_deg, own.inclination_deg, own.anomaly_deg]).tolist(),
            own.revs_per_day * 2 * np.pi / 1440,
            float(np.radians(own.node_deg)),
        )
        return record


def sgp4_api() -> ModuleType:
    try:
        from sgp4 import api
    except ImportError:
        api = None
    if not hasattr(api, "WGS72"):  # older releases cannot start from elements
        raise SatBeamError(
            "TLE and OMM files need the Python package sgp4, version 2.15 or later. Install it "
            "for the Python that runs SatBeam, then restart QGIS. On Windows, run 'python -m pip "
            "install sgp4' in the OSGeo4W Shell. On Debian or Ubuntu, install python3-sgp4. "
            "Walker shells and tables of positions work without it."
        )
    return api


def _sidereal_rad(whole_days: float, more_days: Array) -> Array:
    """Greenwich mean sidereal time (IAU 1982), from the days since J2000 in two parts."""
    centuries = (whole_days + more_days) / 36525
    seconds = np.polyval([-6.2e-6, 0.093104, 8640184.812866, 67310.54841], centuries)
    return 2 * np.pi * ((whole_days % 1 + more_days + seconds / DAY_S) % 1)
