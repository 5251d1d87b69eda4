#include "steklov/discretization/integration.h"

#include <tbb/parallel_for.h>

#include <numeric>

#include "rim/support/simd.h"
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

PointMap::PointMap(const CellTable& table, std::size_t cell, const Tabulation& geometry)
    : nodes_(table.nodes(cell).data()), geometry_(geometry) {
  constexpr Index few_nodes = 16;
  if (const auto nodes = table.nodes(cell); table.dimension == 3 && nodes.cols() > few_nodes) {
    offsets_ = (nodes.colwise() - nodes.col(0)).transpose();
  }
}

MappedPoint<3> PointMap::from_offsets(Index q) const {
  Eigen::Matrix<double, 3, 4> sums;
  rim::with_widest_vectors([&](auto width) {
    const Index size = offsets_.rows();
    const std::array rows{geometry_.of(0).row(q).data(), geometry_.of(1).row(q).data(),
                          geometry_.of(2).row(q).data(), geometry_.of(3).row(q).data()};
    std::array<rim::Pack<width>, 12> packs;
    Index a = 0;
    for (; a + 2 * width <= size; a += 2 * width) {
#pragma GCC unroll 12
      for (int i = 0; i < 12; ++i) {
        rim::Pack<width> offset;
        rim::Pack<width> weight;
        offset.load(offsets_.data() + i % 3 * size + a);
        weight.load(rows[i / 3] + a);
        packs[i].parts += offset.parts * weight.parts;
      }
    }
#pragma GCC unroll 12
    for (int i = 0; i < 12; ++i) {
      sums(i) = packs[i].total(1);
      for (Index rest = a; rest < size; ++rest) {
        sums(i) += offsets_(rest, i % 3) * rows[i / 3][rest];
      }
    }
  });
  return {{nodes_[0] + sums(0), nodes_[1] + sums(1), nodes_[2] + sums(2)}, sums.rightCols<3>()};
}

double extent_of(const CellTable& table) {
  const Eigen::Map<const RealMatrix> nodes(table.coordinates.data(), table.dimension,
                                           static_cast<Index>(table.coordinates.size() / table.dimension));
  double square = 0;
  for (Index d = 0; d < nodes.rows(); ++d) {
    constexpr double none = -std::numeric_limits<double>::infinity();
    square += std::pow(table.communicator.max(nodes.cols() > 0 ? nodes.row(d).maxCoeff() : none) +
                           table.communicator.max(nodes.cols() > 0 ? -nodes.row(d).minCoeff() : none),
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
  const PointMap map(table, cell, element.geometry);
  with_dimension(table.dimension, [&](auto dim) {
    for (std::size_t q = 0; q < samples.size(); ++q) {
      const auto mapped = map.at<dim>(static_cast<Index>(q));
      samples[q] = {mapped.position, element.rule.weights[q] * mapped.jacobian.determinant(), {}};
    }
  });
  return samples;
}

std::vector<Sample> face_samples(const CellTable& table, std::size_t cell, const Element::Face& face) {
  std::vector<Sample> samples(face.rule.weights.size());
  const PointMap map(table, cell, face.geometry);
  with_dimension(table.dimension, [&](auto dim) {
    using Column = Eigen::Matrix<double, dim, 1>;
    for (std::size_t q = 0; q < samples.size(); ++q) {
      const auto mapped = map.at<dim>(static_cast<Index>(q));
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

double volume_of(const CellTable& table) {
  std::vector<double> volumes(table.cells.size());
  tbb::parallel_for(std::size_t{0}, volumes.size(), [&](std::size_t cell) {
    const Element& element = table.element(cell);
    const bool is_affine = element.basis.is_simplex && element.geometry_basis.degree == 1;
    const PointMap map(table, cell, element.geometry);
    double determinant = 0;
    for (Index q = 0; q < element.geometry.values.rows(); ++q) {
      if (q == 0 || !is_affine) {
        determinant =
            with_dimension(table.dimension, [&](auto dim) { return map.at<dim>(q).jacobian.determinant(); });
      }
      volumes[cell] += element.rule.weights[q] * determinant;
    }
  });
  return table.communicator.sum(std::accumulate(volumes.begin(), volumes.end(), 0.0));
}

double measure_of(const CellTable& table, FaceSet faces) {
  double measure = 0;
  for_each_face(table, faces, [&](std::size_t cell, const Element::Face& face) {
    for (const Sample& sample : face_samples(table, cell, face)) {
      measure += sample.weight;
    }
  });
  return table.communicator.sum(measure);
}

}  // namespace steklov
