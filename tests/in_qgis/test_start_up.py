"""Loading the plugin must not slow the start of QGIS."""

import json
import subprocess
import sys

from common import ROOT
from qgis_helpers import SPOT, provider, qgis_process

HEAVY = {"numpy", "scipy", "shapely", "contourpy", "osgeo", "matplotlib", "dask", "distributed"}
HEAVY |= {"pyproj", "rasterio", "pandas", "geopandas"}
# In a new process, since this one has imported them all.
LOAD = """
import json, sys
from qgis.core import QgsApplication
application = QgsApplication([], False)
application.initQgis()
before = set(sys.modules)
import satbeam
plugin = satbeam.classFactory(None)
plugin.initGui()
algorithms = application.processingRegistry().providerById("satbeam").algorithms()
helps = [algorithm.create().shortHelpString() for algorithm in algorithms]
print(json.dumps([sorted(before), sorted(sys.modules), len(helps)]), flush=True)
"""


def test_loading_the_plugin_and_its_dialogs_imports_nothing_heavy(tmp_path):
    (tmp_path / "satbeam").symlink_to(ROOT)
    done = subprocess.run(
        [sys.executable, "-c", LOAD], cwd=tmp_path, capture_output=True, text=True, check=False
    )
    assert done.stdout, done.stderr
    before, after, algorithms = json.loads(done.stdout.splitlines()[-1])
    assert algorithms == len(provider().algorithms())
    assert not HEAVY & (set(after) - set(before))  # QGIS 3.40 loads shapely and numpy itself
    assert not [name for name in after if name.startswith("satbeam.desktop")]


def test_no_headless_run_loads_the_desktop(tmp_path):
    arguments = [f"{name}={value}" for name, value in {**SPOT, "SAT_LON": "1W"}.items()]
    arguments.append(f"OUTPUT={tmp_path / 'beam.gpkg'}")
    done = qgis_process(
        "run", "satbeam:ellipticalbeam", "--", *arguments, env={"PYTHONVERBOSE": "1"}
    )
    assert "satbeam.algorithms.base" in done.stderr and "satbeam.desktop" not in done.stderr


def test_an_old_python_gets_a_message_and_no_traceback(monkeypatch, capsys):
    factory = sys.modules["satbeam"].classFactory
    with monkeypatch.context() as patch:
        patch.setattr(sys, "version_info", (3, 9, 5))
        plugin = factory(None)
    plugin.initProcessing()
    assert "Python 3.10 or later" in capsys.readouterr().err
