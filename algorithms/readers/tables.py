"""Reading a table that is given as a layer or as a file."""

from typing import Any

from qgis.PyQt.QtCore import QDateTime, Qt

from ...satbeam_qgis.errors import SatBeamError, about
from ...satbeam_qgis.formats.tables.layout import check_size
from ...satbeam_qgis.formats.tables.table import Table, read_table
from ..dialogs.table_parameter import table_file
from ..layers.convert import from_attribute
from ..layers.sources import label
from ..running.run import Run


def read_table_parameter(run: Run, name: str) -> Table:
    """For a parameter made by `table_parameter.table`."""
    is_file = run.definition(name).type() == "file"
    if path := run.file(name) if is_file else table_file(run.parameters.get(name)):
        with about(name):
            return read_table(path, progress=lambda _: run.check_cancelled())
    source, rows, labels = run.source(name), [], []
    with about(name):
        for feature in source.features():
            run.check_cancelled()
            rows.append([_cell(from_attribute(value)) for value in feature.attributes()])
            labels.append(label(feature))
            check_size(len(rows), len(source.fields))
    if not rows:
        raise SatBeamError(f"{name} has no rows. Check its filter, and the selection.")
    return Table.from_rows(name, source.fields.names(), rows, labels)


def _cell(value: Any) -> Any:
    if isinstance(value, QDateTime):
        return value.toString(Qt.DateFormat.ISODateWithMs) or None
    return value
