"""What an output means, as its algorithm says. Its style follows from that alone."""

import json
import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from qgis.core import QgsFields, QgsMapLayer

from ...satbeam_qgis.maps.quantity import Description

KEYWORD = "satbeam:meaning"  # in a layer's metadata
MOST_LEVELS = 12  # that get a legend entry each


@dataclass(frozen=True)
class Meaning:
    """`kind` is values, contours, guides, peaks, margins, feeds, repairs, graticule or beams."""

    kind: str
    field: str = ""  # that the layer is about
    unit: str = ""
    high_is_good: bool = True
    threshold: float | None = None  # between bad and good
    span: float | None = None  # below the highest value, of what is worth a colour
    in_data: str = ""  # the field that is false where a result rests on no data

    @classmethod
    def of(cls, about: Description, kind: str, field: str, in_data: str = "") -> "Meaning":
        scale = about.unit, about.high_is_good, about.threshold, about.span
        return cls(kind, about.named(field), *scale, in_data)

    @classmethod
    def stored_in(cls, layer: QgsMapLayer | None) -> "Meaning | None":
        """That of an earlier result, for a copy of it. Users can edit metadata."""
        try:
            kind, field, unit, good, *scale, in_data = json.loads(
                layer.metadata().keywords(KEYWORD)[0]  # type: ignore[union-attr]
            ).values()
            threshold, span = (x if x is not None and math.isfinite(x) else None for x in scale)
        except (AttributeError, IndexError, TypeError, ValueError):
            return None
        return cls(str(kind), str(field), str(unit), bool(good), threshold, span, str(in_data))

    def stored(self) -> str:
        return json.dumps(asdict(self))

    def among(self, fields: QgsFields, columns: Sequence[str]) -> "Meaning | None":
        """With the names that the last fields got for `columns`. None if its field is gone."""
        names = fields.names()
        new = dict(zip(columns, names[len(names) - len(columns) :], strict=True))
        field, in_data = (new.get(name, name) for name in (self.field, self.in_data))
        if field and field not in names:
            return None
        return replace(self, field=field, in_data=in_data if in_data in names else "")


class ValueRange:
    """Watches one field as rows are written, so that nothing has to be read back."""

    def __init__(self, index: int) -> None:
        self._index, self.low, self.high = index, math.inf, -math.inf
        self.distinct: set[Any] = set()  # stops growing once there are too many to list

    def watch(self, attributes: Sequence[Any]) -> None:
        value = attributes[self._index] if self._index >= 0 else None
        if isinstance(value, int | float) and math.isfinite(value):
            self.low, self.high = min(self.low, value), max(self.high, value)
        elif not isinstance(value, str):
            return
        if len(self.distinct) <= MOST_LEVELS:
            self.distinct.add(value)

    @property
    def ends(self) -> tuple[float, float]:
        return (self.low, self.high) if self.low <= self.high else (0.0, 0.0)
