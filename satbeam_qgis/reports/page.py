"""A self-contained HTML page. Every `str` given here stays text; only `Html` is markup."""

import re
from collections.abc import Iterable, Sequence
from html import escape
from typing import NewType

Html = NewType("Html", str)

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_STYLE = """
body { font: 15px/1.45 sans-serif; color: #1c2430; background: #fff; max-width: 1170px;
  margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere }
h2 { margin-top: 2em; border-bottom: 2px solid #0072b2 }
h2, h3 { break-after: avoid }
table { border-collapse: collapse; margin: .5em 2em 1em 0; display: inline-table;
  vertical-align: top; font-variant-numeric: tabular-nums }
th, td { text-align: left; padding: .15em 1.2em .15em 0; border-bottom: 1px solid #dde2e8 }
figure { display: inline-block; vertical-align: top; width: 560px; max-width: 100%;
  margin: .5em 1em 1em 0; break-inside: avoid }
figure.wide { width: 100% }
figure.wide svg { width: 100% }
figcaption { color: #4a5563; font-size: 13px }
svg { max-width: 100%; height: auto }
"""


def printable(value: object) -> str:
    return _NOT_IN_XML.sub("\ufffd", str(value))


def text(value: object) -> Html:
    """Safe between tags, and inside a quoted attribute."""
    return Html(escape(printable(value)))


def heading(words: str, level: int = 2) -> Html:
    return Html(f"<h{level}>{text(words)}</h{level}>")


def paragraph(words: str) -> Html:
    return Html(f"<p>{text(words)}</p>")


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Html:
    def row(tag: str, cells: Sequence[object]) -> str:
        return "<tr>" + "".join(f"<{tag}>{text(cell)}</{tag}>" for cell in cells) + "</tr>"

    lines = [row("th", header), *(row("td", cells) for cells in rows)]
    return Html("<table>\n" + "\n".join(lines) + "\n</table>")


def figure(svg: Html, caption: str, wide: bool = False) -> Html:
    kind = ' class="wide"' * wide
    return Html(f"<figure{kind}>{svg}<figcaption>{text(caption)}</figcaption></figure>")


def page(title: str, parts: Iterable[Html]) -> str:
    """The whole document, which runs no script and loads nothing."""
    body = "\n".join([heading(title, 1), *parts])
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8"/>\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}"/>\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1"/>\n'
        f"<title>{text(title)}</title>\n<style>{_STYLE}</style>\n</head>\n"
        f"<body>\n{body}\n</body>\n</html>\n"
    )
