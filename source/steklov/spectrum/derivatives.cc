#include <steklov/spectrum/derivatives.h>

#include "steklov/discretization/integration.h"
#include "steklov/spectrum/normalization.h"

namespace steklov {
namespace {

/// ∂(k²n)/∂k. A difference quotient of this product is exact, up to rounding, for n = n1 + i·n2/k.
Complex coefficient_slope(const Problem& problem, const Point& point, unsigned material) {
  const auto k2n = [&](double k) { return k * k * problem.medium->refractive_index(point, material, k); };
  const double k = problem.wavenumber;
  const double step = k > 0 ? 1e-5 * k : 1e-30;
  return k > 0 ? (k2n(k + step) - k2n(k - step)) / (2 * step) : k2n(step) / step;
}

}  // namespace

std::vector<std::map<unsigned, Derivatives>> derivatives(const Solution& solution, const Problem& problem) {
  const CellTable& table = solution.space.table();
  std::vector<Matrix> scalings;
  for (std::size_t entry = 0; entry < solution.spectrum.eigenvalues.size(); ++entry) {
    scalings.emplace_back(dual_scaling(solution, entry) / solution.spectrum.eigenvalues[entry].multiplicity);
  }
  std::vector<RealMatrix> shapes;
  shapes.reserve(table.elements.size());
  for (const auto& element : table.elements) {
    shapes.push_back(element->basis.evaluate(element->rule.points));
  }

  std::vector<std::map<unsigned, Derivatives>> result(scalings.size());
  for (std::size_t cell = 0; cell < table.cells.size(); ++cell) {
    const unsigned material = table.cells[cell].material;
    const std::vector<Sample> samples = cell_samples(table, cell);
    Matrix weights(2, samples.size());
    for (Index q = 0; q < weights.cols(); ++q) {
      weights.col(q) << problem.wavenumber * problem.wavenumber,
          coefficient_slope(problem, samples[q].position, material);
      weights.col(q) *= samples[q].weight;
    }
    for (std::size_t entry = 0; entry < result.size(); ++entry) {
      const Matrix u =
          shapes[table.cells[cell].element] * table.gather(cell, solution.eigenfunctions.at(entry));
      const Vector parts = weights * Vector((u * scalings[entry]).cwiseProduct(u).rowwise().sum());
      result[entry][material].by_index += parts[0];
      result[entry][material].by_wavenumber += parts[1];
    }
  }
  return result;
}

}  // namespace steklov
