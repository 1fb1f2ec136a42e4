"""Starts the real QGIS desktop under Xvfb, with this plugin, and runs a script in it.

Usage: python scripts/in_desktop.py SCRIPT [ARGUMENT ...]

The script runs once the window is up, with its arguments in `sys.argv`. It can import
`desktop_user`, which clicks, waits and takes screenshots. QGIS gets a new profile, and ends with
the script. The exit status is not 0 if the script, or any Python code that QGIS called, raised.
"""

import json
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# The news feed has another key in each version. With these, QGIS opens no network connection.
SETTINGS = r"""
[PythonPlugins]
satbeam=true
processing=true
db_manager=false
MetaSearch=false
grassprovider=false
otbprovider=false
sagaprovider=false
[core]
NewsFeed\httpsfeedqgisorg\disabled=true
httpsfeedqgisorg\disabled=true
[app]
askToSaveMemoryLayers=false
news-feed\items\httpsfeedqgisorg\disabled=true
[plugins]
automatically-check-for-updates=false
[qgis]
checkVersion=false
projOpenAtLaunch=3
askToSaveProjectChanges=false
[locale]
overrideFlag=true
userLocale=en_US
"""
START = "import sys; sys.path.insert(0, {!r}); import desktop_user; desktop_user.run_script({})"


def run(script, *arguments, timeout_s=600, plugin=ROOT):
    """The finished process, with all that it printed in `stdout`."""
    with tempfile.TemporaryDirectory() as scratch:
        profile = Path(scratch) / "profiles" / "default"
        (profile / "python" / "plugins").mkdir(parents=True)
        (profile / "python" / "plugins" / "satbeam").symlink_to(plugin)
        (profile / "QGIS").mkdir()
        for major in (3, 4):
            (profile / "QGIS" / f"QGIS{major}.ini").write_text(SETTINGS)
        argv = json.dumps([str(Path(script).resolve()), *map(str, arguments)], ensure_ascii=False)
        start = Path(scratch) / "start.py"
        start.write_text(START.format(str(ROOT / "scripts"), argv), "utf-8")
        places = dict.fromkeys(("QGIS_CUSTOM_CONFIG_PATH", "XDG_RUNTIME_DIR", "TMPDIR"), scratch)
        command = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1600x1200x24 -dpi 96"]
        command += ["qgis", "--nologo", "--noversioncheck", "--code", str(start)]
        with subprocess.Popen(
            command,
            env={**os.environ, **places, "QT_QPA_PLATFORM": "xcb"},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,  # so that Xvfb and QGIS can be ended together
        ) as process:
            try:
                printed = process.communicate(timeout=timeout_s)[0]
            except subprocess.TimeoutExpired:
                os.killpg(process.pid, signal.SIGTERM)
                printed = f"{process.communicate()[0]}\nQGIS was stopped after {timeout_s} s."
            finally:
                if process.poll() is None:
                    os.killpg(process.pid, signal.SIGTERM)
        return subprocess.CompletedProcess(command, process.returncode, printed)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit("Stopped."))
    done = run(*sys.argv[1:])
    print(done.stdout, end="")
    sys.exit(done.returncode)
