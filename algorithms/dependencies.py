"""Checking for the engine's packages."""

import re
from importlib import import_module, metadata, util
from pathlib import Path

from .translation import tr

_OLDEST = {"numpy": (1, 24), "scipy": (1, 10), "shapely": (2, 0), "contourpy": (1, 0)}


def missing_plotter() -> str | None:
    """Only reports need matplotlib. This loads it, which the main thread must do first."""
    if not (problem := missing_packages(True, {"matplotlib": (3, 6)})):
        import_module("matplotlib.backends.backend_svg")
        import_module("matplotlib.figure")
    return problem


def missing_packages(
    load: bool = False, needed: dict[str, tuple[int, int]] = _OLDEST
) -> str | None:
    """What is missing or too old, and how to get it; None if all is well.

    Without `load`, a package whose version is on record is not imported, which keeps start-up fast.
    """
    problems = []
    for package, oldest in needed.items():
        found = _version(package, load)
        numbers = tuple(map(int, re.findall(r"\d+", re.split(r"[^\d.]", found or "")[0])[:2]))
        if found is not None and numbers < oldest:
            problems.append(tr("{} {}.{} or later (found: {})").format(package, *oldest, found))
    if not problems:
        return None
    return tr(
        "SatBeam needs {}. Install it for the Python that QGIS uses, then restart QGIS: on Windows "
        "with OSGeo4W Setup, on Linux with the system's packages or pip. Keep the numpy that "
        "QGIS came with. SatBeam's README has the commands."
    ).format(", ".join(problems))


def _version(package: str, load: bool) -> str | None:
    spec = util.find_spec(package)
    if spec is None or spec.origin is None:
        return tr("none")
    if not load:
        # Only a record beside the package counts: another may belong to a copy that this one hides.
        folder = str(Path(spec.origin).parents[1])
        for record in metadata.distributions(name=package, path=[folder]):
            return record.version
    try:
        return getattr(import_module(package), "__version__", None)
    except (ImportError, OSError, ValueError) as error:  # as when built for another numpy
        return tr("one that fails to load: {}").format(" ".join(str(error).split())[:200])
