"""What an output means, as its algorithm says. Its style follows from that alone."""

import json
import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from itertools import chain
from typing import Any

from qgis.core import QgsFields, QgsMapLayer

from ...satbeam_qgis.maps.quantity import Description
from ..translation import tr

KEYWORD = "satbeam:meaning"  # in a layer's metadata
MOST_LEVELS = 12  # that get a legend entry each
_TITLES = {  # by a quantity's name or, for a level in the beam's own unit, by that unit
    "relative": tr("relative gain"),
    "crosspolar": tr("cross-polar gain"),
    "eirp": tr("EIRP"),
    "pfd": tr("PFD"),
    "pfd margin": tr("PFD margin"),
    "dB": tr("relative gain"),
    "dBi": tr("gain"),
    "dBW": tr("EIRP"),
    "dB/K": tr("G/T"),
}


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


@dataclass(frozen=True)
class Meaning:
    """`kind` is values, contours, beams, or another of those that `styles.vectors` lists."""

    kind: str
    field: str = ""  # that the layer is about
    unit: str = ""
    high_is_good: bool = True
    threshold: float | None = None  # between bad and good
    span: float | None = None  # below the highest value or the threshold, of what is worth a colour
    in_data: str = ""  # the field that is false where a result rests on no data
    steps: tuple[float, ...] = ()  # the edges of its classes, if they are fixed
    title: str = ""  # of the quantity, as it stands inside a sentence
    source: str = ""  # the beam that the layer is named for
    basis: str = ""  # the Recommendations and maps that it rests on
    share: str = ""  # of the kind "shares": the field with the percentage that each level serves

    @classmethod
    def of(cls, about: Description, kind: str, field: str, in_data: str = "") -> "Meaning":
        scale = about.unit, about.high_is_good, about.threshold, about.span
        title = _TITLES.get(about.unit if about.name == "absolute" else about.name, about.name)
        words = title, about.source, about.basis
        return cls(kind, about.named(field), *scale, in_data, about.steps, *words)

    @classmethod
    def stored_in(cls, layer: QgsMapLayer | None) -> "Meaning | None":
        """That of an earlier result, for a copy of it. Users can edit metadata."""
        try:
            own = json.loads(layer.metadata().keywords(KEYWORD)[0])  # type: ignore[union-attr]
            kind, field, unit, in_data = (str(own[k]) for k in ("kind", "field", "unit", "in_data"))
            scale = own["threshold"], own["span"]
            threshold, span = (x if x is not None and math.isfinite(x) else None for x in scale)
            steps = tuple(sorted({x for x in own.get("steps", ()) if math.isfinite(x)}))
            title, share = (str(own.get(key, "")) for key in ("title", "share"))
            good = bool(own["high_is_good"])
        except (AttributeError, LookupError, TypeError, ValueError):
            return None
        span = span if span and span > 0 else None
        return cls(kind, field, unit, good, threshold, span, in_data, steps, title, share=share)

    def stored(self) -> str:
        """Without users' text, since QGIS shows metadata as HTML."""
        return json.dumps({k: v for k, v in asdict(self).items() if k not in ("source", "basis")})

    def among(self, fields: QgsFields, columns: Sequence[str]) -> "Meaning | None":
        """With the names that the last fields got for `columns`. None if its field is gone."""
        names = fields.names()
        new = dict(zip(columns, names[len(names) - len(columns) :], strict=True))
        field, in_data, share = (new.get(x, x) for x in (self.field, self.in_data, self.share))
        if any(name and name not in names for name in (field, share)):
            return None
        return replace(self, field=field, in_data=in_data if in_data in names else "", share=share)


class ValueRange:
    """Watches one field as rows are written, so that nothing has to be read back."""

    def __init__(self, index: int) -> None:
        self._index, self.low, self.high = index, math.inf, -math.inf
        self.rows = 0
        self.distinct: set[Any] = set()  # stops growing once there are too many to list

    def watch(self, *rows: Sequence[Any]) -> None:
        self.rows += len(rows)
        if self._index < 0:
            return
        values = [row[self._index] for row in rows]
        numbers = [v for v in values if isinstance(v, (int, float)) and math.isfinite(v)]
        self.low, self.high = min([self.low, *numbers]), max([self.high, *numbers])
        for value in chain(numbers, (v for v in values if isinstance(v, str))):
            if len(self.distinct) > MOST_LEVELS:
                break
            self.distinct.add(value)

    @property
    def ends(self) -> tuple[float, float]:
        return (self.low, self.high) if self.low <= self.high else (0.0, 0.0)
