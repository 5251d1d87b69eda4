#pragma once

#include <rim/pencil.h>
#include <steklov/spectrum/solve.h>

namespace steklov {

/// A route from the discrete problem to a pencil for the eigensolver, and back.
class Reduction {
 public:
  virtual ~Reduction() = default;

  virtual rim::Result search(const rim::Settings& settings) const = 0;
  /// Of the Schur extractor, if it ran.
  virtual double flops() const { return 0; }
  /// False if a search by count would know no bound on the spectrum.
  virtual bool has_bound() const { return true; }
  virtual bool is_real() const = 0;
  /// B in the pencil's rows.
  virtual RealSparseMatrix boundary_matrix() const = 0;
  /// From vectors of the pencil to values at all DoFs.
  virtual Matrix extend(const Matrix& vectors) const = 0;
};

std::unique_ptr<Reduction> reduce_densely(const Mesh& mesh, const Space& space, const Problem& problem,
                                          const SolveOptions& options);
std::unique_ptr<Reduction> reduce_sparsely(const Mesh& mesh, const Space& space, const Problem& problem,
                                           const SolveOptions& options);
std::unique_ptr<Reduction> reduce_to_skeleton(const Mesh& mesh, const Space& space, const Problem& problem,
                                              const SolveOptions& options);
std::unique_ptr<Reduction> keep_full_pencil(const Mesh& mesh, const Space& space, const Problem& problem,
                                            const SolveOptions& options);

}  // namespace steklov
