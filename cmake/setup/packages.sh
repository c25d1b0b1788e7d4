#!/usr/bin/env bash
# Usage: packages.sh GROUP...      with groups build, python, lint, mpi, and the backends
# Installs the system packages that are missing. RAREFY_INSTALL_PACKAGES=0 only lists them.
set -euo pipefail
source "$(dirname "$0")/common.sh"

packages_of() {
  case $1 in
    build) echo g++ cmake ninja-build libhdf5-dev catch2 libtomlplusplus-dev libcli11-dev libfmt-dev \
      libmuparser-dev nlohmann-json3-dev libxsimd-dev ;;
    python) python3 -c 'import ensurepip, os, sysconfig; os.stat(sysconfig.get_path("include") + "/Python.h")' 2>/dev/null ||
      echo python3-venv python3-dev ;;
    lint) echo clang-format clang-tidy libomp-dev ;;
    mpi) command -v mpicc >/dev/null || echo libopenmpi-dev openmpi-bin libhdf5-openmpi-dev ;;
    openmp | cuda) ;;
    hip) command -v hipcc >/dev/null || echo hipcc libamdhip64-dev rocm-device-libs ;;
    *) die "unknown package group '$1'" ;;
  esac
}

# Without apt, CMake names whatever is missing, with the package that holds it.
command -v apt-get >/dev/null || exit 0

missing=()
for group in "$@"; do
  for package in $(packages_of "$group"); do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
done
((${#missing[@]})) || exit 0

as_root=()
((EUID == 0)) || as_root=(sudo)
if [[ ${RAREFY_INSTALL_PACKAGES:-1} == 0 ]] || ! is_debian_12 || ! command -v "${as_root[0]:-true}" >/dev/null; then
  say "not installing anything. If the build stops, run: sudo apt-get install ${missing[*]}"
  exit 0
fi

say "installing system packages (RAREFY_INSTALL_PACKAGES=0 turns this off): ${missing[*]}"
mkdir -p "$cache"
logged "$cache/apt.log" "${as_root[@]}" apt-get update
logged "$cache/apt.log" "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
  apt-get install --yes --no-install-recommends "${missing[@]}"
