#pragma once

#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>

namespace steklov {

/// MappingQ, with its nodes made public.
template <int dim>
class QuadrilateralMapping : public dealii::MappingQ<dim> {
 public:
  using dealii::MappingQ<dim>::MappingQ;
  using dealii::MappingQ<dim>::compute_mapping_support_points;
};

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
