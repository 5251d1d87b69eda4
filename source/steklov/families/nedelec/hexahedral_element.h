#pragma once

#include "steklov/families/nedelec/edge_element.h"

// Nédélec's element of degree p on the unit cube, in Gerritsma's basis. The nodes of Q_p form a lattice, and
// a DoF is the circulation of u along a *segment* between two neighbouring nodes. Along its own direction a
// component is a sum of
//     eᵢ = −(l₀ + … + lᵢ)′,
// which has the integral 1 over segment i and 0 over the others; across it, a sum of the Lagrange polynomials
// lⱼ. Gradient and curl are then differences with the factors ±1, so the curl of a gradient is 0 without
// rounding. deal.II 9.4's FE_Nedelec is wrong on cells in non-standard orientation, and FE_NedelecSZ has no
// such product form.
namespace steklov {

class HexahedralEdgeElement : public EdgeElement {
 public:
  using Place = std::array<int, 3>;

  static const HexahedralEdgeElement& of_degree(unsigned degree);
  explicit HexahedralEdgeElement(unsigned degree);

  /// DoFs go component by component, with x running fastest. A segment has the place of its first node.
  Index size() const { return 3 * size_of(0); }
  Index dof(int direction, const Place& place) const {
    return direction * size_of(0) + index_in(direction, place);
  }
  /// The places of a slot's coefficients, in their order.
  std::vector<Place> places(int slot) const;

  Matrix evaluate(int slot, const Matrix& dofs) const override;
  Matrix to_nodes(const Matrix& values) const override;
  Matrix raised(const Matrix& lower) const override;
  Matrix form(const Matrix& integrands, const RealSparseMatrix& weights) const override;
  /// The DoFs along the face's first tangent come first, and then those along the second.
  std::vector<Index> face_dofs(unsigned face) const override;
  const RealMatrix& face_values(unsigned /*face*/, int tangent) const override {
    return face_values_[tangent];
  }

 private:
  /// Whether the slot is a sum of the eᵢ along this direction.
  static bool has_segments(int slot, int direction) { return (slot % 3 == direction) == (slot < 3); }
  int extent(int slot, int direction) const { return degree_ + (has_segments(slot, direction) ? 0 : 1); }
  Index size_of(int slot) const { return Index{extent(slot, 0)} * extent(slot, 1) * extent(slot, 2); }
  Index index_in(int slot, const Place& place) const {
    return place[0] + Index{extent(slot, 0)} * (place[1] + extent(slot, 1) * place[2]);
  }
  RealSparseMatrix differences(int slot) const;
  /// The sums over the points of the factor, a function of the first slot, and one of the second.
  Matrix integrate(int first, int second, const Vector& factors) const;

  int degree_;
  /// The lⱼ and the eᵢ at the Gauss points, and the products of two of them, a row for each pair.
  std::array<Matrix, 2> lines_;
  std::array<std::array<Matrix, 2>, 2> pairs_;
  Matrix to_nodes_;
  /// These take the DoFs to the coefficients of each slot.
  std::array<RealSparseMatrix, slots> to_slot_;
  std::array<RealMatrix, 2> face_values_;
};

}  // namespace steklov
