"""Marks and translates the text of dialogs."""

from pathlib import Path

from qgis.core import QgsSettings
from qgis.PyQt.QtCore import QCoreApplication, QLocale, QTranslator


def tr(text: str) -> str:
    return QCoreApplication.translate("@default", text)  # the context that pylupdate gives `tr`


def install_translation() -> QTranslator | None:
    """Use i18n/satbeam_<language>.qm, if there is one for QGIS's language. Keep the result."""
    settings, language = QgsSettings(), QLocale.system().name()
    if settings.value("locale/overrideFlag", False, type=bool):
        language = settings.value("locale/userLocale", language, type=str)
    translator = QTranslator()
    if not translator.load(f"satbeam_{language}", str(Path(__file__).parents[1] / "i18n")):
        return None
    QCoreApplication.installTranslator(translator)
    return translator
