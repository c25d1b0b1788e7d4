find_package(Threads REQUIRED)
add_library(rarefy_race_threads OBJECT parallel.cpp stack.cpp threads.cpp)
add_executable(rarefy_race ../support/kernel_tour.cpp ../support/main.cpp ../support/runner.cpp faults_test.cpp
                           kernels_test.cpp $<TARGET_OBJECTS:rarefy_race_threads>)
set_source_files_properties(../support/runner.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                                                             COMPILE_OPTIONS "-O0;-fno-sanitize=thread")
target_compile_definitions(rarefy_race PRIVATE RAREFY_SUPPORT_FOLDER="${PROJECT_SOURCE_DIR}/tests/support")
foreach(target rarefy_race_threads rarefy_race)
  target_link_libraries(${target} PRIVATE rarefy::rarefy rarefy_kernels Catch2::Catch2 fmt::fmt Threads::Threads)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  rarefy_compile_options(${target})
endforeach()
