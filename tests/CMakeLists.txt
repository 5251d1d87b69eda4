find_package(GTest REQUIRED)
include(GoogleTest)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
# Tests spend their time in the libraries, so their own code is compiled for a quick build.
add_compile_options(-O0)
# Their unoptimized copies of templates must not replace those in the libraries.
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
# CTest runs a test on each core, and OpenBLAS's idle threads would spin on the others'.
set(one_blas_thread OPENBLAS_NUM_THREADS=1)

add_subdirectory(rim)
if(NOT STEKLOV_RIM_ONLY)
  add_subdirectory(steklov)
  add_subdirectory(programs)
endif()
