"""The screenshots of docs/desktop.md. `draw` runs this file again, inside the QGIS window."""

import runpy
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def draw(path):
    done = runpy.run_path(str(ROOT / "scripts" / "in_desktop.py"))["run"](__file__, path)
    if done.returncode:
        sys.exit(done.stdout)


def _take(path):
    import desktop_user as user
    from qgis.core import QgsProject
    from qgis.PyQt.QtWidgets import QApplication, QDialog
    from take_screenshots import Guide

    user.show_panels("Layers")
    user.iface.mainWindow().resize(1150, 780)
    guide, panel = Guide(path.parent), user.desktop().panel
    QgsProject.instance().clear()
    user.drop(ROOT / "examples" / "pacific.gxt")
    user.iface.messageBar().clearWidgets()
    panel.toggle.click()
    user.wait_for_satbeam()
    user.point_at(2.756e6, -4.39e6)  # Auckland
    guide.save(path.stem, user.iface.mainWindow())

    user.desktop().opener.open(str(ROOT / "examples" / "pacific.kml"))
    (dialog,) = [
        w for w in QApplication.topLevelWidgets() if isinstance(w, QDialog) and w.isVisible()
    ]
    user.type_into(dialog.wrappers["SAT_LON"].wrappedWidget(), "160E")
    guide.save(f"{path.stem}-question", dialog)


if __name__ == "__main__":
    _take(Path(sys.argv[1]))
