"""The project's beam layers as they are now, unsaved edits included, for any thread to read."""

import threading
from collections.abc import Callable, Collection
from contextlib import suppress
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

from qgis.core import QgsFeatureRequest, QgsProject, QgsVectorLayer, QgsVectorLayerFeatureSource
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ..algorithms.dependencies import missing_packages
from ..algorithms.translation import tr
from ..satbeam_qgis.choices import MOST_BEAMS
from ..satbeam_qgis.errors import SatBeamError, check_count
from ..satbeam_qgis.reporting import Progress, no_progress, warnings_to

if TYPE_CHECKING:
    from ..satbeam_qgis.beams.base import Beam

_SIGNALS = (
    "layerModified",
    "dataChanged",
    "dataSourceChanged",
    "updatedFields",
    "subsetStringChanged",
    "afterCommitChanges",
    "afterRollBack",
    "nameChanged",
)


class Row(NamedTuple):
    beam: "Beam"
    warnings: list[str]


class Snapshot:
    """One state of a layer. It is made on the main thread, and reads its rows when first asked."""

    def __init__(self, layer: QgsVectorLayer, known: dict[Any, Row]) -> None:
        self.name, self.known, self.is_in_expressions = layer.name(), known, False
        self._source, self._fields = QgsVectorLayerFeatureSource(layer), layer.fields().names()
        self._count, self._lock = layer.featureCount(), threading.RLock()
        self._kept: dict[Any, Any] = {}
        self._problem = _load_engine()

    def rows(self, ids: Collection[int] = (), progress: Progress = no_progress) -> list[Row]:
        """In the layer's order. With no feature ids, all of them."""
        if self._problem:
            raise SatBeamError(self._problem)
        records = self.keep("records", self._read)
        chosen = [(i, record) for i, record in records.items() if not ids or i in ids]
        if not chosen:
            raise SatBeamError(tr("The layer has no beams. Check its filter."))
        rows = []
        for index, (feature_id, record) in enumerate(chosen):
            progress(index / len(chosen))
            rows.append(self._row(feature_id, record))
        return rows

    def keep(self, key: Any, make: Callable[[], Any]) -> Any:
        """What `make` returns, which is worked out once for this state of the layer."""
        with self._lock:
            if key not in self._kept:
                self._kept[key] = make()
            return self._kept[key]

    def _read(self) -> dict[int, dict[str, Any]]:
        from ..algorithms.layers.convert import from_attribute
        from ..satbeam_qgis.formats.records.beams import COLUMNS

        check_count(self._count, MOST_BEAMS, "beams")
        # Only these: a virtual field of the user's may itself ask for this layer's beams.
        own = {index: name for index, name in enumerate(self._fields) if name.lower() in COLUMNS}
        request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry)
        request.setSubsetOfAttributes(list(own))
        records = {
            f.id(): {name: from_attribute(f.attribute(index)) for index, name in own.items()}
            for f in self._source.getFeatures(request)
        }
        keys = {_key(*item) for item in records.items()}
        self.known = {key: row for key, row in list(self.known.items()) if key in keys}
        return records

    def _row(self, feature_id: int, record: dict[str, Any]) -> Row:
        """A beam is slow to make, so one that an edit left alone is used again."""
        from ..satbeam_qgis.formats.records.beams import from_record

        key = _key(feature_id, record)
        if (row := self.known.get(key)) is None:
            warnings: list[str] = []
            with warnings_to(warnings.append):
                row = self.known[key] = Row(from_record(record, f"feature {feature_id}"), warnings)
        return row


class BeamLayers(QObject):
    """Keeps a `Snapshot` of each beam layer, by the layer's id."""

    listed = pyqtSignal()  # a beam layer came, went or got another name
    changed = pyqtSignal(str)
    expressions_outdated = pyqtSignal()

    def __init__(self, project: QgsProject) -> None:
        super().__init__()
        self.project, self.snapshots = project, dict[str, Snapshot]()
        self._slots: dict[str, Callable[..., None]] = {}
        project.layersAdded.connect(self._add)
        project.layersWillBeRemoved.connect(self._remove)
        self._add(list(project.mapLayers().values()))

    def close(self) -> None:
        self.project.layersAdded.disconnect(self._add)
        self.project.layersWillBeRemoved.disconnect(self._remove)
        self._remove(list(self._slots))

    def find(self, id_or_name: str) -> Snapshot:
        snapshots = dict(self.snapshots)  # the main thread may change them meanwhile
        found = [own for key, own in snapshots.items() if id_or_name in (key, own.name)]
        if len(found) > 1:
            raise SatBeamError(
                tr("Several beam layers are called '{}'. Rename one of them.").format(id_or_name)
            )
        if not found:
            raise SatBeamError(
                tr("The project has no beam layer called '{}'. Check the name.").format(id_or_name)
            )
        return found[0]

    def _add(self, layers: list[Any]) -> None:
        for layer in (layer for layer in layers if isinstance(layer, QgsVectorLayer)):
            slot = self._slots[layer.id()] = partial(self._renew, layer.id())
            for signal in _SIGNALS:  # any layer, since one may get its fields later
                getattr(layer, signal).connect(slot)
            slot()

    def _remove(self, ids: list[str]) -> None:
        for layer_id in (layer_id for layer_id in ids if layer_id in self._slots):
            layer, slot = self.project.mapLayer(layer_id), self._slots.pop(layer_id)
            for signal in _SIGNALS:
                with suppress(TypeError, AttributeError):  # the layer is gone already
                    getattr(layer, signal).disconnect(slot)
            self._replace(layer_id, None)

    def _renew(self, layer_id: str, *_: Any) -> None:
        layer, old = self.project.mapLayer(layer_id), self.snapshots.get(layer_id)
        fields = ("model", "sat_lon", "definition")
        is_beams = layer is not None and layer.isValid()
        is_beams = is_beams and all(layer.fields().lookupField(name) >= 0 for name in fields)
        self._replace(layer_id, Snapshot(layer, old.known if old else {}) if is_beams else None)

    def _replace(self, layer_id: str, new: Snapshot | None) -> None:
        old = self.snapshots.get(layer_id)
        if new:
            self.snapshots[layer_id] = new
        elif old:
            del self.snapshots[layer_id]
        if (old and old.name) != (new and new.name):
            self.listed.emit()
        if old or new:
            self.changed.emit(layer_id)
        if old and old.is_in_expressions:
            self.expressions_outdated.emit()


def _key(feature_id: int, record: dict[str, Any]) -> Any:
    return feature_id, *map(str, record.items())


def _load_engine() -> str | None:
    """On the main thread: pybind11 modules crash if a worker is the first to import them."""
    if not (problem := missing_packages(load=True)):
        for module in ("formats.records.beams", "studies.gain.sketch"):
            import_module(f"..satbeam_qgis.{module}", __package__)
        for module in ("scipy.interpolate", "scipy.optimize", "scipy.spatial"):
            import_module(module)
    return problem
