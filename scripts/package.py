#!/usr/bin/env python3
"""Builds the ZIP that QGIS installs, from the files as they are now. It needs only Python 3.9."""

import argparse
import sys
from collections.abc import Iterator
from configparser import ConfigParser
from io import BytesIO
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

ROOT = Path(__file__).resolve().parents[1]
FILES = ["LICENSE", "README.md", "__init__.py", "metadata.txt"]
FOLDERS = ["algorithms", "desktop", "examples", "i18n", "icons", "models", "satbeam_qgis"]
# Every other file in those folders is shipped, so a new data file needs no line here.
LEFT_OUT = ["examples/*.py", "*.ts", "*.pyc", "*~", "*.bak", "*.orig", "*.rej"]
LEFT_OUT += ["Thumbs.db", "desktop.ini"]


def shipped_paths() -> Iterator[Path]:
    yield from map(Path, FILES)
    for folder in FOLDERS:
        for found in (ROOT / folder).rglob("*"):
            path = found.relative_to(ROOT)
            hidden = any(part.startswith((".", "__pycache__")) for part in path.parts)
            if found.is_file() and not hidden and not any(map(path.match, LEFT_OUT)):
                yield path


def plugin_zip() -> bytes:
    sys.path.insert(0, str(ROOT))
    from algorithms.manual.pages import manual_files

    files = {path.as_posix(): (ROOT / path).read_bytes() for path in shipped_paths()}
    files.update({f"manual/{name}": data for name, data in manual_files(ROOT).items()})
    packed = BytesIO()
    with ZipFile(packed, "w") as archive:
        for name, data in sorted(files.items()):
            # No date or permission comes from this computer, so every build is the same.
            entry = ZipInfo(f"satbeam/{name}")
            entry.create_system, entry.external_attr = 3, 0o100644 << 16
            archive.writestr(entry, data, ZIP_DEFLATED, 9)
    return packed.getvalue()


def usual_file() -> Path:
    about = ConfigParser(interpolation=None)
    about.read_string((ROOT / "metadata.txt").read_text("utf-8-sig"))
    return ROOT / "dist" / f"satbeam-{about['general']['version']}.zip"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, help="by default dist/satbeam-VERSION.zip")
    file = parser.parse_args().file
    if file and file.suffix.lower() != ".zip":
        parser.error("the file's name must end in .zip")
    try:
        file, data = (file or usual_file()).absolute(), plugin_zip()
    except (OSError, ImportError) as error:
        sys.exit(f"The source is not complete. Unpack the whole archive, and try again.\n{error}")
    part = file.with_suffix(".zip.part")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        try:
            part.write_bytes(data)
            part.replace(file)
        finally:
            part.unlink(missing_ok=True)
    except OSError as error:
        sys.exit(f"{file} cannot be written. Give another file name.\n{error}")
    sys.stdout.reconfigure(errors="replace")  # a Windows code page may lack a letter of the path
    print(file)


if __name__ == "__main__":
    main()
