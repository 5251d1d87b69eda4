#include "steklov/correction/rayleigh_ritz.h"

#include <numeric>

#include "rim/support/linear_algebra.h"
#include "steklov/base/factorizations.h"
#include "steklov/base/real_product.h"

namespace steklov {
namespace {

RealMatrix congruent(const RealMatrix& form, const RealMatrix& combinations) {
  return real_product(combinations.transpose(), real_product(form, combinations));
}

RealEigenpairs symmetric_eigenpairs(const RealMatrix& symmetric) {
  return eigenpairs_of(symmetric, RealMatrix::Identity(symmetric.rows(), symmetric.cols()));
}

struct Orthonormal {
  RealMatrix combinations;
  /// By how much they may magnify the rounding errors of a form.
  double magnification;
};

/// Combinations that are orthonormal in H. They keep the vectors that are nearly so already, and leave out
/// what the others add by less than the rounding of the form allows (Hetmaniuk and Lehoucq, J. Comput. Phys.
/// 218, 2006).
std::optional<Orthonormal> orthonormal_combinations(const RealMatrix& definite, Index known) {
  const Index fresh = definite.rows() - known;
  const Eigen::ArrayXd squares = definite.diagonal().tail(fresh);
  RealMatrix inverse = definite.topLeftCorner(known, known);
  if (!(squares >= 0).all() || !invert_cholesky_factor(inverse)) {
    return std::nullopt;
  }
  RealMatrix old = RealMatrix::Zero(definite.rows(), known);
  old.topRows(known) = inverse.triangularView<Eigen::Lower>().transpose();
  RealMatrix projected = -real_product(old, real_product(old.transpose(), definite.rightCols(fresh)));
  projected.bottomRows(fresh).setIdentity();
  projected *= (squares > 0).select(squares.rsqrt(), 0).matrix().asDiagonal();
  const auto [values, vectors] = symmetric_eigenpairs(congruent(definite, projected));
  constexpr double dependent = 1e-7;
  if (!(values[0] > -1e2 * dependent)) {
    return std::nullopt;
  }
  const Index kept = (values.array() > dependent).count();
  Orthonormal result{RealMatrix(definite.rows(), known + kept), kept > 0 ? 1 / values[fresh - kept] : 1};
  result.combinations << old,
      real_product(projected,
                   vectors.rightCols(kept) * values.tail(kept).array().rsqrt().matrix().asDiagonal());
  return result;
}

/// The eigenpairs of (I + factor·D)⁻¹M. Empty if the real parts of the Ritz values may be of any size.
std::optional<Eigenpairs> inverse_eigenpairs(const ProjectedForms& forms, std::optional<Complex> factor) {
  if (!factor) {
    const auto [values, vectors] = symmetric_eigenpairs(forms.mass);
    return Eigenpairs{values.cast<Complex>(), vectors.cast<Complex>()};
  }
  const Matrix shifted = *factor * forms.imaginary + Matrix::Identity(forms.mass.rows(), forms.mass.cols());
  // Otherwise the real parts have no bound. This shift is about a hundred times as far from the spectrum as
  // σ.
  const double far = 100 / forms.mass.norm();
  if (!rim::is_positive_definite(shifted.real() + far * forms.mass)) {
    return std::nullopt;
  }
  return eigenpairs_of(solution_of(shifted, Matrix(forms.mass)));
}

}  // namespace

ProjectedForms ProjectedForms::on(const RealMatrix& combinations) const {
  return {congruent(definite, combinations), congruent(imaginary, combinations),
          congruent(mass, combinations)};
}

RealMatrix real_columns(const Matrix& columns, bool is_real) {
  if (is_real) {
    return columns.real();
  }
  RealMatrix parts(columns.rows(), 2 * columns.cols());
  parts(Eigen::all, Eigen::seqN(0, columns.cols(), 2)) = columns.real();
  parts(Eigen::all, Eigen::seqN(1, columns.cols(), 2)) = columns.imag();
  return parts;
}

std::optional<RitzStep> rayleigh_ritz(const ProjectedForms& forms, Index n_orthonormal, const Matrix& earlier,
                                      std::optional<Complex> imaginary_factor, Index count) {
  const std::optional<Orthonormal> orthonormal = orthonormal_combinations(forms.definite, n_orthonormal);
  if (!orthonormal) {
    return std::nullopt;
  }
  const ProjectedForms reduced = forms.on(orthonormal->combinations);
  const std::optional<Eigenpairs> pairs = inverse_eigenpairs(reduced, imaginary_factor);
  if (!pairs) {
    return std::nullopt;
  }
  // Vectors that vanish on the boundary have the eigenvalue ∞, to which rounding gives any real part.
  const double least = 1e-10 * pairs->values.cwiseAbs().maxCoeff();
  std::vector<Index> order;
  for (Index i = 0; i < pairs->values.size(); ++i) {
    if (std::abs(pairs->values[i]) > least) {
      order.push_back(i);
    }
  }
  if (static_cast<Index>(order.size()) < count) {
    return std::nullopt;
  }
  std::stable_sort(order.begin(), order.end(), [&](Index a, Index b) {
    return (1.0 / pairs->values[a]).real() < (1.0 / pairs->values[b]).real();
  });
  order.resize(count);
  Matrix vectors = pairs->vectors(Eigen::all, order);
  const Matrix weighted = rim::product(Matrix(reduced.mass), vectors);
  const Eigen::ArrayXd squares = vectors.conjugate().cwiseProduct(weighted).colwise().sum().cwiseAbs();
  vectors *= squares.rsqrt().matrix().asDiagonal();

  Matrix both = Matrix::Zero(vectors.rows(), count + earlier.cols());
  both.leftCols(count) = vectors;
  both.topRightCorner(earlier.rows(), earlier.cols()) = earlier;
  const RealMatrix basis = orthonormal_columns(real_columns(both, !imaginary_factor));
  return RitzStep{pairs->values(order), real_product(orthonormal->combinations, basis),
                  rim::product(Matrix(basis), vectors, rim::Form::transposed), orthonormal->magnification};
}

}  // namespace steklov
