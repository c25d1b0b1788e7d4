# The package's self-check. It only starts other programs and reads what they wrote, so it needs no Kokkos and no GPU.
add_executable(rarefy_self_check answers.cpp checks.cpp main.cpp plan.cpp process.cpp report.cpp)
target_link_libraries(rarefy_self_check PRIVATE rarefy_output rarefy_hdf5 rarefy_output rarefy_grid fmt::fmt CLI11::CLI11
                                                nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus)
target_include_directories(rarefy_self_check PRIVATE ..)
set_target_properties(rarefy_self_check PROPERTIES UNITY_BUILD ON)
target_compile_options(rarefy_self_check PRIVATE -O0)
rarefy_source_options(rarefy_self_check)
