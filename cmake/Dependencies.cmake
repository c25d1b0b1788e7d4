# Finds every library, checks its least version, and names all that fail in one message.
set(rarefy_missing "")

# find_package would refuse a later major version too, so the least is compared here.
function(rarefy_require name found version least remedy)
  if(NOT found)
    string(APPEND rarefy_missing "  ${name} ${least} or newer was not found (${remedy})\n")
  elseif(version AND version VERSION_LESS least)
    string(APPEND rarefy_missing "  ${name} ${least} or newer is needed, and this is ${version} (${remedy})\n")
  endif()
  set(rarefy_missing "${rarefy_missing}" PARENT_SCOPE)
endfunction()

macro(rarefy_find package least remedy)
  find_package(${package} QUIET ${ARGN})
  rarefy_require(${package} "${${package}_FOUND}" "${${package}_VERSION}" ${least} "${remedy}")
endmacro()

function(rarefy_stop_if_missing)
  if(rarefy_missing)
    message(FATAL_ERROR "rarefy needs these libraries. Install them, or add their prefix to CMAKE_PREFIX_PATH. "
                        "RAREFY_INSTALL_PACKAGES=conda make takes them from conda-forge.\n${rarefy_missing}")
  endif()
endfunction()

# The first version number on the line of a header that matches a pattern.
function(rarefy_version_in header pattern result)
  set(line "")
  if(EXISTS "${header}")
    file(STRINGS "${header}" line REGEX "${pattern}" LIMIT_COUNT 1)
  endif()
  string(REGEX MATCH "[0-9]+\\.[0-9.]+" version "${line}")
  set(${result} "${version}" PARENT_SCOPE)
endfunction()

rarefy_find(HDF5 1.10 "with its high-level library. Debian: libhdf5-dev" COMPONENTS C HL)
rarefy_find(tomlplusplus 3.0 "Debian: libtomlplusplus-dev")
rarefy_find(CLI11 2.0 "Debian: libcli11-dev")
rarefy_find(fmt 9.0 "Debian: libfmt-dev")
rarefy_find(nlohmann_json 3.7 "Debian: nlohmann-json3-dev")
rarefy_find(Eigen3 3.4 "Debian: libeigen3-dev" NO_MODULE)
if(RAREFY_TESTS)
  rarefy_find(Catch2 2.13 "Debian: catch2. RAREFY_TESTS=OFF does without")
endif()

# muparser has no CMake package on Debian 12.
find_path(MUPARSER_INCLUDE_DIR muParser.h)
find_library(MUPARSER_LIBRARY muparser)
rarefy_version_in(${MUPARSER_INCLUDE_DIR}/muParserDef.h "ParserVersion =|define MUP_VERSION " muparser_version)
if(MUPARSER_INCLUDE_DIR AND MUPARSER_LIBRARY)
  set(muparser_found ON)
endif()
rarefy_require(muparser "${muparser_found}" "${muparser_version}" 2.3 "Debian: libmuparser-dev")

if(RAREFY_SETUP STREQUAL openmp)
  rarefy_find(xsimd 8.0 "Debian: libxsimd-dev")
endif()
if(RAREFY_SETUP)
  rarefy_stop_if_missing()  # before Kokkos is built
  rarefy_provide_kokkos()
endif()

rarefy_find(Kokkos 3.4 "set Kokkos_ROOT, or run make, which builds it")
rarefy_find(KokkosKernels 3.4 "set KokkosKernels_ROOT, or run make" HINTS ${Kokkos_ROOT})
if(Kokkos_ENABLE_CUDA OR Kokkos_ENABLE_HIP OR Kokkos_ENABLE_SYCL OR Kokkos_DEVICES MATCHES "CUDA|HIP|SYCL")
  set(RAREFY_GPU ON)
elseif(NOT xsimd_FOUND)
  rarefy_find(xsimd 8.0 "Debian: libxsimd-dev")
endif()
rarefy_stop_if_missing()

if(Kokkos_VERSION VERSION_GREATER_EQUAL 5 AND CMAKE_CXX_STANDARD LESS 20)
  set(CMAKE_CXX_STANDARD 20)
endif()
message(STATUS "Kokkos ${Kokkos_VERSION} with ${Kokkos_DEVICES}")
