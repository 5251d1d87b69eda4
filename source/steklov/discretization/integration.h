#pragma once

#include <Eigen/LU>

#include "steklov/discretization/cell_table.h"

// Where a cell's quadrature points lie, and what they weigh.
namespace steklov {

/// The images of points at which the geometry's basis has these values, one point a row.
std::vector<Point> map_points(const CellTable& table, std::size_t cell,
                              const RowMajorMatrix& geometry_values);

template <int dim>
struct MappedPoint {
  Point position{};
  Eigen::Matrix<double, dim, dim> jacobian = Eigen::Matrix<double, dim, dim>::Zero();
};

/// `count`, the number of nodes, may be fixed at compile time to unroll the sum.
template <int dim, int count = Eigen::Dynamic>
MappedPoint<dim> map_point(const double* nodes, const Tabulation& geometry, Index q) {
  using Column = Eigen::Matrix<double, dim, 1>;
  const Index size = count == Eigen::Dynamic ? geometry.values.cols() : count;
  // Offsets from the first node keep the digits of a tiny cell far from the origin.
  const Eigen::Map<const Column> first(nodes);
  Column position = first;
  MappedPoint<dim> mapped;
  for (Index a = 1; a < size; ++a) {
    const Column offset = Eigen::Map<const Column>(nodes + a * dim) - first;
    position += geometry.values.data()[q * size + a] * offset;
    for (int d = 0; d < dim; ++d) {
      mapped.jacobian.col(d) += geometry.derivatives[d].data()[q * size + a] * offset;
    }
  }
  std::copy_n(position.data(), dim, mapped.position.begin());
  return mapped;
}

/// `map_point` for many points of one cell. It is ten times quicker on a solid cell of many nodes.
class PointMap {
 public:
  PointMap(const CellTable& table, std::size_t cell, const Tabulation& geometry);

  template <int dim>
  MappedPoint<dim> at(Index q) const {
    if constexpr (dim == 3) {
      if (offsets_.size() > 0) {
        return from_offsets(q);
      }
    }
    return map_point<dim>(nodes_, geometry_, q);
  }

 private:
  MappedPoint<3> from_offsets(Index q) const;

  const double* nodes_;
  const Tabulation& geometry_;
  /// The nodes' offsets from the first, with a column for each direction. It is empty if the nodes are few.
  RealMatrix offsets_;
};

/// The diagonal of the box around all cells.
double extent_of(const CellTable& table);

/// Throws ParameterError, for a cell whose Jacobian is not positive there.
[[noreturn]] void refuse_tangled_cell(const Point& position, unsigned dimension);

/// A quadrature point in space.
struct Sample {
  Point position;
  /// The rule's weight times the volume or surface element.
  double weight;
  /// On a face, the outward unit normal.
  Point normal;
};

std::vector<Sample> cell_samples(const CellTable& table, std::size_t cell);
std::vector<Sample> face_samples(const CellTable& table, std::size_t cell, const Element::Face& face);

/// The Steklov faces, the Dirichlet ones or the far ones.
using FaceSet = unsigned char CellTable::Cell::*;
using FaceVisitor = std::function<void(std::size_t cell, const Element::Face& face)>;
void for_each_face(const CellTable& table, FaceSet faces, const FaceVisitor& body);
inline void for_each_steklov_face(const CellTable& table, const FaceVisitor& body) {
  for_each_face(table, &CellTable::Cell::steklov_faces, body);
}
/// The length or area of these faces, summed over all processes.
double measure_of(const CellTable& table, FaceSet faces);
double volume_of(const CellTable& table);

}  // namespace steklov
