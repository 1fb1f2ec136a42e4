"""Writing a file so that it gets its name only once it is whole."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..errors import SatBeamError

CUT_SHORT = "the file was incomplete when it was read back"


def not_written(path: str | Path, cause: Exception | str) -> SatBeamError:
    reason = getattr(cause, "strerror", None) or cause
    return SatBeamError(
        f"Could not write {path}: {reason}. Check the folder, which must exist and be writable. "
        "Also check that the disk has room, and that the file is not open in another program."
    )


@contextmanager
def whole_file(path: str | Path) -> Iterator[Path]:
    """A path to write to, and to close, inside the block."""
    partial = Path(f"{path}.part")
    try:
        yield partial
        partial.replace(path)
    except (OSError, RuntimeError) as error:  # GDAL raises the second
        raise not_written(path, error) from error
    finally:
        with suppress(OSError):
            partial.unlink()


@contextmanager
def whole_raster(path: str | Path) -> Iterator[Path]:
    """The same for a GeoTIFF, with the files that GDAL keeps beside one."""
    sidecar = Path(f"{path}.part.aux.xml")  # holds a CRS that GeoTIFF cannot
    try:
        with whole_file(path) as partial:
            yield partial
            for stale in (".ovr", ".aux.xml", ".msk"):  # they would show the old raster
                Path(f"{path}{stale}").unlink(missing_ok=True)
            if sidecar.exists():
                sidecar.replace(f"{path}.aux.xml")
    finally:
        with suppress(OSError):
            sidecar.unlink()
