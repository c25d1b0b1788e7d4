#!/usr/bin/env bash
# Usage: patch_kokkos_3.sh      in the source folder of Kokkos 3.4
# Fits it to the tools and GPUs that came after it.
set -euo pipefail

# CUDA 13 dropped sm_35, clashes with the half type, and changed the prefetch call, which is only a hint.
sed -i 's/^default_arch="sm_35"/default_arch="sm_80"/' bin/nvcc_wrapper
sed -i '0,/^#ifdef KOKKOS_ENABLE_CUDA/s//#if 0/' core/src/Cuda/Kokkos_Cuda_Half.hpp
sed -i '/CUDA_SAFE_CALL(cudaMemPrefetchAsync(/,+1d' core/src/Cuda/Kokkos_CudaSpace.cpp

# It gives teams all the shared memory there is, which leaves next to no first cache. The driver takes what they need.
sed -i 's/prefer_shmem ? cudaFuncCachePreferShared/prefer_shmem ? cudaFuncCachePreferNone/' core/src/Cuda/Kokkos_Cuda_KernelLaunch.hpp

# For g++ 13 and later.
sed -i '1i #include <cstdint>' core/src/impl/Kokkos_MemoryPool.cpp

# Hopper needs only its name: Kokkos asks the device for its limits. The sparse matrix product of Kokkos Kernels 3.4
# is not safe on it, and rarefy does not use that.
sed -i -e '/^KOKKOS_ARCH_OPTION(AMPERE86/a KOKKOS_ARCH_OPTION(HOPPER90 GPU "NVIDIA Hopper generation CC 9.0")' \
  -e '/^CHECK_CUDA_ARCH(AMPERE86/a CHECK_CUDA_ARCH(HOPPER90 sm_90)' cmake/kokkos_arch.cmake
