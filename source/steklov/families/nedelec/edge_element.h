#pragma once

#include "steklov/discretization/elements/basis.h"

namespace steklov {

/// Nédélec's element of the first kind on a reference cell. Its points are those of the `Element` of the same
/// degree.
class EdgeElement {
 public:
  /// The slots are the three components of u, and then those of its curl.
  static constexpr int slots = 6;

  virtual ~EdgeElement() = default;

  /// A slot of functions with these DoFs, at the points.
  virtual Matrix evaluate(int slot, const Matrix& dofs) const = 0;
  /// Takes values at the quadrature points to values at the Lagrange nodes.
  virtual Matrix to_nodes(const Matrix& values) const = 0;
  /// Takes the DoFs of the degree below to those of this one.
  virtual Matrix raised(const Matrix& lower) const = 0;
  /// The symmetric form with these integrands, for the functions whose DoFs are the columns of `weights`.
  virtual Matrix form(const Matrix& integrands, const RealSparseMatrix& weights) const = 0;

  /// The DoFs whose functions have a tangential trace on a face.
  virtual std::vector<Index> face_dofs(unsigned face) const = 0;
  /// The products of those functions with the face's first or second tangent: a column for each, a row for
  /// each of its points.
  virtual const RealMatrix& face_values(unsigned face, int tangent) const = 0;
};

}  // namespace steklov
