#pragma once

#include "steklov/discretization/elements/element.h"

// The products in which the two-level route spends its time. They work on many vectors at once, so that each
// entry of a matrix comes from memory once for all of them.
namespace steklov {

/// Real vectors side by side, with a row for each unknown. A complex vector takes two columns.
using Block = RowMajorMatrix;
/// A block's columns come in multiples of this, which fill a register.
constexpr Index block_alignment = 4;

using SparseRows = Eigen::SparseMatrix<double, Eigen::RowMajor>;

/// Rows of a sparse matrix that have their entries in the same columns.
struct Panel {
  /// The entries, row by row.
  const double* values;
  Index rows;
  IndexView columns;
};
Panel row_of(const SparseRows& matrix, Index row);

/// Adds factor·panel·x to the rows that start at `sum`, which are as wide as x.
void add_product(double factor, const Panel& panel, const Block& x, double* sum);
/// sum += matrix·x
void add_product(const SparseRows& matrix, const Block& x, Block& sum);

/// The inverse of a small positive definite matrix LLᵀ. It keeps L⁻¹ in single precision, whose rounding
/// grows only with the root of the condition number, and so spares the thinnest cells.
class RoundedInverse {
 public:
  /// Reads the lower triangle, and overwrites it. False if the matrix is not positive definite.
  bool factorize(RealMatrix& matrix);
  /// Multiplies rows of this width by the inverse.
  void apply(double* rows, Index width) const;

 private:
  /// L⁻¹ of the matrix with a unit diagonal, in square tiles, and the scales that give it that diagonal.
  std::vector<float> tiles_;
  Eigen::VectorXd scales_;
};

}  // namespace steklov
