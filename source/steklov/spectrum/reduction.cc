#include "steklov/spectrum/reduction.h"

#include <rim/solve.h>
#include <steklov/condensation/boundary_pencil.h>

#include "steklov/condensation/pencils/tree_pencil.h"
#include "steklov/discretization/cell_table.h"
#include "steklov/mesh/team.h"
#include "steklov/spectrum/full_pencil.h"

namespace steklov {
namespace {

using ToFunctions = std::function<Matrix(Matrix)>;

class DenseReduction : public Reduction {
 public:
  /// The pencil's first guess at its spectrum is 8 modulus / ΣM. Here that is to be the unit.
  DenseReduction(ToFunctions to_functions, SchurExtractor extractor, double unit)
      : to_functions_(std::move(to_functions)),
        extractor_(std::move(extractor)),
        pencil_(extractor_, -unit * extractor_.boundary_matrix().sum() / 8) {}

  rim::Result search(const rim::Settings& settings) const override { return rim::solve(pencil_, settings); }
  bool is_real() const override { return pencil_.traits().real_spectrum; }
  double flops() const override { return extractor_.flops(); }
  RealSparseMatrix boundary_matrix() const override { return extractor_.boundary_matrix(); }
  Matrix extend(const Matrix& vectors) const override { return to_functions_(extractor_.extend(vectors)); }

 private:
  ToFunctions to_functions_;
  SchurExtractor extractor_;
  BoundaryPencil pencil_;
};

class NoReduction : public Reduction {
 public:
  NoReduction(ToFunctions to_functions, const std::pair<rim::SparseMatrix, rim::SparseMatrix>& pencil)
      : to_functions_(std::move(to_functions)), b_(pencil.second), pencil_(pencil.first, b_) {}

  rim::Result search(const rim::Settings& settings) const override { return rim::solve(pencil_, settings); }
  bool is_real() const override { return pencil_.traits().real_spectrum; }
  RealSparseMatrix boundary_matrix() const override { return b_.real(); }
  Matrix extend(const Matrix& vectors) const override { return to_functions_(vectors); }

 private:
  ToFunctions to_functions_;
  rim::SparseMatrix b_;
  rim::SparsePencil pencil_;
};

class TreeReduction : public Reduction {
 public:
  TreeReduction(ToFunctions to_functions, Skeleton skeleton, double unit, const Progress& progress)
      : to_functions_(std::move(to_functions)), pencil_(std::move(skeleton), unit, progress) {}

  rim::Result search(const rim::Settings& settings) const override { return rim::solve(pencil_, settings); }
  bool is_real() const override { return pencil_.traits().real_spectrum; }
  bool has_bound() const override { return pencil_.wedge().has_value(); }
  RealSparseMatrix boundary_matrix() const override { return pencil_.boundary_matrix(); }
  Matrix extend(const Matrix& vectors) const override { return to_functions_(pencil_.extend(vectors)); }

 private:
  ToFunctions to_functions_;
  TreePencil pencil_;
};

}  // namespace

std::unique_ptr<Reduction> reduce_cells(const CellMatrices& cells, const CellTree& tree,
                                        const SolveOptions& options, ToFunctions to_functions) {
  const SchurExtractor::Factors factors = factors_for(options);
  const Progress& progress = options.search.progress;
  if (options.route == Route::tree) {
    return std::make_unique<TreeReduction>(std::move(to_functions), Skeleton(cells, tree, factors, progress),
                                           options.search.unit, progress);
  }
  return std::make_unique<DenseReduction>(
      std::move(to_functions), SchurExtractor(cells, tree, factors, progress), options.search.unit);
}

std::unique_ptr<Reduction> reduce(const Mesh& mesh, const DiscreteProblem& discrete,
                                  const SolveOptions& options) {
  const auto to_dofs = [space = discrete.space()](Matrix values) {
    return space.table().expansion.rows() == 0 ? std::move(values) : space.to_dofs(values);
  };
  switch (options.route) {
    case Route::sparse:
      return reduce_sparsely(mesh, discrete.space(), discrete.problem(), options);
    case Route::full:
      return std::make_unique<NoReduction>(to_dofs,
                                           full_pencil(mesh, discrete.problem(), options.extra_degree));
    default:
      return solvers_of(mesh).size() > 1 ? reduce_together(mesh, discrete, options)
                                         : reduce_cells(discrete, make_cell_tree(mesh), options, to_dofs);
  }
}

}  // namespace steklov
