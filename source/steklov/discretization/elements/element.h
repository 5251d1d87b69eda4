#pragma once

#include <memory>
#include <optional>

#include "steklov/discretization/elements/basis.h"

namespace steklov {

using RowMajorMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// A basis at the points of a rule: a row for each point.
struct Tabulation {
  Tabulation(const Basis& basis, const std::vector<Point>& points);
  /// The values for 0, and for d + 1 the derivatives along direction d.
  const RowMajorMatrix& of(unsigned derivative) const {
    return derivative == 0 ? values : derivatives[derivative - 1];
  }

  RowMajorMatrix values;
  std::array<RowMajorMatrix, 3> derivatives;
};

/// What cells of one degree, and one degree of their geometry, have in common.
struct Element {
  Element(const Basis& field, unsigned geometry_degree);

  struct Face {
    ReferenceFace reference;
    Rule rule;
    /// The functions that do not vanish on the face, and their values there.
    std::vector<Index> functions;
    RealMatrix values;
    Tabulation geometry;
  };
  /// The face with this many Gauss points in each direction.
  Face make_face(unsigned number, unsigned points) const;

  Basis basis;
  Basis geometry_basis;
  /// The rule has degree + 1 Gauss points in each direction, which keeps the order h^(2p) on curved cells and
  /// with variable n.
  Rule rule;
  Tabulation geometry;
  std::vector<Face> faces;
  /// The full tables, where cell matrices are summed point by point.
  std::optional<Tabulation> shapes;
  /// This goes with `shapes`, for straight cells. Column a + 4b has the integrals of derivative a times
  /// derivative b of all pairs.
  RealMatrix integrals;
  /// For sum factorization, products of two functions of one variable: pairs(i + (p+1)·j, q + count·(a + 2b))
  /// is the a-th derivative of function i times the b-th derivative of function j at Gauss point q.
  RealMatrix pairs;
};

/// Elements are shared between all spaces.
std::shared_ptr<const Element> shared_element(const Basis& field, unsigned geometry_degree);

}  // namespace steklov
