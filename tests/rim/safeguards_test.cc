// The indicator and the probe, each without the other, and what is concluded from error bounds.
#include <gmock/gmock.h>
#include <rim/dense_pencil.h>

#include <utility>

#include "dice.h"
#include "pencil_families.h"
#include "rim/search/accelerated_search.h"
#include "rim/search/quadrature.h"

namespace rim::testing {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;

SparseMatrix diagonal(const Vector& values) {
  return Matrix(values.asDiagonal()).sparseView();
}

/// diag(1, 2, …, 400), searched with a threshold that validate() need not allow.
struct Ladder {
  Ladder(const Region& region, double threshold, bool with_probe) {
    settings.threshold = threshold;
    settings.record_boxes = true;
    Problem problem(pencil, settings);
    AcceleratedSearch search(problem, with_probe);
    EXPECT_TRUE(search.clear(region).empty());
    for (Index i = 0; i < search.found().count(); ++i) {
      found += region.contains(search.found().value(i)) ? 1 : 0;
    }
    problem.write_tally(tally);
  }

  SparsePencil pencil{diagonal(Vector::LinSpaced(400, 1, 400)), diagonal(Vector::Ones(400))};
  Settings settings;
  int found = 0;
  Result tally;
};

const Region twelve_rungs{100.5, 112.5, -1, 1};
/// The indicator of a projector is about 1, so no box reaches this.
constexpr double unreachable = 1e6;

TEST(Indicator, AloneFindsEveryEigenvalue) {
  EXPECT_EQ(Ladder(twelve_rungs, 0.1, false).found, 12);
  EXPECT_EQ(Ladder(twelve_rungs, unreachable, false).found, 0);
}

TEST(Indicator, LeavesNothingToTheProbe) {
  const Ladder ladder(twelve_rungs, 0.1, true);
  EXPECT_EQ(ladder.found, 12);
  EXPECT_EQ(ladder.tally.statistics.found_by_probe, 0);
}

TEST(Indicator, SparesAnEmptyBoxAllFurtherWork) {
  const Region gap{100.45, 100.55, -0.05, 0.05};
  const Ladder ladder(gap, 0.1, true);
  ASSERT_EQ(ladder.tally.boxes.size(), 1);
  EXPECT_LT(ladder.tally.boxes[0].indicator, 1e-10);
  EXPECT_GT(Ladder(gap, 0, true).tally.boxes.size(), 50);
}

TEST(Probe, AloneFindsEveryEigenvalue) {
  const Ladder ladder(twelve_rungs, unreachable, true);
  EXPECT_EQ(ladder.found, 12);
  EXPECT_GE(ladder.tally.statistics.found_by_probe, 12);
}

/// A large symmetric pencil with blocks of four, and so many copies of the eigenvalue 0.5.
Result search_with_copies(Index copies) {
  struct InBlocks : SparsePencil {
    using SparsePencil::SparsePencil;
    Traits traits() const override { return {true, false, false, 4}; }
  };
  constexpr Index size = 1200;
  Vector values = Vector::LinSpaced(size, 30, 30 * size);
  values.head(copies).setConstant(0.5);
  SparseMatrix identity(size, size);
  identity.setIdentity();
  Settings settings;
  settings.region = {0, 1, -0.5, 0.5};
  return solve(InBlocks(SparseMatrix(values.asDiagonal() * identity), identity), settings);
}

TEST(Probe, SharesTheFirstBasisOnlyWhileItsBlockHasAColumnToSpare) {
  for (Index copies = 1; copies <= 9; ++copies) {
    EXPECT_EQ(search_with_copies(copies).count(), copies);
  }
  EXPECT_LT(search_with_copies(3).statistics.solves + 12, search_with_copies(4).statistics.solves);
}

/// A diagonal pencil whose random start vectors are unlucky: their first entry is `luck` times what was
/// drawn. That happens by itself with the probability luck² for each vector.
class Unlucky : public DensePencil {
 public:
  Unlucky(const Vector& values, double luck)
      : DensePencil(values.asDiagonal(), Matrix::Identity(values.size(), values.size())),
        values_(values),
        luck_(luck) {}

