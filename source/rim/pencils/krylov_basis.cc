#include "rim/pencils/krylov_basis.h"

namespace rim {

Complex ReducedModel::ritz_value(Index i) const {
  const Complex theta = schur.triangle(i, i);
  return std::abs(theta) < 1e-150 ? Complex(1e150) : shift + 1.0 / theta;
}

ReducedModel ReducedModel::deflated(Index count) const {
  const Index left = size() - count;
  const auto kept = schur.rotation.rightCols(left);
  const Matrix turned_start = product(schur.rotation, start, Form::adjoint);
  ReducedModel rest = *this;
  rest.schur.triangle = schur.triangle.bottomRightCorner(left, left);
  rest.schur.rotation.setIdentity(left, left);
  rest.coupling.resize(coupling.rows() + count, left);
  rest.coupling << product(coupling, kept), schur.triangle.topRightCorner(count, left);
  rest.overflow = product(overflow, kept);
  rest.start = turned_start.bottomRows(left);
  rest.deflated_start.resize(rest.coupling.rows(), start.cols());
  rest.deflated_start << deflated_start, turned_start.topRows(count);
  rest.witnesses = start.cols();
  return rest;
}

KrylovBasis::KrylovBasis(const ShiftInvert& op, const PartialSchur& found, Index block_size)
    : op_(op),
      found_(found),
      block_size_(block_size),
      basis_(found.basis().rows(), 0),
      coupling_(found.count(), 0),
      start_(Matrix::Zero(block_size, block_size)),
      deflated_start_(Matrix::Zero(found.count(), block_size)) {
  reserve(block_size);
  absorb(op.random_start(block_size), deflated_start_, start_);
  start_.conservativeResize(columns_, Eigen::NoChange);
}

void KrylovBasis::reserve(Index columns) {
  if (columns > basis_.cols()) {
    basis_.conservativeResize(Eigen::NoChange, columns);
    hessenberg_.conservativeResizeLike(Matrix::Zero(columns, columns));
    coupling_.conservativeResizeLike(Matrix::Zero(found_.count(), columns));
  }
}

void KrylovBasis::project(View block, Index first, bool with_found, View along_found,
                          View along_basis) const {
  const auto remove = [&block](const ConstView& directions, View record) {
    const Matrix parts = product(directions, block, Form::adjoint);
    multiply_add(-1, Form::plain, directions, Form::plain, parts, 1, block);
    record += parts;
  };
  if (with_found) {
    remove(found_.basis(), along_found);
  }
  remove(basis_.middleCols(first, columns_ - first), along_basis.middleRows(first, columns_ - first));
}

void KrylovBasis::absorb(Matrix block, View along_found, View along_basis) {
  const Eigen::VectorXd given_norms = lengths(block);
  const Index first_new = columns_;
  project(block, 0, true, along_found, along_basis);
  project(block, 0, true, along_found, along_basis);
  for (Index j = 0; j < block.cols(); ++j) {
    const auto norm_after = [&](Index first, bool with_found) {
      project(block.col(j), first, with_found, along_found.col(j), along_basis.col(j));
      return length(block.col(j));
    };
    double before = length(block.col(j));
    double norm = columns_ > first_new ? norm_after(first_new, false) : before;
    // Cancellation magnifies what is left along the other directions, so it calls for another pass.
    const bool nearly_dependent = norm < 1e-10 * given_norms[j];
    for (int pass = 0; pass < 3 && (norm < 0.1 * before || (pass == 0 && nearly_dependent)); ++pass) {
      before = norm;
      norm = norm_after(0, true);
    }
    if (norm > epsilon * given_norms[j] && found_.count() + columns_ < basis_.rows()) {
      basis_.col(columns_) = block.col(j) / norm;
      along_basis(columns_++, j) = norm;
    }
  }
}

void KrylovBasis::grow(Index size) {
  reserve(size + 2 * block_size_);
  while (size_ < size && !is_invariant()) {
    const Index width = columns_ - size_;
    absorb(op_.apply(basis_.middleCols(size_, width)), coupling_.middleCols(size_, width),
           hessenberg_.middleCols(size_, width));
    size_ += width;
  }
}

ReducedModel KrylovBasis::reduce() const {
  const auto square = hessenberg_.topLeftCorner(size_, size_);
  const double longest = size_ > 0 ? square.colwise().norm().maxCoeff() : 0;
  Matrix start = Matrix::Zero(size_, block_size_);
  start.topRows(start_.rows()) = start_;
  return {/*shift=*/op_.shift(),
          /*norm=*/std::max(op_.norm(), longest),
          /*schur=*/SchurForm(square),
          /*coupling=*/coupling_.leftCols(size_),
          /*overflow=*/hessenberg_.block(size_, 0, columns_ - size_, size_),
          /*start=*/start,
          /*deflated_start=*/deflated_start_};
}

Matrix KrylovBasis::expand(const ConstView& coordinates) const {
  return product(basis_.leftCols(size_), coordinates);
}

}  // namespace rim
