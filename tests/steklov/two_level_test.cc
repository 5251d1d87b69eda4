#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>
#include <gtest/gtest.h>

#include "steklov/correction/kernels.h"
#include "steklov/refinement/estimates/matching.h"
#include "steklov/spectrum/batches.h"

namespace steklov {
namespace {

// The box's eigenfunctions are even or odd in each direction, so no step on the others leads to a missing
// one.
TEST(TwoLevel, FindsAValueThatTheLowerDegreeLacks) {
  Mesh mesh(3);
  dealii::GridGenerator::subdivided_hyper_rectangle(mesh.triangulation<3>(), {5, 4, 3}, {0, 0, 0},
                                                    {1.3, 1, 0.8});
  mesh.set_degree(3);
  const Problem problem{0, constant_medium(1), {}};
  SolveOptions options;
  options.search.count = 30;
  options.search.harmless_error = 1;  // the others have converged at once
  options.pencil_kind = PencilKind::dense;
  const Copies expected(solve(mesh, problem, options).spectrum, 1);
  SolveOptions longer = options;
  longer.search.count = 38;
  const Solution whole = solve(mesh.with_degree(2), problem, longer);

  options.pencil_kind = PencilKind::two_level;
  for (unsigned missing = 1; missing < options.search.count; missing += 4) {
    Solution lower = whole;
    lower.spectrum.eigenvalues.erase(lower.spectrum.eigenvalues.begin() + missing);
    lower.eigenfunctions.erase(lower.eigenfunctions.begin() + missing);
    options.search.seed = missing;
    const Solution found = solve_and_visit(mesh, problem, options, {}, &lower);
    ASSERT_EQ(found.pencil_kind, PencilKind::two_level);
    const Copies values(found.spectrum, 1);
    ASSERT_GE(values.size(), options.search.count);
    for (std::size_t i = 0; i < options.search.count; ++i) {
      EXPECT_LT(std::abs(values.values[i] - expected.values[i]), 0.015) << missing << ", " << i;
    }
  }
}

// A thin cell's matrix has such a condition number. Its rounded inverse would have no digit.
TEST(TwoLevel, RoundedFactorsInvertAnIllConditionedMatrix) {
  constexpr Index size = 53;
  constexpr Index width = 12;
  RealMatrix matrix = RealMatrix::Identity(size, size) * 1e-9;
  for (Index i = 1; i < size; ++i) {
    matrix.block<2, 2>(i - 1, i - 1) += static_cast<double>(i) * Eigen::Matrix2d{{1, -1}, {-1, 1}};
  }
  const RealMatrix exact = RealMatrix::Random(size, width);
  Block columns(size, width);
  columns.noalias() = matrix.lazyProduct(exact);
  RealMatrix overwritten = matrix;
  std::vector<float> storage(RoundedInverse::storage_for(size));
  RoundedInverse inverse;
  ASSERT_TRUE(inverse.factorize(overwritten, storage.data()));
  inverse.apply(columns.data(), width);
  const auto energy = [&](const RealMatrix& x) { return x.cwiseProduct(matrix.lazyProduct(x)).sum(); };
  EXPECT_LT(energy(columns - exact), 1e-3 * energy(exact));

  overwritten = matrix - 1e-3 * RealMatrix::Identity(size, size);
  EXPECT_FALSE(inverse.factorize(overwritten, storage.data()));
}

}  // namespace
}  // namespace steklov
