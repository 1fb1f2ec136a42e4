"""GXT files and GRASP grids that are dropped on QGIS, or opened in its Browser."""

from collections.abc import Callable
from pathlib import Path
from typing import Any
from weakref import WeakSet

from qgis.core import (
    QgsApplication,
    QgsDataItem,
    QgsDataItemProvider,
    QgsDataProvider,
    QgsMimeDataUtils,
)
from qgis.gui import QgsCustomDropHandler
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QModelIndex, QObject, QPersistentModelIndex, QTimer
from qgis.PyQt.QtGui import QIcon

from ..algorithms.base import ICONS
from ..satbeam_qgis.formats.first_look import kind_of

_KEY = "satbeam"
Open = Callable[[str], None]


def _is_ours(path: str) -> bool:
    """QGIS has its own use for a KML file, so that is opened only from SatBeam's menu."""
    return kind_of(path) in ("gxt", "grasp")


class Dropping(QObject):
    """Adds the handlers to QGIS until it is closed."""

    def __init__(self, iface: Any, open_file: Open) -> None:
        super().__init__()
        self._iface, self._browser = iface, iface.browserModel()
        self._drops, self._items = _Drops(open_file), _Items(open_file)
        self._folders: list[QPersistentModelIndex] = []
        self._later = QTimer(self, singleShot=True, interval=0, timeout=self._remove_twins)
        iface.registerCustomDropHandler(self._drops)
        QgsApplication.dataItemProviderRegistry().addProvider(self._items)
        self._browser.rowsInserted.connect(self._listed)

    def close(self) -> None:
        self._later.stop()
        self._browser.rowsInserted.disconnect(self._listed)
        self._iface.unregisterCustomDropHandler(self._drops)
        QgsApplication.dataItemProviderRegistry().removeProvider(self._items)
        for item in list(self._items.made):
            if not sip.isdeleted(item) and item.parent() is not None:
                item.parent().deleteChildItem(item)

    def _listed(self, folder: QModelIndex, first: int, last: int) -> None:
        if self._items.made and (index := QPersistentModelIndex(folder)) not in self._folders:
            self._folders.append(index)
            self._later.start()

    def _remove_twins(self) -> None:
        """QGIS lists these files too, by their endings, as layers that it then cannot open."""
        folders, self._folders = self._folders, []
        for index in filter(QPersistentModelIndex.isValid, folders):
            # Through the model: `children()` would hand them to Python, which then deletes them.
            folder, model = QModelIndex(index), self._browser
            items = [
                model.dataItem(model.index(n, 0, folder)) for n in range(model.rowCount(folder))
            ]
            ours = {item.path() for item in items if isinstance(item, _Item)}
            for item in items:
                if not isinstance(item, _Item) and item.path() in ours:
                    model.dataItem(folder).deleteChildItem(item)


class _Drops(QgsCustomDropHandler):
    def __init__(self, open_file: Open) -> None:
        super().__init__()
        self._open = open_file

    def handleFileDrop(self, path: str) -> bool:
        if ours := _is_ours(path):
            self._open(path)
        return ours

    def customUriProviderKey(self) -> str:
        return _KEY

    def handleCustomUriDrop(self, uri: Any) -> None:
        self._open(uri.uri)


class _Items(QgsDataItemProvider):
    def __init__(self, open_file: Open) -> None:
        super().__init__()
        self._open, self.made = open_file, WeakSet[_Item]()

    def name(self) -> str:
        return "SatBeam"

    def capabilities(self) -> Any:
        return QgsDataProvider.DataCapability.File

    def createDataItem(self, path: str, parent: Any) -> Any:
        if not _is_ours(path):
            return None
        item = _Item(parent, path, self._open)
        self.made.add(item)
        return item


class _Item(QgsDataItem):
    def __init__(self, parent: Any, path: str, open_file: Open) -> None:
        super().__init__(QgsDataItem.Type.Custom, parent, Path(path).name, path)
        self.setState(QgsDataItem.State.Populated)
        self._open = open_file

    def handleDoubleClick(self) -> bool:
        self._open(self.path())
        return True

    def icon(self) -> QIcon:
        return QIcon(str(ICONS / "satbeam.svg"))

    def hasDragEnabled(self) -> bool:
        return True

    def mimeUris(self) -> list[Any]:
        uri = QgsMimeDataUtils.Uri()
        uri.layerType, uri.providerKey, uri.name, uri.uri = "custom", _KEY, self.name(), self.path()
        return [uri]
