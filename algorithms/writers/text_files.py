"""Outputs that are text files."""

from pathlib import Path

from ...satbeam_qgis.formats.whole_files import whole_file
from ..running.run import Run


def write_text(run: Run, name: str, text: str) -> None:
    """Write an output whole or not at all, with its line endings as they are. Call it last."""
    if name != "OUTPUT" and not run.given(name):
        return
    run.check_cancelled()
    where = run.outputs.destination(name)
    path = where.path if where else Path(run.converted(name, "FileOutput"))
    with whole_file(path) as partial:
        partial.write_bytes(text.encode())
    run.outputs.wrote(name, path)
