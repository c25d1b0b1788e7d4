cmake_minimum_required(VERSION 3.21)
project(embedding CXX)

find_package(rarefy REQUIRED)
add_executable(shear shear.cpp)
target_link_libraries(shear PRIVATE rarefy::rarefy)
