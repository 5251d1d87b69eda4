foreach(program steklov rim)
  add_executable(${program}_program ${program}.cc early_start.cc)
  set_target_properties(${program}_program PROPERTIES OUTPUT_NAME ${program})
  target_include_directories(${program}_program PRIVATE ${PROJECT_SOURCE_DIR}/source)
  target_link_libraries(${program}_program PRIVATE steklov)
endforeach()

# The library starts these two. The first does without deal.II, which takes longer to load than most meshes to read.
add_executable(read-mesh read_mesh.cc)
target_link_libraries(read-mesh PRIVATE steklov_readers steklov_common rim)
add_executable(read-with-deal-ii read_with_deal_ii.cc)
target_link_libraries(read-with-deal-ii PRIVATE steklov)
foreach(reader read-mesh read-with-deal-ii)
  target_include_directories(${reader} PRIVATE ${PROJECT_SOURCE_DIR}/source)
  set_target_properties(${reader} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${readers_folder}
                        INSTALL_RPATH "$ORIGIN/..")
endforeach()
file(GLOB scripts CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/source/steklov/mesh/readers/python/*.py)
foreach(script IN LISTS scripts)
  cmake_path(GET script FILENAME name)
  configure_file(${script} ${PROJECT_BINARY_DIR}/${readers_folder}/${name} COPYONLY)
endforeach()
install(TARGETS read-mesh read-with-deal-ii DESTINATION ${CMAKE_INSTALL_LIBDIR}/${readers_folder})
install(FILES ${scripts} DESTINATION ${CMAKE_INSTALL_LIBDIR}/${readers_folder})
# A project that adds this one as a subdirectory may build nothing but what its own targets need.
add_dependencies(steklov read-mesh)
add_dependencies(steklov_program read-with-deal-ii)
add_custom_target(programs DEPENDS steklov_program rim_program)

# The launcher finds its package relative to itself, in the build tree and when installed.
set(PLOT_PACKAGE_FOLDER ${PROJECT_SOURCE_DIR}/source/python)
configure_file(steklov-plot.in ${PROJECT_BINARY_DIR}/steklov-plot @ONLY)
file(RELATIVE_PATH PLOT_PACKAGE_FOLDER ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_PREFIX}/${STEKLOV_PYTHON_FOLDER})
configure_file(steklov-plot.in ${CMAKE_CURRENT_BINARY_DIR}/installed/steklov-plot @ONLY)
