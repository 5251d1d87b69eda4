#include "steklov/equation/forms/edge_forms.h"

#include "steklov/discretization/elements/edge_element.h"
#include "steklov/discretization/integration.h"
#include "steklov/equation/sites.h"

namespace steklov {
namespace {

/// The slot of an `Integrand` whose unit field has a 1 in this slot of the edge element, and nowhere else.
Index full_slot(int slot) {
  return slot < 3 ? 4 * slot : 4 * ((slot + 2) % 3) + 1 + (slot + 1) % 3;
}

void require_curl_alone(const Integrand::Table& form) {
  // ∂ⱼuᵢ must count as minus ∂ᵢuⱼ.
  double excess = 0;
  for (Index i = 0; i < 3; ++i) {
    for (Index j = 0; j <= i; ++j) {
      excess += (form.col(4 * i + 1 + j) + form.col(4 * j + 1 + i)).squaredNorm();
    }
  }
  if (excess > 1e-26 * form.squaredNorm()) {
    throw ParameterError("Equation/Model",
                         "with edge elements the weak form may use only the value and the curl");
  }
}

}  // namespace

Integrand::Table pull_back_to_edges(const Integrand& form, const Eigen::Matrix3d& jacobian, double volume) {
  require_curl_alone(form.matrix());
  const std::array<Eigen::Matrix3d, 2> maps{jacobian.inverse().transpose(),
                                            jacobian / jacobian.determinant()};
  Integrand::Table result(EdgeElement::slots, EdgeElement::slots);
  for (const int s : {0, 3}) {
    for (const int t : {0, 3}) {
      const Eigen::Matrix3cd block = Eigen::Matrix3cd::NullaryExpr([&](Index i, Index j) {
        return volume * form.matrix()(full_slot(s + static_cast<int>(i)), full_slot(t + static_cast<int>(j)));
      });
      result.block<3, 3>(s, t) = maps[s / 3].transpose().lazyProduct(block).eval().lazyProduct(maps[t / 3]);
    }
  }
  return result;
}

void edge_cell_matrix(const CellTable& table, std::size_t cell, const Matrix& integrands,
                      Eigen::Map<Matrix> matrix) {
  const EdgeElement& element = EdgeElement::of_degree(table.element(cell).basis.degree);
  std::array<RealSparseMatrix, EdgeElement::slots> coefficients;
  matrix.setZero();
  for (int s = 0; s < EdgeElement::slots; ++s) {
    coefficients[s] = (element.to_slot(s) * table.constraints.at(cell).weights).pruned();
    // Half of the form: its transpose is the rest.
    Matrix fluxes = Matrix::Zero(coefficients[s].rows(), matrix.cols());
    for (int t = 0; t <= s; ++t) {
      if (const auto factors = integrands.col(s + EdgeElement::slots * t); (factors.array() != 0.0).any()) {
        fluxes.noalias() += element.integrate(s, t, (s == t ? 0.5 : 1) * factors) * coefficients[t];
      }
    }
    matrix.noalias() += Matrix(fluxes.transpose()) * coefficients[s];
  }
  matrix += Matrix(matrix.transpose());
}

RealMatrix edge_face_matrix(const CellTable& table, const Problem& problem, std::size_t cell,
                            const Element::Face& face) {
  const EdgeElement& element = EdgeElement::of_degree(table.element(cell).basis.degree);
  const std::vector<Sample> samples = face_samples(table, cell, face);
  Eigen::Matrix<double, 3, 2> directions;
  directions << Eigen::Vector3d(face.reference.tangents[0].data()),
      Eigen::Vector3d(face.reference.tangents[1].data());
  RealMatrix weights(samples.size(), 4);
  for (Index q = 0; q < weights.rows(); ++q) {
    const auto& [position, area, normal] = samples[q];
    const Eigen::Matrix<double, 3, 2> tangents =
        map_point<3>(table.nodes(cell).data(), face.geometry, q).jacobian * directions;
    // The tangential field whose products with the tangents are the two components of û.
    const Eigen::Matrix<double, 3, 2> duals = tangents * (tangents.transpose() * tangents).inverse();
    const Eigen::Matrix2d mass = duals.transpose() *
                                 boundary_mass_at(problem, position, normal, table.cells[cell].material, 3) *
                                 duals;
    weights.row(q) = area * mass.reshaped();
  }
  const Index count = element.face_values(0).cols();
  RealMatrix mass(2 * count, 2 * count);
  for (const auto& [a, b] : {std::pair(0, 0), {1, 0}, {1, 1}}) {
    const RealMatrix weighted = weights.col(a + 2 * b).asDiagonal() * element.face_values(b);
    mass.block(a * count, b * count, count, count) =
        RealMatrix(element.face_values(a).transpose() * weighted);
  }
  return mass.selfadjointView<Eigen::Lower>();
}

}  // namespace steklov
