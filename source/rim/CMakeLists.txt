find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(TBB REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc i18n)
find_library(OPENBLAS_LIBRARY openblas REQUIRED)
find_library(UMFPACK_LIBRARY umfpack REQUIRED)
find_library(METIS_LIBRARY metis REQUIRED)
find_path(UMFPACK_INCLUDE_DIR umfpack.h PATH_SUFFIXES suitesparse REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
add_library(rim SHARED ${sources})
add_library(steklov::rim ALIAS rim)
set_target_properties(rim PROPERTIES OUTPUT_NAME steklov_rim SOVERSION 0)
target_compile_features(rim PUBLIC cxx_std_17)
# One alignment for everybody: a caller built with -march=native frees matrices that the library allocated.
target_compile_definitions(rim PUBLIC EIGEN_MAX_ALIGN_BYTES=64 EIGEN_MAX_STATIC_ALIGN_BYTES=16)
target_include_directories(rim
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
  PRIVATE ${PROJECT_SOURCE_DIR}/source)
target_include_directories(rim SYSTEM PRIVATE ${UMFPACK_INCLUDE_DIR})
target_link_libraries(rim PUBLIC Eigen3::Eigen PRIVATE TBB::tbb ICU::uc ICU::i18n ${OPENBLAS_LIBRARY}
                      ${UMFPACK_LIBRARY} ${METIS_LIBRARY})
compile_as_unit(rim rim .)
