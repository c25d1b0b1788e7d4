# With RAREFY_SETUP, which the presets set, the build provides for itself: system packages, and Kokkos.
# Without it, plain CMake finds what is installed.
set(RAREFY_SETUP "" CACHE STRING "Install what is missing for this backend: openmp, cuda or hip")
set(RAREFY_ARCH "" CACHE STRING "The GPU architecture, by its Kokkos name. Empty: detect it")
set(RAREFY_KOKKOS "$ENV{RAREFY_KOKKOS}" CACHE STRING "The Kokkos to fetch: 3.4, 4 or 5. Empty: the one that suits")

function(rarefy_require_success failed)
  if(failed)
    message(FATAL_ERROR "The set-up stopped; the reason is above.")
  endif()
endfunction()

# Sets Kokkos_ROOT, unless the user has. The choice is made anew each time, so that it follows the GPU and the options.
function(rarefy_provide_kokkos)
  if(Kokkos_ROOT AND NOT Kokkos_ROOT STREQUAL RAREFY_PROVIDED_KOKKOS)
    return()
  endif()
  execute_process(COMMAND bash ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/setup/kokkos.sh ${RAREFY_SETUP} "${RAREFY_ARCH}"
                          "${RAREFY_KOKKOS}"
                  OUTPUT_VARIABLE prefix OUTPUT_STRIP_TRAILING_WHITESPACE RESULT_VARIABLE failed)
  rarefy_require_success(${failed})
  if(NOT prefix STREQUAL Kokkos_ROOT)
    foreach(found Kokkos_DIR KokkosKernels_DIR Kokkos_COMPILE_LAUNCHER Kokkos_NVCC_WRAPPER)
      unset(${found} CACHE)
    endforeach()
  endif()
  set(Kokkos_ROOT ${prefix} CACHE PATH "" FORCE)
  set(RAREFY_PROVIDED_KOKKOS ${prefix} CACHE INTERNAL "")
endfunction()

if(RAREFY_SETUP)
  execute_process(COMMAND ${CMAKE_COMMAND} -E env "CMAKE_FLAGS=$ENV{CMAKE_FLAGS} ${CMAKE_PREFIX_PATH} ${HDF5_ROOT}"
                          bash ${CMAKE_CURRENT_LIST_DIR}/setup/packages.sh build ${RAREFY_SETUP} RESULT_VARIABLE failed)
  rarefy_require_success(${failed})
  # pip starts CMake itself, outside the environment that the set-up may just have made.
  set(conda_prefix ${CMAKE_CURRENT_SOURCE_DIR}/build-conda)
  if(EXISTS ${conda_prefix}/complete AND NOT "$ENV{CONDA_PREFIX}" STREQUAL conda_prefix)
    message(FATAL_ERROR "The libraries come from conda-forge here. Use make, or put cmake/setup/with_packages.sh "
                        "before this command.")
  endif()
  # For CUDA, Kokkos itself sends the files that use it to nvcc.
  if(RAREFY_SETUP STREQUAL hip AND NOT CMAKE_CXX_COMPILER)
    set(CMAKE_CXX_COMPILER hipcc CACHE STRING "" FORCE)
  endif()
endif()
