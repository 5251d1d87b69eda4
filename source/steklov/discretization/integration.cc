#include "steklov/discretization/integration.h"

#include "steklov/base/dimension.h"
#include "steklov/base/text.h"

namespace steklov {

std::vector<Point> map_points(const CellTable& table, std::size_t cell,
                              const RowMajorMatrix& geometry_values) {
  std::vector<Point> points(geometry_values.rows());
  const auto nodes = table.nodes(cell);
  for (Index q = 0; q < geometry_values.rows(); ++q) {
    for (Index d = 0; d < nodes.rows(); ++d) {
      points[q][d] = nodes.row(d).dot(geometry_values.row(q));
    }
  }
  return points;
}

double extent_of(const CellTable& table) {
  const Eigen::Map<const RealMatrix> nodes(table.coordinates.data(), table.dimension,
                                           static_cast<Index>(table.coordinates.size() / table.dimension));
  double square = 0;
  for (Index d = 0; d < nodes.rows(); ++d) {
    constexpr double none = -std::numeric_limits<double>::infinity();
    square += std::pow(table.team.max(nodes.cols() > 0 ? nodes.row(d).maxCoeff() : none) +
                           table.team.max(nodes.cols() > 0 ? -nodes.row(d).minCoeff() : none),
                       2);
  }
  return std::sqrt(square);
}

void refuse_tangled_cell(const Point& position, unsigned dimension) {
  throw ParameterError("Geometry/Model", "the cell at " + describe(position, dimension) +
                                             " is degenerate or tangled; curved cells may need a finer mesh");
}

std::vector<Sample> cell_samples(const CellTable& table, std::size_t cell) {
  const Element& element = table.element(cell);
  std::vector<Sample> samples(element.rule.weights.size());
  with_dimension(table.dimension, [&](auto dim) {
    for (std::size_t q = 0; q < samples.size(); ++q) {
      const auto mapped = map_point<dim>(table.nodes(cell).data(), element.geometry, static_cast<Index>(q));
      samples[q] = {mapped.position, element.rule.weights[q] * mapped.jacobian.determinant(), {}};
    }
  });
  return samples;
}

std::vector<Sample> face_samples(const CellTable& table, std::size_t cell, const Element::Face& face) {
  std::vector<Sample> samples(face.rule.weights.size());
  with_dimension(table.dimension, [&](auto dim) {
    using Column = Eigen::Matrix<double, dim, 1>;
    for (std::size_t q = 0; q < samples.size(); ++q) {
      const auto mapped = map_point<dim>(table.nodes(cell).data(), face.geometry, static_cast<Index>(q));
      // Nanson's formula: ν ds = det J · J⁻ᵀ N dS
      const Column area = mapped.jacobian.determinant() * mapped.jacobian.inverse().transpose() *
                          Eigen::Map<const Column>(face.reference.normal.data());
      samples[q] = {mapped.position, face.rule.weights[q] * area.norm(), {}};
      Eigen::Map<Column>(samples[q].normal.data()) = area.normalized();
    }
  });
  return samples;
}

void for_each_face(const CellTable& table, FaceSet faces, const FaceVisitor& body) {
  for (std::size_t cell = 0; cell < table.cells.size(); ++cell) {
    for (unsigned face = 0, mask = table.cells[cell].*faces; mask != 0; ++face, mask /= 2) {
      if (mask % 2 == 1) {
        body(cell, table.element(cell).faces[face]);
      }
    }
  }
}

double measure_of(const CellTable& table, FaceSet faces) {
  double measure = 0;
  for_each_face(table, faces, [&](std::size_t cell, const Element::Face& face) {
    for (const Sample& sample : face_samples(table, cell, face)) {
      measure += sample.weight;
    }
  });
  return table.team.sum(measure);
}

}  // namespace steklov
