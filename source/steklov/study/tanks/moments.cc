#include "steklov/study/tanks/moments.h"

#include "steklov/base/dimension.h"
#include "steklov/discretization/integration.h"

namespace steklov {
namespace {

/// ∫ √2 cos²θ dθ
constexpr double over_a_turn = M_SQRT2 * M_PI;

std::vector<double> size_of_box(const CellTable& table) {
  const Eigen::Map<const RealMatrix> nodes(table.coordinates.data(), table.dimension,
                                           static_cast<Index>(table.coordinates.size() / table.dimension));
  const Eigen::VectorXd sides = nodes.rowwise().maxCoeff() - nodes.rowwise().minCoeff();
  if (table.symmetry->has_orders()) {
    const double diameter = 2 * nodes.row(0).maxCoeff();
    return {diameter, diameter, sides[1]};
  }
  return {sides.begin(), sides.end()};
}

}  // namespace

Moments::Moments(const CellTable& table, const Matrix& functions)
    : surface(RealMatrix::Zero(table.dimension - 1, functions.cols())),
      wall(surface),
      inertia(Eigen::VectorXd::Zero(surface.rows())),
      size(size_of_box(table)) {
  add_free_surface(table, functions);
  with_dimension(table.dimension, [&](auto dim) { add_cells<dim>(table, functions); });
  centroid_height /= volume;
}

void Moments::add_free_surface(const CellTable& table, const Matrix& functions) {
  const bool is_section = table.symmetry->has_orders();
  const auto place_of = [&](const Sample& sample) {
    return Eigen::VectorXd::Map(sample.position.data(), surface.rows());
  };
  // Measuring from the centroid keeps the digits of a tank far from the origin.
  Eigen::VectorXd centroid = Eigen::VectorXd::Zero(surface.rows());
  const double area = measure_of(table, &CellTable::Cell::steklov_faces);
  for_each_steklov_face(table, [&](std::size_t cell, const Element::Face& face) {
    for (const Sample& sample : face_samples(table, cell, face)) {
      centroid += (is_section ? 0 : sample.weight / area) * place_of(sample);
    }
  });
  for_each_steklov_face(table, [&](std::size_t cell, const Element::Face& face) {
    const RealMatrix u =
        face.values * RealMatrix(table.gather(cell, functions)(face.functions, Eigen::all).real());
    Index q = 0;
    for (const Sample& sample : face_samples(table, cell, face)) {
      const Eigen::VectorXd x = place_of(sample) - centroid;
      surface += sample.weight * (is_section ? over_a_turn * x[0] : 1) * x * u.row(q++);
      inertia += sample.weight * (is_section ? M_PI * x[0] : 1) * x.cwiseAbs2();
    }
  });
}

template <int dim>
void Moments::add_cells(const CellTable& table, const Matrix& functions) {
  const ElementFamily::SlotSampler sampler = table.family->slot_sampler(table);
  for (std::size_t cell = 0; cell < table.cells.size(); ++cell) {
    const Matrix local = table.gather(cell, functions);
    std::array<RealMatrix, dim + 1> slots;
    for (int slot = 0; slot <= dim; ++slot) {
      slots[slot] = sampler(cell, slot, local).real();
    }
    const Element& element = table.element(cell);
    const PointMap map(table, cell, element.geometry);
    RealMatrix slopes(wall.rows(), wall.cols());
    for (Index q = 0; q < slots[0].rows(); ++q) {
      const MappedPoint<dim> mapped = map.at<dim>(q);
      const double weight = element.rule.weights[q] * mapped.jacobian.determinant();
      const double height = mapped.position[dim - 1];
      const Eigen::Matrix<double, dim, dim> inverse = mapped.jacobian.inverse();
      slopes.setZero();
      for (int d = 0; d < dim; ++d) {
        slopes.noalias() += inverse.row(d).template head<dim - 1>().transpose() * slots[d + 1].row(q);
      }
      if (table.symmetry->has_orders()) {
        slopes = over_a_turn * (mapped.position[0] * slopes + slots[0].row(q));
      }
      wall += weight * height * slopes;
      volume += weight * table.symmetry->weight(mapped.position);
      centroid_height += weight * table.symmetry->weight(mapped.position) * height;
    }
  }
}

}  // namespace steklov
