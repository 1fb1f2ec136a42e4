"""Where the manual is on the user's computer."""

from functools import cache
from pathlib import Path

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QUrl

from .pages import CONTENTS, help_page, manual_files

_ROOT = Path(__file__).parents[2]


def manual_url(algorithm_id: str = "") -> str:
    """The file: URL of an algorithm's help or, with no id, of the manual's first page."""
    try:
        folder = _folder()
    except (OSError, UnicodeError):  # the pages could not be made, but their source is readable
        page = _ROOT / ("docs/algorithms.md" if algorithm_id else "README.md")
    else:
        page = folder / help_page(algorithm_id.rpartition(":")[2])
        page = page if page.is_file() else folder / CONTENTS
    # Qt writes drive letters and network shares as it will read them again.
    return bytes(QUrl.fromLocalFile(str(page)).toEncoded()).decode()


@cache
def _folder() -> Path:
    """The ZIP holds the pages. For a checkout they are made in the user's profile, once a run."""
    if (_ROOT / "manual" / CONTENTS).is_file():
        return _ROOT / "manual"
    folder = Path(QgsApplication.qgisSettingsDirPath()).absolute() / "satbeam-manual"
    for name, contents in manual_files(_ROOT, strict=False).items():
        path = folder / name
        if not path.is_file() or path.read_bytes() != contents:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(contents)
    return folder
