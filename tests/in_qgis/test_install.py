"""The ZIP: what it holds, and what it does in an empty profile under the real qgis_process."""

import ast
import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from configparser import ConfigParser
from pathlib import Path, PurePosixPath
from xml.etree import ElementTree

import numpy as np
import pytest
from common import ROOT
from qgis_helpers import SPOT, column, countries, provider, qgis_process, raster, rows

SPOT_RUN = ["run", "satbeam:ellipticalbeam", "--", *(f"{k}={v}" for k, v in SPOT.items())]
# Loads the plugin as the desktop does, three times over, and prints what there was to see.
# Its window is bare; tests/in_desktop has the real one.
DESKTOP = """
import json, sys, qgis.utils
from qgis.core import QgsApplication
from qgis.gui import QgsBrowserGuiModel, QgsMapCanvas, QgsMessageBar
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QMainWindow
application = QgsApplication([], True)
application.initQgis()
bar, registry = QgsMessageBar(), application.processingRegistry()
counts, earlier, stale = [], {}, []
canvas, browser = QgsMapCanvas(), QgsBrowserGuiModel()
class Window(QMainWindow):
    currentLayerChanged = pyqtSignal(object)
    def mainWindow(self): return self
    def messageBar(self): return bar
    def mapCanvas(self): return canvas
    def browserModel(self): return browser
    def pluginMenu(self): return self.menuBar()
    def activeLayer(self): return None
    addToolBarIcon = removeToolBarIcon = lambda self, action: None
    registerCustomDropHandler = unregisterCustomDropHandler = lambda self, handler: None
qgis.utils.iface = Window()
sys.path.insert(0, sys.argv[1])
qgis.utils.plugin_paths = sys.argv[1:]
qgis.utils.updateAvailablePlugins()
qgis.utils.showException = lambda *arguments, **options: sys.exit(repr(arguments))
for _ in range(3):
    assert qgis.utils.loadPlugin("satbeam") and qgis.utils.startPlugin("satbeam")
    counts.append(len(registry.providerById("satbeam").algorithms()))
    ours = {name: module for name, module in sys.modules.items() if name.startswith("satbeam")}
    stale, earlier = stale + [name for name in ours if ours[name] is earlier.get(name)], ours
    messages = [item.text() for item in bar.items()]
    bar.clearWidgets()
    assert qgis.utils.unloadPlugin("satbeam") and registry.providerById("satbeam") is None
print(json.dumps(dict(counts=counts, messages=messages, stale=stale)), flush=True)
import os; os._exit(0)
"""


def build(root, *arguments):
    """With no other program on the path, no installed package, and an ASCII locale."""
    command = [sys.executable, "-I", "-S", "-X", "utf8=0", root / "scripts/package.py", *arguments]
    env = {"PATH": "", "LC_ALL": "C"}
    return subprocess.run(command, env=env, capture_output=True, text=True, errors="replace")


def package(root, path):
    done = build(root, path)
    assert done.returncode == 0, done.stderr
    return zipfile.ZipFile(path)


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    with package(ROOT, tmp_path_factory.mktemp("zip") / "the plugin.zip") as opened:
        yield opened


class Profile:
    """An empty profile with the ZIP unpacked in it, and a Python that may lack packages."""

    def __init__(self, folder, archive):
        self.plugins = folder / "profiles" / "default" / "python" / "plugins"
        archive.extractall(self.plugins)
        self.site = folder / "site"
        self.site.mkdir()
        self.env = {
            "QGIS_CUSTOM_CONFIG_PATH": str(folder),
            "PYTHONPATH": os.pathsep.join([str(self.site), os.environ["PYTHONPATH"]]),
        }

    def lack(self, *packages):
        code = f"import sys\nsys.modules.update(dict.fromkeys({packages!r}))\n"
        (self.site / "sitecustomize.py").write_text(code)

    def run(self, *arguments, check=True):
        return qgis_process(*arguments, check=check, env=self.env)

    def desktop(self):
        command = [sys.executable, "-c", DESKTOP, self.plugins]
        env = {**os.environ, **self.env}
        done = subprocess.run(command, env=env, cwd=self.site, capture_output=True, text=True)
        assert done.returncode == 0 and "Traceback" not in done.stderr, done.stderr
        return json.loads(done.stdout)


@pytest.fixture
def profile(tmp_path, archive):
    return Profile(tmp_path, archive)


