#include <gtest/gtest.h>

#include <cstdlib>
#include <iostream>

#include "pencil_families.h"

namespace rim::testing {
namespace {

std::uint64_t from_environment(const char* name, std::uint64_t usual) {
  const char* value = std::getenv(name);
  return value != nullptr ? std::stoull(value) : usual;
}

// RIM_PENCILS=10000 makes this the long run; RIM_FIRST_SEED picks other pencils.
TEST(Properties, NoWrongAnswerIsMarkedComplete) {
  const std::uint64_t first = from_environment("RIM_FIRST_SEED", 1);
  const std::uint64_t count = from_environment("RIM_PENCILS", 360);
  std::uint64_t incomplete = 0;
  std::uint64_t warned = 0;
  std::uint64_t eigenvalues = 0;
  for (std::uint64_t seed = first; seed < first + count; ++seed) {
    const Case test = make_case(seed);
    SCOPED_TRACE(test.description);
    Result result;
    EXPECT_NO_THROW(result = seed % 5 == 0 ? solve(SparseMatrix(test.a.sparseView()),
                                                   SparseMatrix(test.b.sparseView()), test.settings)
                                           : solve(test.a, test.b, test.settings));
    if (result.complete) {
      EXPECT_EQ(find_fault(test, result), "");
    } else {
      std::cout << "incomplete: " << test.description << '\n';
      ++incomplete;
    }
    warned += result.warnings.empty() ? 0 : 1;
    eigenvalues += result.count();
  }
  std::cout << count << " pencils, " << eigenvalues << " eigenvalues, " << incomplete << " incomplete, "
            << warned << " with a warning\n";
  EXPECT_LE(incomplete, count / 1000);
}

}  // namespace
}  // namespace rim::testing
