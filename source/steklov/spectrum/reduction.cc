#include "steklov/spectrum/reduction.h"

#include <rim/solve.h>
#include <steklov/condensation/boundary_pencil.h>
#include <steklov/discretization/helmholtz.h>
#include <steklov/discretization/sparse_pencil.h>

#include "steklov/condensation/tree_pencil.h"

namespace steklov {
namespace {

class DenseReduction : public Reduction {
 public:
  DenseReduction(Space space, SchurExtractor extractor)
      : space_(std::move(space)), extractor_(std::move(extractor)), pencil_(extractor_) {}

  rim::Result search(const rim::Settings& settings) const override { return rim::solve(pencil_, settings); }
  bool is_real() const override { return pencil_.traits().real_spectrum; }
  double flops() const override { return extractor_.flops(); }
  RealSparseMatrix boundary_matrix() const override { return extractor_.boundary_matrix(); }
  Matrix extend(const Matrix& vectors) const override { return space_.to_dofs(extractor_.extend(vectors)); }

 private:
  Space space_;
  SchurExtractor extractor_;
  BoundaryPencil pencil_;
};

class NoReduction : public Reduction {
 public:
  NoReduction(Space space, const SparsePencil& pencil)
      : space_(std::move(space)), b_(pencil.b()), pencil_(pencil.a(), b_) {}

  rim::Result search(const rim::Settings& settings) const override { return rim::solve(pencil_, settings); }
  bool is_real() const override { return pencil_.traits().real_spectrum; }
  RealSparseMatrix boundary_matrix() const override { return b_.real(); }
  Matrix extend(const Matrix& vectors) const override { return space_.to_dofs(vectors); }

 private:
  Space space_;
  rim::SparseMatrix b_;
  rim::SparsePencil pencil_;
};

class TreeReduction : public Reduction {
 public:
  TreeReduction(const Mesh& mesh, const Space& space, const Problem& problem, const Progress& progress)
      : space_(space), cells_(space, problem), pencil_(cells_, make_cell_tree(mesh), progress) {}

  rim::Result search(const rim::Settings& settings) const override { return rim::solve(pencil_, settings); }
  bool is_real() const override { return pencil_.traits().real_spectrum; }
  RealSparseMatrix boundary_matrix() const override { return pencil_.boundary_matrix(); }
  Matrix extend(const Matrix& vectors) const override { return space_.to_dofs(vectors); }

 private:
  Space space_;
  Helmholtz cells_;
  TreePencil pencil_;
};

}  // namespace

std::unique_ptr<Reduction> keep_cell_matrices(const Mesh& mesh, const Space& space, const Problem& problem,
                                              const SolveOptions& options) {
  return std::make_unique<TreeReduction>(mesh, space, problem, options.search.progress);
}

std::unique_ptr<Reduction> reduce_densely(const Mesh& mesh, const Space& space, const Problem& problem,
                                          const SolveOptions& options) {
  using Factors = SchurExtractor::Factors;
  return std::make_unique<DenseReduction>(
      space,
      SchurExtractor(Helmholtz(space, problem), make_cell_tree(mesh),
                     options.eigenfunctions ? Factors::keep : Factors::discard, options.search.progress));
}

std::unique_ptr<Reduction> keep_full_pencil(const Mesh& mesh, const Space& space, const Problem& problem,
                                            const SolveOptions& options) {
  return std::make_unique<NoReduction>(space, SparsePencil(mesh, problem, options.extra_degree));
}

}  // namespace steklov
