#include "rim/search/subspace.h"

#include <algorithm>

namespace rim {
namespace {

/// X with triangle·X = X·block and the identity in the members' rows, by back substitution.
Matrix right_vectors(const Matrix& triangle, const std::vector<Index>& members, Matrix& block) {
  const auto count = static_cast<Index>(members.size());
  Matrix x = Matrix::Zero(triangle.rows(), count);
  block = Matrix::Zero(count, count);
  for (Index j = 0; j < count; ++j) {
    const Index own = members[j];
    x(own, j) = 1;
    block(j, j) = triangle(own, own);
    Vector sums = triangle.col(own).head(own);
    for (Index i = own - 1, member = j - 1; i >= 0; --i) {
      if (member >= 0 && members[member] == i) {
        block(member--, j) = sums[i];
        continue;
      }
      const Complex gap = triangle(i, i) - block(j, j);
      x(i, j) = ((x.row(i).head(j) * block.col(j).head(j)).value() - sums[i]) / gap;
      sums.head(i) += triangle.col(i).head(i) * x(i, j);
    }
  }
  return x;
}

}  // namespace

Subspace::Subspace(const Matrix& triangle, const std::vector<Index>& members) {
  right = right_vectors(triangle, members, block);
  // Left vectors are right vectors of the transpose, which is upper triangular when read backwards.
  const Index tail = triangle.rows() - members.front();
  std::vector<Index> mirrored;
  std::transform(members.rbegin(), members.rend(), std::back_inserter(mirrored),
                 [&](Index i) { return triangle.rows() - 1 - i; });
  Matrix mirrored_block;
  left = Matrix::Zero(right.cols(), triangle.rows());
  left.rightCols(tail) =
      right_vectors(triangle.bottomRightCorner(tail, tail).transpose().reverse(), mirrored, mirrored_block)
          .reverse()
          .transpose();
  solve_upper_triangle(product(left, right), left);

  const Matrix r = orthonormalize(right);
  left = product(r, left);
  block = product(r, block);
  divide_by_upper_triangle(r, block);
}

double estimate_left_norm(const Subspace& subspace, const ReducedModel& probe) {
  const Index deflated = probe.coupling.rows();
  // With R = (block − σ)⁻¹, the left vectors of T are [left, Z] in the basis [Q, V]: R·Z − Z·H =
  // left·coupling.
  const Index count = subspace.block.rows();
  const Matrix shifted = subspace.block - probe.shift * Matrix::Identity(count, count);
  Matrix r = Matrix::Identity(count, count);
  solve_upper_triangle(shifted, r);
  const auto left = subspace.left.leftCols(deflated);
  const Matrix& h = probe.schur.triangle;
  Matrix z = product(product(left, probe.coupling), probe.schur.rotation);
  const Vector diagonal = r.diagonal();
  for (Index j = 0; j < h.cols(); ++j) {
    const Matrix right_side = z.col(j) + z.leftCols(j) * h.col(j).head(j);
    r.diagonal() = diagonal.array() - h(j, j);
    z.col(j) = r.triangularView<Eigen::Upper>().solve(right_side);
  }
  const Matrix part = product(left, probe.deflated_start) +
                      product(z, product(probe.schur.rotation, probe.start, Form::adjoint));
  const double estimate = product(shifted, part).blueNorm() / std::sqrt(static_cast<double>(part.size()));
  return std::isfinite(estimate) ? estimate : 0;
}

}  // namespace rim
