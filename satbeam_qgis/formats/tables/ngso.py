"""The tables of a non-geostationary study: positions, pfd by elevation, and an epfd limit."""

import re
from datetime import datetime, timezone

import numpy as np

from ...errors import SatBeamError, listed
from ...geometry.types import Array
from .headings import name_and_note, words
from .masks import flux_densities_db
from .table import LATITUDE_NAMES, LONGITUDE_NAMES, Table

Rows = tuple[tuple[float, float], ...]
_TIME = ("time_s", "t", "seconds", "time_sec", "utc")
_SATELLITE = ("satellite", "sat", "sat_id", "name")
_NOT_SECONDS = re.compile(r"ms|min\w*|h|hrs?|hours?|d|days?|m?jd")


def read_positions(
    table: Table,
) -> tuple[Array, Array, Array, Array, list[str] | None, tuple[str, ...]]:
    """Times, longitudes, latitudes, altitudes, any names, and labels: the arguments of `Tracks`."""
    altitude_km = table.numbers("alt_km", "altitude_km", "height_km")
    names = table.texts(*_SATELLITE) if table.has(*_SATELLITE) else None
    lon, lat = table.place_names() or (LONGITUDE_NAMES, LATITUDE_NAMES)
    return (
        _seconds(table),
        table.longitudes(*lon),
        table.latitudes(*lat),
        altitude_km,
        names,
        table.labels,
    )


def read_pfd(table: Table) -> Rows:
    """Rows of elevation and pfd."""
    elevation_deg = table.angles("elev_deg", "elevation", "el", "elevation_angle")
    return tuple(zip(elevation_deg, _flux_db(table, "pfd"), strict=True))


def read_limit(table: Table) -> Rows:
    """Rows of epfd and the percentage of time exceeded."""
    found = [name for name in table.header if "exceed" in name.casefold()]
    if len(found) != 1:
        raise SatBeamError(
            f"{table.name} needs one column of percentages that says which they are. Name it "
            f"exceeded_pct or not_exceeded_pct. Its columns are: {listed(table.header, 30)}."
        )
    percent = table.numbers(found[0])
    heading = " ".join(words(found[0]))
    inverted = re.search(r"\b(not|non|un)(exceed|\b)", heading)
    shares = re.search("fraction|probab|ratio", heading) and not re.search("percent|pct", heading)
    if (shares or inverted) and 0 < percent.max() <= 1:
        raise SatBeamError(
            f"{table.name}: the column '{found[0]}' seems to hold fractions. Give percentages, "
            "from 0 to 100, and name it exceeded_pct or not_exceeded_pct."
        )
    percent = np.round(100 - percent, 12) if inverted else percent
    return tuple(zip(_flux_db(table, "epfd"), percent, strict=True))


def _flux_db(table: Table, name: str) -> Array:
    own = [heading for heading in table.header if words(heading)[:1] == [name]]
    heading = own[0] if len(own) == 1 else table.heading(f"{name}_db")
    return flux_densities_db(table, heading)


def _seconds(table: Table) -> Array:
    """Seconds as given, or from the earliest of ISO 8601 times."""
    heading, cells = table.heading(*_TIME), table.texts(*_TIME)
    if not re.search(r"\d-\d\d-|\d:\d", cells[0]):
        seconds = table.numbers(*_TIME)
        # A spreadsheet's dates, and Julian dates, count days.
        days = seconds.min() > 1e4 and np.diff(np.unique(seconds)).min(initial=1) < 0.01
        if days or any(_NOT_SECONDS.fullmatch(word) for word in name_and_note(heading)[1]):
            raise SatBeamError(
                f"{table.name}: the column '{heading}' is not in seconds, or seems not to be. "
                "Give seconds from the start, or times like 2030-01-31T12:00:00."
            )
        return seconds
    times = []
    for label, cell in zip(table.labels, cells, strict=True):
        try:
            # Python 3.10 takes a fraction of a second only with three or six digits.
            text = re.sub(r"(?<=:\d\d)[.,](\d+)", lambda found: f".{found[1]:0<6.6}", cell)
            time = datetime.fromisoformat(re.sub(r"\s*(Z|UTC)$", "+00:00", text))
        except ValueError:
            raise SatBeamError(
                f"{table.name}, {label}: '{cell}' is not a time such as 2030-01-31T12:00:00. "
                "Correct it, or give all times in seconds."
            ) from None
        times.append(time if time.tzinfo else time.replace(tzinfo=timezone.utc))
    first = min(times)
    return np.array([(time - first).total_seconds() for time in times])
