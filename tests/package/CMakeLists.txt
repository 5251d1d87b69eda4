# A project of a user's own, built against the installed package.
cmake_minimum_required(VERSION 3.22)
project(outside LANGUAGES C CXX)

find_package(steklov REQUIRED ${COMPONENTS})

add_executable(own_matrices own_matrices.cc)
target_link_libraries(own_matrices PRIVATE steklov::rim)

if(TARGET steklov::steklov)
  add_executable(own_triangulation own_triangulation.cc)
  target_link_libraries(own_triangulation PRIVATE steklov::steklov)

  add_library(own_plugins MODULE own_plugins.cc)
  target_link_libraries(own_plugins PRIVATE steklov::steklov)
endif()
