"""The inputs of a non-geostationary study, each of which may come in several forms."""

from pathlib import Path
from typing import Any

from ..choices import DAY_S
from ..errors import SatBeamError, about
from ..reporting import Progress, no_progress, stage, warn
from ..studies.epfd.article22 import Article22
from ..studies.epfd.constellation import Constellation
from ..studies.epfd.exceedance import Limit
from ..studies.epfd.orbits import Orbits
from ..studies.epfd.tracks import Tracks
from ..studies.epfd.walker import Walker, parse_shells
from ..studies.limits.choices import REGIONS
from .orbits.files import read_elements
from .orbits.times import utc_time
from .tables.ngso import read_limit, read_pfd, read_positions
from .tables.table import Table


def constellation_of(
    shells: str | None,
    positions: Table | None,
    duration_s: float,
    step_s: float,
    elements: str | Path | None = None,
    start: str | None = None,
    progress: Progress = no_progress,
) -> Constellation:
    sources = {"SHELLS": shells, "POSITIONS": positions, "ELEMENTS": elements}
    if len(given := [name for name, own in sources.items() if own is not None]) != 1:
        raise SatBeamError(
            f"The constellation is given in {' and in '.join(given)}. Give only one of them."
            if given
            else "Give the constellation, as either SHELLS or POSITIONS or ELEMENTS."
        )
    if elements is not None:
        with about("START"):
            start_utc = utc_time(start) if start else None
        with about("ELEMENTS"):
            sets, remarks = read_elements(elements, stage(progress, 0, 0.5))
        return Orbits(sets, start_utc, duration_s, step_s, remarks, stage(progress, 0.5, 1))
    if start:
        warn("START is not used, because it applies only to ELEMENTS.")
    if positions is None:
        with about("SHELLS"):
            parsed = parse_shells(shells or "")
        return Walker(parsed, duration_s, step_s)
    for name, changed in (("DURATION", duration_s != DAY_S), ("STEP", step_s != 1)):
        if changed:
            warn(f"{name} is not used, because the times are those of POSITIONS.")
    with about("POSITIONS"):
        return Tracks(*read_positions(positions))


def pfd_of(pfd_db: float | None, table: Table | None) -> Any:
    """As an `Emission` takes it."""
    if (pfd_db is None) == (table is None):
        raise SatBeamError(f"Give either PFD or PFD_TABLE{', not both' * (table is not None)}.")
    return pfd_db if table is None else read_pfd(table)


def limit_of(
    table: Table | None, article_22: bool = False, region: str = REGIONS[0]
) -> Limit | Article22 | None:
    if article_22:
        if table is not None:
            raise SatBeamError("Give either ARTICLE_22 or LIMIT, not both.")
        return Article22(region)
    if region != REGIONS[0]:
        warn("REGION is not used, because ARTICLE_22 is off.")
    with about("LIMIT"):
        return None if table is None else Limit(read_limit(table))