  Matrix multiply_b(const Matrix& columns) const override {
    follows_product_ = true;
    return columns;
  }
  std::unique_ptr<Factorization> factorize(Complex shift) const override {
    follows_product_ = false;
    return std::make_unique<Inverse>(*this, shift);
  }

 private:
  struct Inverse : Factorization {
    Inverse(const Unlucky& pencil, Complex shift) : pencil(pencil), shift(shift) {}
    void solve(Matrix& columns) const override {
      columns.row(0) *= std::exchange(pencil.follows_product_, false) ? 1 : pencil.luck_;
      columns = (pencil.values_.array() - shift).inverse().matrix().asDiagonal() * columns;
    }

    const Unlucky& pencil;
    Complex shift;
  };

  Vector values_;
  double luck_;
  mutable bool follows_product_ = false;
};

/// In how many of 20 searches a box is cleared that holds an eigenvalue in its corner. A ring of others lies
/// around the box, so that the one inside does not stand out.
int misses(double luck) {
  const Region box{-1, 1, -1, 1};
  Vector values(200);
  for (Index i = 0; i < values.size(); ++i) {
    values[i] = i == 0 ? Complex(0.99, 0.99) : std::polar(2.5 * Circle(box).radius, static_cast<double>(i));
  }
  const Unlucky pencil(values, luck);
  int count = 0;
  for (Settings settings; settings.seed <= 20; ++settings.seed) {
    Problem problem(pencil, settings);
    const ShiftInvert op = *ShiftInvert::near(problem, box);
    const PartialSchur none(values.size());
    KrylovBasis basis(op, none, 2);
    bool is_cleared = false;
    for (Index size = 2; size <= 60 && !is_cleared; size += 2) {
      basis.grow(size);
      const ReducedModel model = basis.reduce();
      const Recursion::Classification sorted = Recursion(problem, model).classify({box}, Guide::probe);
      is_cleared = std::any_of(sorted.cleared.begin(), sorted.cleared.end(),
                               [&](const Region& cleared) { return cleared.contains(values[0]); });
    }
    count += is_cleared ? 1 : 0;
  }
  return count;
}

TEST(Probe, MissesOnlyOnADrawOfOneInATrillion) {
  EXPECT_EQ(misses(1e-5), 0);
  // Far beyond the stated chance it does miss, so this test can see a miss.
  EXPECT_EQ(misses(1e-12), 20);
}

/// One Jordan block at 1, mixed so that no scaling can undo it.
Result solve_jordan_block(Index size, const Region& region) {
  Matrix block = Matrix::Identity(size, size);
  block.diagonal(1).setOnes();
  const Matrix mixer = Dice(1).unitary(size);
  Settings settings;
  settings.region = region;
  return solve(product(mixer, product(block, mixer), Form::adjoint), Matrix::Identity(size, size), settings);
}

TEST(Verdict, ASmallShortfallIsAWarning) {
  const Result result = solve_jordan_block(3, {0, 2, -1, 1});
  EXPECT_TRUE(result.complete);
  EXPECT_THAT(result.warnings, Contains(HasSubstr("out of reach")));
}

TEST(Verdict, DoubtfulLeadingDigitsMakeTheListIncomplete) {
  const Result result = solve_jordan_block(12, {0, 2, -1, 1});
  EXPECT_FALSE(result.complete);
  EXPECT_THAT(result.warnings, Contains(HasSubstr("several that lie apart")));
  ASSERT_EQ(result.unresolved.size(), 1);
  EXPECT_TRUE(result.unresolved[0].contains(1));
}

TEST(Verdict, SoDoesAnErrorDiscAcrossTheEdge) {
  const Result result = solve_jordan_block(3, {1 + 1e-6, 2, -1, 1});
  EXPECT_FALSE(result.complete);
  EXPECT_THAT(result.warnings, Contains(HasSubstr("either side")));
}

}  // namespace
}  // namespace rim::testing
