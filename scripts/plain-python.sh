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

# Runs that use the environment share a lock. One that changes it has it alone, until it ends.
exec 9>"$PLAIN.lock"
lock_plain_python() {
  flock --nonblock "$1" 9 || { echo "Waiting for another run that uses $PLAIN" && flock "$1" 9; }
}

make_plain_python() {
  lock_plain_python --exclusive
  echo "Making a Python environment without QGIS in $PLAIN"
  rm -f "$PLAIN/.whole"
  "$SYSTEM_PYTHON" -m venv --clear "$PLAIN"
  copy_package "$SCRATCH/package"
  plainly "$PLAIN_PYTHON" -m pip install -q "$SCRATCH/package[rain,orbits]" skyfield pytest pytest-xdist \
    'dask[distributed]'
  cp "$ROOT/pyproject.toml" "$PLAIN/.whole"
}

# One that was made for other dependencies does not serve.
plain_python_is_whole() { cmp -s "$ROOT/pyproject.toml" "$PLAIN/.whole"; }

use_plain_python() {
  lock_plain_python --shared
  until plain_python_is_whole; do
    lock_plain_python --exclusive
    plain_python_is_whole || make_plain_python # another run may have made it meanwhile
    lock_plain_python --shared
  done
}
