"""A study in words, for the log and for its page."""

from ...errors import counted
from .article22 import Article22
from .article22_tables import EDITION
from .statistics import EpfdStatistics


def verdict(study: EpfdStatistics) -> str:
    """Empty with no limit. A station at which no satellite counts is never said to meet one."""
    if not study.limit:
        return ""
    if not study.curves:
        return "There is no verdict, because no satellite counts at any station."
    worst, judged = study.curves[0], study.stations - study.quiet
    stations = counted(judged, "station[s]")
    outcome = f"In this run, the limit is met at {judged:,} of {stations}."
    if study.over_limit:
        outcome = f"The limit is exceeded at {study.over_limit:,} of {stations}."
    elif study.doubts() or study.constellation.remarks:
        outcome += " Read the warnings before you rely on that."
    named = f", against {worst.limit.name}" if worst.limit and worst.limit.name else ""
    quiet = f" No satellite counts at {study.quiet:,} more, which have no verdict."
    return (
        f"{outcome} The least margin is {worst.margin_db:+.2f} dB, at {worst.station}{named}."
        + quiet * bool(study.quiet)
    )


def settings(study: EpfdStatistics) -> list[tuple[str, str]]:
    orbits, emission, wanted = study.constellation, study.emission, study.wanted
    pfd, start = emission.pfd_db, orbits.start_utc
    unit = "dBW/m2 in 40 kHz" if isinstance(study.limit, Article22) else "dBW/m2"
    by_elevation = isinstance(pfd, tuple)
    since = f", from {start.replace(tzinfo=None).isoformat(' ')} UTC" if start else ""
    rows = [
        ("Wanted satellite's longitude", f"{wanted.lon_deg:g} degrees east"),
        ("Shape of the Earth", "WGS 84" if wanted.earth == "wgs84" else "a sphere"),
        ("Constellation", str(orbits)),
        ("Time", f"{orbits.steps:,} steps of {orbits.step_s:g} s{since}"),
        ("Each satellite's pfd", f"by elevation, in {unit}" if by_elevation else f"{pfd:g} {unit}"),
        ("Minimum elevation", f"{emission.min_elevation_deg:g} degrees"),
        ("Avoidance angle", f"{emission.avoidance_deg:g} degrees"),
        ("Most satellites at once", str(emission.most_serving or "all")),
        (
            "Satellites in the dish's main beam",
            "always count" if emission.main_beam else "count only while they serve the station",
        ),
    ]
    if emission.main_beam and emission.avoidance_deg:
        rows.append(
            ("Their pfd inside the avoidance angle", f"{emission.avoidance_pfd_db:g} {unit}")
        )
    if isinstance(study.limit, Article22):
        rows.append(("Limit", f"Article 22 of the {EDITION}"))
    return rows
