# shellcheck shell=bash
# Sourced after setup.sh: an environment with current packages and no QGIS, as a script's user has.

PLAIN=$CACHE/plain
export PLAIN_PYTHON=$PLAIN/bin/python

plainly() { env -u PYTHONPATH -u PROJ_DATA "$@"; }

# pip builds in the folder that it is given, so it gets a copy.
copy_package() {
  mkdir -p "$1"
  tar -C "$ROOT" --exclude=__pycache__ -c pyproject.toml README.md LICENSE satbeam_qgis | tar -C "$1" -x
}

make_plain_python() {
  echo "Making a Python environment without QGIS in $PLAIN"
  "$SYSTEM_PYTHON" -m venv --clear "$PLAIN"
  copy_package "$SCRATCH/package"
  plainly "$PLAIN_PYTHON" -m pip install -q "$SCRATCH/package" pytest 'dask[distributed]'
  touch "$PLAIN/.whole"
}
