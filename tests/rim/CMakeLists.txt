add_library(lapack_oracle STATIC lapack_oracle.cc pencil_families.cc)
target_compile_options(lapack_oracle PRIVATE -O1) # Eigen is very slow without it.
target_include_directories(lapack_oracle PUBLIC . ${PROJECT_SOURCE_DIR}/source)
target_link_libraries(lapack_oracle PUBLIC rim ${OPENBLAS_LIBRARY})

file(GLOB sources CONFIGURE_DEPENDS *_test.cc)
add_executable(rim_tests ${sources})
compile_as_unit(rim_tests tests .)
target_link_libraries(rim_tests PRIVATE lapack_oracle GTest::gmock GTest::gtest_main)
gtest_discover_tests(rim_tests TEST_PREFIX rim. DISCOVERY_TIMEOUT 60 PROPERTIES ENVIRONMENT ${one_blas_thread})
