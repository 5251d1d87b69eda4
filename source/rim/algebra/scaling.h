#pragma once

#include <rim/sparse_pencil.h>

namespace rim {

/// The moduli of a matrix's entries.
using Moduli = Eigen::SparseMatrix<double, Eigen::ColMajor, long>;

/// The pencil D₁(A − λB)D₂ has the same eigenvalues. The diagonals are powers of two, which scale without
/// rounding, and are kept as exponents, since a graded matrix needs factors beyond the range of a double.
struct Scaling {
  Matrix of(const Matrix& matrix) const;
  SparseMatrix of(const SparseMatrix& matrix) const;
  /// Takes an invariant subspace of the scaled pencil to an orthonormal basis for the given one.
  void restore(Matrix& vectors) const;
  /// The factor by which two scalings differ at most, as an exponent, apart from a common one.
  int distance(const Scaling& other) const;

  Eigen::VectorXi rows;
  Eigen::VectorXi columns;
};

/// Evens out the row and column sums of |A|² + ρ²|B|² (Lemonnier and Van Dooren's balancing), for eigenvalues
/// of size ρ, by a few steps of Sinkhorn's iteration. All exponents are 0 if the sums are even enough as they
/// are.
Scaling quick_scaling(const Moduli& a, const Moduli& b, double rho);

/// The balancing of `quick_scaling`, carried to its end. Sinkhorn's iteration is as slow as diffusion, and so
/// cannot undo a grading that builds up from row to row. This costs a few sparse factorizations.
Scaling thorough_scaling(const Moduli& a, const Moduli& b, double rho);

/// How many decades a diagonal similarity spans that gives opposite entries of `weights` equal size, along a
/// spanning tree. It takes one pass, and is 0 for a symmetric matrix.
double decades_of_grading(const Moduli& weights);

}  // namespace rim
