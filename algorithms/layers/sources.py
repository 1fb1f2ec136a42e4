"""Reading an input layer, in batches or whole."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
import shapely
from qgis.core import (
    QgsFeature,
    QgsFeatureRequest,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsWkbTypes,
)

from ...satbeam_qgis.errors import SatBeamError, about, counted, listed
from ...satbeam_qgis.formats.text import number
from ...satbeam_qgis.geometry.intake import Frame, Labels, across_the_gap, on_earth
from ...satbeam_qgis.geometry.types import Array
from ...satbeam_qgis.reporting import Progress, no_progress, warn
from .convert import flat_wkb, frame_of, from_attribute, plain_points

_BATCH_FEATURES = 5000
_BATCH_BYTES = 1 << 19  # of geometry: small enough for a cancel to be felt at once


@dataclass
class Batch:
    features: list[QgsFeature]
    geometries: Array  # in the layer's own CRS; None where a feature has none
    labels: Sequence[str]  # for messages

    def values(self, index: int) -> list[Any]:
        return [from_attribute(feature.attribute(index)) for feature in self.features]

    def numbers(self, index: int) -> list[float | None]:
        """A field's numbers, which may be stored as text; None for NULL."""
        out: list[float | None] = []
        for label, value in zip(self.labels, self.values(index), strict=True):
            blank = value is None or not str(value).strip()
            with about(label):
                out.append(None if blank else number(str(value)))
        return out


class Source:
    """An input layer. `name` is its parameter's."""

    def __init__(
        self, name: str, features: QgsProcessingFeatureSource, context: QgsProcessingContext
    ) -> None:
        self.name, self._features, self._context = name, features, context
        self.fields, self.crs = features.fields(), features.sourceCrs()
        self.wkb_type, self.layer_name = features.wkbType(), features.sourceName()

    @property
    def count(self) -> int:
        """Of its features; -1 if the provider does not know."""
        return self._features.featureCount()

    def frame(self) -> Frame:
        if self.wkb_type == QgsWkbTypes.Type.NoGeometry:
            raise SatBeamError(
                f"{self.name} (layer '{self.layer_name}') is a table with no geometry. Choose a "
                "layer with geometry. To make points from longitudes and latitudes, use Import "
                "table."
            )
        if not self.crs.isValid():
            raise SatBeamError(
                f"{self.name} (layer '{self.layer_name}') has no CRS. Assign its true CRS first."
            )
        with about(self.name):
            return frame_of(self.crs, self._context)

    def field_index(self, field: str) -> int:
        index = self.fields.lookupField(field)
        if index < 0:
            names = listed(self.fields.names(), 30)
            raise SatBeamError(f"{self.name} has no field '{field}'. Choose one of: {names}.")
        return index

    def features(self) -> Iterator[QgsFeature]:
        # QGIS's own check would stop at the first invalid polygon; the engine repairs it.
        skip_checks = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        return self._features.getFeatures(QgsFeatureRequest(), skip_checks)

    def batches(self, progress: Progress = no_progress) -> Iterator[Batch]:
        """Reports the features that have no geometry, once the last batch is read."""
        features, total = iter(self.features()), max(self.count, 1)
        done, blank = 0, []
        while True:
            progress(min(done / total, 1))
            batch = self._next_batch(features)
            if not batch.features:
                break
            done += len(batch.features)
            blank += [batch.labels[i] for i in np.flatnonzero(shapely.is_missing(batch.geometries))]
            yield batch
        if blank:
            words = counted(len(blank), f"feature[s] of {self.name} [has|have] no geometry")
            warn(f"{words}: {listed(blank)}.")

    def read(
        self, progress: Progress = no_progress, as_drawn: bool = False, check: Any = None
    ) -> Batch:
        """The features that have a geometry: in degrees or, with `as_drawn`, in the layer's CRS.

        `check` is given the number of vertices so far, and may raise.
        """
        frame, features, geometries, labels, vertices = self.frame(), [], [], [], 0
        for batch in self.batches(progress):
            own = batch.geometries
            if check:
                check(vertices := vertices + int(shapely.get_num_coordinates(own).sum()))
            with about(self.name):
                own = own if as_drawn else on_earth(own, frame, batch.labels)
            for index in np.flatnonzero(~shapely.is_missing(own)):
                features.append(batch.features[index])
                geometries.append(own[index])
                labels.append(batch.labels[index])
        if not features:
            raise SatBeamError(
                f"{self.name} (layer '{self.layer_name}') has no features with a geometry. "
                "Check its filter, and the selection."
            )
        whole = np.array(geometries, dtype=object)
        return Batch(features, whole if as_drawn else across_the_gap(whole, labels), labels)

    def _next_batch(self, remaining: Iterator[QgsFeature]) -> Batch:
        features, wkbs, size = [], [], 0
        name_index = self.fields.lookupField("name")
        if self.wkb_type == QgsWkbTypes.Type.Point:  # they come by the million
            features = list(islice(remaining, _BATCH_FEATURES))
            if (points := plain_points(features)) is not None:
                return Batch(features, points, _labels(features, name_index))
            remaining, features = iter(features), []
        for feature in islice(remaining, _BATCH_FEATURES):
            wkb = flat_wkb(feature.geometry())
            features.append(feature)
            wkbs.append(wkb)
            size += len(wkb or b"")
            if size > _BATCH_BYTES and self.wkb_type != QgsWkbTypes.Type.Point:
                break
        labels = _labels(features, name_index)
        with np.errstate(invalid="ignore"):  # NaN coordinates are refused later, by name
            geometries = shapely.from_wkb(np.array(wkbs, dtype=object), on_invalid="ignore")
        for index in np.flatnonzero(shapely.is_missing(geometries)):
            if wkbs[index] is not None:
                raise SatBeamError(
                    f"{self.name}: {labels[index]} has a line of one point, or a ring that is not "
                    "closed. Run Fix geometries on the layer."
                )
        return Batch(features, geometries, labels)


def _labels(features: list[QgsFeature], name_index: int) -> Labels:
    return Labels(len(features), lambda index: label(features[index], name_index))


def label(feature: QgsFeature, name_index: int = -1) -> str:
    name = from_attribute(feature.attribute(name_index)) if name_index >= 0 else None
    return f"feature {feature.id()}" + (f" '{name}'" if name else "")


@dataclass
class Points:
    """A batch's points, one a row. NaN stands for a feature with no place on the Earth."""

    batch: Batch
    owners: Array  # the index in the batch of each point's feature
    lon_deg: Array
    lat_deg: Array
