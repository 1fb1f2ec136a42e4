"""Turns the Markdown that the manual uses into HTML.

No Markdown library is used, because building the plugin must need nothing but Python. The tests
compare every page with what a CommonMark library makes of it.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from html import escape
from textwrap import dedent

_ITEM = r"(?:[-*]|\d+\.) +"
_BLOCK = re.compile(
    r"""
      ^```[^\n]*\n(?P<code>(?:.*\n)*?)```$
    | ^(?P<comment><!--(?s:.*?)-->)
    | ^(?P<rank>\#{1,6})\ (?P<heading>.*)
    | ^(?P<table>\|.*\n\|[-:|\ ]+\n(?:\|.*\n)*)
    | ^(?P<quote>(?:>.*\n)+)
    | ^(?P<bullets>[-*]\ .*\n(?:\n*(?:[-*]\ |\ \ ).*\n|[^\n\#`|].*\n)*)
    | ^(?P<steps>\d+\.\ .*\n(?:\n*(?:\d+\.\ |\ \ ).*\n|[^\n\#`|].*\n)*)
    | ^(?P<paragraph>.+\n(?:(?!```|\#+\ |[-*]\ |1\.\ |>|<!--).+\n)*)
    """,
    re.MULTILINE | re.VERBOSE,
)
_SPAN = re.compile(
    r"""
      \\(?P<escaped>[!-/:-@\[-`{-~])
    | (?P<ticks>`+)(?P<code>.+?)(?P=ticks)
    | (?P<image>!?)\[(?P<text>(?:[^\[\]]|\[[^\[\]]*\])*)\]\((?P<target>[^\s)]*)\)
    | \*\*(?P<strong>\S(?:.*?\S)??)\*\*(?!\*)
    | \*(?P<em>[^\s*](?:[^*]*?[^\s*])??)\*
    | (?P<plain>[&<>"])
    """,
    re.DOTALL | re.VERBOSE,
)


def anchor(heading: str) -> str:
    """The name by which a link reaches a heading, as on GitHub."""
    return re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")


@dataclass(frozen=True)
class Markdown:
    address: Callable[[str], str] = str  # from a link's target to its address in the HTML

    def html(self, text: str, tight: bool = False) -> str:
        """`tight` leaves paragraphs bare, as in the items of a list with no empty lines."""
        return "\n".join(self._block(found, tight) for found in _BLOCK.finditer(text + "\n"))

    def _block(self, found: re.Match[str], tight: bool) -> str:
        kind = found.lastgroup or ""
        text = found[kind]
        if kind == "code":
            return f"<pre><code>{escape(text)}</code></pre>"
        if kind == "comment":
            return ""
        if kind == "heading":
            tag = f"h{len(found['rank'])}"
            return f'<{tag} id="{anchor(text)}">{self._spans(text)}</{tag}>'
        if kind == "table":
            return "\n".join(self._table(text))
        if kind == "quote":
            return f"<blockquote>{self.html(re.sub(r'(?m)^> ?', '', text))}</blockquote>"
        if kind == "paragraph":
            return self._spans(text.strip()) if tight else f"<p>{self._spans(text.strip())}</p>"
        return self._list(text)

    def _list(self, text: str) -> str:
        tight = "\n\n" not in re.sub(r"(?s)```.*?```", "code", text)
        items = []
        for item in re.split(rf"(?m)^{_ITEM}", text)[1:]:
            first, _, rest = item.partition("\n")
            body = f"{first}\n{dedent(rest)}"
            items.append(f"<li>{self.html(body, tight)}</li>\n")
        if number := re.match(r"\d+", text):
            return f'<ol start="{number[0]}">\n{"".join(items)}</ol>'
        return f"<ul>\n{''.join(items)}</ul>"

    def _table(self, text: str) -> Iterator[str]:
        head, rule, *body = (
            [cell.strip().replace("\\|", "|") for cell in re.split(r"(?<!\\)\|", line)[1:-1]]
            for line in text.splitlines()
        )
        styles = [' style="text-align:right"' if cell.endswith("-:") else "" for cell in rule]

        def row(cells: list[str], tag: str) -> str:
            cells = cells + [""] * (len(styles) - len(cells))
            parts = (f"<{tag}{s}>{self._spans(cells[i])}</{tag}>" for i, s in enumerate(styles))
            return f"<tr>{''.join(parts)}</tr>"

        yield f"<table><thead>{row(head, 'th')}</thead><tbody>"
        yield from (row(cells, "td") for cells in body)
        yield "</tbody></table>"

    def _spans(self, text: str) -> str:
        return _SPAN.sub(self._span, text)

    def _span(self, found: re.Match[str]) -> str:
        kind = found.lastgroup or ""
        text = found[kind]
        if kind == "code":
            return f"<code>{escape(text)}</code>"
        if kind in ("strong", "em"):
            return f"<{kind}>{self._spans(text)}</{kind}>"
        if kind != "target":
            return escape(text)
        address = escape(self.address(text))
        if found["image"]:
            return f'<img src="{address}" alt="{escape(found["text"])}">'
        return f'<a href="{address}">{self._spans(found["text"])}</a>'
