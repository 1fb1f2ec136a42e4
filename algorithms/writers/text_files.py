"""Outputs that are plain files, and no layers."""

from pathlib import Path

from ...satbeam_qgis.formats.whole_files import whole_file
from ..running.run import Run


def write_text(run: Run, name: str, text: str) -> None:
    """With its line endings as they are."""
    write_bytes(run, name, text.encode())


def write_bytes(run: Run, name: str, data: bytes) -> None:
    """Write an output whole or not at all. Call it last."""
    if name != "OUTPUT" and not run.given(name):
        return
    run.check_cancelled()
    path = file_path(run, name)
    with whole_file(path) as partial:
        partial.write_bytes(data)
    run.outputs.wrote(name, path)


def file_path(run: Run, name: str) -> Path:
    """A temporary output gets a new path each time."""
    where = run.outputs.destination(name)
    return where.path if where else Path(run.converted(name, "FileOutput"))
