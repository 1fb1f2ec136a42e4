"""The manual as web pages: what they hold, and how the plugin finds them."""

import posixpath
import re
from html.parser import HTMLParser
from importlib import import_module
from pathlib import Path
from urllib.parse import unquote, urlparse

import pytest
from common import ROOT
from markdown_it import MarkdownIt
from qgis_helpers import provider

from algorithms.manual.markdown import Markdown
from algorithms.manual.pages import manual_files

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def commonmark(text, html):
    return Parsed(MarkdownIt("commonmark", {"html": html}).enable("table").render(text)).items


class Parsed(HTMLParser):
    """The tags and words of a page, without its layout."""

    def __init__(self, html):
        super().__init__()
        self.items, self.anchors, self.addresses = [], set(), []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        values = dict(attributes)
        self.anchors.add(values.pop("id", None))
        self.addresses += [values[key] for key in ("href", "src") if key in values]
        if values.get("http-equiv") == "refresh":
            self.addresses.append(values["content"].partition("url=")[2])
        kept = [unquote(values.get(key, "")) for key in ("href", "src", "style")]
        self.items.append((tag, *kept, values.get("start", "1")))

    def handle_startendtag(self, tag, attributes):
        self.handle_starttag(tag, attributes)

    def handle_endtag(self, tag):
        self.items.append((f"/{tag}",))

    def handle_data(self, text):
        self.items += [text] if self.items[-2:-1] == [("pre", "", "", "", "1")] else text.split()


@pytest.fixture(scope="module")
def files():
    return manual_files(ROOT)


@pytest.fixture
def location(tmp_path, monkeypatch):
    module = import_module("satbeam.algorithms.manual.location")
    profile = type("Profile", (), {"qgisSettingsDirPath": lambda: str(tmp_path / "José #1 100%")})
    monkeypatch.setattr(module, "QgsApplication", profile)
    module._folder.cache_clear()
    yield module
    module._folder.cache_clear()


def local_path(url):
    assert urlparse(url).scheme == "file"
    return Path(unquote(urlparse(url).path))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_reads_as_commonmark_does(page):
    text = page.read_text("utf-8")
    assert Parsed(Markdown().html(text)).items == commonmark(text, html=True)


@pytest.mark.parametrize(
    "text",
    [
        "<script>alert(1)</script> & `<b>` [a<b](x?a&b)",
        "3. three\n4. four\n   - inner\n   - list\n\n> quoted **and *nested* words**",
        "1. one\n\n   ```sh\n   a  *b*\n   ```\n2. two\n\nafter",
        "2 * 3 * 4, `a*b`, *x*² and \\*stars\\*\n- a list\nwith a lazy line",
        "| a | b |\n|---|--:|\n| `x \\| y` | |\n| short |",
    ],
)
def test_other_markdown_reads_as_commonmark_does(text):
    assert Parsed(Markdown().html(text)).items == commonmark(text, html=False)


def test_every_link_and_picture_is_in_the_manual(files):
    pages = {name: Parsed(data.decode()) for name, data in files.items() if name.endswith(".html")}
    assert len(pages) >= len(PAGES) + len(provider().algorithms()) / 2
    used = set()
    for name, page in pages.items():
        for path, _, anchor in (address.partition("#") for address in page.addresses):
            target = posixpath.normpath(posixpath.join(name, "..", path)) if path else name
            assert target in files and (not anchor or anchor in pages[target].anchors), (name, path)
            used.add(target)
    assert {f"docs/images/{path.name}" for path in (ROOT / "docs/images").glob("*.png")} <= used


def test_a_checkout_gets_web_pages_for_every_algorithm(location, tmp_path):
    for algorithm in provider().algorithms():
        page = local_path(location.manual_url(algorithm.id()))
        assert page.is_relative_to(tmp_path) and page.stem == algorithm.name()
        target = re.search(r'url=([^"#]*)', page.read_text("utf-8"))[1]
        assert f"<code>{algorithm.name()}</code>" in (page.parent / target).read_text("utf-8")
    assert location.manual_url("satbeam:unknown") == location.manual_url()
    assert "<h1" in local_path(location.manual_url()).read_text("utf-8")


def test_a_checkout_that_lacks_a_picture_still_gets_web_pages(location, tmp_path, monkeypatch):
    (tmp_path / "docs").mkdir()
    (tmp_path / "docs" / "algorithms.md").write_text("# Reference")
    (tmp_path / "README.md").write_text("# SatBeam\n\n![A map](docs/gone.png)")
    monkeypatch.setattr(location, "_ROOT", tmp_path)
    assert 'alt="A map"' in local_path(location.manual_url()).read_text()


def test_a_profile_that_cannot_be_written_gets_the_source_pages(location, tmp_path):
    (tmp_path / "José #1 100%").write_text("a file in the folder's place")
    assert local_path(location.manual_url("gainraster")).samefile(ROOT / "docs" / "algorithms.md")
