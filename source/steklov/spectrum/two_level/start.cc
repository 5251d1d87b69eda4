#include "steklov/spectrum/two_level/start.h"

#include <steklov/spectrum/solve_cell_matrices.h>

#include <numeric>

#include "steklov/base/side_by_side.h"
#include "steklov/condensation/frontal/restriction.h"
#include "steklov/correction/aggregation.h"
#include "steklov/discretization/interpolation.h"
#include "steklov/spectrum/two_level/ritz_list.h"

namespace steklov {
namespace {

/// A small pencil, as the matrices of a single cell.
class SingleCell : public CellMatrices {
 public:
  SingleCell(Eigen::SparseMatrix<Complex> a, RealSparseMatrix b) : unknowns_(a.rows()) {
    a_.swap(a);
    b_.swap(b);
    std::iota(unknowns_.begin(), unknowns_.end(), 0);
  }

  std::size_t n_cells() const override { return 1; }
  std::size_t n_unknowns() const override { return unknowns_.size(); }
  IndexView unknowns(std::size_t /*cell*/) const override {
    return {unknowns_.data(), unknowns_.data() + unknowns_.size()};
  }
  void compute(std::size_t /*cell*/, Eigen::Map<Matrix> matrix) const override { matrix = a_; }
  RealSparseMatrix boundary_matrix() const override { return b_; }

 private:
  std::vector<unsigned> unknowns_;
  Eigen::SparseMatrix<Complex> a_;
  RealSparseMatrix b_;
};

}  // namespace

rim::Settings coarse_search(const rim::Settings& search, double listed) {
  rim::Settings coarse;
  coarse.count = RitzList::block_size_for(std::lround(listed)) - RitzList::least_guards;
  coarse.unit = search.unit;
  coarse.origin = search.origin;
  coarse.seed = search.seed;
  coarse.progress = search.progress;
  coarse.precision = 1e-6;  // the steps start far further off
  return coarse;
}

CoarseEigenpairs eigenpairs_of_lower_degree(const Solution& lower, const CellTable& table,
                                            const Layout& layout) {
  return {lower.spectrum, side_by_side(static_cast<Index>(lower.space.n_dofs()), lower.eigenfunctions),
          interpolation(table, lower.space.table(), layout.unknown_of_row)};
}

CoarseEigenpairs eigenpairs_of_aggregates(const CondensedPencil& pencil, const CoarseSpace& coarse,
                                          rim::Settings search) {
  constexpr Index quick_when_dense = 2000;
  SparseRows down = aggregation_prolongation(coarse.definite());
  SparseRows definite = galerkin_product(coarse.definite(), down);
  while (definite.rows() > quick_when_dense) {
    const SparseRows further = aggregation_prolongation(definite);
    definite = galerkin_product(definite, further);
    down = down * further;
  }
  RealSparseMatrix mass = galerkin_product(coarse.mass(), down);
  // Smoothing carries aggregates to the boundary whose traces are combinations of the others'. This makes M
  // definite on all of them, and changes the values by less than the aggregates do.
  constexpr double lumped = 1e-3;
  for (const unsigned unknown : support(mass)) {
    mass.coeffRef(unknown, unknown) *= 1 + lumped;
  }
  search.count = std::min<std::size_t>(search.count, support(mass).size() / 3);
  if (search.count == 0) {
    return {};
  }
  const SingleCell cell(
      definite.cast<Complex>() +
          pencil.imaginary_factor() * galerkin_product(coarse.imaginary(), down).cast<Complex>(),
      -mass);
  CoarseEigenpairs pairs{solve_cell_matrices(cell, {{0}, {}}, {search}), {}, coarse.prolongation()};
  std::vector<Matrix> functions;
  for (const rim::Eigenvalue& found : pairs.spectrum.eigenvalues) {
    functions.emplace_back(down * found.vectors);
  }
  pairs.functions = side_by_side(down.rows(), functions);
  return pairs;
}

}  // namespace steklov
