add_library(magnetic MODULE magnetic.cc)
target_link_libraries(magnetic PRIVATE steklov)

file(GLOB scripts CONFIGURE_DEPENDS test_*.py)
foreach(script IN LISTS scripts)
  get_filename_component(name ${script} NAME_WE)
  string(REPLACE test_ programs. name ${name})
  add_test(NAME ${name} COMMAND ${STEKLOV_PYTHON} -B -m pytest -q -rsfE -p no:cacheprovider ${script})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "STEKLOV_BUILD=${PROJECT_BINARY_DIR};${one_blas_thread}"
                       TIMEOUT 1500)
endforeach()
# Ranks that wait for each other take five times as long beside another test.
set_tests_properties(programs.processes PROPERTIES RUN_SERIAL ON)
set_tests_properties(programs.report PROPERTIES SKIP_REGULAR_EXPRESSION "SKIPPED.*no Chromium")
