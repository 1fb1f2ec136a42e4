"""These tests run inside the QGIS window. `run.py` starts them."""

import faulthandler
import gc

import desktop_user as user
import pytest
from qgis.core import QgsProject, QgsSettings
from qgis.PyQt.QtWidgets import QDialog


@pytest.fixture(autouse=True)
def empty_project():
    faulthandler.dump_traceback_later(120, exit=True, file=2)  # a modal box would wait for ever
    yield
    gc.collect()  # what QGIS still needs must survive this
    for dialog in user.iface.mainWindow().findChildren(QDialog):
        if dialog.isVisible():
            dialog.close()
    user.desktop().panel.toggle.setChecked(False)
    user.iface.messageBar().clearWidgets()
    QgsProject.instance().clear()
    QgsSettings().remove("satbeam")
    user.wait_for_satbeam()
    raised, user.RAISED[:] = "".join(user.RAISED), []
    assert not raised, raised
