# The packages steklov and steklov_plot: in the build tree under python/, and installed where Debian's Python looks.
set(package ${PROJECT_BINARY_DIR}/python/steklov)
file(MAKE_DIRECTORY ${package})
file(GLOB scripts CONFIGURE_DEPENDS steklov/*.py steklov/*.pyi steklov/py.typed)
list(APPEND scripts ${PROJECT_SOURCE_DIR}/source/reader/python/read_mesh.py)
foreach(script IN LISTS scripts)
  cmake_path(GET script FILENAME name)
  file(CREATE_LINK ${script} ${package}/${name} SYMBOLIC)
endforeach()
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/steklov_plot ${PROJECT_BINARY_DIR}/python/steklov_plot SYMBOLIC)
install(DIRECTORY steklov_plot DESTINATION ${STEKLOV_PYTHON_FOLDER} PATTERN __pycache__ EXCLUDE)

set(STEKLOV_MODULE_PYTHON ${STEKLOV_PYTHON} CACHE FILEPATH "The interpreter for which the module is built")
execute_process(COMMAND ${STEKLOV_MODULE_PYTHON} -c
                "import sysconfig as s; print(s.get_path('include'), s.get_config_var('EXT_SUFFIX'), sep=';', end='')"
                OUTPUT_VARIABLE facts)
list(GET facts 0 python_headers)
list(GET facts 1 suffix)
# pybind11's own CMake functions would add link-time optimization, which doubles the build and gains nothing here.
find_path(PYBIND11_INCLUDE_DIR pybind11/pybind11.h)
if(NOT PYBIND11_INCLUDE_DIR OR NOT EXISTS ${python_headers}/Python.h)
  message(STATUS "The Python module is left out: it needs pybind11 and Python's headers")
  return()
endif()

file(RELATIVE_PATH to_libraries ${CMAKE_INSTALL_PREFIX}/${STEKLOV_PYTHON_FOLDER}/steklov ${CMAKE_INSTALL_FULL_LIBDIR})
# In a wheel the libraries lie inside the package.
set(library_paths "$ORIGIN/${CMAKE_INSTALL_LIBDIR};$ORIGIN/${to_libraries}")
foreach(name core rim)
  add_library(python_${name} MODULE bindings/${name}.cc)
  set_target_properties(python_${name} PROPERTIES PREFIX _ OUTPUT_NAME ${name} SUFFIX ${suffix}
                        LIBRARY_OUTPUT_DIRECTORY ${package} CXX_VISIBILITY_PRESET hidden
                        INSTALL_RPATH "${library_paths}")
  target_include_directories(python_${name} PRIVATE ${PROJECT_SOURCE_DIR}/source)
  target_include_directories(python_${name} SYSTEM PRIVATE ${python_headers} ${PYBIND11_INCLUDE_DIR})
  target_compile_options(python_${name} PRIVATE -O1)
endforeach()
target_link_libraries(python_core PRIVATE steklov)
target_link_libraries(python_rim PRIVATE rim)
add_custom_target(python_module DEPENDS python_core python_rim)
install(TARGETS python_core python_rim DESTINATION ${STEKLOV_PYTHON_FOLDER}/steklov OPTIONAL)
install(FILES ${scripts} DESTINATION ${STEKLOV_PYTHON_FOLDER}/steklov)
