cmake_minimum_required(VERSION 3.22)
project(steklov VERSION 0.2.0 LANGUAGES C CXX
        DESCRIPTION "All Steklov eigenvalues in a region of the complex plane")

option(STEKLOV_RIM_ONLY "Build only the rim library, which needs no deal.II" OFF)
option(STEKLOV_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(STEKLOV_WERROR "Treat warnings as errors" OFF)
option(STEKLOV_SANITIZE "Build with sanitizers" OFF)
set(STEKLOV_SANITIZERS address,undefined CACHE STRING "Those of STEKLOV_SANITIZE, as -fsanitize takes them")

if(NOT CMAKE_BUILD_TYPE AND PROJECT_IS_TOP_LEVEL)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, or Debug for deal.II's assertions" FORCE)
endif()

include(GNUInstallDirs)
set(STEKLOV_PYTHON_FOLDER lib/python3/dist-packages CACHE STRING "For the Python packages, below the prefix")
# The programs that read meshes lie in this folder, beside the library.
set(readers_folder steklov-readers)
include(source/cmake/compiler.cmake)

add_subdirectory(source/rim)
if(NOT STEKLOV_RIM_ONLY)
  add_subdirectory(source/steklov)
  add_subdirectory(source/reader)
  add_subdirectory(source/programs)
  add_subdirectory(source/python)
endif()
include(source/cmake/install.cmake)
include(source/cmake/reference.cmake)

if(STEKLOV_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
