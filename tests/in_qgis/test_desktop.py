"""Runs tests/in_desktop inside the real QGIS window, which is started once for all of them."""

import runpy

from common import ROOT


def test_in_the_window():
    run = runpy.run_path(str(ROOT / "scripts" / "in_desktop.py"))["run"]
    done = run(ROOT / "tests" / "in_desktop" / "run.py")
    print(done.stdout)
    assert done.returncode == 0 and " passed" in done.stdout
