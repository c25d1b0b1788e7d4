# Only the solver sees Kokkos, so only it goes through a GPU compiler.
# Parsing headers is most of the build, so each library compiles as one unit, and the solver as a few.
function(rarefy_library name)
  add_library(${name} STATIC ${ARGN})
  target_include_directories(${name} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>
                                            $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/rarefy>)
  target_compile_features(${name} PUBLIC cxx_std_17)
  target_link_libraries(${name} PRIVATE fmt::fmt)
  rarefy_source_options(${name})
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endfunction()

rarefy_library(rarefy_grid
  grid/directions.cpp grid/hermite.cpp grid/nodal_basis.cpp grid/rays.cpp grid/velocity_grid.cpp mesh/axis.cpp
  mesh/boundaries.cpp mesh/chains.cpp mesh/covering.cpp mesh/drawing.cpp mesh/element_map.cpp mesh/gmsh.cpp
  mesh/gmsh_cell.cpp mesh/gmsh_stream.cpp mesh/grid.cpp mesh/locator.cpp mesh/mesh.cpp mesh/nodes.cpp mesh/partition.cpp
  mesh/outline.cpp mesh/periodic.cpp mesh/pieces.cpp mesh/refine.cpp mesh/sizes.cpp
  model/boundary_values.cpp model/ranks.cpp model/setup.cpp model/turned_setup.cpp model/viscosity.cpp)
target_include_directories(rarefy_grid PRIVATE ${PROJECT_SOURCE_DIR})

# Tracing rays needs the optimisation that the reader of cases does without.
rarefy_library(rarefy_sight sight/panel_choice.cpp sight/sightlines.cpp)
target_link_libraries(rarefy_sight PUBLIC rarefy_grid PRIVATE rarefy_algebra)

rarefy_library(rarefy_algebra algebra/dense.cpp algebra/hybrid_system.cpp)
target_link_libraries(rarefy_algebra PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen>)
target_compile_definitions(rarefy_algebra PRIVATE EIGEN_DONT_PARALLELIZE)
target_compile_options(rarefy_algebra PRIVATE -O2 -ffp-contract=fast ${rarefy_march})
# GCC 12 finds fault with its own AVX-512 header.
target_compile_options(rarefy_algebra PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)

set(stepping device.cpp initial_state.cpp profile.cpp runtime.cpp simulation.cpp
             march/stage_plan.cpp march/step_size.cpp march/stepper.cpp
             march/tableau.cpp measure/boundary_guard.cpp measure/monitor.cpp measure/snapshot.cpp measure/surface.cpp
             space/conditions.cpp space/feed_profiles.cpp space/discretization.cpp space/geometry.cpp space/halo.cpp space/operators.cpp
             space/openings.cpp space/outflows.cpp space/rims.cpp space/transfer.cpp space/velocity_layout.cpp space/velocity_tables.cpp)
set(steady measure/difference.cpp steady/anderson.cpp steady/balance.cpp steady/continuation.cpp steady/delivery.cpp steady/linearisation.cpp
           steady/face_flux.cpp steady/flattening.cpp steady/fluid_element.cpp steady/fluid_method.cpp steady/fluid_solver.cpp steady/fluid_start.cpp
           steady/force_splitting.cpp steady/fluid_residual.cpp steady/judge.cpp steady/kinetic_method.cpp steady/method.cpp
           steady/mirror_duct.cpp steady/mixer.cpp steady/added_fluxes.cpp steady/pins.cpp steady/pressure_start.cpp steady/search.cpp steady/shocks.cpp
           steady/sweep_order.cpp steady/sweeper.cpp steady/swept_arrays.cpp steady/float_noise.cpp
           steady/whole_mesh.cpp)
set(sweep steady/launches.cpp)
set(fused march/kinetic_terms_1d.cpp march/kinetic_terms_2d.cpp)
set(boundaries march/boundary_fluxes.cpp steady/inflow.cpp)
set(launches march/direct_stage.cpp march/terms.cpp measure/moments.cpp)
foreach(group stepping steady sweep fused launches boundaries)
  list(TRANSFORM ${group} PREPEND solver/)
endforeach()
rarefy_library(rarefy_solver ${fused} ${launches} ${boundaries} ${sweep} ${stepping} ${steady})
set(RAREFY_SHAPES "" CACHE STRING "For checks: a condition on the Shape S, such as S::is_polyatomic, for the kernels to compile")
if(RAREFY_SHAPES)
  target_compile_definitions(rarefy_solver PRIVATE "RAREFY_SHAPES=${RAREFY_SHAPES}")
endif()
set_target_properties(rarefy_solver PROPERTIES UNITY_BUILD_MODE GROUP)
foreach(group stepping steady launches boundaries)
  set_source_files_properties(${${group}} PROPERTIES UNITY_GROUP ${group})
