"""Finding files in a folder or a ZIP, and in the ZIPs inside those, without unpacking them."""

import io
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property
from importlib.util import find_spec
from pathlib import Path, PurePosixPath
from typing import IO

from ...errors import SatBeamError

_ARCHIVES = (".zip", ".whl")
_MOST_FILES, _MOST_NESTING, _MOST_MB = 50_000, 4, 1000
# The ITU's monthly maps, and the copies that macOS adds to a ZIP, may have the same names.
_OTHERS = re.compile(r"(?i)month|__MACOSX")


@dataclass(frozen=True)
class Entry:
    """A file, or a member of ZIPs one inside another."""

    path: Path
    members: tuple[str, ...]
    stamp: tuple[int, int]  # changes with the file, so that no cache outlives an edit

    def __str__(self) -> str:
        return "/".join([self.path.name, *self.members])

    @cached_property
    def place(self) -> PurePosixPath:
        return PurePosixPath(self.path.as_posix(), *(m.replace("\\", "/") for m in self.members))

    @cached_property
    def name(self) -> str:
        return self.place.name.lower()

    @contextmanager
    def opened(self) -> Iterator[IO[bytes]]:
        with _damage_named(self), ExitStack() as stack:
            stream: IO[bytes] = stack.enter_context(self.path.open("rb"))
            for depth, member in enumerate(self.members):
                # A ZIP is read out of order, which is slow inside another.
                archive = zipfile.ZipFile(io.BytesIO(stream.read()) if depth else stream)
                if archive.getinfo(member).file_size > _MOST_MB * 1e6:
                    raise ValueError(f"it unpacks to more than {_MOST_MB} MB")
                stream = stack.enter_context(archive.open(member))
            yield stream


def installed_itur() -> Path | None:
    """Its folder of data. It is never imported, since that would load pyproj."""
    spec = find_spec("itur")
    folder = Path(spec.origin).parent / "data" if spec and spec.origin else None
    return folder if folder and folder.is_dir() else None


def entries_in(source: Path, heartbeat: Callable[[], None]) -> list[Entry]:
    """A file that is no archive stands for its folder, which a file dialog cannot choose."""
    if not source.exists():
        raise SatBeamError(f"{source} does not exist. Check the path.")
    if source.is_file() and source.suffix.lower() not in _ARCHIVES:
        source = source.parent
    entries: list[Entry] = []
    for path in [source] if source.is_file() else _files_under(source):
        with _damage_named(path.name):
            stat = path.stat()
        entries += _with_members(Entry(path, (), (stat.st_mtime_ns, stat.st_size)), heartbeat)
        if len(entries) > _MOST_FILES:
            raise SatBeamError(
                f"{source} holds more than {_MOST_FILES:,} files. Put the climate maps in a "
                "folder of their own."
            )
    return entries


def _files_under(folder: Path) -> Iterator[Path]:
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not _OTHERS.search(name))
        paths = (Path(parent, name) for name in sorted(names) if not _OTHERS.search(name))
        yield from (path for path in paths if path.is_file() and path.name[:2] != "._")


def _with_members(entry: Entry, heartbeat: Callable[[], None]) -> Iterator[Entry]:
    heartbeat()
    if entry.place.suffix.lower() not in _ARCHIVES or len(entry.members) >= _MOST_NESTING:
        yield entry
        return
    with entry.opened() as stream:
        names = zipfile.ZipFile(io.BytesIO(stream.read()) if entry.members else stream).namelist()
    for name in (name for name in names if not _OTHERS.search(name)):
        yield from _with_members(Entry(entry.path, (*entry.members, name), entry.stamp), heartbeat)


@contextmanager
def _damage_named(subject: object) -> Iterator[None]:
    try:
        yield
    except SatBeamError:
        raise
    except (
        OSError,
        EOFError,
        KeyError,
        RuntimeError,
        ValueError,
        zipfile.BadZipFile,
        zlib.error,
    ) as error:
        raise SatBeamError(
            f"{subject} cannot be read ({str(error)[:120]}). It may be cut short: download it "
            "again."
        ) from None
