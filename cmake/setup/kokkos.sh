#!/usr/bin/env bash
# Usage: kokkos.sh openmp|cuda|hip [ARCH]      with ARCH a Kokkos name, such as AMPERE80 or VEGA908
# Prints the CMake arguments, one a line, that select a Kokkos and Kokkos Kernels with this backend.
# An installed pair comes first. Otherwise both are built once, in the user's cache.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
source "$here/common.sh"

backend=$1
arch=${2:-}
mkdir -p "$cache"

# The prefix of an installed Kokkos with this backend, if Kokkos Kernels is there too.
installed_prefix() {
  local prefix prefixes
  IFS=: read -ra prefixes <<<"${Kokkos_ROOT:-}:${CMAKE_PREFIX_PATH:-}:/usr/local:/usr"
  for prefix in "${prefixes[@]}"; do
    if [[ -n $prefix ]] && grep -sqx "#define KOKKOS_ENABLE_${backend^^}" "$prefix"/include{,/kokkos,/trilinos}/KokkosCore_config.h; then
      echo "$prefix"
      return
    fi
  done
}

detect_cuda_arch() {
  local capability
  capability=$(nvidia-smi --query-gpu=compute_cap --format=csv,noheader 2>/dev/null | head -n 1 | tr -d .) || true
  case $capability in
    70) echo VOLTA70 ;;
    75) echo TURING75 ;;
    86 | 87) echo AMPERE86 ;;
    89) is_debian_12 && echo AMPERE86 || echo ADA89 ;; # Kokkos 3.4 ends at Ampere; newer GPUs compile its PTX
    9? | 1??) is_debian_12 && echo AMPERE86 || echo HOPPER90 ;;
    *) echo AMPERE80 ;;
  esac
}

detect_hip_arch() {
  local gfx
  gfx=$(rocm_agent_enumerator 2>/dev/null | grep -vx gfx000 | head -n 1) || true
  gfx=${gfx:-gfx908}
  if is_debian_12; then gfx=VEGA${gfx#gfx}; else gfx=AMD_$gfx; fi
  echo "${gfx^^}"
}

build() {
  local source log=$prefix.log work=$prefix.build
  source=$("$here/kokkos_source.sh")
  say "building Kokkos and Kokkos Kernels for $backend $arch in $prefix (once, a minute or two)"
  rm -rf "$prefix" "$work" "$log"
  local common=(-G Ninja -DCMAKE_BUILD_TYPE=Release "-DCMAKE_INSTALL_PREFIX=$prefix" -DCMAKE_CXX_STANDARD=17
    -DCMAKE_CXX_EXTENSIONS=OFF -DCMAKE_POSITION_INDEPENDENT_CODE=ON)
  [[ $backend == hip ]] && common+=(-DCMAKE_CXX_COMPILER=hipcc)
  [[ $backend == cuda ]] && common+=("-DCMAKE_CXX_COMPILER=$source/kokkos/bin/nvcc_wrapper")
  logged "$log" cmake -S "$source/kokkos" -B "$work/kokkos" "${common[@]}" "${options[@]}"
  logged "$log" cmake --build "$work/kokkos" --target install
  logged "$log" cmake -S "$source/kokkos-kernels" -B "$work/kernels" "${common[@]}" "-DKokkos_ROOT=$prefix" \
    -DKokkosKernels_ADD_DEFAULT_ETI=OFF -DKokkosKernels_INST_DOUBLE=OFF \
    -DKokkosKernels_ENABLE_TPL_{CUBLAS,CUSPARSE,CUSOLVER,ROCBLAS,ROCSPARSE,ROCSOLVER}=OFF
  logged "$log" cmake --build "$work/kernels" --target install
  rm -rf "$work"
  touch "$prefix/complete"
}

prefix=$(installed_prefix)
if [[ -z $prefix ]]; then
  case $backend in
    openmp) options=(-DKokkos_ENABLE_OPENMP=ON) ;;
    cuda)
      command -v nvcc >/dev/null || die "nvcc is not on the PATH. Install the CUDA toolkit, or add its bin folder"
      arch=${arch:-$(detect_cuda_arch)}
      options=(-DKokkos_ENABLE_CUDA=ON -DKokkos_ENABLE_CUDA_LAMBDA=ON "-DKokkos_ARCH_$arch=ON")
      ;;
    hip)
      command -v hipcc >/dev/null || die "hipcc is not on the PATH. Install ROCm, or add its bin folder"
      arch=${arch:-$(detect_hip_arch)}
      options=(-DKokkos_ENABLE_HIP=ON "-DKokkos_ARCH_$arch=ON")
      ;;
    *) die "unknown backend '$backend'. Choose openmp, cuda or hip" ;;
  esac
  prefix=$cache/kokkos-$backend${arch:+-$arch}
  [[ -f $prefix/complete ]] || build
fi

echo "-DKokkos_ROOT=$prefix"
echo "-DKokkosKernels_ROOT=${KokkosKernels_ROOT:-$prefix}"
# For CUDA, Kokkos itself sends the files that use it to nvcc.
[[ $backend != hip ]] || echo "-DCMAKE_CXX_COMPILER=hipcc"