endforeach()
target_link_libraries(rarefy_solver PUBLIC rarefy_grid PRIVATE rarefy_kernels rarefy_algebra)
file(CONFIGURE OUTPUT generated/build_facts.hpp CONTENT [[
#define RAREFY_VERSION "@PROJECT_VERSION@"
#define RAREFY_COMPILER "@CMAKE_CXX_COMPILER_ID@ @CMAKE_CXX_COMPILER_VERSION@"
]])
target_include_directories(rarefy_solver PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
if(Kokkos_DEVICES MATCHES CUDA AND NOT CMAKE_CXX_COMPILER_ID MATCHES Clang)
  # Keeps the PTX of the stage, for perf/gpu_counts.py. A spill is a warning, and so an error in CI.
  set_source_files_properties(${fused} PROPERTIES COMPILE_OPTIONS
                              "--keep;-Xptxas=-warn-spills$<$<BOOL:${RAREFY_WARNINGS_AS_ERRORS}>:$<COMMA>-Werror>")
  set_source_files_properties(${sweep} PROPERTIES COMPILE_OPTIONS -Xptxas=-v)  # and the sweep's stack frames
endif()

file(GLOB example_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/*.*)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${example_files})
foreach(example_file IN LISTS example_files)
  cmake_path(GET example_file FILENAME example_name)
  file(READ ${example_file} example_text)
  if(example_name MATCHES "(.*)\\.toml$")
    string(APPEND example_entries "{\"${CMAKE_MATCH_1}\", R\"file(${example_text})file\"},\n")
  elseif(example_name MATCHES "\\.(geo|msh)$")
    string(APPEND example_file_entries "{\"${example_name}\", R\"file(${example_text})file\"},\n")
  endif()
endforeach()
configure_file(case/examples.cpp.in examples.cpp @ONLY)

rarefy_library(rarefy_case
  case/case.cpp case/check_memory.cpp case/continued_case.cpp case/distribution_survey.cpp case/entries.cpp case/even_pressure.cpp
  case/formula.cpp case/gas_survey.cpp case/guard_velocity.cpp case/keys.cpp case/memory_limit.cpp case/parameters.cpp case/read_boundaries.cpp case/read_condition.cpp
  case/read_mesh.cpp case/read_numerics.cpp case/read_gas.cpp case/read_initial.cpp case/read_velocity.cpp case/sampling.cpp
  case/boundary_sampling.cpp case/regime.cpp case/settings.cpp case/surveys.cpp case/text.cpp case/tidy_toml.cpp
  case/direction_choice.cpp case/velocity_choice.cpp ${CMAKE_CURRENT_BINARY_DIR}/examples.cpp)
target_include_directories(rarefy_case SYSTEM PRIVATE ${MUPARSER_INCLUDE_DIR})
target_link_libraries(rarefy_case PUBLIC rarefy_grid
                      PRIVATE rarefy_sight rarefy_solver tomlplusplus::tomlplusplus Iconv::Iconv ${MUPARSER_LIBRARY})

rarefy_library(rarefy_output
  output/cells.cpp output/export.cpp output/files.cpp output/folder.cpp output/folder_lock.cpp output/history.cpp
  output/read_frame.cpp output/summary.cpp output/vtk.cpp output/write_frame.cpp)
target_link_libraries(rarefy_output PRIVATE rarefy_grid $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)

rarefy_library(rarefy_run run/convergence.cpp run/cost.cpp run/description.cpp run/extrapolation.cpp run/run.cpp)
target_link_libraries(rarefy_run PUBLIC rarefy_case rarefy_solver rarefy_output)

rarefy_library(rarefy_cli cli/command_line.cpp cli/commands.cpp cli/console.cpp cli/convergence_tables.cpp
               cli/handover.cpp cli/launcher.cpp)
target_link_libraries(rarefy_cli PUBLIC rarefy_run PRIVATE CLI11::CLI11)

# The libraries above leave the choice of an HDF5 to whoever links them.
function(rarefy_hdf5_library name headers)
  rarefy_library(${name} output/hdf5_file.cpp)
  target_include_directories(${name} SYSTEM PRIVATE ${headers})
  target_link_libraries(${name} PRIVATE rarefy_grid ${ARGN})
  rarefy_optimise_lightly(${name})
endfunction()

rarefy_hdf5_library(rarefy_hdf5 "${HDF5_INCLUDE_DIRS}" ${HDF5_HL_LIBRARIES} ${HDF5_LIBRARIES})
if(HDF5_IS_PARALLEL)
  rarefy_use_mpi(rarefy_hdf5)
endif()
add_library(rarefy INTERFACE)
target_link_libraries(rarefy INTERFACE rarefy_run rarefy_output rarefy_hdf5)
add_library(rarefy::rarefy ALIAS rarefy)

function(rarefy_executable target name hdf5)
  add_executable(${target} ${ARGN})
  target_link_libraries(${target} PRIVATE rarefy_cli rarefy_run rarefy_output ${hdf5})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
                                             UNITY_BUILD ON)
  rarefy_source_options(${target})
  rarefy_optimise_lightly(${target})
endfunction()

rarefy_executable(rarefy_program rarefy rarefy_hdf5 cli/main.cpp)
if(RAREFY_MPI AND MPI_C_FOUND)
  set(shared_hdf5 rarefy_hdf5)
  if(parallel_hdf5_headers)
    set(shared_hdf5 rarefy_parallel_hdf5)
    rarefy_hdf5_library(${shared_hdf5} ${parallel_hdf5_headers} ${RAREFY_PARALLEL_HDF5_HL} ${RAREFY_PARALLEL_HDF5})
    rarefy_use_mpi(${shared_hdf5})
  endif()
  rarefy_executable(rarefy_mpi rarefy-mpi ${shared_hdf5} mpi/main.cpp mpi/mpi_ranks.cpp)
  rarefy_use_mpi(rarefy_mpi)
  add_dependencies(rarefy_program rarefy_mpi)
endif()

rarefy_optimise_lightly(rarefy_case rarefy_output rarefy_run rarefy_cli)

if(RAREFY_PYTHON)
  add_subdirectory(python)
endif()
