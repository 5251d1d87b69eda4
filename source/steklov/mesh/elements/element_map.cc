#include "steklov/mesh/elements/element_map.h"

#include <steklov/error.h>

#include <Eigen/LU>
#include <algorithm>

#include "steklov/base/text.h"

namespace steklov {
namespace {

std::vector<std::array<unsigned, 3>> monomials_of(const ElementKind& kind) {
  const unsigned line = kind.order + 1;
  const unsigned full = line * line * (kind.dimension == 3 ? line : 1);
  // Second-order quadrilaterals and hexahedra may lack their inner nodes, and the terms with two squares.
  const bool is_serendipity = !kind.is_simplex() && kind.order == 2 && kind.nodes_per_element() < full;
  std::vector<std::array<unsigned, 3>> exponents;
  for (unsigned i = 0; i < full; ++i) {
    const std::array<unsigned, 3> e{i % line, i / line % line, i / line / line};
    if (kind.is_simplex() ? e[0] + e[1] + e[2] <= kind.order
                          : !is_serendipity || std::count(e.begin(), e.end(), 2) < 2) {
      exponents.push_back(e);
    }
  }
  if (exponents.size() != kind.nodes_per_element()) {
    throw InputError(
        text("incomplete elements of order ", kind.order, " cannot be used; save complete ones"));
  }
  return exponents;
}

}  // namespace

ElementMap::ElementMap(const RawMesh& mesh, const RawElement& element)
    : ElementMap(*element.block,
                 RealMatrix::NullaryExpr(static_cast<Index>(element.block->nodes_per_element()), 3,
                                         [&](Index i, Index d) { return mesh.points[element.node(i)][d]; })) {
}

ElementMap::ElementMap(const ElementKind& kind, const RealMatrix& places)
    : dimension_(kind.dimension),
      exponents_(monomials_of(kind)),
      origin_(places.row(0)),
      reference_center_(Eigen::Vector3d::Zero()) {
  const auto count = static_cast<Eigen::Index>(exponents_.size());
  Eigen::MatrixXd vandermonde(count, count);
  Eigen::MatrixXd nodes(count, 3);
  for (Eigen::Index i = 0; i < count; ++i) {
    const Eigen::Vector3d reference(kind.reference_nodes[i].data());
    reference_center_ += reference / count;
    vandermonde.row(i) = monomials(reference).col(0);
    nodes.row(i) = places.row(i) - origin_.transpose();
  }
  coefficients_ = vandermonde.partialPivLu().solve(nodes).transpose();
  for (Eigen::Index i = 0; i < count; ++i) {
    const Exponents& e = exponents_[i];
    const unsigned degree = kind.is_simplex() ? e[0] + e[1] + e[2] : std::max({e[0], e[1], e[2]});
    is_curved_ = is_curved_ || (degree > 1 && coefficients_.col(i).norm() > 1e-9 * nodes.norm());
  }
}

Eigen::Matrix<double, Eigen::Dynamic, 4> ElementMap::monomials(const Eigen::Vector3d& reference) const {
  Eigen::Matrix<double, Eigen::Dynamic, 4> table =
      Eigen::MatrixXd::Ones(static_cast<Eigen::Index>(exponents_.size()), 4);
  for (Eigen::Index i = 0; i < table.rows(); ++i) {
    for (int d = 0; d < 3; ++d) {
      for (unsigned power = 0; power < exponents_[i][d]; ++power) {
        const double derivative = table(i, d + 1) * (power == 0 ? exponents_[i][d] : reference[d]);
        table.row(i) *= reference[d];
        table(i, d + 1) = derivative;
      }
      table(i, d + 1) *= exponents_[i][d] > 0 ? 1 : 0;
    }
  }
  return table;
}

Eigen::Vector3d ElementMap::push_forward(const Eigen::Vector3d& reference) const {
  return origin_ + coefficients_.lazyProduct(monomials(reference).col(0));
}

Eigen::Vector3d ElementMap::pull_back(const Eigen::Vector3d& point) const {
  Eigen::Vector3d reference = reference_center_;
  for (int step = 0; step < 50; ++step) {
    const Eigen::Matrix<double, 3, 4> image = coefficients_.lazyProduct(monomials(reference));
    Eigen::Matrix3d jacobian = image.rightCols<3>();
    Eigen::Vector3d miss = point - origin_ - image.col(0);
    if (dimension_ == 2) {
      jacobian.row(2) << 0, 0, 1;
      miss[2] = 0;
    }
    const Eigen::Vector3d newton = jacobian.inverse() * miss;
    reference += newton / std::max(1.0, 2 * newton.norm());
    if (newton.norm() < 1e-10) {  // the step just taken has squared this
      break;
    }
  }
  return reference;
}

}  // namespace steklov
