# With RAREFY_SETUP, which the presets set, the build provides for itself: system packages, and Kokkos.
# Without it, plain CMake finds what is installed.
set(RAREFY_SETUP "" CACHE STRING "Install what is missing for this backend: openmp, cuda or hip")
set(RAREFY_ARCH "" CACHE STRING "The GPU architecture, by its Kokkos name. Empty: detect it")

function(rarefy_run_setup script)
  execute_process(COMMAND bash ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/setup/${script} ${ARGN}
                  OUTPUT_VARIABLE printed RESULT_VARIABLE failed)
  if(failed)
    message(FATAL_ERROR "The set-up stopped; the reason is above.")
  endif()
  string(REGEX MATCHALL "-D[^\n]+" definitions "${printed}")
  foreach(definition IN LISTS definitions)
    string(REGEX MATCH "-D([^=]+)=(.*)" matched "${definition}")
    if(NOT ${CMAKE_MATCH_1})
      set(${CMAKE_MATCH_1} "${CMAKE_MATCH_2}" CACHE STRING "" FORCE)
    endif()
  endforeach()
endfunction()

if(RAREFY_SETUP)
  rarefy_run_setup(packages.sh build ${RAREFY_SETUP})
  if(NOT Kokkos_ROOT)
    rarefy_run_setup(kokkos.sh ${RAREFY_SETUP} ${RAREFY_ARCH})
  endif()
endif()
