#!/usr/bin/env bash
# Usage: kokkos.sh openmp|cuda|hip [ARCH [RELEASE]]      as for choose_kokkos.sh
# Prints the prefix of a Kokkos and Kokkos Kernels with this backend.
# An installed pair comes first, unless a release is asked for. Otherwise both are built once, in the user's cache.
set -euo pipefail
source "$(dirname "$0")/common.sh"

backend=$1

installed_prefix() {
  local prefix prefixes
  IFS=: read -ra prefixes <<<"${Kokkos_ROOT:-}:${CMAKE_PREFIX_PATH:-}:/usr/local:/usr"
  for prefix in "${prefixes[@]}"; do
    [[ -n $prefix ]] || continue
    grep -sqx "#define KOKKOS_ENABLE_${backend^^}" "$prefix"/include{,/kokkos,/trilinos}/KokkosCore_config.h || continue
    # A system's own Kokkos may come without Kokkos Kernels. For one that the user names, CMake looks further.
    [[ $prefix != /usr* || -n ${KokkosKernels_ROOT:-} || -n $(find "$prefix/include" -maxdepth 2 -name KokkosKernels_config.h) ]] || continue
    echo "$prefix"
    return
  done
}

build() {
  local source standard options log=$prefix.log work=$prefix.build
  source=$("$here/kokkos_source.sh" "$release")
  standard=$(rows kokkos_releases.txt | awk -v release="$release" '$1 == release { print $2 }')
  say "building Kokkos and Kokkos Kernels $release for $backend${arch:+ $arch} in $prefix (once, a few minutes)"
  rm -rf "$prefix" "$work" "$log"
  local common=(-G Ninja -DCMAKE_BUILD_TYPE=Release "-DCMAKE_INSTALL_PREFIX=$prefix" "-DCMAKE_CXX_STANDARD=$standard"
    -DCMAKE_CXX_EXTENSIONS=OFF -DCMAKE_POSITION_INDEPENDENT_CODE=ON -DCMAKE_CXX_SCAN_FOR_MODULES=OFF)
  options=("-DKokkos_ENABLE_${backend^^}=ON" ${arch:+"-DKokkos_ARCH_$arch=ON"})
  if [[ $backend == hip ]]; then
    common+=(-DCMAKE_CXX_COMPILER=hipcc)
    options+=(-DKokkos_ENABLE_ROCTHRUST=OFF) # only for sorting
  elif [[ $backend == cuda ]]; then
    export NVCC_WRAPPER_DEFAULT_COMPILER=${CXX:-g++}
    common+=("-DCMAKE_CXX_COMPILER=$source/kokkos/bin/nvcc_wrapper")
    [[ $release != 3.4 ]] || options+=(-DKokkos_ENABLE_CUDA_LAMBDA=ON) # later releases always have it
  fi
  logged "$log" cmake -S "$source/kokkos" -B "$work/kokkos" "${common[@]}" "${options[@]}"
  logged "$log" cmake --build "$work/kokkos" --target install
  logged "$log" cmake -S "$source/kokkos-kernels" -B "$work/kernels" "${common[@]}" "-DKokkos_ROOT=$prefix" \
    -DKokkosKernels_ADD_DEFAULT_ETI=OFF -DKokkosKernels_INST_DOUBLE=OFF \
    -DKokkosKernels_ENABLE_TPL_{CUBLAS,CUSPARSE,CUSOLVER,ROCBLAS,ROCSPARSE,ROCSOLVER}=OFF
  logged "$log" cmake --build "$work/kernels" --target install
  rm -rf "$work"
  touch "$prefix/complete"
}

prefix=
[[ -n ${3:-} ]] || prefix=$(installed_prefix)
if [[ -z $prefix ]]; then
  choice=$("$here/choose_kokkos.sh" "$@")
  read -r release arch <<<"$choice"
  # A build serves only the compilers that made it, and the patches that the name of its sources' folder stands for.
  compilers=("${CXX:-c++}")
  [[ $backend == cuda ]] && compilers+=(nvcc)
  [[ $backend == hip ]] && compilers=(hipcc)
  tag=$(for compiler in "${compilers[@]}"; do $compiler --version 2>/dev/null | grep '[0-9]\.[0-9]' || true; done |
    cat - <(basename "$(source_folder "$release")") | sha256sum | cut -c 1-8)
  prefix=$cache/kokkos-$release-$backend${arch:+-$arch}-$tag
  mkdir -p "$cache"
  [[ -f $prefix/complete ]] || build
fi
echo "$prefix"
