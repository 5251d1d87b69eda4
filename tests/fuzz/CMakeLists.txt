# The parsers alone, built by Clang with libFuzzer and the sanitizers. tests/fuzz/run uses it.
cmake_minimum_required(VERSION 3.22)
project(fuzz LANGUAGES C CXX)
set(CMAKE_CXX_STANDARD 17)
get_filename_component(root ../.. ABSOLUTE)
include(${root}/source/cmake/deal_ii.cmake)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(ICU REQUIRED COMPONENTS uc i18n)

set(own ${root}/source/steklov)
set(reader ${root}/source/reader)
file(GLOB_RECURSE sources ${own}/input/*.cc ${own}/meshing/checks/*.cc ${own}/mesh/elements/*.cc ${own}/mesh/simplex/*.cc
     ${reader}/gmsh/*.cc ${reader}/formats/*.cc ${reader}/surfaces/*.cc ${root}/source/rim/files/*.cc)
# These files hand their input to Gmsh, TetGen, Python or the plugins.
list(FILTER sources EXCLUDE REGEX "/(plugins|formats|python|gmsh_files|step|solid_inside|filling|tetgen|far_sphere)\\.cc$")
foreach(name base/explanation base/factorizations base/real_product base/text mesh_files/mesh_tables mesh_files/scanner
        meshing/slits meshing/subdivision meshing/plane/arc meshing/plane/drawing meshing/plane/formula_path meshing/plane/shape_lists)
  list(APPEND sources ${own}/${name}.cc)
endforeach()
add_executable(parsers parsers.cc ${sources} ${root}/source/rim/algebra/memory.cc ${root}/source/rim/algebra/threads.cc)
target_include_directories(parsers PRIVATE ${root}/include ${root}/source)
target_compile_definitions(parsers PRIVATE _GLIBCXX_ASSERTIONS OMPI_SKIP_MPICXX)
set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
target_compile_options(parsers PRIVATE -O1 -gline-tables-only ${sanitizers})
target_link_options(parsers PRIVATE ${sanitizers} LINKER:--version-script=${root}/source/cmake/hidden.map)
target_link_libraries(parsers PRIVATE steklov::deal_ii Eigen3::Eigen ICU::uc ICU::i18n gmsh gsl expat openblas)
