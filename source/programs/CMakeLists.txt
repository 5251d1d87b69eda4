foreach(program steklov rim)
  add_executable(${program}_program ${program}.cc early_start.cc)
  set_target_properties(${program}_program PROPERTIES OUTPUT_NAME ${program})
  target_include_directories(${program}_program PRIVATE ${PROJECT_SOURCE_DIR}/source)
  target_link_libraries(${program}_program PRIVATE steklov)
endforeach()

# The library starts this one for the formats that only deal.II reads.
add_executable(read-with-deal-ii read_with_deal_ii.cc)
target_link_libraries(read-with-deal-ii PRIVATE steklov)
target_include_directories(read-with-deal-ii PRIVATE ${PROJECT_SOURCE_DIR}/source)
set_target_properties(read-with-deal-ii PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${readers_folder}
                      INSTALL_RPATH "$ORIGIN/..")
install(TARGETS read-with-deal-ii DESTINATION ${CMAKE_INSTALL_LIBDIR}/${readers_folder})
add_dependencies(steklov_program read-with-deal-ii)
add_custom_target(programs DEPENDS steklov_program rim_program)

# The launcher finds its package relative to itself, in the build tree and when installed.
set(PLOT_PACKAGE_FOLDER ${PROJECT_SOURCE_DIR}/source/python)
configure_file(steklov-plot.in ${PROJECT_BINARY_DIR}/steklov-plot @ONLY)
file(RELATIVE_PATH PLOT_PACKAGE_FOLDER ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_PREFIX}/${STEKLOV_PYTHON_FOLDER})
configure_file(steklov-plot.in ${CMAKE_CURRENT_BINARY_DIR}/installed/steklov-plot @ONLY)
