// Sparse pencils that are far larger than a Krylov basis, so that the search needs new shifts and new bases.
#include <gtest/gtest.h>
#include <rim/solve.h>

#include "dice.h"

namespace rim::testing {
namespace {

using Entries = std::vector<Eigen::Triplet<Complex, long>>;

SparseMatrix assembled(Index size, const Entries& entries) {
  SparseMatrix matrix(size, size);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

/// Differences on a grid, with the factors 1 and `along_y` in the two directions. The eigenvalues are
/// 2cos(iπ/(m+1)) + along_y·2cos(jπ/(n+1)), whatever the drift that weights one neighbour against the other.
struct Grid {
  Grid(Index m, Index n, Complex along_y, double drift) : size(m * n) {
    for (Index v = 0; v < size; ++v) {
      const Index i = v % m;
      const Index j = v / m;
      const auto cosine = [](Index place, Index count) {
        return 2 * std::cos(pi * static_cast<double>(place + 1) / static_cast<double>(count + 1));
      };
      spectrum.push_back(cosine(i, m) + along_y * cosine(j, n));
      b.emplace_back(v, v, 1);
      if (i > 0) {
        a.insert(a.end(), {{v, v - 1, drift}, {v - 1, v, 1 / drift}});
      }
      if (j > 0) {
        a.insert(a.end(), {{v, v - m, along_y}, {v - m, v, along_y}});
      }
    }
  }

  Result solve(const Settings& settings) const {
    return rim::solve(assembled(size, a), assembled(size, b), settings);
  }

  Index size;
  Entries a;
  Entries b;
  std::vector<Complex> spectrum;
};

/// The result is complete, has no warning, and pairs off with the wanted values to the precision.
void expect_exactly(const Result& result, std::vector<Complex> wanted) {
  EXPECT_TRUE(result.complete);
  EXPECT_EQ(result.warnings, std::vector<std::string>());
  ASSERT_EQ(result.count(), wanted.size());
  for (const Eigenvalue& eigenvalue : result.eigenvalues) {
    const auto rest = std::remove_if(wanted.begin(), wanted.end(), [&](Complex z) {
      return std::abs(z - eigenvalue.value) <= Settings().resolution(z);
    });
    EXPECT_EQ(wanted.end() - rest, eigenvalue.multiplicity) << eigenvalue.value;
    wanted.erase(rest, wanted.end());
  }
}

std::vector<Complex> within(const Region& region, std::vector<Complex> values) {
  values.erase(std::remove_if(values.begin(), values.end(), [&](Complex z) { return !region.contains(z); }),
               values.end());
  return values;
}

class LargeSparse : public ::testing::TestWithParam<int> {};

TEST_P(LargeSparse, ARegionOfManyEigenvaluesTakesSeveralShifts) {
  Dice dice(GetParam());
  // A square grid with equal factors has double eigenvalues; a complex factor spreads them over the plane.
  const bool is_square = GetParam() % 3 == 0;
  const Index m = dice.between(30, 45);
  Grid grid(m, is_square ? m : dice.between(30, 45), is_square ? 1 : std::polar(1.0, dice.real(0.5, 2.5)),
            GetParam() % 2 == 0 ? 1 : dice.real(1.01, 1.06));
  for (auto& entry : grid.a) {  // a B that is not the identity
    const double weight = 1 + static_cast<double>(entry.row() % 3);
    entry = {entry.row(), entry.col(), weight * entry.value()};
    grid.b[entry.row()] = {entry.row(), entry.row(), weight};
  }
  Settings settings;
  settings.seed = GetParam();
  settings.region = is_square ? Region{0.31, 1.13, -0.1, 0.1} : Region{-1.1, 1.3, -0.55, 0.65};
  const Result result = grid.solve(settings);
  expect_exactly(result, within(settings.region, grid.spectrum));
  EXPECT_GT(result.count(), 60);
  EXPECT_GT(result.statistics.factorizations, 2);
}

INSTANTIATE_TEST_SUITE_P(Seeds, LargeSparse, ::testing::Range(1, 7));

TEST(LargeSparseByCount, PenaltyRowsDoNotDrawInTheWholeSpectrum) {
  Grid grid(50, 41, 1, 1);
  for (int row = 0; row < 100; ++row, ++grid.size) {
    grid.a.insert(grid.a.end(), {{grid.size, grid.size, -1e30}, {grid.size, row, 1}, {row, grid.size, 1}});
    grid.b.emplace_back(grid.size, grid.size, 1);
  }
  Settings settings;
  settings.count = 5;
  std::sort(grid.spectrum.begin(), grid.spectrum.end(),
            [](Complex a, Complex b) { return a.real() > b.real(); });
  const Result result = grid.solve(settings);
  expect_exactly(result, {grid.spectrum.begin(), grid.spectrum.begin() + 5});
  EXPECT_LT(result.statistics.solves, grid.size);
}

TEST(LargeSparseByCount, NorDoesASpectrumThatReachesBeyondTheFirstRing) {
  Grid grid(50, 41, 1, 1);
  for (auto& entry : grid.a) {
    entry = {entry.row(), entry.col(), 1e5 * entry.value()};
  }
  grid.a.insert(grid.a.end(), {{grid.size, grid.size, -1e30}, {grid.size + 1, grid.size + 1, 1}});
  grid.b.insert(grid.b.end(), {{grid.size, grid.size, 1}, {grid.size + 1, grid.size + 1, 1}});
  grid.size += 2;
  Settings settings;
  settings.count = 1;
  const Result result = grid.solve(settings);
  expect_exactly(result, {1e5 * grid.spectrum[0]});
  EXPECT_LT(result.statistics.solves, grid.size);
}

TEST(LargeSparseGraded, StrongConvection) {
  const Grid grid(60, 20, 1, 3);
  Settings settings;
  settings.region = {3.7, 4, -0.1, 0.1};
  expect_exactly(grid.solve(settings), within(settings.region, grid.spectrum));
}

}  // namespace
}  // namespace rim::testing
