#!/usr/bin/env bash
# Usage: choose_kokkos.sh openmp|cuda|hip [ARCH [RELEASE]]      either may be empty; RELEASE may be just 3, 4 or 5
# Prints the Kokkos release that suits this machine, and for a GPU its architecture. It builds and downloads nothing.
set -euo pipefail
source "$(dirname "$0")/common.sh"

backend=$1
arch=${2:-}
asked=${3:-}

# The rows of gpus.txt for this backend, without their first column.
gpus() { rows gpus.txt | sed -n "s/^$backend  *//p"; }

# The newest release that the toolkit and compiler can build. A GPU gets 3.4 only when asked, or by fall_back.
choose_release() {
  local release cuda rocm gcc least compiler
  compiler=$("${CXX:-g++}" -dumpfullversion 2>/dev/null) || compiler=99
  while read -r release _ cuda rocm gcc _; do
    [[ -z $asked || $release. == "$asked".* ]] || continue
    [[ -n $asked || $release != 3.4 ]] || break
    [[ $backend == cuda ]] && least=$cuda || least=$rocm
    if [[ $backend != openmp ]] && ! at_least "$toolkit" "$least"; then
      shortfall="Kokkos $release needs $toolkit_name $least or newer, and this is $toolkit. Install that"
    elif [[ $backend != hip ]] && ! at_least "$compiler" "$gcc"; then
      shortfall="Kokkos $release needs g++ $gcc or newer, and this is $compiler. Install that, and set CXX"
    else
      chosen_release=$release
      return
    fi
  done < <(rows kokkos_releases.txt)
  die "${shortfall:-KOKKOS=$asked is none of $(rows kokkos_releases.txt | cut -d ' ' -f 1 | xargs). For another, install it and set Kokkos_ROOT}"
}

# Whether the sources of a release are in the cache, or can be fetched now.
is_at_hand() {
  [[ -d $(source_folder "$1") ]] && return
  if [[ $1 == 3.4 ]]; then
    [[ -f $cache/$trilinos_archive || -n $(debian_mirror) ]]
  else
    [[ -f $cache/kokkos-$1.tar.gz ]] ||
      curl --head --fail --location --silent --max-time 10 "$(github_url kokkos "$1")" &>/dev/null
  fi
}

fall_back() {
  if [[ -n $asked ]] || ! is_at_hand 3.4 || is_at_hand "$chosen_release"; then return; fi
  say "GitHub is out of reach, so this takes Debian's Kokkos 3.4 in place of $chosen_release"
  shortfall="Fetch $(github_url kokkos "$chosen_release") and $(github_url kokkos-kernels "$chosen_release") on another machine, and put them in $cache"
  chosen_release=3.4
}

# Stops with what to install, unless the toolkit and the release know this row of gpus.txt.
require_served() {
  local id=$1 kokkos=$3 least=$4 name="$2 (${*:5})"
  at_least "$toolkit" "$least" || die "$name needs $toolkit_name $least or newer, and this is $toolkit. Install that"
  if [[ $backend == cuda ]] && at_least "$toolkit" 13 && ! at_least "$id" 7.5; then
    die "CUDA $toolkit no longer builds for $name. Install CUDA 12, and put its nvcc first on the PATH"
  fi
  at_least "$chosen_release" "$kokkos" ||
    die "Kokkos $chosen_release cannot run on $name, which needs $kokkos. ${shortfall:-Choose it with KOKKOS=$kokkos}"
}

ask_nvidia() { nvidia-smi "--query-gpu=$1" --format=csv,noheader 2>/dev/null | grep -oE "^ *$2" | tr -d ' ' || true; }

require_driver() {
  local driver least=450
  driver=$(ask_nvidia driver_version '[0-9]{3,}' | head -n 1)
  at_least "$toolkit" 12 && least=525
  at_least "$toolkit" 13 && least=580
  at_least "${driver:-$least}" $least ||
    die "CUDA $toolkit needs NVIDIA's driver $least or newer, and this is $driver. Install that driver, or an older CUDA"
}

