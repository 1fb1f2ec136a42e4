"""Starts real QGIS, and loads the plugin as QGIS does. Without QGIS these tests fail."""

import sys
from pathlib import Path

import pytest
import qgis.utils
from common import ROOT
from qgis.core import QgsApplication

APPLICATION = QgsApplication([], False)
APPLICATION.initQgis()
sys.path.append(str(Path(QgsApplication.pkgDataPath()) / "python" / "plugins"))


@pytest.fixture(scope="session", autouse=True)
def plugin(tmp_path_factory):
    from processing.core.Processing import Processing

    Processing.initialize()
    plugins = tmp_path_factory.mktemp("plugins")
    (plugins / "satbeam").symlink_to(ROOT)
    sys.path.insert(0, str(plugins))
    qgis.utils.plugin_paths = [str(plugins)]
    qgis.utils.updateAvailablePlugins()
    assert qgis.utils.loadPlugin("satbeam") and qgis.utils.startProcessingPlugin("satbeam")
    return qgis.utils.plugins["satbeam"]
