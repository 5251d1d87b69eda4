file(GLOB sources CONFIGURE_DEPENDS *_test.cc)
add_executable(steklov_tests ${sources})
target_link_libraries(steklov_tests PRIVATE steklov lapack_oracle GTest::gtest_main)
gtest_discover_tests(steklov_tests TEST_PREFIX steklov. DISCOVERY_TIMEOUT 60)