def test_the_zip_keeps_the_plugin_repositorys_rules(archive):
    files = [item for item in archive.infolist() if not item.is_dir()]
    paths = [PurePosixPath(item.filename) for item in files]
    assert {path.parts[0] for path in paths} == {"satbeam"}
    assert Path(archive.filename).stat().st_size < 25e6
    assert not [p for p in paths if any(part.startswith(".") for part in p.parts)]
    assert not {"tests", "scripts", "benchmarks"} & {path.parts[1] for path in paths}
    assert not {".pyc", ".so", ".dll", ".exe", ".sh", ".bat"} & {path.suffix for path in paths}
    assert "requirements.txt" not in {path.name for path in paths}
    assert not [item for item in files if item.external_attr >> 16 & 0o111]
    assert not [item for item in files if archive.read(item).startswith((b"#!", b"\x7fELF"))]

    about = ConfigParser()
    about.read_string(archive.read("satbeam/metadata.txt").decode())
    assert f'version = "{about["general"]["version"]}"' in (ROOT / "pyproject.toml").read_text()
    needed = [ROOT / "LICENSE", ROOT / "__init__.py", ROOT / about["general"]["icon"]]
    for pattern in (
        "algorithms/**/*.py",
        "desktop/**/*.py",
        "satbeam_qgis/**/*.py",
        "icons/*",
        "models/*",
    ):
        needed += ROOT.glob(pattern)
    assert {f"satbeam/{path.relative_to(ROOT)}" for path in needed} <= set(archive.namelist())


@pytest.fixture
def download(tmp_path):
    """The source as an archive of it unpacks: no repository, another name, and no permissions."""
    ignore = shutil.ignore_patterns(".*", "tests", "dist", "demo-output", "__pycache__")
    folder = tmp_path / "Téléchargements" / "satbeam-main (1)"
    return shutil.copytree(ROOT, folder, ignore=ignore, copy_function=shutil.copyfile)


def test_a_download_gives_the_same_zip(download, archive):
    for page in download.rglob("*.md"):  # as git on Windows writes them
        if page.name != "README.md":
            page.write_bytes(page.read_bytes().replace(b"\n", b"\r\n"))
    assert build(download).returncode == 0
    (built,) = (download / "dist").iterdir()
    assert re.fullmatch(r"satbeam-[\d.]+\.zip", built.name)
    assert built.read_bytes() == Path(archive.filename).read_bytes()


def test_data_and_translations_are_shipped_and_strays_are_not(download, archive, tmp_path):
    shipped = ["models/a.model3", "i18n/satbeam_de.qm", "desktop/a.py", "satbeam_qgis/a/b.csv"]
    strays = ["notes.txt", "i18n/satbeam_de.ts", "icons/.DS_Store", "icons/Thumbs.db"]
    for name in [*shipped, *strays, "desktop/__pycache__/a.pyc", "desktop/a.py~"]:
        (download / name).parent.mkdir(exist_ok=True, parents=True)
        (download / name).write_text("x")
    with package(download, tmp_path / "out.zip") as built:
        added = set(built.namelist()) - set(archive.namelist())
    assert added == {f"satbeam/{name}" for name in [*shipped, "manual/help/a.html"]}


def test_a_failed_build_says_why_and_keeps_the_earlier_zip(download, tmp_path):
    earlier = tmp_path / "earlier.zip"
    earlier.write_text("earlier")
    assert "must end in .zip" in build(download, tmp_path / "plugin").stderr
    assert "cannot be written" in build(download, earlier / "inside.zip").stderr
    (download / "docs" / "images" / "patterns.png").unlink()
    done = build(download, earlier)
    assert done.returncode != 0 and "elliptical-beams.md links to images/patterns" in done.stderr
    assert earlier.read_text() == "earlier"


def test_the_installed_plugin_opens_the_manual_in_its_zip(profile):
    code = "from satbeam.algorithms.manual.location import *; print(manual_url('gainraster'))"
    url = subprocess.check_output([sys.executable, "-c", code], cwd=profile.plugins, text=True)
    manual = profile.plugins / "satbeam" / "manual"
    assert url.strip() == (manual / "help" / "gainraster.html").as_uri()
    assert (
        'src="../docs/images/patterns.png"' in (manual / "docs/elliptical-beams.html").read_text()
    )
    assert (manual / "docs" / "images" / "patterns.png").read_bytes().startswith(b"\x89PNG")


