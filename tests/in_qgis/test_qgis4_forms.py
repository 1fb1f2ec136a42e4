"""The tests do not run on QGIS 4, so the forms that it and Qt 6 drop are banned from the source."""

import ast
import re
from configparser import ConfigParser

import pytest
from common import ROOT
from qgis import core, gui
from qgis.PyQt import QtCore, QtGui, QtWidgets, QtXml

_BANNED = {
    r"^(import|from) (PyQt[56]|sip)\b": "import Qt from qgis.PyQt",
    r"^(import|from) .*\b(resources_rc|resources)\b": "PyQt6 compiles no resources",
    r"\.(exec_|print_)$": "PyQt6 has no trailing underscore",
    r"\b(QRegExp\w*|QTextCodec|QDesktopWidget|QLinkedList|qApp)$": "gone from Qt 6",
    r"^from qgis\.PyQt\.QtWidgets import .*\b(QAction|QShortcut)\b": "moved in Qt 6",
    r"^QVariant\(.*\)$": "NULL is None in QGIS 4",
    r"^from qgis\.core import .*\bNULL\b": "use convert.from_attribute",
    r"^QgsField\(.*": "use convert.new_field",
    r"^QVariant\.[A-Z]\w+$": "use convert.new_field",
}
_VERSION_AWARE = ROOT / "algorithms" / "layers" / "convert.py"


def _is_unscoped_enum(node):
    """Such as Qt.AlignLeft: the bindings say whether the name is a member of an enum."""
    if not (isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name)):
        return False
    for module in (core, gui, QtCore, QtGui, QtWidgets, QtXml):
        owner = getattr(module, node.value.id, None)
        if isinstance(owner, type) and node.value.id != "QVariant":
            member = getattr(owner, node.attr, None)
            return type(member).__qualname__.count(".") > 0 or hasattr(member, "_value_")
    return False


def breaches(source, version_aware=False):
    found = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom | ast.Attribute | ast.Name | ast.Call):
            code = ast.unparse(node)
            reasons = [why for form, why in _BANNED.items() if re.search(form, code)]
            reasons += ["name the enum's type as well"] * _is_unscoped_enum(node)
            found += [
                f"line {node.lineno}: {code}: {why}"
                for why in reasons
                if not (version_aware and "convert." in why)
            ]
    return found


def test_the_plugin_has_no_banned_form():
    paths = [ROOT / "__init__.py", *(ROOT / "algorithms").rglob("*.py"), *ROOT.glob("desktop/*.py")]
    found = {p: breaches(p.read_text("utf-8"), p == _VERSION_AWARE) for p in paths}
    assert len(paths) > 20 and {path: lines for path, lines in found.items() if lines} == {}


@pytest.mark.parametrize(
    "code",
    [
        "from PyQt5.QtCore import Qt",
        "import sip",
        "from . import resources",
        "dialog.exec_()",
        "QRegExp('a')",
        "x = QVariant()",
        "QVariant.Double",
        "QgsField('a', kind)",
        "from qgis.core import NULL",
        "Qt.AlignLeft",
        "QImage.Format_RGB32",
        "QgsProcessing.TypeVectorPoint",
        "QgsWkbTypes.MultiPolygon",
        "QgsProcessingParameterNumber.Double",
        "QgsFeatureSink.FastInsert",
    ],
)
def test_the_ban_sees_each_form(code):
    assert breaches(code)


def test_metadata_admits_qgis_4():
    about = ConfigParser()
    about.read(ROOT / "metadata.txt")
    general = about["general"]
    assert (general["qgisMinimumVersion"], general["qgisMaximumVersion"]) == ("3.22", "4.99")
    assert "supportsQt6" not in general
