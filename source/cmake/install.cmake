# The installed files, the CMake package and the .deb.
include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/steklov)

install(TARGETS rim EXPORT rim-targets)
install(DIRECTORY include/rim TYPE INCLUDE)
install(EXPORT rim-targets NAMESPACE steklov:: DESTINATION ${package_folder})

if(NOT STEKLOV_RIM_ONLY)
  install(TARGETS steklov EXPORT steklov-targets)
  install(TARGETS steklov_program rim_program)
  install(DIRECTORY include/steklov TYPE INCLUDE)
  install(EXPORT steklov-targets NAMESPACE steklov:: DESTINATION ${package_folder})
  install(FILES source/cmake/deal_ii.cmake DESTINATION ${package_folder})
  install(PROGRAMS ${PROJECT_BINARY_DIR}/source/programs/installed/steklov-plot TYPE BIN)
  install(DIRECTORY prm DESTINATION ${CMAKE_INSTALL_DATADIR}/steklov PATTERN output* EXCLUDE)
endif()
install(FILES README.md TYPE DOC)
install(DIRECTORY doc TYPE DOC)

string(COMPARE EQUAL "${CMAKE_BUILD_TYPE}" Debug built_for_debugging)
configure_file(source/cmake/steklov-config.cmake.in steklov-config.cmake @ONLY)
# A release may break a program where users gain by that, so a request for 0.2 takes 0.2.x alone.
write_basic_package_version_file(steklov-config-version.cmake COMPATIBILITY SameMinorVersion)
install(FILES ${PROJECT_BINARY_DIR}/steklov-config.cmake ${PROJECT_BINARY_DIR}/steklov-config-version.cmake
        DESTINATION ${package_folder})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The steklov maintainers")
  set(CPACK_PACKAGE_DESCRIPTION "Finite elements and a region eigensolver that needs no shift and no count.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS libeigen3-dev)
  if(NOT STEKLOV_RIM_ONLY)
    string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS
           ", libdeal.ii-dev, openmpi-bin, tetgen, python3, python3-numpy, python3-matplotlib, python3-meshio"
           ", python3-h5py, python3-vtk9")
  endif()
  include(CPack)
endif()