def test_bandit_finds_nothing(profile):
    command = [sys.executable, "-m", "bandit", "-q", "-r", "-f", "json", profile.plugins]
    report = json.loads(subprocess.run(command, capture_output=True).stdout)
    assert report["metrics"]["_totals"]["loc"] > 3000 and report["errors"] == []
    assert [(r["filename"], r["line_number"], r["issue_text"]) for r in report["results"]] == []


def test_the_main_job_needs_no_scripting_package(profile, tmp_path):
    profile.lack("pyproj", "rasterio", "geopandas", "pandas")
    beam, gain = tmp_path / "beam.gpkg", tmp_path / "gain.tif"
    area = f"INPUT={countries('Italy')}"
    profile.run("run", "satbeam:minimumellipse", "--", area, "SAT_LON=9", f"OUTPUT={beam}")
    values = [f"BEAMS={beam}", "QUANTITY=absolute", "TARGET_CRS=EPSG:3035", "PIXEL_SIZE=10000"]
    profile.run("run", "satbeam:gainraster", "--", *values, f"OUTPUT={gain}")
    (row,) = rows(beam)
    peak_dbi = 44.447 - 10 * np.log10(row["major_deg"] * row["minor_deg"])  # Appendix 30
    assert np.nanmax(raster(gain)[0]) == pytest.approx(peak_dbi, abs=0.01)
    assert "singlebandpseudocolor" in gain.with_suffix(".qml").read_text()


def test_a_model_runs_from_the_zip(profile, tmp_path):
    values = f"INPUT={countries('Malta')}", "SAT_LON=13", "LEVELS=-3", f"OUTPUT={tmp_path}/a.gpkg"
    done = profile.run("--json", "run", "satbeam:areatocoverage", "--", *values)
    assert column(json.loads(done.stdout)["results"]["OUTPUT"], "area_pct") == pytest.approx([100])


@pytest.mark.parametrize(
    ("package", "code", "needs"),
    [
        ("shapely", None, "2.0 or later (found: none)"),
        ("shapely", "__version__ = '1.8.5'", "2.0 or later (found: 1.8.5)"),
        ("scipy", "raise ImportError('no')", "1.10 or later (found: one that fails to load: no)"),
    ],
)
def test_a_missing_old_or_broken_package_gets_one_message(profile, tmp_path, package, code, needs):
    if code is None:
        profile.lack(package)
    else:
        (profile.site / package).mkdir()  # it hides the real one, but not that one's record
        (profile.site / package / "__init__.py").write_text(code)
    message = f"SatBeam needs {package} {needs}. Install it"
    done = profile.run(*SPOT_RUN, f"OUTPUT={tmp_path}/beam.gpkg", check=False)
    said = done.stdout + done.stderr
    assert done.returncode != 0 and said.count(message) == 1 and "Traceback" not in said
    (shown,) = profile.desktop()["messages"]
    assert shown.startswith(message)


def test_it_loads_unloads_and_reloads(profile):
    seen = profile.desktop()
    assert seen["counts"] == [len(provider().algorithms())] * 3
    assert seen["messages"] == seen["stale"] == []


def test_strings_are_extracted_and_a_translation_is_loaded(profile):
    folder = profile.plugins / "satbeam" / "i18n"
    command = [ROOT / "scripts" / "translate", "eo", folder]
    subprocess.run(command, check=True, capture_output=True)
    catalogue = ElementTree.parse(folder / "satbeam_eo.ts")
    messages = {m.findtext("source"): m.find("translation") for m in catalogue.iter("message")}
    for path in (ROOT / "algorithms").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Call) and ast.unparse(node.func) == "tr":
                assert ast.literal_eval(node.args[0]) in messages, f"{path}:{node.lineno}"

    for source, translation in messages.items():
        translation.text, translation.attrib = f"[[{source}]]", {}
    catalogue.write(folder / "satbeam_eo.ts", encoding="utf-8")
    subprocess.run(command, check=True, capture_output=True)
    settings = profile.plugins.parents[1] / "QGIS" / "QGIS3.ini"
    settings.parent.mkdir()
    settings.write_text("[locale]\noverrideFlag=true\nuserLocale=eo_XX\n")
    about = json.loads(profile.run("--json", "help", "satbeam:gaincontours").stdout)
    texts = [about["algorithm_details"][key] for key in ("name", "group", "short_description")]
    texts += [parameter["description"] for parameter in about["parameters"].values()]
    assert all(re.fullmatch(r"\[\[.+\]\]", text) for text in texts), texts
