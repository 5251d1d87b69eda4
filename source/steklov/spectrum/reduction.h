#pragma once

#include <steklov/spectrum/solve.h>

#include "steklov/condensation/ranks/part.h"

namespace steklov {

/// The way from the cell matrices to a pencil for the eigensolver, and back. All processes make it and call
/// it together, and get the same answers.
class Reduction {
 public:
  virtual ~Reduction() = default;

  virtual rim::Result search(const rim::Settings& settings) = 0;
  /// The operations of the Schur extractor, if it has done all the condensation.
  virtual double flops() const { return 0; }
  virtual bool is_real() const = 0;
  /// B in the pencil's rows.
  virtual RealSparseMatrix boundary_matrix() const = 0;
  /// Takes vectors of the pencil to values of the cells' unknowns.
  virtual Matrix extend(const Matrix& vectors) const = 0;
};

/// Makes the pencil that the options name, with `dense` for `automatic`. The part must outlive the result.
std::unique_ptr<Reduction> reduce(const Part& part, const SolveOptions& options);

}  // namespace steklov
