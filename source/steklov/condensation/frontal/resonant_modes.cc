#include "steklov/condensation/frontal/resonant_modes.h"

#include <numeric>

#include "rim/support/linear_algebra.h"

namespace steklov {
namespace {

constexpr double tolerated_growth = 1e3;  // the same growth as for any other pivot

/// Gram-Schmidt with pivoting: the columns that span all, but for rests below `negligible`.
std::vector<Index> leading_columns(Matrix columns, double negligible) {
  std::vector<Index> leading;
  for (Index next = 0; columns.colwise().norm().maxCoeff(&next) > negligible;) {
    leading.push_back(next);
    const Vector unit = columns.col(next).normalized();
    columns -= rim::product(unit, rim::product(unit, columns, rim::Form::adjoint));
  }
  return leading;
}

}  // namespace

ResonantModes::ResonantModes(Matrix& schur_complement, std::vector<unsigned>& unknowns, Index n_boundary)
    : n_boundary_(n_boundary), interior_(unknowns.begin() + n_boundary, unknowns.end()) {
  const Index size = schur_complement.rows();
  if (size == n_boundary) {
    return;
  }
  recovery_ = Matrix::Zero(size - n_boundary, size);
  recovery_.rightCols(size - n_boundary).setIdentity();
  if (eliminate_silent_modes(schur_complement) && schur_complement.rows() > n_boundary) {
    balance(schur_complement);
  }
  schur_complement.triangularView<Eigen::StrictlyUpper>() = schur_complement.transpose();
  unknowns.resize(schur_complement.rows());
}

bool ResonantModes::eliminate_silent_modes(Matrix& s) {
  const Index n_boundary = n_boundary_;
  const Index count = s.rows() - n_boundary;
  const double size = s.cwiseAbs().maxCoeff();
  const Matrix coupling = s.topRightCorner(n_boundary, count);
  constexpr double faint = 1e-4;  // a mode that couples this weakly leaves the pencil eight digits
  const std::vector<Index> heard = leading_columns(coupling, faint * size);
  std::vector<Index> kept(n_boundary);
  std::iota(kept.begin(), kept.end(), 0);
  std::vector<Index> silent;
  for (Index j = 0; j < count; ++j) {
    if (std::find(heard.begin(), heard.end(), j) == heard.end()) {
      silent.push_back(j);
    }
  }
  if (silent.empty()) {
    return true;
  }
  Matrix modes = Matrix::Identity(count, count)(Eigen::all, silent);
  if (!heard.empty()) {
    modes(heard, Eigen::all) = -rim::solve_small(coupling(Eigen::all, heard), coupling(Eigen::all, silent));
  }
  for (const Index j : heard) {
    kept.push_back(n_boundary + j);
  }
  const Matrix images = rim::product(s.rightCols(count), modes);
  const Matrix loads = images(kept, Eigen::all);
  const Matrix amplitudes = -rim::solve_small(
      rim::product(modes, images.bottomRows(count), rim::Form::transposed), loads.transpose());
  if (!(loads.cwiseAbs().maxCoeff() * amplitudes.cwiseAbs().maxCoeff() < tolerated_growth * size) ||
      !amplitudes.allFinite()) {
    return false;
  }
  recovery_ = Matrix(recovery_(Eigen::all, kept)) + rim::product(modes, amplitudes);
  s = Matrix(s(kept, kept));
  rim::multiply_add(1, rim::Form::plain, loads, rim::Form::plain, amplitudes, 1, s);
  return true;
}

void ResonantModes::balance(Matrix& s) {
  const Index count = s.rows() - n_boundary_;
  const double size = s.cwiseAbs().maxCoeff();
  Matrix q = s.topRightCorner(n_boundary_, count);
  const Matrix inverse = rim::solve_small(rim::orthonormalize(q), Matrix::Identity(count, count));
  // With P = QQᴴ, the shift −R⁻¹Qᴴ S_b (I − Pᵀ/2) of the interior unknowns leaves (I − P) S_b (I − P)ᵀ.
  const Matrix rows = rim::product(q, s.topLeftCorner(n_boundary_, n_boundary_), rim::Form::adjoint);
  Matrix map(count, s.rows());
  map << rim::product(inverse, rim::product(rim::product(rows, q.conjugate()), q.transpose()) / 2 - rows),
      size * inverse;

  Matrix half = rim::product(s.bottomRightCorner(count, count), map) / 2;
  half.leftCols(n_boundary_) += s.bottomLeftCorner(count, n_boundary_);
  // Far from the resonance Z is not small, and the shift would make S larger.
  if (!(2 * half.cwiseAbs().maxCoeff() * map.cwiseAbs().maxCoeff() < tolerated_growth * size)) {
    return;
  }
  s.rightCols(count).setZero();
  s.bottomRows(count).setZero();
  rim::multiply_add(1, rim::Form::transposed, map, rim::Form::plain, half, 1, s);
  rim::multiply_add(1, rim::Form::transposed, half, rim::Form::plain, map, 1, s);
  const double shrinkage =
      std::max(s.topLeftCorner(n_boundary_, n_boundary_).cwiseAbs().maxCoeff() / size, 1 / tolerated_growth);
  s.rightCols(count) *= shrinkage;
  s.bottomRows(count) *= shrinkage;
  map.rightCols(count) *= shrinkage;
  const Matrix of_interior = recovery_.rightCols(count);
  recovery_.rightCols(count).setZero();
  recovery_ += rim::product(of_interior, map);
}

}  // namespace steklov
