// The left eigenvector of a complex symmetric pencil is the conjugate of the right one. So a change da of the
// form moves a simple eigenvalue by −da(u, u) / b(u, u), and the mean of a multiple one by the trace of that.
#include <rim/support/linear_algebra.h>
#include <steklov/spectrum/derivatives.h>

#include "steklov/equation/forms/assembly.h"
#include "steklov/spectrum/normalization.h"

namespace steklov {
namespace {

/// For a change of k. A difference quotient of k²n is exact, up to rounding, for n = n1 + i·n2/k.
Variation wavenumber_variation(const Medium& medium, const Site& at) {
  const auto index = [&](double k) { return medium.refractive_index(at.position, at.material, k); };
  const auto k2n = [&](double k) { return k * k * index(k); };
  const double k = at.wavenumber;
  if (k == 0) {
    constexpr double tiny = 1e-30;  // k²n vanishes at 0, so nothing cancels
    return {1, 0, k2n(tiny) / tiny};
  }
  const double step = 1e-5 * k;  // near the cube root of the rounding unit
  return {1, (index(k + step) - index(k - step)) / (2 * step), (k2n(k + step) - k2n(k - step)) / (2 * step)};
}

/// Eigenfunctions at the quadrature points of a cell. Derivatives are worked out only if a form has them.
class SlotValues {
 public:
  SlotValues(const std::array<Matrix, 4>& shapes, Matrix nodal, Index components, Index dimension)
      : shapes_(shapes), nodal_(std::move(nodal)), components_(components), per_component_(dimension + 1) {}

  /// The trace of scaling · form(U, U), for the integrands of `reference_integrands`.
  Complex trace_of(const Matrix& integrands, const Matrix& scaling) {
    const Index slots = components_ * per_component_;
    Complex sum = 0;
    for (Index entry = 0; entry < integrands.cols(); ++entry) {
      if ((integrands.col(entry).array() != 0.0).any()) {
        const Matrix left = rim::product(in_slot(entry % slots), scaling);
        const Vector products = left.cwiseProduct(in_slot(entry / slots)).rowwise().sum();
        sum += integrands.col(entry).cwiseProduct(products).sum();
      }
    }
    return sum;
  }

 private:
  /// A row for each point, a column for each function.
  Matrix in_slot(Index slot) {
    Matrix& values = values_[slot % per_component_];
    if (values.size() == 0) {
      values = rim::product(shapes_[slot % per_component_], nodal_);
    }
    return values(Eigen::all, Eigen::seqN(slot / per_component_, values.cols() / components_, components_));
  }

  const std::array<Matrix, 4>& shapes_;
  Matrix nodal_;
  Index components_;
  Index per_component_;
  std::array<Matrix, 4> values_;
};

}  // namespace

std::vector<std::map<unsigned, Derivatives>> derivatives(const Solution& solution, const Problem& problem) {
  const CellTable& table = solution.space.table();
  std::vector<Matrix> scalings;
  for (std::size_t entry = 0; entry < solution.spectrum.eigenvalues.size(); ++entry) {
    scalings.emplace_back(dual_scaling(solution, entry) / solution.spectrum.eigenvalues[entry].multiplicity);
  }
  std::vector<std::array<Matrix, 4>> shapes(table.elements.size());
  for (std::size_t i = 0; i < shapes.size(); ++i) {
    for (int slot = 0; slot <= static_cast<int>(table.dimension); ++slot) {
      shapes[i][slot] = table.elements[i]->basis.evaluate(table.elements[i]->rule.points, slot - 1);
    }
  }

  const rim::SerialBlas serial;
  const Equation& equation = *problem.equation;
  std::vector<std::map<unsigned, Derivatives>> result(scalings.size());
  for (std::size_t cell = 0; cell < table.cells.size(); ++cell) {
    const Matrix by_index = reference_integrands(table, problem, cell, [&](const Site& at) {
      return equation.derivative(at, {0, 1, at.wavenumber * at.wavenumber});
    });
    const Matrix by_wavenumber = reference_integrands(table, problem, cell, [&](const Site& at) {
      return equation.derivative(at, wavenumber_variation(*problem.medium, at));
    });
    for (std::size_t entry = 0; entry < result.size(); ++entry) {
      SlotValues u(shapes[table.cells[cell].element],
                   table.nodal_values(cell, solution.eigenfunctions.at(entry)), table.components,
                   table.dimension);
      Derivatives& part = result[entry][table.cells[cell].material];
      part.by_index -= u.trace_of(by_index, scalings[entry]);
      part.by_wavenumber -= u.trace_of(by_wavenumber, scalings[entry]);
    }
  }
  return result;
}

}  // namespace steklov
