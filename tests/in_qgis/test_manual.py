"""The manual's commands run, its links lead somewhere, and its reference is up to date."""

import os
import re
import runpy
import shutil
import subprocess
from pathlib import Path

import grasp_files
import pytest
from common import ROOT, plain_python
from qgis.core import QgsApplication
from qgis_helpers import SPOT, countries, output, points, provider

import satbeam_qgis

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
NOT_COPIED = shutil.ignore_patterns(".git", "demo-output", "dist", "*cache*")


def blocks(page, language):
    return "".join(re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S))


def pages_with(language):
    return [pytest.param(page, id=page.name) for page in PAGES if blocks(page, language)]


@pytest.fixture(scope="module")
def users_files(tmp_path_factory):
    """The files that examples suppose a reader has."""
    folder = tmp_path_factory.mktemp("files")
    for name, sat_lon in (("beam", 10), ("ours", 13), ("theirs", 16)):
        values = {**SPOT, "SAT_LON": sat_lon}
        output("ellipticalbeam", **values, NAME=name, POWER=15, OUTPUT=folder / f"{name}.gpkg")
    layers = {
        "stations": points([10], [45]),
        "italy": countries("Italy"),
        "countries": countries("Albania"),
    }
    for name, source in layers.items():
        output("native:savefeatures", INPUT=source, OUTPUT=folder / f"{name}.gpkg")
    (folder / "dish.grd").write_text(grasp_files.grd())
    return folder


@pytest.mark.parametrize("page", pages_with("sh"))
def test_commands_run(page, tmp_path, users_files):
    work = shutil.copytree(ROOT, tmp_path / "satbeam", ignore=NOT_COPIED)
    subprocess.run(["git", "init", "-q"], cwd=work, check=True)
    shutil.copytree(users_files, work, dirs_exist_ok=True)
    commands = blocks(page, "sh")
    commands = re.sub(r"^scripts/test\b.*", "", commands, flags=re.M)  # that is what runs this
    # Every row and size still runs, on a hundredth of its work.
    commands = re.sub(
        r"^scripts/benchmark(?!.*--share)", r"\g<0> --share 0.01", commands, flags=re.M
    )
    commands = commands.replace("~/", f"{tmp_path}/")
    before = "disable" if "plugins enable" in commands else "enable"
    prelude = 'qgis_process() { "$QGIS_PROCESS" "$@"; }\n'
    prelude += f"qgis_process plugins {before} satbeam || true\n"
    world = {"WORLD": countries().split("|")[0]}
    done = subprocess.run(
        ["bash", "-exc", prelude + commands],
        cwd=work,
        env=os.environ | world,
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr[-3000:]
    for name in re.findall(r"\bOUTPUT\w*=([\w.-]+\.\w+)", commands):
        assert (work / name).stat().st_size > 0


@pytest.mark.parametrize("page", pages_with("python"))
def test_snippets_run(page, tmp_path):
    code = blocks(page, "python")
    plain_python("-c", code, cwd=tmp_path)
    names = re.findall(r'"([\w-]+\.(?:gpkg|tif))"', code)
    assert names and all((tmp_path / name).stat().st_size for name in names)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_paths_lead_somewhere(page):
    text = page.read_text()
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
    for path in re.findall(r"\b(?:scripts|tests|benchmarks|examples)/[\w./-]*\w", text):
        assert (ROOT / path).exists(), path


def test_the_readme_lists_every_page_and_scripting_every_name():
    readme, scripting = PAGES[0].read_text(), (ROOT / "docs" / "scripting.md").read_text()
    assert [p for p in PAGES[1:] if f"({p.relative_to(ROOT)})" not in readme] == []
    assert [name for name in satbeam_qgis.__all__ if not re.search(rf"\b{name}\b", scripting)] == []


def test_the_reference_is_up_to_date():
    """If this fails, run scripts/make-reference."""
    write = runpy.run_path(str(ROOT / "scripts" / "write_reference.py"))["reference"]
    assert write(provider()) == (ROOT / "docs" / "algorithms.md").read_text()


@pytest.fixture
def screenshot_rows(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    tables = (ROOT / "scripts" / "screenshots").glob("*.py")
    return {table.stem: runpy.run_path(str(table))["ROWS"] for table in tables}


def test_screenshot_rows_name_real_parameters_and_earlier_results(screenshot_rows):
    for guide, rows in screenshot_rows.items():
        layers = {"@countries"}
        for row in rows:
            values = getattr(row, "values", {})
            used = re.findall(r"'(@[\w.]+)'", repr(vars(row)))
            assert set(used) <= layers, guide
            if name := getattr(row, "algorithm", None):
                name = name if ":" in name else f"satbeam:{name}"
                algorithm = QgsApplication.processingRegistry().algorithmById(name)
                assert [key for key in values if not algorithm.parameterDefinition(key)] == [], (
                    guide
                )
                outputs = algorithm.outputDefinitions() if row.gives else []
                layers |= {f"@{row.gives}.{o.name()}".removesuffix(".OUTPUT") for o in outputs}


def test_the_script_makes_every_picture(tmp_path, screenshot_rows):
    """To save time, it follows only one guide, which has every kind of row."""
    command = [ROOT / "scripts" / "make-pictures", tmp_path, "fit_a_beam"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, (done.stdout + done.stderr)[-3000:]
    del screenshot_rows["fit_a_beam"]
    others = {f"{r.picture}.png" for rows in screenshot_rows.values() for r in rows if r.picture}
    shown = {
        Path(p).name for page in PAGES for p in re.findall(r"!\[.*?\]\((.*?)\)", page.read_text())
    }
    assert shown == {p.name for p in tmp_path.iterdir()} | others
    assert shown == {p.name for p in (ROOT / "docs" / "images").iterdir()}
