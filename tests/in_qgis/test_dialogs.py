"""What the toolbox and every dialog show."""

import re

import pytest
from common import ROOT
from qgis.PyQt.QtGui import QIcon
from qgis_helpers import provider

MOST_FIELDS = 11  # outside the advanced parameters


@pytest.fixture
def algorithms():
    return provider().algorithms()


def faults(algorithm):
    from satbeam.algorithms.dialogs.choice_labels import labels_of

    summary, paragraphs = algorithm.shortDescription(), algorithm.shortHelpString().split("\n")
    if not re.fullmatch(r"[A-Z].{20,}\.", summary):
        yield "its description is not a sentence"
    for heading in ("Example", "Source"):
        if not any(re.match(rf"{heading}[ a-z]*: .{{10}}", text) for text in paragraphs):
            yield f"its help has no paragraph '{heading}:'"
    if re.search(r"<[a-zA-Z/]", algorithm.shortHelpString()):
        yield "its help would be read as HTML"
    if len(set(algorithm.tags()) - {""}) < 3:
        yield "it has fewer than three tags"
    for parameter in algorithm.parameterDefinitions():
        name, label = parameter.name(), parameter.description()
        if not label or not parameter.help().strip():
            yield f"{name} has no label or no help"
        if parameter.type() == "number" and not re.search(r"\(.+\)", label):
            if "satellites" not in label:  # a count has none
                yield f"{name} shows no unit"
        elif parameter.type() == "enum" and not parameter.usesStaticStrings():
            yield f"{name} is stored by position"
        labels = labels_of(parameter).values() if parameter.type() == "enum" else ()
        if any(text[0].islower() for text in labels) or len(set(labels)) < len(labels):
            yield f"{name} has a choice with no label of its own"
    shown = [p for p in algorithm.parameterDefinitions() if not p.isDestination()]
    most = 14 if algorithm.name() == "twonetworks" else MOST_FIELDS  # it has two links' dishes
    if sum(not p.flags() & type(p).Flag.FlagAdvanced for p in shown) > most:
        yield "its dialog is too long: make some parameters advanced"


def test_every_algorithm_explains_itself(algorithms):
    assert [f"{a.name()}: {fault}" for a in algorithms for fault in faults(a)] == []
    assert len({a.displayName() for a in algorithms}) == len(algorithms)


def test_icons_are_ours_and_can_be_drawn(algorithms):
    owners = [algorithms[0].provider(), *algorithms]
    assert all(re.search(r"satbeam/icons/\w+\.svg$", owner.svgIconPath()) for owner in owners)
    icons = [*(owner.icon() for owner in owners), *(QIcon(str(p)) for p in ROOT.glob("icons/*"))]
    for icon in icons:
        image = icon.pixmap(16, 16).toImage()
        assert sum(image.pixelColor(x, y).alpha() > 0 for x in range(16) for y in range(16)) > 60
