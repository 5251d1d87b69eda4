# The program read-mesh, which the library starts for each file. It does without deal.II, which takes longer to load
# than most meshes take to read.
find_package(Boost 1.74 REQUIRED CONFIG COMPONENTS serialization)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_library(GMSH_LIBRARY gmsh REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/main.cc)
add_library(steklov_reader OBJECT ${sources})
set_target_properties(steklov_reader PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_include_directories(steklov_reader PUBLIC ${PROJECT_SOURCE_DIR}/source)
target_compile_definitions(steklov_reader PRIVATE STEKLOV_PYTHON="${STEKLOV_PYTHON}")
# The time goes to Gmsh, and -O1 compiles a fifth sooner.
target_compile_options(steklov_reader PRIVATE $<$<CONFIG:Release>:-O1> -fno-math-errno)
target_link_libraries(steklov_reader PUBLIC rim Boost::headers ${GMSH_LIBRARY} ${OPENBLAS_LIBRARY})

add_executable(read-mesh main.cc)
target_link_libraries(read-mesh PRIVATE steklov_reader steklov_common)
target_link_options(read-mesh PRIVATE "LINKER:--version-script=${PROJECT_SOURCE_DIR}/source/cmake/hidden.map")
set_target_properties(read-mesh PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${readers_folder}
                      INSTALL_RPATH "$ORIGIN/..")
# A project that adds this one as a subdirectory may build nothing but what its own targets need.
add_dependencies(steklov read-mesh)

file(GLOB scripts CONFIGURE_DEPENDS python/*.py)
foreach(script IN LISTS scripts)
  cmake_path(GET script FILENAME name)
  configure_file(${script} ${PROJECT_BINARY_DIR}/${readers_folder}/${name} COPYONLY)
endforeach()
install(TARGETS read-mesh DESTINATION ${CMAKE_INSTALL_LIBDIR}/${readers_folder})
install(FILES ${scripts} DESTINATION ${CMAKE_INSTALL_LIBDIR}/${readers_folder})
