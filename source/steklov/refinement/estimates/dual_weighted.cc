// λ − λ_h ≈ r(u_h)(z − I z) / b(u, z) = a(u − u_h, z − I z) / b(u, z) with the dual solution z = ū, plus the
// change of the forms themselves with the geometry and the quadrature. The enriched solution stands in for u,
// and its interpolant I u for u_h, which keeps each cell's share free of the pollution from other cells.
// After Heuveline and Rannacher (Adv. Comput. Math. 15, 2001).
#include "steklov/refinement/estimates/dual_weighted.h"

#include <steklov/refinement/plugins.h>
#include <tbb/parallel_for.h>

#include <map>

#include "rim/support/linear_algebra.h"
#include "steklov/base/side_by_side.h"
#include "steklov/equation/forms/assembly.h"
#include "steklov/equation/forms/robin.h"
#include "steklov/equation/preparation.h"
#include "steklov/spectrum/normalization.h"

namespace steklov {
namespace {

using rim::Form;
using rim::product;

/// The maps between an element and its enriched one.
struct Transfer {
  Matrix interpolation;
  Matrix embedding;
};

/// A·U and M∂·U on one cell.
struct Images {
  Images(const Space& space, const Problem& problem, std::size_t cell, const Matrix& functions)
      : a(functions.rows(), functions.rows()),
        boundary(times_face_matrices(space.table(), problem, cell, functions)) {
    nodal_cell_matrix(space, problem, cell, {a.data(), a.rows(), a.cols()});
    volume = product(a, functions);
  }

  Matrix a;
  Matrix volume;
  Matrix boundary;
};

class DualWeighted : public Estimator {
 public:
  std::vector<double> indicators(const Mesh& /*mesh*/, const Problem& /*problem*/,
                                 const Assessment& assessment) const override {
    return assessment.dual_weighted_indicators;
  }
};

const Registration<Estimator, DualWeighted> dual_weighted_plugin(
    "dual weighted",
    "the residual weighted by the dual solution of higher degree, with the geometry's error.");

}  // namespace

RealMatrix dual_weighted_shares(const Space& space, const Solution& enriched, const Problem& problem,
                                const std::vector<std::size_t>& entries) {
  const CellTable& coarse = space.table();
  const CellTable& fine = enriched.space.table();
  if (!traits_of(problem, coarse.dimension).refines_locally) {
    return RealMatrix::Zero(static_cast<Index>(space.n_cells()), static_cast<Index>(entries.size()));
  }
  std::map<unsigned, Transfer> transfers;
  for (std::size_t cell = 0; cell < space.n_cells(); ++cell) {
    const Basis& low = coarse.element(cell).basis;
    const Basis& high = fine.element(cell).basis;
    if (transfers.count(low.degree) == 0) {
      transfers[low.degree] = {high.evaluate(low.nodes()), low.evaluate(high.nodes())};
    }
  }
  std::vector<Matrix> scalings;
  scalings.reserve(entries.size());
  for (const std::size_t entry : entries) {
    scalings.push_back(dual_scaling(enriched, entry));
  }
  const Matrix functions =
      side_by_side(static_cast<Index>(fine.n_dofs), entries,
                   [&](std::size_t entry) -> const Matrix& { return enriched.eigenfunctions[entry]; });

  RealMatrix shares(space.n_cells(), entries.size());
  const rim::SerialBlas serial;
  tbb::parallel_for(Index{0}, entries.empty() ? 0 : shares.rows(), [&](Index cell) {
    const Transfer& transfer = transfers.at(space.degree(cell));
    const Matrix exact = fine.gather(cell, functions);
    const Matrix low = fine.join_components(product(transfer.interpolation, fine.split_components(exact)));
    const Matrix high = fine.join_components(product(transfer.embedding, fine.split_components(low)));
    const Images of_low(space, problem, cell, low);
    const Images of_high(enriched.space, problem, cell, high);
    const Matrix error = exact - high;
    const Vector energies = error.conjugate().cwiseProduct(product(of_high.a, error)).colwise().sum();
    for (Index i = 0, first = 0; i < shares.cols(); ++i) {
      const Index count = scalings[i].cols();
      const Complex lambda = enriched.spectrum.eigenvalues[entries[i]].value;
      const auto form = [&](const Matrix& u, const Images& images) {
        const Matrix image =
            images.volume.middleCols(first, count) + lambda * images.boundary.middleCols(first, count);
        return (scalings[i] * product(u.middleCols(first, count), image, Form::transposed)).trace();
      };
      const double weight = scalings[i].norm() / std::sqrt(static_cast<double>(count));
      shares(cell, i) = weight * std::abs(energies.segment(first, count).sum()) +
                        std::abs(form(low, of_low) - form(high, of_high));
      first += count;
    }
  });
  return shares;
}

}  // namespace steklov
