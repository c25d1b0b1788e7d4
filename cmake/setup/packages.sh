#!/usr/bin/env bash
# Usage: packages.sh GROUP...      with the groups of packages.txt, and the backends
# Provides what is missing: by apt, else from conda-forge, else it stops and names the packages.
# RAREFY_INSTALL_PACKAGES=0 only lists them, and RAREFY_INSTALL_PACKAGES=conda goes straight to conda-forge.
set -euo pipefail
source "$(dirname "$0")/common.sh"
use_conda_packages

has_compiler() { [[ -n ${CXX:-} ]] || has c++ || has g++; }
has_clang_tidy() { has clang-tidy && [[ -n $(find /usr/lib*/{llvm-*/lib/,}clang -name omp.h 2>/dev/null) ]]; }
has_libfuzzer() { has clang++ && [[ -n $(find "$(clang++ -print-resource-dir)/" -name 'libclang_rt.fuzzer*') ]]; }
has_python() {
  python3 -c 'import ensurepip, os, sysconfig, tomllib; os.stat(sysconfig.get_path("include") + "/Python.h")' 2>/dev/null
}

# The folders in which CMake may find libraries, as environment modules and CMAKE_FLAGS name them.
mapfile -t prefixes < <(
  printf '%s\n' /usr /usr/local "${CONDA_PREFIX:-/usr}" "${PATH//\/bin/}" "${CMAKE_FLAGS:-}" \
    "$(env | grep -E '^(CMAKE_PREFIX_PATH|\w+_ROOT)=')" | grep -oE '/[^ :;"]*'
)
has_header() {
  local prefix
  for prefix in "${prefixes[@]}"; do [[ -f $prefix/include$1 ]] && return; done
  return 1
}

is_present() {
  local probe
  for probe in ${1//|/ }; do
    case $probe in
      /*) has_header "$probe" ;;
      *'()') "has_${probe%()}" ;;
      *) has "$probe" ;;
    esac && return
  done
  return 1
}

case " $(system_fact ID) $(system_fact ID_LIKE) " in
  *" debian "* | *" ubuntu "*) column=0 advice="run: sudo apt-get install" ;;
  *" fedora "* | *" rhel "*) column=1 advice="run: sudo dnf install" ;;
  *" arch "*) column=2 advice="run: sudo pacman -S" ;;
  *suse*) column=3 advice="run: sudo zypper install" ;;
  *) column=0 advice="install this system's packages for what Debian calls" ;;
esac

missing=()
conda_would_do=true
for wanted in "$@"; do
  [[ $wanted =~ ^(build|python|lint|gmsh|fuzz|mpi|package|openmp|cuda|hip)$ ]] || die "unknown package group '$wanted'"
  while read -r group probe names; do
    if [[ $group != "$wanted" ]] || is_present "$probe"; then continue; fi
    read -ra names <<<"$names"
    IFS=, read -ra packages <<<"${names[column]}"
    missing+=("${packages[@]}")
    [[ $group == build || $group == python || $group == package ]] || conda_would_do=false
  done < <(rows packages.txt)
done

as_root=()
((EUID == 0)) || as_root=(sudo)

# Older releases lack a library, or have too old a Python. A cluster has sudo, but not for its users.
can_use_apt() {
  has apt-get || return
  case $(system_fact ID) in
    debian) at_least "$(system_fact VERSION_ID | grep . || echo 99)" 12 || return ;; # testing has no number
    ubuntu) at_least "$(system_fact VERSION_ID)" 24.04 || return ;;
    *) return 1 ;;
  esac
  ((EUID == 0)) || { has sudo && { sudo -n true 2>/dev/null || [[ -t 2 && " $(id -nG) " == *" sudo "* ]]; }; }
}

install_by_apt() {
  logged "$cache/apt.log" "${as_root[@]}" apt-get update
  # Since Catch2 3, its files are in another package.
  if [[ " ${missing[*]} " == *" catch2 "* ]] && apt-cache show libcatch2-dev &>/dev/null; then missing+=(libcatch2-dev); fi
  say "installing system packages (RAREFY_INSTALL_PACKAGES=0 turns this off): ${missing[*]}"
  logged "$cache/apt.log" "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install --yes --no-install-recommends "${missing[@]}"
}

install_by_conda() {
  say "installing the packages of environment.yml into $conda_prefix (once; RAREFY_INSTALL_PACKAGES=0 turns this off)"
  rm -rf "$conda_prefix"
  logged "$cache/conda.log" env CONDA_ALWAYS_YES=true MAMBA_ALWAYS_YES=true \
    "$conda" env create --prefix "$conda_prefix" --file "$root/environment.yml"
  touch "$conda_prefix/complete"
}

# An activated conda or micromamba is a shell function, which names its program in these variables.
conda=$(command -v micromamba "${MAMBA_EXE:-mamba}" "${CONDA_EXE:-conda}" | head -n 1) || true
mode=${RAREFY_INSTALL_PACKAGES:-1}
mkdir -p "$cache"
if [[ $mode == conda && ! -f $conda_prefix/complete ]]; then
  [[ -n $conda ]] || die "RAREFY_INSTALL_PACKAGES=conda needs micromamba, mamba or conda on the PATH"
  install_by_conda
elif ((${#missing[@]} == 0)); then
  exit 0
elif [[ $mode == 0 ]]; then
  say "not installing anything. If the build stops, $advice ${missing[*]}"
elif can_use_apt; then
  install_by_apt
elif [[ -n $conda && ! -f $conda_prefix/complete ]] && $conda_would_do; then
  install_by_conda
else
  say "some packages are missing. To get them, $advice ${missing[*]}"
  $conda_would_do && say "or, without root, put micromamba or conda on the PATH, and make takes them from conda-forge"
  die "if they are installed, add their folders to CMAKE_PREFIX_PATH, or skip this check with RAREFY_INSTALL_PACKAGES=0"
fi
