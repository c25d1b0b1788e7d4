# Headers only. Whatever links this target is compiled for the device.
add_library(rarefy_kernels INTERFACE)
target_include_directories(rarefy_kernels INTERFACE "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR};${PROJECT_SOURCE_DIR}/src>")
target_link_libraries(rarefy_kernels INTERFACE Kokkos::kokkos Kokkos::kokkoskernels)

if(NOT RAREFY_GPU)
  # Only its headers: Debian's xsimd target names a library that does not exist.
  get_target_property(xsimd_headers xsimd INTERFACE_INCLUDE_DIRECTORIES)
  target_include_directories(rarefy_kernels SYSTEM INTERFACE "$<BUILD_INTERFACE:${xsimd_headers}>")
  target_compile_options(rarefy_kernels INTERFACE -fno-math-errno -ffp-contract=fast ${rarefy_march})
  # GCC does not flatten a kernel into the clones that this pass makes of its lambdas, and a sweep then takes twice as long.
  target_compile_options(rarefy_kernels INTERFACE $<$<CXX_COMPILER_ID:GNU>:-fno-ipa-sra>)
endif()

# Under nvcc, these releases give up constexpr, though their code for C++20 needs it.
if(Kokkos_DEVICES MATCHES CUDA AND fmt_VERSION VERSION_LESS 11 AND CMAKE_CXX_STANDARD GREATER 17)
  target_compile_definitions(rarefy_kernels INTERFACE FMT_USE_CONSTEXPR=1)
endif()
