#pragma once

#include <Eigen/Core>

#include "steklov/mesh/elements/elements.h"

namespace steklov {

/// The polynomial that takes an element's reference nodes to its nodes.
class ElementMap {
 public:
  /// Throws InputError for a kind of element whose polynomials are not known.
  ElementMap(const RawMesh& mesh, const RawElement& element);
  /// `places` has a row for each node.
  ElementMap(const ElementKind& kind, const RealMatrix& places);

  /// False if the nodes lie where the corners alone would put them.
  bool is_curved() const { return is_curved_; }
  const Eigen::Vector3d& reference_center() const { return reference_center_; }
  Eigen::Vector3d push_forward(const Eigen::Vector3d& reference) const;
  Eigen::Vector3d pull_back(const Eigen::Vector3d& point) const;

 private:
  using Exponents = std::array<unsigned, 3>;

  /// The monomials' values, and their derivatives in the next three columns.
  Eigen::Matrix<double, Eigen::Dynamic, 4> monomials(const Eigen::Vector3d& reference) const;

  unsigned dimension_;
  std::vector<Exponents> exponents_;
  /// The coefficients relative to `origin_`, with a column for each monomial.
  Eigen::Matrix3Xd coefficients_;
  Eigen::Vector3d origin_;
  Eigen::Vector3d reference_center_;
  bool is_curved_ = false;
};

}  // namespace steklov