# Code for one compute capability runs on higher ones of the same major number. Since Kokkos 4 it also runs on later
# GPUs, for which the driver compiles it anew. So the oldest GPU decides.
detect_cuda() {
  local found oldest id row served=
  found=$(ask_nvidia compute_cap '[0-9]+\.[0-9]+' | sort -uV)
  oldest=$(head -n 1 <<<"$found")
  if [[ -z $found ]]; then
    at_least "$toolkit" 13 && arch=TURING75 || arch=VOLTA70
    [[ $chosen_release != 3.4 ]] || arch=AMPERE80
    say "nvidia-smi shows no GPU, so this builds for $arch. Name the one that will run it, as in ARCH=HOPPER90"
    return
  fi
  require_driver
  if [[ $chosen_release == 3.4 && $(cut -d . -f 1 <<<"$found" | uniq | wc -l) -gt 1 ]]; then
    die "Kokkos 3.4 serves one generation of GPUs, and this machine has several. ${shortfall:-Choose a current one with KOKKOS=4}"
  fi
  while read -r id row; do
    if [[ ${id%.*} != "${oldest%.*}" ]] || ! at_least "$oldest" "$id"; then continue; fi
    # shellcheck disable=SC2086
    if [[ -z $served ]] || (require_served "$id" $row) 2>/dev/null; then served=${row%% *}; fi
  done < <(gpus)
  arch=$served
  [[ -n $arch ]] && return
  at_least "$oldest" 7.0 ||
    die "a GPU here has compute capability $oldest, and rarefy needs 7.0 (Volta) or newer. If another will run it, name that with ARCH= and CUDA_VISIBLE_DEVICES"
  die "the pinned Kokkos releases do not know compute capability $oldest. Install a Kokkos and Kokkos Kernels that do, and set Kokkos_ROOT"
}

# Code for an AMD GPU runs on no other, unless ROCm is told to take a close relative for it.
detect_hip() {
  local id major minor step
  id=$(rocm_agent_enumerator 2>/dev/null | grep -oE '^gfx[0-9a-f]+$' | grep -vx gfx000 | head -n 1) || true
  if [[ -n $id && ${HSA_OVERRIDE_GFX_VERSION:-} =~ ^[0-9]+\.[0-9]+\.[0-9]+$ ]]; then
    IFS=. read -r major minor step <<<"$HSA_OVERRIDE_GFX_VERSION"
    id=$(printf 'gfx%d%x%x' "$major" "$minor" "$step")
  fi
  if [[ -z $id && $chosen_release == 3.4 ]]; then
    id=gfx908
    say "rocm_agent_enumerator shows no GPU, so this builds for an MI100"
  fi
  [[ -n $id ]] || die "rocm_agent_enumerator shows no GPU. Install it with rocminfo, or name the GPU, as in ARCH=AMD_GFX90A"
  arch=$(gpus | awk -v id="$id" '$1 == id { print $2 }')
  [[ -n $arch ]] && return
  case $id in
    gfx103?) step=10.3.0 ;;
    gfx110? | gfx115?) step=11.0.0 ;;
    gfx120?) step=12.0.1 ;;
    *) die "the pinned Kokkos releases do not know $id. Install a Kokkos and Kokkos Kernels that do, and set Kokkos_ROOT" ;;
  esac
  die "the pinned Kokkos releases do not know $id. Set HSA_OVERRIDE_GFX_VERSION=$step to build and run as for its relative; or install a Kokkos that knows it, and set Kokkos_ROOT"
}

case $backend in
  openmp)
    if [[ -z $asked ]]; then [[ -n $(debian_mirror) ]] && asked=3 || asked=4; fi
    choose_release
    echo "$chosen_release"
    exit
    ;;
  cuda)
    has nvcc || die "nvcc is not on the PATH. Install the CUDA toolkit, or add its bin folder"
    toolkit_name=CUDA toolkit=$(nvcc --version | sed -nE 's/.*release ([0-9]+\.[0-9]+).*/\1/p')
    ;;
  hip)
    has hipcc || die "hipcc is not on the PATH. Install ROCm, or add its bin folder"
    toolkit_name=ROCm toolkit=$(hipcc --version 2>/dev/null | sed -nE 's/^HIP version: *([0-9]+\.[0-9]+).*/\1/p') || true
    ;;
  *) die "unknown backend '$backend'. Choose openmp, cuda or hip" ;;
esac
[[ -n $toolkit ]] || die "the compiler's --version names no release of $toolkit_name. Install $toolkit_name again"

choose_release
fall_back
[[ -n $arch ]] || "detect_$backend"
arch=$(sed -E 's/^(VEGA|NAVI|GFX)/AMD_GFX/' <<<"${arch^^}") # the older names of AMD's GPUs
row=$(gpus | awk -v arch="$arch" '$2 == arch')
if [[ -n $row ]]; then
  # shellcheck disable=SC2086
  require_served $row
elif [[ $arch =~ ^(MAXWELL|PASCAL|AMD_GFX)[0-9] ]]; then
  say "$arch is not in cmake/setup/gpus.txt, so it goes to Kokkos unchecked"
else
  die "ARCH=$arch is none of $(gpus | awk '{ print $2 }' | xargs)"
fi
[[ $chosen_release != 3.4 ]] || arch=${arch/AMD_GFX/VEGA}
echo "$chosen_release $arch"
