"""Makes the manual's files from README.md and docs/."""

from __future__ import annotations

import posixpath
import re
from html import escape
from pathlib import Path

from .markdown import Markdown

CONTENTS = "index.html"
_REFERENCE, _MODELS = "docs/algorithms.md", "docs/modeler.md"
_PAGE = """\
<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="stylesheet" href="{top}manual.css">{head}
</head>
<body>
<nav><a href="{top}index.html">SatBeam</a> <a href="{top}index.html#manual">Contents</a>
<a href="{top}docs/algorithms.html">Algorithm reference</a></nav>
<main>
{body}
</main>
</body>
</html>
"""


def manual_files(root: Path, strict: bool = True) -> dict[str, bytes]:
    """Each file's contents, by its path in the manual's folder. `strict` refuses a dead link."""
    files = {"manual.css": Path(__file__).with_name("manual.css").read_bytes()}
    for path in [root / "README.md", *sorted((root / "docs").rglob("[!.]*.md"))]:
        files.update(_page_and_pictures(root, path.relative_to(root).as_posix(), strict))

    reference = (root / _REFERENCE).read_text("utf-8-sig")
    for name in re.findall(r"(?m)^### (\w+)$", reference):
        files[help_page(name)] = _forward(name, f"{_web_name(_REFERENCE)}#{name}")
    for model in sorted((root / "models").glob("*.model3")):
        files[help_page(model.stem)] = _forward(model.stem, _web_name(_MODELS))
    return files


def help_page(algorithm_name: str) -> str:
    """Each algorithm has a file of its own, because Windows drops the #part of a file's URL."""
    return f"help/{algorithm_name}.html"


def _web_name(source: str) -> str:
    return CONTENTS if source == "README.md" else re.sub(r"\.md$", ".html", source)


def _page_and_pictures(root: Path, source: str, strict: bool) -> dict[str, bytes]:
    files, folder = {}, posixpath.dirname(source)
    top = "../" * source.count("/")

    def address(target: str) -> str:
        path, mark, anchor = target.partition("#")
        if not path or ":" in path:
            return target
        linked = posixpath.normpath(posixpath.join(folder, path))
        if linked.startswith(("..", "/")) or not (root / linked).is_file():
            if not strict:
                return target
            raise FileNotFoundError(f"{source} links to {path}, which is not in the source folder.")
        if not linked.endswith(".md"):
            files[linked] = (root / linked).read_bytes()
        return top + _web_name(linked) + mark + anchor

    text = (root / source).read_text("utf-8-sig")
    title = escape(text.partition("\n")[0].lstrip("# "))
    page = _PAGE.format(title=title, top=top, head="", body=Markdown(address).html(text))
    return {**files, _web_name(source): page.encode()}


def _forward(name: str, page: str) -> bytes:
    head = f'\n<meta http-equiv="refresh" content="0; url=../{page}">'
    body = f'<p><a href="../{page}">Open the help for {name}</a></p>'
    return _PAGE.format(title=name, top="../", head=head, body=body).encode()
