#pragma once

#include <map>

#include "steklov/families/nedelec/edge_element.h"

// Nédélec's space of degree p on the unit tetrahedron is spanned by
//   - the gradients of the Lagrange functions of degree p;
//   - Whitney's functions φₐᵦ = λₐ∇λᵦ − λᵦ∇λₐ of the six edges;
//   - *solenoidal* shape functions of each face and of the interior.
// The functions q λ₁…λₘ φ₀ⱼ / λⱼ, with q of degree p − m, span all that belongs to a part with the corners
// 0, …, m (Arnold, Falk and Winther, Comput. Methods Appl. Mech. Eng. 198, 2009). Its solenoidal functions
// are those orthogonal to the gradients among them, on the regular simplex. They are scaled so that their
// curls are orthonormal. The DoFs are the factors of all these functions, four more than the space needs.
namespace steklov {

class TetrahedralEdgeElement : public EdgeElement {
 public:
  /// An edge, a face or the interior, as places among the four corners.
  using Part = std::vector<unsigned>;

  static const TetrahedralEdgeElement& of_degree(unsigned degree);
  explicit TetrahedralEdgeElement(unsigned degree);

  /// The edges, the faces and the interior, in the order of their DoFs. Those of the gradients come before.
  static const std::vector<Part>& parts();
  /// The solenoidal shape functions of a face or the interior, made with the corners in this order of theirs,
  /// as sums of the element's own: a column for each. The two agree on the part, and that is all that a
  /// neighbour sees. For an edge it is the sign of Whitney's function.
  const RealMatrix& reordered(const Part& order) const { return reordered_.at(order); }

  Matrix evaluate(int slot, const Matrix& dofs) const override;
  Matrix to_nodes(const Matrix& values) const override;
  Matrix raised(const Matrix& lower) const override;
  Matrix form(const Matrix& integrands, const RealSparseMatrix& weights) const override;
  std::vector<Index> face_dofs(unsigned face) const override { return face_dofs_[face]; }
  const RealMatrix& face_values(unsigned face, int tangent) const override {
    return face_values_[face][tangent];
  }

 private:
  unsigned degree_;
  /// The values of each slot, with a row for each point and a column for each DoF.
  std::array<RealMatrix, slots> values_;
  /// The least-squares fit of nodal values to values at the points.
  Matrix to_nodes_;
  std::array<std::vector<Index>, 4> face_dofs_;
  std::array<std::array<RealMatrix, 2>, 4> face_values_;
  std::map<Part, RealMatrix> reordered_;
};

}  // namespace steklov
