# Unit and property tests, in Catch2. Those that touch Views are a library of their own, for the GPU compiler.
set(device_tests kernels/fluxes_test.cpp kernels/limiters_test.cpp kernels/maxwellian_test.cpp
                 kernels/projection_test.cpp solver/hybrid_system_test.cpp solver/memory_test.cpp
                 solver/steady_test.cpp solver/sweep_test.cpp solver/traffic_test.cpp)
set(host_tests api/released_test.cpp case/case_test.cpp case/gpu_memory_test.cpp case/parameters_test.cpp
               grid/grid_test.cpp mesh/split_test.cpp solver/sparse_system_test.cpp solver/plane_test.cpp
               solver/precision_test.cpp solver/properties_test.cpp solver/tableau_test.cpp)
add_library(rarefy_device_tests OBJECT ${device_tests})
target_link_libraries(rarefy_device_tests PRIVATE rarefy_kernels)
add_library(rarefy_test_runner OBJECT support/runner.cpp)
target_compile_options(rarefy_test_runner PRIVATE -O0)
add_executable(rarefy_tests support/main.cpp ${host_tests} $<TARGET_OBJECTS:rarefy_device_tests>
                            $<TARGET_OBJECTS:rarefy_test_runner>)

function(rarefy_test_options)
  foreach(target IN LISTS ARGN)
    target_link_libraries(${target} PRIVATE rarefy::rarefy Catch2::Catch2 fmt::fmt)
    target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/tests ${PROJECT_SOURCE_DIR})
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
    rarefy_compile_options(${target})
  endforeach()
endfunction()

rarefy_test_options(rarefy_device_tests rarefy_test_runner rarefy_tests)
rarefy_optimise_lightly(rarefy_tests)
if(NOT RAREFY_GPU)
  rarefy_optimise_lightly(rarefy_device_tests)
endif()

if(RAREFY_GPU)
  add_test(NAME unit COMMAND rarefy_tests)  # listing the tests would need the GPU at build time
else()
  include(Catch)
  catch_discover_tests(rarefy_tests PROPERTIES ENVIRONMENT OMP_NUM_THREADS=1)
  add_subdirectory(spaces)
endif()
add_subdirectory(self_check)
if(Kokkos_DEVICES MATCHES CUDA)
  find_package(CUDAToolkit REQUIRED)
  add_library(rarefy_cuda_stand_in MODULE support/cuda_stand_in.cpp)
  target_include_directories(rarefy_cuda_stand_in SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
  set_target_properties(rarefy_cuda_stand_in PROPERTIES CXX_VISIBILITY_PRESET default)
  rarefy_compile_options(rarefy_cuda_stand_in)
endif()

# Validation runs and tests of the program, the package and the set-up, in Python.
if(NOT RAREFY_PYTHON)
  return()
endif()
add_library(rarefy_stand_ins MODULE support/stand_ins.cpp)
target_link_libraries(rarefy_stand_ins PRIVATE ${CMAKE_DL_LIBS})
file(GLOB suites CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.py)
foreach(suite IN LISTS suites)
  add_test(NAME ${suite} COMMAND ${Python_EXECUTABLE} -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/${suite})
endforeach()
add_test(NAME paper/tables.py COMMAND ${Python_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/paper/tables.py)
set_tests_properties(${suites} paper/tables.py PROPERTIES ENVIRONMENT
  "OMP_NUM_THREADS=1;OPENBLAS_NUM_THREADS=1;PYTHONPATH=${PROJECT_BINARY_DIR}/python;RAREFY_PROGRAM=$<TARGET_FILE:rarefy_program>")
