"""Checking for the engine's packages without importing them."""

import re
from importlib import metadata, util

from .translation import tr

_OLDEST = {"numpy": (1, 24), "scipy": (1, 10), "shapely": (2, 0), "contourpy": (1, 0)}


def missing_packages() -> str | None:
    """What is missing or too old, and how to get it; None if all is well."""
    problems = []
    for package, oldest in _OLDEST.items():
        found = _version(package) if util.find_spec(package) else tr("none")
        numbers = tuple(map(int, re.findall(r"\d+", found or "")[:2]))
        if found is not None and numbers < oldest:
            problems.append(tr("{} {}.{} or later (found: {})").format(package, *oldest, found))
    if not problems:
        return None
    return tr(
        "SatBeam needs {}. Install it for the Python that QGIS uses, then restart QGIS: on Windows "
        "with OSGeo4W Setup, on Linux with the system's packages or pip. Keep the numpy that "
        "QGIS came with. SatBeam's README has the commands."
    ).format(", ".join(problems))


def _version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:  # some bundles of QGIS strip the record
        return None
