include(CheckCXXCompilerFlag)
include(CheckCXXSourceCompiles)

# rarefy_march is the flag for the host's hot loops. A GPU build often runs on another node than it was built on, so it
# goes no further than AVX2.
if(RAREFY_MARCH)
  set(rarefy_march -march=${RAREFY_MARCH})
elseif(RAREFY_NATIVE AND RAREFY_GPU)
  set(CMAKE_REQUIRED_FLAGS -march=native)
  check_cxx_source_compiles("#if defined(__AVX2__)\nint main() {}\n#endif" RAREFY_HAS_AVX2)
  unset(CMAKE_REQUIRED_FLAGS)
  if(RAREFY_HAS_AVX2)
    set(rarefy_march -march=haswell)
  endif()
elseif(RAREFY_NATIVE)
  check_cxx_compiler_flag(-march=native RAREFY_HAS_MARCH_NATIVE)
  if(RAREFY_HAS_MARCH_NATIVE)
    set(rarefy_march -march=native)
  endif()
endif()

# For every target of the project.
function(rarefy_compile_options target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wno-unknown-pragmas)
  if(RAREFY_SANITIZE)
    # The address sanitizer sees what those two checks would, and they are slow to compile.
    target_compile_options(${target} PRIVATE -fsanitize=address,undefined -fno-sanitize=null,object-size
                                             -fno-sanitize-recover=all)
    target_link_options(${target} PUBLIC -fsanitize=address,undefined)
    target_compile_definitions(${target} PRIVATE KOKKOS_ENABLE_DEBUG_BOUNDS_CHECK RAREFY_QUICK_BUILD)
  elseif(RAREFY_RACE)
    target_compile_options(${target} PRIVATE -fsanitize=thread $<$<CXX_COMPILER_ID:GNU>:-Wno-tsan>)
    target_link_options(${target} PUBLIC -fsanitize=thread)
    target_compile_definitions(${target} PRIVATE RAREFY_RACE)
    target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  endif()
endfunction()

# For the product, as against its tests.
function(rarefy_source_options target)
  rarefy_compile_options(${target})
  if(RAREFY_WARNINGS_AS_ERRORS AND NOT RAREFY_GPU)
    target_compile_options(${target} PRIVATE -Werror -Wshadow=local)
  endif()
endfunction()

# For code outside the solver's loops, where more optimisation only lengthens the build.
function(rarefy_optimise_lightly)
  if(CMAKE_CXX_COMPILER MATCHES nvcc)  # it knows no -Og
    return()
  endif()
  foreach(target IN LISTS ARGN)
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-Og>)
  endforeach()
endfunction()
