# The solver and the tests that touch Views, with the host's memory and the device's kept apart as on a GPU.
add_executable(rarefy_spaces ../support/kernel_tour.cpp allocator.cpp faults_test.cpp guard.cpp main.cpp runs_test.cpp
                             $<TARGET_OBJECTS:rarefy_device_tests> $<TARGET_OBJECTS:rarefy_test_runner>)
rarefy_test_options(rarefy_spaces)
rarefy_optimise_lightly(rarefy_spaces)
target_link_libraries(rarefy_spaces PRIVATE rarefy_kernels)
target_compile_definitions(rarefy_spaces PRIVATE RAREFY_SUPPORT_FOLDER="${PROJECT_SOURCE_DIR}/tests/support")
target_link_options(rarefy_spaces PRIVATE LINKER:--wrap=malloc,--wrap=realloc,--wrap=free)
add_test(NAME spaces COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/run $<TARGET_FILE:rarefy_spaces>)
set_tests_properties(spaces PROPERTIES COST 300)  # the longest test starts first
