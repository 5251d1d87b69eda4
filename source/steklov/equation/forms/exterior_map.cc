#include "steklov/equation/forms/exterior_map.h"

#include <tbb/parallel_for.h>

#include <utility>

#include "rim/support/linear_algebra.h"
#include "steklov/discretization/integration.h"
#include "steklov/equation/radiation.h"
#include "steklov/equation/revolution.h"
#include "steklov/equation/sites.h"
#include "steklov/mesh/reserved_parts.h"

namespace steklov {
namespace {

/// The harmonics of the sphere through the nodes of the far faces. `site` gets the medium at one of those.
Harmonics far_harmonics(const CellTable& table, const Problem& problem, Site& site) {
  std::vector<Point> nodes;
  unsigned degree = 0;
  for_each_face(table, &CellTable::Cell::far_faces, [&](std::size_t cell, const Element::Face& face) {
    for (Index node = 0; node < face.geometry.values.cols(); ++node) {
      if (face.geometry.values.col(node).norm() > 1e-9) {
        std::copy_n(table.nodes(cell).col(node).data(), table.dimension, nodes.emplace_back().begin());
      }
    }
    if (std::exchange(degree, std::max(degree, table.element(cell).basis.degree)) == 0) {
      announce_points(problem, table.cells[cell].material, 1, [&](Index /*q*/) { return nodes.back(); });
      site = site_at(problem, nodes.back(), table.cells[cell].material, table.dimension);
    }
  });
  const Sphere sphere = sphere_through(nodes, table.dimension);
  // Beyond κR, a harmonic reaches the sphere and returns with the factor (r/R)^(2l), for the body's radius r.
  // In space their number counts, and they need no more digits than the elements give.
  const double digits = table.dimension == 2 ? 16 : 1.5 * degree + 1;
  const double waves = std::sqrt(site.k2n / site.coefficient[0][0]).real() * sphere.radius;
  const double highest = std::ceil(waves + digits / (2 * std::log10(far_over_body_radius)));
  const double most = table.dimension == 2 ? 2000 : 80;  // their matrices would take gigabytes
  if (highest > most) {
    throw ParameterError("Medium/Wavenumber", "the obstacle is too many wavelengths wide");
  }
  return {table.dimension, sphere.centre, sphere.radius, static_cast<unsigned>(highest),
          azimuthal_order(problem)};
}

}  // namespace

std::shared_ptr<const ExteriorTerm> exterior_term(const CellTable& table, const Problem& problem) {
  if (table.has_far_faces()) {
    return std::make_shared<ExteriorMap>(table, problem);
  }
  return std::make_shared<ExteriorTerm>();
}

ExteriorMap::ExteriorMap(const CellTable& table, const Problem& problem)
    : harmonics_(far_harmonics(table, problem, site_)),
      symbols_(symbols_for(site_.k2n)),
      beta_(2 * symbols_.cwiseAbs().maxCoeff()) {
  std::vector<unsigned> numbers;
  for_each_face(table, &CellTable::Cell::far_faces, [&](std::size_t cell, const Element::Face& face) {
    faces_.push_back({cell, face.functions, {}});
    numbers.push_back(&face - table.element(cell).faces.data());
  });
  const rim::SerialBlas serial;
  tbb::parallel_for(std::size_t{0}, faces_.size(), [&](std::size_t i) {
    faces_[i].integrals = harmonics_.integrate(table, faces_[i].cell, numbers[i]);
  });
}

Vector ExteriorMap::symbols_for(Complex k2n) const {
  const double a = site_.coefficient[0][0];
  const std::vector<unsigned> degrees = harmonics_.degrees();
  return a * exterior_symbols(harmonics_.dimension == 3 || harmonics_.order, k2n / a, harmonics_.radius,
                              degrees.back())(degrees);
}

Matrix ExteriorMap::cell_matrix(const CellTable& table, std::size_t cell) const {
  const Index dofs = table.dofs(cell).size();
  const auto modes = Eigen::seqN(dofs, size());
  Matrix matrix = Matrix::Zero(dofs + size(), dofs + size());
  const auto is_before = [](const FarFace& face, std::size_t other) { return face.cell < other; };
  for (auto face = std::lower_bound(faces_.begin(), faces_.end(), cell, is_before);
       face != faces_.end() && face->cell == cell; ++face) {
    matrix(face->functions, face->functions) += beta_ * face->integrals.mass;
    matrix(face->functions, modes) -= beta_ * face->integrals.loads;
  }
  matrix.bottomLeftCorner(size(), dofs) = matrix.topRightCorner(dofs, size()).transpose();
  if (cell == faces_.front().cell) {
    matrix.diagonal().tail(size()) = beta_ * beta_ / (beta_ - symbols_.array());
  }
  return matrix;
}

Matrix ExteriorMap::amplitudes(const CellTable& table, const Matrix& functions) const {
  Matrix sum = Matrix::Zero(size(), functions.cols());
  for (const FarFace& face : faces_) {
    sum += rim::product(Matrix(face.integrals.loads),
                        Matrix(table.gather(face.cell, functions)(face.functions, Eigen::all)),
                        rim::Form::transposed);
  }
  return sum;
}

Matrix ExteriorMap::form(const CellTable& table, const Matrix& functions) const {
  const Matrix loads = amplitudes(table, functions);
  Matrix whole = Matrix::Zero(functions.cols(), functions.cols());
  for (const FarFace& face : faces_) {
    const Matrix u = table.gather(face.cell, functions)(face.functions, Eigen::all);
    whole += rim::product(u, rim::product(Matrix(face.integrals.mass), u), rim::Form::transposed);
  }
  // Where the further harmonics are below the rounding of this difference, β must not magnify that.
  Matrix rest = whole - rim::product(loads, loads, rim::Form::transposed);
  constexpr double rounding = 1e-14;
  const Eigen::VectorXd sizes = loads.colwise().norm();
  rest = (rest.cwiseAbs().array() > rounding * (sizes * sizes.transpose()).array()).select(rest, 0);
  return rim::product(loads, Matrix(symbols_.asDiagonal() * loads), rim::Form::transposed) + beta_ * rest;
}

Matrix ExteriorMap::change(const CellTable& table, const Matrix& functions, Complex from, Complex to) const {
  const Matrix loads = amplitudes(table, functions);
  const Vector steps = symbols_for(to) - symbols_for(from);
  return rim::product(loads, Matrix(steps.asDiagonal() * loads), rim::Form::transposed);
}

}  // namespace steklov
