#pragma once

#include <rim/support/linear_algebra.h>

#include "steklov/discretization/cell_table.h"
#include "steklov/discretization/elements/edge_element.h"

namespace steklov {

/// Functions at the quadrature points of a cell. Derivatives are worked out only if a form has them.
class SlotValues {
 public:
  /// An element's values and derivatives at its quadrature points.
  using Shapes = std::array<Matrix, 4>;
  static std::vector<Shapes> shapes_of(const CellTable& table) {
    std::vector<Shapes> shapes(table.elements.size());
    for (std::size_t i = 0; i < shapes.size() && !table.has_edge_elements; ++i) {
      for (int slot = 0; slot <= static_cast<int>(table.dimension); ++slot) {
        shapes[i][slot] = table.elements[i]->basis.evaluate(table.elements[i]->rule.points, slot - 1);
      }
    }
    return shapes;
  }

  SlotValues(const Shapes& shapes, const CellTable& table, std::size_t cell, const Matrix& dof_values)
      : shapes_(shapes),
        edges_(table.has_edge_elements ? &EdgeElement::of_degree(table.element(cell).basis.degree) : nullptr),
        nodal_(edges_ != nullptr ? table.gather(cell, dof_values) : table.nodal_values(cell, dof_values)),
        components_(edges_ != nullptr ? 1 : table.components),
        per_component_(table.slots() / components_) {}

  /// The matrix form(U, U), for the integrands of `reference_integrands`.
  Matrix form(const Matrix& integrands) {
    const Index slots = components_ * per_component_;
    const Index functions = nodal_.cols() / components_;
    Matrix sum = Matrix::Zero(functions, functions);
    Matrix flux(integrands.rows(), functions);
    for (Index t = 0; t < slots; ++t) {
      bool is_zero = true;
      for (Index s = 0; s < slots; ++s) {
        if (const auto factors = integrands.col(s + slots * t); (factors.array() != 0.0).any()) {
          if (std::exchange(is_zero, false)) {
            flux.setZero();
          }
          flux.noalias() += factors.asDiagonal() * in_slot(s);
        }
      }
      if (!is_zero) {
        rim::multiply_add(1, rim::Form::transposed, flux, rim::Form::plain, in_slot(t), 1, sum);
      }
    }
    return sum;
  }

 private:
  /// A row for each point, a column for each function.
  Eigen::Map<const Matrix, 0, Eigen::OuterStride<>> in_slot(Index slot) {
    Matrix& values = values_[slot % per_component_];
    if (values.size() == 0) {
      values = edges_ != nullptr ? edges_->evaluate(static_cast<int>(slot), nodal_)
                                 : rim::product(shapes_[slot % per_component_], nodal_);
    }
    return {values.col(slot / per_component_).data(), values.rows(), values.cols() / components_,
            Eigen::OuterStride<>(components_ * values.rows())};
  }

  const Shapes& shapes_;
  /// Null for Lagrange elements. Otherwise the field counts as one component with six slots.
  const EdgeElement* edges_;
  Matrix nodal_;
  Index components_;
  Index per_component_;
  std::array<Matrix, EdgeElement::slots> values_;
};

}  // namespace steklov
