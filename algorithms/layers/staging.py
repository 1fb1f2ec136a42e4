"""Writing a layer's files in a folder beside their place, and naming them once they are whole."""

import shutil
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsDataSourceUri,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProperty,
)

from ...satbeam_qgis.formats.whole_files import not_written
from .destinations import Location

_JOURNALS = ("-wal", "-shm", "-journal")  # those of a database that is replaced would damage ours


class Staging:
    """The files of one run that have not yet got their names."""

    def __init__(self) -> None:
        self._folders: dict[Path, Path] = {}  # by the file that each will become

    def place_for(self, where: Location | None) -> Location | None:
        """Where to write meanwhile. None for a table of an existing file, or for no plain file."""
        if where is None or where.path.as_posix().startswith("/vsi") or where.path.is_symlink():
            return None
        if where.path.exists() and (where.table or not where.path.is_file()):
            return None
        final = where.path.absolute()
        if final not in self._folders:
            try:
                # GDAL takes a folder with .xlsx or .ods in its name for the archive itself.
                folder = tempfile.mkdtemp(".part", f"{final.name}-".replace(".", "-"), final.parent)
            except OSError as error:
                raise not_written(where.path, error) from error
            self._folders[final] = Path(folder)
        return Location(self._folders[final] / final.name, where.table)

    def publish(self) -> list[Location]:
        """Returns the files that now have their names."""
        done: list[Location] = []
        for final, folder in self._folders.items():
            try:
                if final.suffix.lower() == ".shp":  # an old one may have parts that ours lacks
                    Location(final).remove()
                for journal in _JOURNALS:
                    Path(f"{final}{journal}").unlink(missing_ok=True)
                for file in sorted(folder.iterdir(), key=lambda file: file.name == final.name):
                    done.append(Location(file.replace(final.parent / file.name)))
            except OSError as error:
                for location in done:
                    with suppress(OSError):
                        location.remove()
                raise not_written(final, error) from error
        return done

    def discard(self) -> None:
        for folder in self._folders.values():
            shutil.rmtree(folder, ignore_errors=True)


def redirected(value: Any, place: Location, context: QgsProcessingContext) -> Any:
    """An output parameter's value, with another file and without its wish to be loaded."""
    target = place.path.as_posix()
    if place.table:
        sink = value.sink if isinstance(value, QgsProcessingOutputLayerDefinition) else value
        text = (
            sink.valueAsString(context.expressionContext())[0]
            if isinstance(sink, QgsProperty)
            else sink
        )
        uri = QgsDataSourceUri(text[4:])
        uri.setDatabase(target)
        target = f"ogr:{uri.uri()}"
    if not isinstance(value, QgsProcessingOutputLayerDefinition):
        return target
    copy = QgsProcessingOutputLayerDefinition(target)
    copy.createOptions = value.createOptions
    return copy


def load_when_done(value: Any, result: str, definition: Any, context: QgsProcessingContext) -> None:
    """What QGIS would have done with the value that `redirected` replaced."""
    if isinstance(value, QgsProcessingOutputLayerDefinition) and value.destinationProject:
        details = QgsProcessingContext.LayerDetails(
            value.destinationName or definition.description(),
            value.destinationProject,
            definition.name(),
            QgsProcessingUtils.LayerHint.Vector,
        )
        context.addLayerToLoadOnCompletion(result, details)
