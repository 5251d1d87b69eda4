#pragma once

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_tools.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>

#include "steklov/base/memoized.h"
#include "steklov/mesh/cut/cell_chart.h"

namespace steklov {

template <typename CellIterator>
bool is_curved(const CellIterator& cell) {
  const auto bends = [](const auto& object) {
    return object->manifold_id() != dealii::numbers::flat_manifold_id;
  };
  // So deep down a side's bulge is below the rounding of its nodes, which would tangle a mapping of high
  // degree.
  constexpr int straight_level = 26;
  if (cell->level() >= straight_level) {
    return false;
  }
  bool curved = bends(cell);
  for (const unsigned face : cell->face_indices()) {
    curved = curved || bends(cell->face(face));
  }
  for (unsigned line = 0; CellIterator::AccessorType::dimension == 3 && line < cell->n_lines(); ++line) {
    curved = curved || bends(cell->line(line));
  }
  return curved;
}

/// The largest distance between two vertices.
template <typename CellIterator>
double diameter_of(const CellIterator& cell) {
  constexpr int dim = CellIterator::AccessorType::dimension;
  std::array<dealii::Point<dim>, 1U << dim> vertices;
  double largest = 0;
  for (unsigned i = 0, count = cell->n_vertices(); i < count; ++i) {
    vertices[i] = cell->vertex(i);
    for (unsigned j = 0; j < i; ++j) {
      largest = std::max(largest, vertices[i].distance_square(vertices[j]));
    }
  }
  return std::sqrt(largest);
}

/// MappingQ, with its nodes made public.
template <int dim>
class QuadrilateralMapping : public dealii::MappingQ<dim> {
 public:
  using dealii::MappingQ<dim>::MappingQ;

  auto nodes(const typename dealii::Triangulation<dim>::cell_iterator& cell) const {
#if DEAL_II_VERSION_GTE(9, 8, 0)
    boost::container::small_vector<dealii::Point<dim>, 200> points;  // the type is deal.II's
    this->compute_mapping_support_points(cell, points);
    return points;
#else
    return this->compute_mapping_support_points(cell);
#endif
  }
};

/// The nodes of a quadrilateral's or hexahedron's mapping, with x running fastest.
template <int dim>
std::vector<dealii::Point<dim>> lexicographic_nodes(
    const typename dealii::Triangulation<dim>::cell_iterator& cell, unsigned degree) {
  if (const auto* chart = dynamic_cast<const CellChart<dim>*>(&cell->get_manifold())) {
    return chart->points_of(
        cell, memoized(degree, [&] { return dealii::QGaussLobatto<dim>(degree + 1).get_points(); }));
  }
  const auto& mapping = memoized(degree, [&] { return std::make_unique<QuadrilateralMapping<dim>>(degree); });
  const auto& order =
      memoized(degree, [&] { return dealii::FETools::lexicographic_to_hierarchic_numbering<dim>(degree); });
  const auto nodes = mapping->nodes(cell);
  std::vector<dealii::Point<dim>> ordered;
  ordered.reserve(nodes.size());
  for (const unsigned i : order) {
    ordered.push_back(nodes[i]);
  }
  return ordered;
}

/// Names the container of a mapping's nodes, which is not the same in every version of deal.II.
template <int dim>
struct SimplexMapping : dealii::MappingFE<dim> {
  using dealii::MappingFE<dim>::compute_mapping_support_points;
};
template <int dim>
using SimplexNodes = decltype(std::declval<const SimplexMapping<dim>&>().compute_mapping_support_points(
    std::declval<typename dealii::Triangulation<dim>::cell_iterator>()));

/// Bends a triangle's edges along their own manifolds, where MappingFE only knows the cell's.
template <int dim>
class TriangleMapping : public dealii::MappingFE<dim> {
 public:
  explicit TriangleMapping(unsigned degree) : dealii::MappingFE<dim>(dealii::FE_SimplexP<dim>(degree)) {}

  std::unique_ptr<dealii::Mapping<dim>> clone() const override {
    return std::make_unique<TriangleMapping>(*this);
  }

  SimplexNodes<dim> compute_mapping_support_points(
      const typename dealii::Triangulation<dim>::cell_iterator& cell) const override {
    SimplexNodes<dim> points{cell->vertex(0), cell->vertex(1), cell->vertex(2)};
    for (unsigned line = 0; line < 3 && this->get_degree() == 2; ++line) {
      points.push_back(cell->line(line)->center(true));
    }
    return points;
  }
};

}  // namespace steklov
