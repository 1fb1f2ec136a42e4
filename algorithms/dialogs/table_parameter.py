"""A parameter for a table, given as a layer or as a file that QGIS need not be able to open."""

from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingParameterFeatureSource

from .parameters import TABLE, Parameter, described

_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".prn", ".xlsx", ".xlsm")


def table_file(value: Any) -> Path | None:
    """The file that a parameter's value names, if SatBeam reads that kind itself."""
    if not isinstance(value, str | Path) or Path(value).suffix.lower() not in _SUFFIXES:
        return None
    try:
        return Path(value) if Path(value).is_file() else None
    except OSError:
        return None


class _TableParameter(QgsProcessingParameterFeatureSource):
    def checkValueIsAcceptable(self, value: Any, context: Any = None) -> bool:
        return table_file(value) is not None or super().checkValueIsAcceptable(value, context)


def table(name: str, label: str, help_text: str, optional: bool = False) -> Parameter:
    """Read it with `readers.tables.read_table_parameter`."""
    return described(_TableParameter(name, label, [TABLE], optional=optional), help_text)
