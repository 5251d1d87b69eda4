#include "steklov/discretization/coefficients.h"

#include "steklov/base/text.h"
#include "steklov/discretization/integration.h"

namespace steklov {

Complex checked_index(const Problem& problem, const Point& point, unsigned material, unsigned dimension) {
  if (problem.wavenumber == 0) {  // n drops out, even in the form n1 + i·n2/k
    return 0;
  }
  const Complex index = problem.medium->refractive_index(point, material, problem.wavenumber);
  if (!(std::abs(index.real()) + std::abs(index.imag()) < 1e100)) {
    throw ParameterError(problem.medium->index_key(material),
                         "n is not finite at " + describe(point, dimension));
  }
  return index;
}

Eigen::Matrix3d checked_coefficient(const Problem& problem, const Point& point, unsigned material,
                                    unsigned dimension) {
  const Tensor tensor = problem.medium->coefficient(point, material);
  Eigen::Matrix3d a = Eigen::Matrix3d::Identity();
  for (unsigned i = 0; i < dimension * dimension; ++i) {
    a(i / dimension, i % dimension) = tensor[i / dimension][i % dimension];
  }
  const bool is_definite = a(0, 0) > 0 && a.topLeftCorner<2, 2>().determinant() > 0 && a.determinant() > 0;
  if (!a.allFinite() || !is_definite || !a.isApprox(a.transpose(), 1e-14)) {
    throw ParameterError(
        problem.medium->coefficient_key(material),
        "the coefficient is not finite, symmetric and positive definite at " + describe(point, dimension));
  }
  return a;
}

double checked_weight(const Problem& problem, const Point& point, unsigned dimension) {
  const double weight = problem.boundary.weight ? problem.boundary.weight(point) : 1;
  if (!(weight > 0 && weight < 1e100)) {
    throw ParameterError("Boundary/Weight",
                         "the weight is not positive and finite at " + describe(point, dimension));
  }
  return weight;
}

void check_coefficients(const Space& space, const Problem& problem) {
  const CellTable& table = space.table();
  for (std::size_t cell = 0; cell < space.n_cells(); ++cell) {
    const unsigned material = space.material(cell);
    const std::vector<Sample> samples = cell_samples(table, cell);
    for (const Sample& sample : samples) {
      checked_index(problem, sample.position, material, table.dimension);
      checked_coefficient(problem, sample.position, material, table.dimension);
    }
    // Gauss points would never meet the pole of 1/x. NaN at a vertex is harmless: sin(r)/r has one.
    const auto nodes = table.nodes(cell);
    for (Index node = 0; node < nodes.cols(); ++node) {
      Point point{};
      std::copy_n(nodes.col(node).data(), table.dimension, point.begin());
      if (std::isinf(std::abs(problem.medium->refractive_index(point, material, problem.wavenumber)))) {
        checked_index(problem, point, material, table.dimension);
      }
    }
  }
  for_each_steklov_face(table, [&](std::size_t cell, const Element::Face& face) {
    for (const Sample& sample : face_samples(table, cell, face)) {
      checked_weight(problem, sample.position, table.dimension);
    }
  });
}

}  // namespace steklov
