#include <gtest/gtest.h>

#include <array>
#include <cstdlib>
#include <iostream>

#include "pencil_families.h"

namespace rim::testing {
namespace {

std::uint64_t from_environment(const char* name, std::uint64_t usual) {
  const char* value = std::getenv(name);
  return value != nullptr ? std::stoull(value) : usual;
}

struct Tally {
  void add(const Result& result) {
    ++pencils;
    eigenvalues += result.count();
    incomplete += result.complete ? 0 : 1;
    warned += result.complete && !result.warnings.empty() ? 1 : 0;
  }
  friend std::ostream& operator<<(std::ostream& out, const Tally& tally) {
    return out << tally.pencils << " pencils, " << tally.eigenvalues << " eigenvalues, " << tally.incomplete
               << " incomplete, " << tally.warned << " complete with a warning\n";
  }

  std::uint64_t pencils = 0;
  std::uint64_t eigenvalues = 0;
  std::uint64_t incomplete = 0;
  std::uint64_t warned = 0;
};

Result checked_answer(std::uint64_t seed) {
  const Case test = make_case(seed);
  SCOPED_TRACE(test.description);
  Result result;
  EXPECT_NO_THROW(result = seed % 5 == 0 ? solve(SparseMatrix(test.a.sparseView()),
                                                 SparseMatrix(test.b.sparseView()), test.settings)
                                         : solve(test.a, test.b, test.settings));
  if (result.complete) {
    EXPECT_EQ(find_fault(test, result), "") << ::testing::PrintToString(result.warnings);
  } else {
    EXPECT_FALSE(test.is_benign) << "a well-conditioned pencil is left incomplete: "
                                 << ::testing::PrintToString(result.warnings);
  }
  return result;
}

// 1475 and 6035 have a huge eigenvalue on the imaginary axis, in line with the cuts between rings; 6323 has
// a huge singular block; and the vectors of 9730 underflow in the balanced pencil.
TEST(Properties, RareKindsOfPencil) {
  for (const std::uint64_t seed : {1475, 6035, 9730}) {
    EXPECT_TRUE(checked_answer(seed).complete);
  }
  // Its eigenvalue 0 lies in a block of size 1e18, so the rounding of the entries moves it by hundreds.
  const Result drowned = checked_answer(6323);
  EXPECT_FALSE(drowned.complete);
  EXPECT_FALSE(drowned.unresolved.empty());
}

// RIM_PENCILS=10000 makes this the long run; RIM_FIRST_SEED picks other pencils.
TEST(Properties, NoWrongAnswerIsMarkedComplete) {
  const std::uint64_t first = from_environment("RIM_FIRST_SEED", 1);
  const std::uint64_t count = from_environment("RIM_PENCILS", 180);
  std::array<Tally, family_count> by_family{};
  Tally all;
  for (std::uint64_t seed = first; seed < first + count; ++seed) {
    const Result result = checked_answer(seed);
    all.add(result);
    by_family.at(seed % family_count).add(result);
  }
  for (std::size_t family = 0; family < family_count; ++family) {
    std::cout << "family " << family << ": " << by_family.at(family);
  }
  std::cout << "all: " << all;
  // Giving up, or warning of a large error, must not be a way to pass. The margins are for short runs.
  EXPECT_LE(all.incomplete, count * 5 / 100 + 3);
  EXPECT_LE(all.warned, count * 5 / 100 + 3);
}

}  // namespace
}  // namespace rim::testing
