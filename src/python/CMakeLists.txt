find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m pybind11 --cmakedir OUTPUT_VARIABLE pybind11_hint
                OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(pybind11 2.12 REQUIRED HINTS ${pybind11_hint})

pybind11_add_module(_core NO_EXTRAS core.cpp)
target_link_libraries(_core PRIVATE rarefy::rarefy)
rarefy_source_options(_core)
rarefy_optimise_lightly(_core)

if(SKBUILD)
  install(TARGETS _core LIBRARY DESTINATION rarefy)
else()
  # The build folder's python/ is then an importable copy of the package, which follows edits to the source.
  set(package ${PROJECT_BINARY_DIR}/python/rarefy)
  set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
  file(MAKE_DIRECTORY ${package})
  file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/rarefy rarefy/*.py*)
  foreach(module IN LISTS modules ITEMS plots)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/rarefy/${module} ${package}/${module} SYMBOLIC)
  endforeach()
endif()
