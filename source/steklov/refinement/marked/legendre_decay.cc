#include <steklov/refinement/plugins.h>

#include <cmath>

#include "steklov/base/memoized.h"
#include "steklov/discretization/cell_table.h"

namespace steklov {
namespace {

/// The matrix that takes nodal values on [0, 1] to the coefficients of the orthonormal Legendre polynomials.
const RealMatrix& legendre_transform(unsigned degree) {
  return memoized(degree, [&]() -> RealMatrix {
    return legendre_moments(degree) *
           Basis{1, false, degree}.evaluate(gauss_rule(1, false, degree + 1).points);
  });
}

/// Adds the squared coefficients of a function to the sums over those of equal highest degree.
void add_by_degree(const RealMatrix& transform, unsigned dimension, Vector values,
                   Eigen::VectorXd& by_degree) {
  const Index line = transform.rows();
  for (unsigned d = 0; d < dimension; ++d) {  // each pass also rotates the directions
    values = (transform * values.reshaped(line, values.size() / line)).transpose().eval().reshaped().eval();
  }
  for (Index i = 0; i < values.size(); ++i) {
    by_degree[std::max({i % line, i / line % line, i / line / line})] += std::norm(values[i]);
  }
}

/// After Mavriplis (Comput. Methods Appl. Mech. Engrg. 116, 1994).
class LegendreDecay : public HpChoice {
 public:
  void declare(const Section& section) override {
    section.add("Factor", factor_,
                "A cell is smooth if its coefficients shrink by this factor a degree, or faster.", 1e-3, 1);
  }

  std::vector<bool> smooth_cells(const Mesh& /*mesh*/, const Assessment& assessment) const override {
    const Solution& enriched = *assessment.enriched;
    const CellTable& table = enriched.space.table();
    std::vector<bool> is_smooth(table.cells.size());
    for (std::size_t cell = 0; cell < is_smooth.size(); ++cell) {
      const unsigned top = enriched.space.degree(cell);
      const RealMatrix& transform = legendre_transform(top);
      Eigen::VectorXd by_degree = Eigen::VectorXd::Zero(top + 1);
      for (const std::size_t entry : assessment.enriched_wanted) {
        const Matrix local = table.nodal_values(cell, enriched.eigenfunctions[entry]);
        for (Index j = 0; j < local.cols(); ++j) {
          add_by_degree(transform, table.dimension, local.col(j), by_degree);
        }
      }
      // Degrees go in pairs, since a symmetric function lacks every other one.
      is_smooth[cell] = by_degree.tail(2).sum() <= std::pow(factor_, 4) * by_degree.segment(top - 3, 2).sum();
    }
    return is_smooth;
  }

 private:
  double factor_ = 0.3;
};

const Registration<HpChoice, LegendreDecay> legendre_decay_plugin(
    "Legendre decay", "raise the degree where the eigenfunctions' Legendre coefficients fall quickly.");

}  // namespace
}  // namespace steklov
