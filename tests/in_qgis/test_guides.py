"""The labels that the guides quote in bold are those that a reader finds in QGIS."""

import ast
import re
from importlib import import_module

import pytest
from common import ROOT
from qgis.core import QgsApplication
from qgis_helpers import provider

GUIDES = sorted((ROOT / "docs" / "guides").glob("*.md"))
QGIS_LABELS = {"Processing", "Toolbox", "Plugins", "Layers", "Browser", "Coordinate", "Run", "Log"}
QGIS_LABELS |= {"Selected features only", "Advanced Parameters", "Help"}
QGIS_LABELS |= {"Layer CRS", "Set Project CRS from Layer"}
QGIS_ALGORITHMS = ["native:mergevectorlayers"]


def desktop_labels():
    """The texts of SatBeam's menu and panel."""
    for path in (ROOT / "desktop").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Call) and ast.unparse(node.func) == "tr":
                yield ast.literal_eval(node.args[0]).replace("&", "")


def dialog_labels(algorithm):
    choice_labels = import_module("satbeam.algorithms.dialogs.choice_labels")
    yield from (algorithm.displayName(), algorithm.group())
    for item in (*algorithm.parameterDefinitions(), *algorithm.outputDefinitions()):
        yield item.description()
        if item.type() == "enum":
            yield from choice_labels.labels_of(item).values()


def unknown_labels(text):
    """A dialog's label counts only in a section that names that dialog."""
    registry = QgsApplication.processingRegistry()
    algorithms = [*provider().algorithms(), *map(registry.algorithmById, QGIS_ALGORITHMS)]
    everywhere = {"SatBeam", *QGIS_LABELS, *desktop_labels()}
    for section in re.split(r"^## ", re.sub(r"(?s)```.*?```", "", text), flags=re.M):
        bold = re.findall(r"\*\*(.+?)\*\*", " ".join(section.split()))
        quoted = [label for phrase in bold for label in phrase.split(" > ")]
        named = [algorithm for algorithm in algorithms if algorithm.displayName() in quoted]
        known = everywhere.union(*map(dialog_labels, named))
        yield from (label for label in quoted if label not in known)


@pytest.mark.parametrize("guide", GUIDES, ids=lambda guide: guide.name)
def test_quoted_labels_exist(guide):
    assert list(unknown_labels(guide.read_text("utf-8"))) == []


@pytest.mark.parametrize("guide", GUIDES, ids=lambda guide: guide.name)
def test_a_guide_leads_with_the_desktop_and_ends_with_the_commands(guide):
    desktop, _, commands = guide.read_text("utf-8").partition("\n## From the command line\n")
    assert "**Run**" in desktop and "](../images/" in desktop and "qgis_process run" not in desktop
    assert "qgis_process run" in commands


def test_a_label_of_another_dialog_or_of_none_is_found():
    text = (
        "## One\n**Files > Import GXT**: **GXT\nfile**, **Areas**, **Gone**\n## Two\n**GXT file**"
    )
    assert list(unknown_labels(text)) == ["Areas", "Gone", "GXT file"]
