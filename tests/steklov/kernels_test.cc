#include <gtest/gtest.h>

#include <Eigen/LU>
#include <numeric>

#include "rim/support/simd.h"
#include "steklov/condensation/frontal/front.h"
#include "steklov/condensation/frontal/kernels/substitution.h"
#include "steklov/condensation/frontal/kernels/symmetric_kernels.h"
#include "steklov/condensation/frontal/kernels/symmetric_update.h"

namespace steklov {
namespace {

/// Runs each test with the kernels of every instruction set that this processor has.
class Kernels : public ::testing::TestWithParam<int> {
 protected:
  void SetUp() override {
    if (GetParam() > rim::vector_width) {
      GTEST_SKIP() << "this processor has no such registers";
    }
    rim::vector_width = GetParam();
  }
  void TearDown() override { rim::vector_width = widest_; }

 private:
  int widest_ = rim::vector_width;
};

INSTANTIATE_TEST_SUITE_P(Widths, Kernels, ::testing::Values(1, 2, 4));

/// Sizes on either side of each strip, tile, band and panel.
constexpr std::array<std::pair<Index, Index>, 9> shapes{
    {{1, 1}, {7, 0}, {9, 2}, {23, 8}, {49, 7}, {97, 33}, {130, 130}, {301, 259}, {610, 70}}};

/// a·bᵀ by BLAS.
Matrix outer(const Matrix& a, const Matrix& b) {
  Matrix result = Matrix::Zero(a.rows(), b.rows());
  rim::multiply_add(1, rim::Form::plain, a, rim::Form::transposed, b, 1, result);
  return result;
}

Matrix negated_square(const Matrix& l) {
  LowerTriangle c(l.rows());
  c.entries().setZero();
  subtract_square(l, c.view());
  return c.full();
}

/// A well-conditioned lower trapezoid.
Matrix random_factor(Index rows, Index columns) {
  Matrix l = Matrix(Matrix::Random(rows, columns) / rows).triangularView<Eigen::Lower>();
  l.diagonal().array() += Complex(2, 1);
  return l;
}

TEST_P(Kernels, SubtractASquareFromAPackedTriangle) {
  for (const auto& [rows, columns] : shapes) {
    const Matrix l = Matrix::Random(rows, columns);
    EXPECT_LT((negated_square(l) + outer(l, l)).norm(), 1e-13 * rows) << rows;
  }
}

TEST_P(Kernels, LeaveAllButTheLowerTrapezoidAlone) {
  for (const auto& [rows, columns] : shapes) {
    const Index width = (rows + 2) / 3;
    const Matrix l = Matrix::Random(rows, columns);
    Matrix c = Matrix::Random(rows + 9, width + 9);
    Matrix expected = c;
    expected.topLeftCorner(rows, width) -= Matrix(outer(l, l.topRows(width)).triangularView<Eigen::Lower>());
    subtract_square(l, {c.data(), rows, width, c.rows(), false});
    EXPECT_LT((c - expected).norm(), 1e-13 * rows) << rows;
  }
}

TEST_P(Kernels, KeepARealMatrixExactlyReal) {
  Matrix l = RealMatrix::Random(75, 41).cast<Complex>();
  for (const Index imaginary_columns : {0, 17}) {
    l.rightCols(imaginary_columns) *= Complex(0, 1);
    const Matrix c = negated_square(l);
    EXPECT_EQ(c.imag().norm(), 0);
    EXPECT_LT((c + outer(l, l)).norm(), 1e-12);
  }
}

TEST_P(Kernels, RecoverAKnownFactor) {
  for (const auto& [rows, columns] : shapes) {
    const Matrix l = random_factor(rows, columns);
    Matrix panel = outer(l, l.topRows(columns)).triangularView<Eigen::Lower>();
    ASSERT_EQ(factorize_columns(panel, std::vector<double>(rows, 5).data()), columns);
    EXPECT_LT((panel - l).norm(), 1e-13) << rows;
  }
}

TEST_P(Kernels, StopAtGrowthInAnyRow) {
  constexpr Index rows = 445;
  for (Index row = 21; row < rows; row += row < 420 ? 19 : 1) {
    Matrix l = random_factor(rows, 30);
    l(row, 20) = Complex(0, 100);
    Matrix panel = outer(l, l.topRows(30));
    EXPECT_EQ(factorize_columns(panel, std::vector<double>(rows, 5).data()), 20) << row;
  }
}

TEST_P(Kernels, SubstituteForwardAndBackward) {
  for (const auto& [rows, columns] : shapes) {
    const Matrix l = random_factor(rows, columns);
    Matrix square = Matrix::Identity(rows, rows);
    square.leftCols(columns) = l;
    const Matrix given = Matrix::Random(rows, 9 + rows % 3);
    Matrix x = given;
    in_batches(x, [&](Batch& batch) { substitute_forward(l, batch); });
    EXPECT_LT((rim::product(square, x) - given).norm(), 1e-12) << rows;
    x = given;
    in_batches(x, [&](Batch& batch) { substitute_backward(l, batch); });
    EXPECT_LT((rim::product(square, x, rim::Form::transposed) - given).norm(), 1e-12) << rows;
    RealMatrix real = l.real();
    real.diagonal().setConstant(2);
    square.leftCols(columns) = real;
    x = given;
    in_batches(x, [&](Batch& batch) {
      substitute_forward(real, batch);
      substitute_backward(real, batch);
    });
    EXPECT_LT((rim::product(square, rim::product(square, x, rim::Form::transposed)) - given).norm(), 1e-11)
        << rows;
  }
}

TEST_P(Kernels, MultiplyThinMatricesAsBlasDoes) {
  for (const auto& [rows, columns] : {std::pair<Index, Index>{3, 1}, {67, 13}, {4501, 29}}) {
    const Matrix a = Matrix::Random(rows, columns);
    for (Index count = 1; count <= 7; ++count) {
      const Matrix wide = Matrix::Random(count, columns);
      const Matrix tall = Matrix::Random(count, rows);
      EXPECT_LT((rim::product(a, wide.transpose()) - outer(a, wide)).norm(), 1e-11);
      EXPECT_LT(
          (rim::product(a, tall.transpose(), rim::Form::transposed) - outer(a.transpose(), tall)).norm(),
          1e-10);
      EXPECT_LT((rim::product(a, tall.transpose(), rim::Form::adjoint) - outer(a.adjoint(), tall)).norm(),
                1e-10);
    }
  }
}

TEST(Fronts, DelayZeroPivotsAnywhereInALongElimination) {
  constexpr Index size = 260;
  constexpr Index candidates = 200;
  const Matrix random = Matrix::Random(size, size);
  Matrix whole = random + random.transpose() + 40 * Matrix::Identity(size, size);
  // Nothing before them changes these pivots. A later candidate cures two of them, and none the third.
  for (const Index i : {5, 100, 150}) {
    const Index uncoupled = i == 100 ? candidates : 160;
    whole.row(i).head(uncoupled).setZero();
    whole.col(i).head(uncoupled).setZero();
  }
  Front front{{}, LowerTriangle(size), std::vector<double>(size, 40)};
  for (Index j = 0; j < size; ++j) {
    front.keys.push_back(j);
    std::copy(whole.col(j).begin() + j, whole.col(j).end(), front.matrix.column(j) + j);
  }
  const Front rest = merge_fronts(front, {}, candidates, nullptr);
  ASSERT_EQ(rest.matrix.size(), size - candidates + 1);
  EXPECT_EQ(rest.keys[0], 100);
  std::vector<Index> gone(candidates);
  std::iota(gone.begin(), gone.end(), 0);
  gone.erase(gone.begin() + 100);
  const Matrix coupling = whole(gone, rest.keys);
  const Matrix expected =
      whole(rest.keys, rest.keys) - coupling.transpose() * Matrix(whole(gone, gone)).lu().solve(coupling);
  EXPECT_LT((rest.matrix.full() - expected).norm(), 1e-12 * expected.norm());
}

}  // namespace
}  // namespace steklov
