include(${PROJECT_SOURCE_DIR}/source/cmake/deal_ii.cmake)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(TBB REQUIRED)
find_package(nlohmann_json 3 REQUIRED)
find_package(Boost 1.74 REQUIRED CONFIG COMPONENTS program_options serialization)
find_package(EXPAT REQUIRED)
find_library(GSL_LIBRARY gsl REQUIRED)
find_library(CHOLMOD_LIBRARY cholmod REQUIRED)
find_path(CHOLMOD_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(ZMUMPS_LIBRARY zmumps REQUIRED)
find_library(DMUMPS_LIBRARY dmumps REQUIRED)

# Debian's Python packages belong to Debian's own interpreter, which need not be the first on PATH.
find_program(STEKLOV_PYTHON python3 HINTS /usr/bin REQUIRED)

# These files go into the library and into the program of source/reader.
set(common_sources base/child_process.cc base/explanation.cc base/factorizations.cc base/interrupted.cc
    base/real_product.cc base/text.cc mesh/simplex/bulges.cc mesh/simplex/pulling.cc mesh/simplex/simplex.cc
    mesh/elements/element_kind.cc mesh/elements/elements.cc mesh_files/exchange.cc mesh_files/foreign_formats.cc
    mesh_files/mesh_tables.cc mesh_files/scanner.cc mesh_files/scratch_file.cc)
list(TRANSFORM common_sources PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)

# deal.II's headers take 15 s to read and a minute to precompile, so the files that include them form one unit.
file(GLOB_RECURSE plain_sources CONFIGURE_DEPENDS *.cc)
list(REMOVE_ITEM plain_sources ${common_sources})
set(deal_ii_sources)
foreach(source IN LISTS plain_sources)
  file(STRINGS ${source} uses_deal_ii REGEX "#include <(deal\\.II/|steklov/discretization/dof_system)" LIMIT_COUNT 1)
  if(uses_deal_ii)
    list(APPEND deal_ii_sources ${source})
  endif()
endforeach()
list(REMOVE_ITEM plain_sources ${deal_ii_sources})

add_library(steklov_common OBJECT ${common_sources})
set_target_properties(steklov_common PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(steklov_common INTERFACE Boost::serialization ${GSL_LIBRARY})
# A run spends little time in the driver and the studies, or in the outputs but for their large arrays.
# -O1 compiles them a fifth sooner.
set(driver_sources ${plain_sources})
list(FILTER driver_sources INCLUDE REGEX "/(driver|output|study|study/[a-z]+)/[a-z_]+\\.cc$")
list(FILTER driver_sources EXCLUDE REGEX "/(vtu|vtk_xml|traces)\\.cc$")
list(REMOVE_ITEM plain_sources ${driver_sources})
add_library(steklov_driver OBJECT ${driver_sources})
target_compile_options(steklov_driver PRIVATE $<$<CONFIG:Release>:-O1>)
add_library(steklov_plain OBJECT ${plain_sources})
add_library(steklov_deal_ii OBJECT ${deal_ii_sources})
compile_as_unit(steklov_plain domains "^(base|input|mesh|meshing|mesh_files|geometry|medium)/")
compile_as_unit(steklov_plain forms "^(discretization|equation|families)/")
compile_as_unit(steklov_plain solves "^(condensation|spectrum|output)/")
compile_as_unit(steklov_plain correction "^correction/")
target_include_directories(steklov_plain SYSTEM PRIVATE ${CHOLMOD_INCLUDE_DIR})
compile_as_unit(steklov_plain refinement "^(refinement|plan)/")
compile_as_unit(steklov_driver driver .)
compile_as_unit(steklov_deal_ii deal_ii .)
foreach(part steklov_driver steklov_common steklov_plain steklov_deal_ii)
  set_target_properties(${part} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_include_directories(${part} PRIVATE ${PROJECT_SOURCE_DIR}/source)
  target_compile_definitions(${part} PRIVATE STEKLOV_VERSION="${PROJECT_VERSION}" OMPI_SKIP_MPICXX
                             STEKLOV_READERS_FOLDER="${readers_folder}")
  # Complex products need no NaN recovery here, and calls within the library need no interposition.
  target_compile_options(${part} PRIVATE -fno-semantic-interposition -fno-math-errno
                         $<$<CXX_COMPILER_ID:GNU>:-fcx-fortran-rules>)
  target_link_libraries(${part} PRIVATE rim)
endforeach()
target_link_libraries(steklov_common PRIVATE Boost::headers)
foreach(part steklov_driver steklov_plain steklov_deal_ii)
  target_link_libraries(${part} PRIVATE steklov::deal_ii nlohmann_json::nlohmann_json)
endforeach()

# Of a template that several parts instantiate the linker keeps the first copy, so the least optimized part comes last.
add_library(steklov SHARED $<TARGET_OBJECTS:steklov_common> $<TARGET_OBJECTS:steklov_plain>
                           $<TARGET_OBJECTS:steklov_deal_ii> $<TARGET_OBJECTS:steklov_driver>)
add_library(steklov::steklov ALIAS steklov)
set_target_properties(steklov PROPERTIES SOVERSION 0)
target_link_libraries(steklov
  PUBLIC rim steklov::deal_ii
  PRIVATE Boost::program_options Boost::serialization TBB::tbb ${OPENBLAS_LIBRARY} EXPAT::EXPAT
          ${GSL_LIBRARY} ${CHOLMOD_LIBRARY} ${METIS_LIBRARY} ${ZMUMPS_LIBRARY} ${DMUMPS_LIBRARY} ${CMAKE_DL_LIBS})
