# shellcheck shell=bash
# Sourced by the other scripts: sets ROOT, CACHE and EVERY_CORE, and defines as_root and apt_install.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
CACHE=${SATBEAM_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/satbeam}
EVERY_CORE=(--numprocesses auto --maxprocesses 4 --dist worksteal) # options of pytest

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

apt_install() {
  local package missing=()
  if ! command -v apt-get >/dev/null; then
    echo "These scripts need Debian's apt. Elsewhere, install the plugin as the README says." >&2
    return 1
  fi
  for package in "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
      missing+=("$package")
  done
  [ ${#missing[@]} = 0 ] && return
  echo "Installing with apt, as root: ${missing[*]}"
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq -y --no-install-recommends "${missing[@]}" >/dev/null
}
