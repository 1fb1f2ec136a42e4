"""The climate maps that Processing's settings remember."""

from contextlib import suppress
from importlib import import_module
from typing import Any

from qgis.core import QgsSettings

from .translation import tr

_NAME = "SATBEAM_CLIMATE"
_KEY = f"Processing/Configuration/{_NAME}"


def remembered() -> str:
    return str(QgsSettings().value(_KEY) or "").strip()


def remember(path: str) -> None:
    QgsSettings().setValue(_KEY, path)
    if (options := _options()) and _NAME in options.ProcessingConfig.settings:
        options.ProcessingConfig.settings[_NAME].value = path


def offer(group: str, icon: object) -> None:
    """Show it under Settings, Options, Processing, Providers."""
    if options := _options():
        label = tr("Climate maps: a folder, a ZIP, or the itur wheel")
        setting = options.Setting(group, _NAME, label, "", valuetype=options.Setting.FILE)
        setting.validator = lambda _: None  # it may be a folder, or on a drive that is not there
        options.ProcessingConfig.settingIcons[group] = icon
        options.ProcessingConfig.addSetting(setting)
        setting.read()


def withdraw() -> None:
    if options := _options():
        with suppress(KeyError):
            options.ProcessingConfig.removeSetting(_NAME)


def _options() -> Any:
    """None where QGIS runs without its Processing plugin."""
    with suppress(ImportError):
        return import_module("processing.core.ProcessingConfig")
    return None
