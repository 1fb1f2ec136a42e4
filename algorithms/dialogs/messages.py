"""Messages name a parameter as scripts do. On the desktop, they also give its label."""

import re

from qgis import utils
from qgis.core import QgsProcessingAlgorithm

_NAME = re.compile(r"""(?<![\w'"/\\])[A-Z][A-Z_]{3,}(?![\w'"/\\=]|\.\w)""")


def with_labels(message: str, algorithm: QgsProcessingAlgorithm) -> str:
    if utils.iface is None:
        return message
    labels = {own.name(): own.description() for own in algorithm.parameterDefinitions()}

    def labelled(match: re.Match[str]) -> str:
        label = labels.pop(match[0], "").partition(" (")[0]  # once, and without its unit
        return f'"{label}" ({match[0]})' if label and label not in message else match[0]

    return _NAME.sub(labelled, message)
