"""Starts real QGIS, and loads the plugin as QGIS does. Without QGIS these tests fail."""

import os
import shutil
import sys
from pathlib import Path

import pytest
import qgis.utils
from common import ROOT
from qgis.core import QgsApplication

# Some tests change the profile, so each of pytest's processes has its own.
if worker := os.environ.get("PYTEST_XDIST_WORKER"):
    shared = Path(os.environ["QGIS_CUSTOM_CONFIG_PATH"])
    shutil.rmtree(shared / worker, ignore_errors=True)
    shutil.copytree(shared / "profiles", shared / worker / "profiles", symlinks=True)
    os.environ["QGIS_CUSTOM_CONFIG_PATH"] = str(shared / worker)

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
