#pragma once

#include <deal.II/grid/manifold.h>

#include "steklov/base/dimension.h"
#include "steklov/mesh/curved_cells.h"

namespace steklov {

/// The manifold of the subcells of one quadrilateral or hexahedron. They are multilinear in its reference
/// coordinates.
template <int dim>
class CellChart : public dealii::ChartManifold<dim> {
 public:
  using Place = dealii::Point<dim>;
  /// Vertices of the subcells, each with its reference coordinates.
  using Landmarks = std::vector<std::pair<Place, Place>>;

  CellChart(TensorCellMap map, Landmarks landmarks)
      : map_(std::move(map)), landmarks_(std::move(landmarks)) {}

  std::unique_ptr<dealii::Manifold<dim>> clone() const override {
    return std::make_unique<CellChart>(map_, landmarks_);
  }

  Place push_forward(const Place& reference) const override {
    return from_point<Place>(map_(to_point(reference)));
  }

  /// Inverts the map by Newton's method, from the nearest landmark.
  Place pull_back(const Place& point) const override {
    auto [start, reference] =
        *std::min_element(landmarks_.begin(), landmarks_.end(), [&](const auto& a, const auto& b) {
          return point.distance_square(a.first) < point.distance_square(b.first);
        });
    constexpr double difference = 1e-7;  // the root of the rounding
    for (int step = 0; step < 50 && start != point; ++step) {
      const Place image = push_forward(reference);
      dealii::Tensor<2, dim> tangents;
      for (int d = 0; d < dim; ++d) {
        tangents[d] = (push_forward(reference + difference * Place::unit_vector(d)) - image) / difference;
      }
      const dealii::Tensor<1, dim> newton = (point - image) * dealii::invert(tangents);
      reference += newton / std::max(1.0, 2 * newton.norm());
      if (newton.norm() < 1e-10) {  // the step just taken has gained seven more digits
        break;
      }
    }
    return reference;
  }

  /// The points of a subcell with these coordinates of its own. deal.II's way would pull back each on its
  /// faces.
  template <typename Cell>
  std::vector<Place> points_of(const Cell& cell, std::vector<Place> own) const {
    std::array<Place, 1U << dim> corners;
    for (const unsigned v : cell->vertex_indices()) {
      corners[v] = pull_back(cell->vertex(v));
    }
    for (Place& point : own) {
      Place reference = corners[0];
      for (unsigned v = 1; v < corners.size(); ++v) {
        reference += dealii::GeometryInfo<dim>::d_linear_shape_function(point, v) * (corners[v] - corners[0]);
      }
      point = push_forward(reference);
    }
    return own;
  }

 private:
  TensorCellMap map_;
  Landmarks landmarks_;
};

}  // namespace steklov
