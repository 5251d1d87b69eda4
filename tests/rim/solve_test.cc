#include <gmock/gmock.h>
#include <rim/dense_pencil.h>
#include <rim/threads.h>

#include "lapack_oracle.h"
#include "pencil_families.h"

namespace rim::testing {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

Settings in(const Region& region) {
  Settings settings;
  settings.region = region;
  return settings;
}

/// diag(1, 2, …, n) with a solve of its own. It can be made to hide one eigenvalue from the solves.
class Diagonal : public Pencil {
 public:
  explicit Diagonal(Index size, bool hides = false)
      : values_(Vector::LinSpaced(size, 1, static_cast<double>(size))), hides_(hides) {}

  Index size() const override { return values_.size(); }
  Matrix multiply_a(const Matrix& columns) const override { return values_.asDiagonal() * columns; }
  Matrix multiply_b(const Matrix& columns) const override { return columns; }
  std::unique_ptr<Factorization> factorize(Complex shift) const override {
    return std::make_unique<Inverse>(values_.array() - shift, hides_);
  }

 private:
  class Inverse : public Factorization {
   public:
    Inverse(Vector diagonal, bool hides) : diagonal_(std::move(diagonal)), hides_(hides) {}
    void solve(Matrix& columns) const override {
      columns = diagonal_.cwiseInverse().asDiagonal() * columns;
      columns.row(4) *= hides_ ? 0 : 1;
    }
    std::optional<Complex> log_determinant() const override { return diagonal_.array().log().sum(); }

   private:
    Vector diagonal_;
    bool hides_;
  };

