"""What a style is chosen from: the field that a layer is about, and the values that it holds."""

import math
from collections.abc import Sequence
from typing import Any

from qgis.core import QgsFields, QgsWkbTypes

POINT = QgsWkbTypes.GeometryType.PointGeometry
LINE = QgsWkbTypes.GeometryType.LineGeometry
POLYGON = QgsWkbTypes.GeometryType.PolygonGeometry
MOST_LEVELS = 12  # that get a legend entry each

# A layer is about the first of these that it has.
_ROLES = (
    ("definition", (POLYGON,)),
    ("repair", (LINE,)),
    ("margin_deg", (POINT,)),
    ("margin_db", (POINT,)),
    ("epfd_max", (POINT,)),
    ("ci_db", (POINT,)),
    ("gain_db", (POINT,)),
    ("gain_dbi", (POINT,)),
    ("level_db", (POINT, LINE, POLYGON)),
    ("elev_deg", (POINT, LINE)),
    ("feed", (POINT,)),
    ("kind", (LINE,)),
)
_TEXT_ROLES = ("definition", "kind", "repair")


class Subject:
    """Watches one field as rows are written, so that nothing has to be read back.

    `columns` are the names that the algorithm gave the last fields, before any was made unique.
    Only a layer that gains no columns, as in a change of view, is styled by its input's fields.
    """

    def __init__(self, fields: QgsFields, columns: Sequence[str], wkb_type: Any) -> None:
        self.fields, self.shape = fields, QgsWkbTypes.geometryType(wkb_type)
        self.copied = not columns
        names = list(columns or fields.names())
        roles = (role for role, shapes in _ROLES if role in names and self.shape in shapes)
        self.role = next(roles, None)
        self._index = names.index(self.role) - len(names) if self.role else 0
        self.field = fields.names()[self._index] if self.role else ""
        is_number = self.role is not None and fields.field(self.field).isNumeric()
        if is_number == (self.role in _TEXT_ROLES):  # a namesake in the user's own data
            self.role = None
        self.low, self.high = math.inf, -math.inf
        self.distinct: set[Any] = set()  # stops growing once there are too many to list

    def watch(self, attributes: Sequence[Any]) -> None:
        if self.role in (None, "definition"):
            return
        value = attributes[self._index]
        if isinstance(value, int | float) and math.isfinite(value):
            self.low, self.high = min(self.low, value), max(self.high, value)
        elif not isinstance(value, str):
            return
        if len(self.distinct) <= MOST_LEVELS:
            self.distinct.add(value)

    def has(self, *names: str) -> bool:
        return set(names) <= set(self.fields.names())
