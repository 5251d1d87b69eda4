#include "steklov/spectrum/reduction.h"

#include <rim/solve.h>
#include <steklov/condensation/boundary_pencil.h>
#include <steklov/discretization/helmholtz.h>
#include <steklov/discretization/sparse_pencil.h>

#include "steklov/condensation/pencils/tree_pencil.h"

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
  TreeReduction(Space space, Skeleton skeleton, const Progress& progress)
      : space_(std::move(space)), pencil_(std::move(skeleton), progress) {}

  rim::Result search(const rim::Settings& settings) const override { return rim::solve(pencil_, settings); }
  bool is_real() const override { return pencil_.traits().real_spectrum; }
  bool has_bound() const override { return pencil_.wedge().has_value(); }
  RealSparseMatrix boundary_matrix() const override { return pencil_.boundary_matrix(); }
  Matrix extend(const Matrix& vectors) const override { return space_.to_dofs(pencil_.extend(vectors)); }

 private:
  Space space_;
  TreePencil pencil_;
};

SchurExtractor::Factors factors_for(const SolveOptions& options) {
  return options.eigenfunctions ? SchurExtractor::Factors::keep : SchurExtractor::Factors::discard;
}

}  // namespace

std::unique_ptr<Reduction> reduce_to_skeleton(const Mesh& mesh, const Space& space, const Problem& problem,
                                              const SolveOptions& options) {
  const Progress& progress = options.search.progress;
  return std::make_unique<TreeReduction>(
      space, Skeleton(Helmholtz(space, problem), make_cell_tree(mesh), factors_for(options), progress),
      progress);
}

std::unique_ptr<Reduction> reduce_densely(const Mesh& mesh, const Space& space, const Problem& problem,
                                          const SolveOptions& options) {
  return std::make_unique<DenseReduction>(
      space, SchurExtractor(Helmholtz(space, problem), make_cell_tree(mesh), factors_for(options),
                            options.search.progress));
}

std::unique_ptr<Reduction> keep_full_pencil(const Mesh& mesh, const Space& space, const Problem& problem,
                                            const SolveOptions& options) {
  return std::make_unique<NoReduction>(space, SparsePencil(mesh, problem, options.extra_degree));
}

}  // namespace steklov
