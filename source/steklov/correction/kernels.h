#pragma once

#include "steklov/correction/block.h"

// The products in which the two-level route spends its time. They work on many vectors at once, so that each
// entry of a matrix comes from memory once for all of them.
namespace steklov {

using SparseRows = Eigen::SparseMatrix<double, Eigen::RowMajor>;

/// Rows of a sparse matrix that have their entries in the same columns.
struct Panel {
  /// The entries, row by row.
  const double* values;
  Index rows;
  IndexView columns;
};
/// Asks the processor to fetch the start of a panel, since it cannot guess which comes next.
void prefetch(const Panel& panel);
Panel row_of(const SparseRows& matrix, Index row);

/// sum = term + factor·panel·x, for rows that are as wide as x. A null `term` stands for 0.
void add_product(double factor, const Panel& panel, const Block& x, const double* term, double* sum);
inline void multiply(const Panel& panel, const Block& x, double* image) {
  add_product(1, panel, x, nullptr, image);
}
/// sum += matrix·x
void add_product(const SparseRows& matrix, const Block& x, Block& sum);

/// The inverse of a small positive definite matrix LLᵀ. It keeps L⁻¹ in single precision, whose rounding
/// grows only with the root of the condition number, and so spares the thinnest cells.
class RoundedInverse {
 public:
  /// Reads the lower triangle, and overwrites it. False if the matrix is not positive definite.
  bool factorize(RealMatrix& matrix, float* storage);
  /// The number of entries of that storage, which must outlive it.
  static Index storage_for(Index size);
  Index size() const { return scales_.size(); }
  /// Multiplies rows of this width by the inverse.
  void apply(double* rows, Index width) const;

 private:
  /// L⁻¹ of the matrix with a unit diagonal, in square tiles, and the scales that give it that diagonal.
  const float* tiles_ = nullptr;
  Eigen::VectorXd scales_;
};

}  // namespace steklov
