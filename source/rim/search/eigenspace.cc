#include "rim/search/eigenspace.h"

#include "rim/pencils/shift_invert.h"
#include "rim/support/linear_algebra.h"

namespace rim {
namespace {

/// Takes from the columns their parts along an orthonormal basis, and returns the coefficients.
Matrix remove_parts_along(const Matrix& basis, Matrix& columns) {
  Matrix parts = product(basis, columns, Form::adjoint);
  multiply_add(-1, Form::plain, basis, Form::plain, parts, 1, columns);
  return parts;
}

/// A basis of the directions beside `known` that T magnifies. Random columns need no pivoting to show a rank.
Matrix dominant_directions(const ShiftInvert& op, const Matrix& known) {
  Matrix directions(known.rows(), 0);
  for (Index width = 64;; width = std::max(width, directions.cols() / 2)) {
    width = std::min(width, known.rows() - known.cols() - directions.cols());
    if (width == 0) {
      return directions;
    }
    Matrix block = op.apply(op.random_start(width));
    const double least = 1e-6 * lengths(block).minCoeff();
    remove_parts_along(known, block);
    remove_parts_along(directions, block);
    const Eigen::VectorXd pivots = orthonormalize(block).diagonal().cwiseAbs();
    const Index rank =
        std::find_if(pivots.begin(), pivots.end(), [&](double pivot) { return !(pivot > least); }) -
        pivots.begin();
    directions.conservativeResize(Eigen::NoChange, directions.cols() + rank);
    directions.rightCols(rank) = block.leftCols(rank);
    if (rank < width) {
      return directions;
    }
  }
}

}  // namespace

void complete_eigenspace(Problem& problem, Complex value, double gap, PartialSchur& found) {
  // Each step damps the other eigenvectors by offset/gap. Rounding must not move the value as far as the
  // shift.
  const double offset = std::max(1e-7 * gap, 1e-11 * problem.scale_at(value));
  const ShiftInvert op(problem, value + offset);
  if (!std::isfinite(op.norm()) || offset > 1e-3 * gap) {
    return;
  }
  Matrix vectors = dominant_directions(op, found.basis());
  constexpr int most_steps = 3;
  for (int step = 0; step < most_steps && vectors.cols() > 0; ++step) {
    remove_parts_along(found.basis(), vectors);
    orthonormalize(vectors);
    const Matrix image = op.apply(vectors);
    Matrix rest = image;
    Matrix coupling = remove_parts_along(found.basis(), rest);
    Matrix block = remove_parts_along(vectors, rest);
    // The residual in T, taken back to the pencil, is the backward error.
    const auto is_rounding = [&](const Matrix& residual) {
      const Pencil& pencil = problem.pencil();
      return offset *
                 lengths(pencil.multiply_a(residual) - op.shift() * pencil.multiply_b(residual)).maxCoeff() <=
             20 * epsilon * problem.norm_at(value);
    };
    if (!is_rounding(rest)) {
      vectors = image;
      continue;
    }
    // Copies that are equal to rounding are in Schur form as they stand.
    if (!is_rounding(product(vectors, Matrix(block.triangularView<Eigen::StrictlyLower>())))) {
      const SchurForm schur(block);
      vectors = product(vectors, schur.rotation);
      coupling = product(coupling, schur.rotation);
      block = schur.triangle;
    }
    found.append(op.shift(), vectors, coupling, block.triangularView<Eigen::Upper>());
    return;
  }
}

}  // namespace rim
