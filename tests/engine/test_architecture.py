"""Imports run one way, and QGIS stays out of the engine."""

import ast
import sys
from graphlib import TopologicalSorter
from importlib.util import resolve_name

import pytest
from common import ROOT

# A part of the engine may import itself, and parts of a lower rank.
RANKS = {
    "choices": 0,
    "errors": 0,
    "reporting": 0,
    "parallel": 0,
    "geometry": 1,
    "beams": 2,
    "propagation": 2,
    "design": 3,
    "maps": 3,
    "studies": 4,
    "formats": 5,
    "reports": 6,
    "scripting": 7,
    "__init__": 8,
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
        allowed |= {"matplotlib"} if part == "reports" else set()
        allowed |= {"sgp4"} if part == "studies" else set()
        for name in imports(path):
            if name[:2] == ["satbeam", "satbeam_qgis"]:
                fine = name[2] == part or RANKS[name[2]] < RANKS[part]
            else:
                fine = name[0] in allowed and "pyplot" not in name
            wrong += [] if fine else [f"{path.relative_to(ROOT)}: {'.'.join(name)}"]
    assert wrong == []


@pytest.mark.parametrize(("top", "own"), [("algorithms", set()), ("desktop", {"processing"})])
def test_the_plugin_uses_no_package_of_the_scripting_interface(top, own):
    allowed = CORE | sys.stdlib_module_names | {"qgis", "osgeo", "satbeam"} | own
    wrong = [
        f"{path.relative_to(ROOT)}: {'.'.join(name)}"
        for path in sorted((ROOT / top).rglob("*.py"))
        for name in imports(path)
        if name[0] not in allowed or "scripting" in name
    ]
    assert wrong == []


@pytest.mark.parametrize("level", ["modules", "packages"])
def test_no_import_goes_round_in_a_circle(level):
    """Imports inside functions, and those for type checkers, count too."""
    paths = [
        path
        for top in ("algorithms", "desktop", "satbeam_qgis")
        for path in (ROOT / top).rglob("*.py")
    ]
    modules = {("satbeam", *path.relative_to(ROOT).with_suffix("").parts): path for path in paths}
    needs = {}
    for module, path in modules.items():
        for name in map(tuple, imports(path)):
            homes = [name, (*name, "__init__"), name[:-1], (*name[:-1], "__init__")]
            if home := next((home for home in homes if home in modules), None):
                # As siblings: the two packages or modules at which their paths part.
                fork = next(i for i, (a, b) in enumerate(zip(module, home, strict=False)) if a != b)
                own, other = (
                    (module, home) if level == "modules" else (module[: fork + 1], home[: fork + 1])
                )
                needs.setdefault(own, set()).add(other)
    assert len(list(TopologicalSorter(needs).static_order())) > 100  # it raises on a cycle


def test_the_outputs_know_no_study_and_styles_no_run():
    for folder, forbidden in (("satbeam_qgis/maps", "studies"), ("algorithms/styles", "running")):
        assert not [p for p in (ROOT / folder).glob("*.py") for n in imports(p) if forbidden in n]
