"""Areas in the colour of the share of them that a level serves."""

from typing import Any

from qgis.core import QgsExpression, QgsRuleBasedRenderer

from ..layers.meanings import Meaning, ValueRange
from ..translation import tr
from . import scales, symbols

_EDGES_PCT = (0.01, 10.0, 25.0, 50.0, 75.0, 90.0, 99.0)


def renderer(meaning: Meaning, values: ValueRange) -> Any:
    """A group for each level, to tick in the legend. The one nearest the threshold is ticked."""
    levels = [level for level in values.distinct if not isinstance(level, str)]
    if not levels:
        return None
    first = min(sorted(levels), key=lambda level: abs(level - (meaning.threshold or 0)))
    bands = scales.classes(_EDGES_PCT, Meaning("", "", "%"))[:-1]  # an unserved area stays clear
    column, root = QgsExpression.quotedColumnRef(meaning.field), QgsRuleBasedRenderer.Rule(None)
    for level in sorted(levels, reverse=meaning.high_is_good):
        label = tr("Share with {}").format(scales.as_good_as(level, meaning))
        group = QgsRuleBasedRenderer.Rule(None, 0, 0, f"abs({column} - ({level!r})) < 1e-6", label)
        group.setActive(level == first)
        banded = symbols.banded(meaning.share, bands, False)
        for rule in banded.rootRule().children()[: len(bands)]:
            group.appendChild(rule.clone())
        root.appendChild(group)
    return QgsRuleBasedRenderer(root)
