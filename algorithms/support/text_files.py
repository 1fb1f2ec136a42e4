"""Outputs that are text files. Dialogs import this module, so it must not load numpy."""

from pathlib import Path
from typing import TYPE_CHECKING

from qgis.core import QgsProcessingParameterFileDestination

from ...satbeam_qgis.formats.whole_files import whole_file
from ..parameters import Parameter, described
from ..translation import tr

if TYPE_CHECKING:
    from .run import Run


def text_file(name: str, label: str, help_text: str, file_filter: str) -> Parameter:
    """Every output but OUTPUT is optional."""
    main = name == "OUTPUT"
    parameter = QgsProcessingParameterFileDestination(
        name, label, file_filter, None, not main, main
    )
    return described(parameter, help_text)


def html_file(name: str, label: str, help_text: str) -> Parameter:
    """QGIS knows an HTML output by its filter, and lists it in the results viewer."""
    return text_file(name, label, help_text, tr("HTML files") + " (*.html *.htm)")


def write_text(run: "Run", name: str, text: str, encoding: str = "utf-8") -> None:
    """Write an output whole or not at all, with its line endings as they are. Call it last."""
    if name != "OUTPUT" and not run.given(name):
        return
    run.check_cancelled()
    where = run.destination(name)
    path = (
        where.path
        if where
        else Path(run.algorithm.parameterAsFileOutput(run.parameters, name, run.context))
    )
    with whole_file(path) as partial:
        partial.write_bytes(text.encode(encoding))
    run.wrote(name, path)
