# shellcheck shell=bash
# Sourced by the other scripts: installs what is missing, and points QGIS at a scratch profile.
# Sets ROOT, SCRATCH, PLUGINS and QGIS_PROCESS, and puts the virtual environment first on PATH.

source "$(dirname "${BASH_SOURCE[0]}")/system.sh"
SYSTEM_PYTHON=/usr/bin/python3 # PyQGIS is built for this one, whatever is first on PATH

# QGIS's own modules were built against the system's numpy, so pip must leave it alone.
pip_install() {
  local numpy
  numpy=$("$SYSTEM_PYTHON" -c 'import numpy; print(numpy.__version__)')
  flock "$CACHE/venv.lock" "$CACHE/venv/bin/python" -m pip install -q "numpy==$numpy" "$@"
}

apt_install qgis python3-qgis qgis-providers python3-gdal python3-scipy python3-contourpy \
  python3-matplotlib python3-venv fonts-dejavu-core git

mkdir -p "$CACHE"
{
  flock 8 # a second run must not take an environment that is being made for a broken one
  if ! "$CACHE/venv/bin/python" -m pip --version >/dev/null 2>&1; then
    echo "Making a Python environment in $CACHE/venv"
    "$SYSTEM_PYTHON" -m venv --clear --system-site-packages "$CACHE/venv"
  fi
} 8>"$CACHE/venv.lock"
pip_install 'shapely>=2'

SCRATCH=$(mktemp -d)
trap 'rm -rf "$SCRATCH"' EXIT
PLUGINS=$SCRATCH/profiles/default/python/plugins
mkdir -p "$PLUGINS"
ln -s "$ROOT" "$PLUGINS/satbeam"

export PATH=$CACHE/venv/bin:$PATH
PYTHONPATH=$(python -c 'import sysconfig; print(sysconfig.get_path("purelib"))')
export PYTHONPATH QT_QPA_PLATFORM=offscreen QGIS_CUSTOM_CONFIG_PATH=$SCRATCH XDG_RUNTIME_DIR=$SCRATCH

# Debian 12's qgis_process wrapper passes an option that its own program refuses.
QGIS_PROCESS=$(command -v qgis_process.bin || command -v qgis_process)
export QGIS_PROCESS
