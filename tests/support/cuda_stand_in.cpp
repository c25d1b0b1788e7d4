// Loaded with LD_PRELOAD, this answers for CUDA's runtime as an H100 would, of which others hold all but 1 GB. It runs
// no kernel. That is enough for Kokkos 3.4 to start, and for rarefy to judge whether a case fits.
#include <cuda_runtime_api.h>

#include <cstdlib>
#include <cstring>
#include <utility>

// The labels give CUDA's names to functions whose other arguments do not matter here.
#define SUCCEEDS(name)                      \
  cudaError_t stand_in_##name() asm(#name); \
  cudaError_t stand_in_##name() { return cudaSuccess; }
SUCCEEDS(cudaSetDevice)
SUCCEEDS(cudaDeviceSynchronize)
SUCCEEDS(cudaStreamSynchronize)
SUCCEEDS(cudaDeviceSetCacheConfig)
SUCCEEDS(cudaGetLastError)
SUCCEEDS(cudaEventCreate)
SUCCEEDS(cudaEventDestroy)
SUCCEEDS(cudaMemcpyToSymbol)
SUCCEEDS(cudaMemset)
SUCCEEDS(cudaFree)
SUCCEEDS(cudaFreeHost)
SUCCEEDS(__cudaGetKernel)

cudaError_t cudaGetDeviceCount(int* count) {
  *count = 1;
  return cudaSuccess;
}

cudaError_t cudaGetDevice(int* device) {
  *device = 0;
  return cudaSuccess;
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* of, int /*device*/) {
  *of = {};
  std::strcpy(of->name, "stand-in H100");
  of->major = 9;
  of->unifiedAddressing = 1;
  of->totalGlobalMem = 80'000'000'000;
  of->multiProcessorCount = 132;
  of->maxThreadsPerMultiProcessor = 2048;
  of->maxThreadsPerBlock = 1024;
  return cudaSuccess;
}

cudaError_t cudaMemGetInfo(size_t* free, size_t* total) {
  *free = 1'000'000'000;
  *total = 80'000'000'000;
  return cudaSuccess;
}

cudaError_t cudaMalloc(void** at, size_t bytes) {
  *at = std::calloc(bytes, 1);
  return cudaSuccess;
}

cudaError_t cudaMallocHost(void** at, size_t bytes) { return cudaMalloc(at, bytes); }
cudaError_t cudaHostAlloc(void** at, size_t bytes, unsigned /*flags*/) { return cudaMalloc(at, bytes); }

cudaError_t cudaMemcpy(void* to, const void* from, size_t bytes, cudaMemcpyKind /*kind*/) {
  std::memcpy(to, from, bytes);
  return cudaSuccess;
}

// Kokkos's first kernel asks which architecture it was compiled for.
cudaError_t cudaLaunchKernel(const void* /*kernel*/, dim3 /*grid*/, dim3 /*block*/, void** arguments, size_t /*shared*/,
                             cudaStream_t /*stream*/) {
  static bool is_first = true;
  if (std::exchange(is_first, false)) **static_cast<int**>(arguments[0]) = 900;
  return cudaSuccess;
}
cudaError_t launch_since_cuda_13(const void*, dim3, dim3, void**, size_t, cudaStream_t) asm("__cudaLaunchKernel")
    __attribute__((alias("cudaLaunchKernel")));
