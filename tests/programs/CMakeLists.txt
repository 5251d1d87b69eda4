add_library(magnetic MODULE magnetic.cc)
target_link_libraries(magnetic PRIVATE steklov)
target_compile_options(magnetic PRIVATE -O2) # Its form is called at each quadrature point.

find_package(nlohmann_json 3 REQUIRED)
add_executable(fork_server fork_server.cc)
target_include_directories(fork_server PRIVATE ${PROJECT_SOURCE_DIR}/source)
target_compile_options(fork_server PRIVATE -O2)
target_link_libraries(fork_server PRIVATE steklov nlohmann_json::nlohmann_json)

function(add_pytest name)
  add_test(NAME ${name} COMMAND ${STEKLOV_PYTHON} -B -m pytest -q -rsfE -p no:cacheprovider  ${ARGN})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "STEKLOV_BUILD=${PROJECT_BINARY_DIR};${one_blas_thread}"
                       TIMEOUT 1500 SKIP_REGULAR_EXPRESSION "SKIPPED.*no Chromium")
  # Ranks that wait for each other take five times as long beside another test.
  if(name MATCHES "^programs\\.processes")
    set_tests_properties(${name} PROPERTIES RUN_SERIAL ON)
  endif()
endfunction()

# CTest gets each test that is marked as slow by itself. A file's other tests stay together, since most of them take
# less time than Python needs to start.
file(GLOB scripts CONFIGURE_DEPENDS test_*.py)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${scripts})
foreach(script IN LISTS scripts)
  get_filename_component(name ${script} NAME_WE)
  string(REPLACE test_ programs. name ${name})
  file(READ ${script} code)
  string(REGEX MATCHALL "@pytest.mark.slow\ndef test_[a-z0-9_]+" slow_tests "${code}")
  list(TRANSFORM slow_tests REPLACE ".*def test_" "")
  foreach(test IN LISTS slow_tests)
    add_pytest(${name}.${test} ${script}::test_${test})
    set_tests_properties(${name}.${test} PROPERTIES COST 10)
  endforeach()
    string(REGEX MATCHALL "@pytest.mark.slow" marks "${code}")
  list(LENGTH marks n_marks)
  list(LENGTH slow_tests n_slow_tests)
  if(NOT n_marks EQUAL n_slow_tests)
    message(FATAL_ERROR "${script}: pytest.mark.slow must stand directly above its function")
  endif()
  add_pytest(${name} ${script} -m "not slow")

endforeach()