  Vector values_;
  bool hides_;
};

TEST(Solve, TakesTheCallersSolveAndMarksTheEdges) {
  const Result result = solve(Diagonal(5000), in({100, 400, -1, 1}));
  ASSERT_TRUE(result.complete);
  ASSERT_EQ(result.eigenvalues.size(), 301);
  for (int i = 0; i <= 300; ++i) {
    EXPECT_LT(std::abs(result.eigenvalues[i].value - Complex(400 - i)), 1e-9);
    EXPECT_EQ(result.eigenvalues[i].on_edge, i == 0 || i == 300);
  }
}

TEST(Solve, TheDeterminantExposesWhatTheProbeCannotSee) {
  Settings settings = in({0.5, 8.5, -1, 1});
  settings.verification = Verification::determinant;
  EXPECT_EQ(solve(Diagonal(40), settings).determinant_count, 8);

  const Result result = solve(Diagonal(40, true), settings);
  EXPECT_FALSE(result.complete);
  EXPECT_EQ(result.count(), 7);
  EXPECT_EQ(result.determinant_count, 8);
  ASSERT_FALSE(result.unresolved.empty());
  for (const Region& box : result.unresolved) {
    EXPECT_LT(std::abs(box.center() - 5.0), 1);
  }
}

TEST(Solve, AHugeRegionKeepsSmallEigenvaluesSharp) {
  const Result result = solve(Diagonal(30), in({-1e15, 1e15, -1e15, 1e15}));
  ASSERT_EQ(result.eigenvalues.size(), 30);
  EXPECT_LT(std::abs(result.eigenvalues.back().value - 1.0), 1e-9);
}

TEST(Solve, FindsEveryCopyOfTheIdentitysEigenvalue) {
  const Result result = solve(Matrix::Identity(150, 150), Matrix::Identity(150, 150), in({0, 2, 0, 0}));
  ASSERT_EQ(result.eigenvalues.size(), 1);
  EXPECT_EQ(result.eigenvalues[0].multiplicity, 150);
}

TEST(Solve, CountFindsTheRightmost) {
  for (std::uint64_t seed = 9; seed <= 360; seed += 9) {
    Case test = make_case(seed, Family::scattered);
    test.settings.count = 3;
    const Result result = solve(test.a, test.b, test.settings);
    std::sort(test.spectrum.begin(), test.spectrum.end(),
              [](Complex a, Complex b) { return a.real() > b.real(); });
    ASSERT_TRUE(result.complete) << test.description;
    ASSERT_GE(result.count(), std::min<std::size_t>(3, test.spectrum.size())) << test.description;
    for (std::size_t i = 0; i < result.eigenvalues.size(); ++i) {
      const Eigenvalue& found = result.eigenvalues[i];
      EXPECT_NEAR(found.value.real(), test.spectrum[i].real(),
                  std::max(test.settings.resolution(found.value), found.error_bound))
          << test.description;
    }
  }
}

TEST(Solve, CountReachesTheFarEndOfALongSpectrum) {
  Settings settings;
  settings.count = 2;
  const Result result = solve(Diagonal(3000), settings);
  ASSERT_EQ(result.count(), 2);
  EXPECT_NEAR(result.eigenvalues[1].value.real(), 2999, 1e-6);
}

TEST(Solve, ThePlainMethodMergesBoxesOnCuts) {
  Settings settings = in({1, 5, -2, 2});
  settings.method = Method::plain;
  settings.record_boxes = true;
  const Result result = solve(Diagonal(12), settings);
  EXPECT_TRUE(result.warnings.empty());
  ASSERT_EQ(result.eigenvalues.size(), 5);
  EXPECT_LT(std::abs(result.eigenvalues[2].value - 3.0), 3e-9);
  EXPECT_EQ(result.boxes.size(), result.statistics.boxes);
  EXPECT_GT(result.statistics.solves, 16 * 30 * 5);
}

TEST(Solve, EstimatesTheConditionAndWarns) {
  // The left eigenvector of 0 in [0 c; 0 1] is (1, −c). A unitary mix keeps balancing from removing c.
  const Matrix rotation{{0.6, 0.8}, {-0.8, 0.6}};
  const auto result_for = [&](double c) {
    return solve(rotation * Matrix{{0, c}, {0, 1}} * rotation.transpose(), Matrix::Identity(2, 2),
                 in({-0.1, 0.1, 0, 0}));
  };
  EXPECT_NEAR(std::log10(result_for(100).eigenvalues.at(0).condition), 4, 1);
  EXPECT_TRUE(result_for(10).warnings.empty());
  EXPECT_THAT(result_for(1e5).warnings, Contains(HasSubstr("out of reach")));
}

TEST(Solve, TheThreadCountDoesNotChangeTheAnswer) {
  for (std::uint64_t seed = 1; seed < 90; seed += 9) {
    const Case test = make_case(seed, Family::multiple);
    limit_threads(1);
    const Result serial = solve(test.a, test.b, test.settings);
    limit_threads(0);
    const Result parallel = solve(test.a, test.b, test.settings);
    ASSERT_EQ(serial.eigenvalues.size(), parallel.eigenvalues.size());
    for (std::size_t i = 0; i < serial.eigenvalues.size(); ++i) {
      const Complex value = serial.eigenvalues[i].value;
      EXPECT_LE(std::abs(value - parallel.eigenvalues[i].value), test.settings.resolution(value));
    }
  }
}

TEST(Solve, ZeroMatrices) {
  EXPECT_EQ(solve(Matrix::Zero(3, 3), Matrix::Identity(3, 3), in({0, 0, 0, 0})).count(), 3);
  EXPECT_EQ(solve(Matrix::Identity(3, 3), Matrix::Zero(3, 3), in({-9, 9, -9, 9})).count(), 0);
}

TEST(Solve, RefusesBadInput) {
  const Matrix one = Matrix::Identity(3, 3);
  const Matrix mixer = Matrix::Random(3, 2);
  const auto refuses = [](const char* cause) { return ThrowsMessage<InputError>(HasSubstr(cause)); };
  EXPECT_THAT([&] { solve(one, one, in({1, 0, 0, 0})); }, refuses("reversed"));
  EXPECT_THAT([&] { solve(mixer, one, {}); }, refuses("square"));
  EXPECT_THAT([&] { solve(one, Matrix::Identity(2, 2), {}); }, refuses("same size"));
  EXPECT_THAT([&] { solve(one * std::nan(""), one, {}); }, refuses("NaN"));
  EXPECT_THAT([&] { solve(mixer * Matrix::Random(2, 3), mixer * Matrix::Random(2, 3), {}); },
              refuses("singular"));
}

TEST(Oracle, NoticesEachKindOfFault) {
  const Case test{
      "", Vector::LinSpaced(3, 1, 3).asDiagonal(), Matrix::Identity(3, 3), in({0, 4, 0, 0}), {1, 2, 3}};
  Result result = solve(test.a, test.b, test.settings);
  EXPECT_EQ(find_fault(test, result), "");
  result.eigenvalues[0].value += 1e-8;
  EXPECT_THAT(find_fault(test, result), HasSubstr("spurious"));
  result.eigenvalues.erase(result.eigenvalues.begin());
  EXPECT_THAT(find_fault(test, result), HasSubstr("missing"));
}

}  // namespace
}  // namespace rim::testing
