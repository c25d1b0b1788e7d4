add_executable(rarefy_bench bench.cpp)
target_link_libraries(rarefy_bench PRIVATE rarefy::rarefy fmt::fmt nlohmann_json::nlohmann_json)
rarefy_source_options(rarefy_bench)
rarefy_optimise_lightly(rarefy_bench)

add_library(rarefy_triad STATIC triad.cpp)
target_link_libraries(rarefy_triad PRIVATE rarefy_kernels)
rarefy_source_options(rarefy_triad)
target_link_libraries(rarefy_bench PRIVATE rarefy_triad)
