"""Loading the plugin must not slow the start of QGIS."""

import json
import subprocess
import sys

from common import ROOT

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
    assert algorithms >= 9
    assert not HEAVY & set(before)  # or the plugin's own imports could not be seen
    assert not HEAVY & set(after)
