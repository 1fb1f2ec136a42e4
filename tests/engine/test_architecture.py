"""Imports run one way, and QGIS stays out of the engine."""

import ast
import sys
from importlib.util import resolve_name

from common import ROOT

# A part of the engine may import itself, and parts of a lower rank.
RANKS = {
    "choices": 0,
    "errors": 0,
    "reporting": 0,
    "parallel": 0,
    "geometry": 1,
    "beams": 2,
    "design": 3,
    "maps": 3,
    "interference": 4,
    "formats": 5,
    "scripting": 6,
    "__init__": 7,
}
CORE = {"numpy", "scipy", "shapely", "contourpy"}
SCRIPTING_ONLY = {"geopandas", "pandas", "pyproj", "rasterio"}


def imports(path):
    """Each imported name in parts, as QGIS would resolve it under the package `satbeam`."""
    package = ".".join(["satbeam", *path.relative_to(ROOT).parts[:-1]])
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from ([*module.split("."), alias.name] for alias in node.names)


def test_the_engine_imports_only_downward():
    wrong = []
    for path in sorted((ROOT / "satbeam_qgis").rglob("*.py")):
        part = path.relative_to(ROOT).parts[1].removesuffix(".py")
        allowed = (
            CORE | sys.stdlib_module_names | (SCRIPTING_ONLY if part == "scripting" else set())
        )
        for name in imports(path):
            if name[:2] == ["satbeam", "satbeam_qgis"]:
                fine = name[2] == part or RANKS[name[2]] < RANKS[part]
            else:
                fine = name[0] in allowed
            wrong += [] if fine else [f"{path.relative_to(ROOT)}: {'.'.join(name)}"]
    assert wrong == []


def test_algorithms_use_no_package_of_the_scripting_interface():
    allowed = CORE | sys.stdlib_module_names | {"qgis", "osgeo", "satbeam"}
    wrong = [
        f"{path.relative_to(ROOT)}: {'.'.join(name)}"
        for path in sorted((ROOT / "algorithms").rglob("*.py"))
        for name in imports(path)
        if name[0] not in allowed or "scripting" in name
    ]
    assert wrong == []
