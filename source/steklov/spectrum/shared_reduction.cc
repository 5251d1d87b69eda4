// The dense and the tree pencil over several processes. The first runs the eigensolver.
#include <rim/solve.h>

#include "steklov/condensation/frontal/subtree_of.h"
#include "steklov/condensation/ranks/gathered_fronts.h"
#include "steklov/condensation/ranks/shared_tree_pencil.h"
#include "steklov/spectrum/own_part.h"
#include "steklov/spectrum/reduction.h"

namespace steklov {
namespace {

class SharedTreeReduction : public Reduction {
 public:
  SharedTreeReduction(const Mesh& mesh, const DiscreteProblem& discrete, const SolveOptions& options)
      : own_(mesh, discrete),
        pencil_(own_.part(), factors_for(options), options.search.unit, options.search.progress) {}

  rim::Result search(const rim::Settings& settings) const override {
    rim::Result result;
    pencil_.lead([&] { result = rim::solve(pencil_, settings); });
    share_result(own_.part().team, pencil_.size(), result);
    return result;
  }
  bool has_bound() const override {
    bool has_wedge = false;
    pencil_.lead([&] { has_wedge = pencil_.wedge().has_value(); });
    return own_.part().team.any(has_wedge);
  }
  bool is_real() const override { return pencil_.traits().real_spectrum; }
  RealSparseMatrix boundary_matrix() const override { return pencil_.boundary_matrix(); }
  Matrix extend(const Matrix& vectors) const override { return own_.to_dofs(pencil_.extend(vectors)); }

 private:
  OwnPart own_;
  SharedTreePencil pencil_;
};

class SharedDenseReduction : public Reduction {
 public:
  SharedDenseReduction(const Mesh& mesh, const DiscreteProblem& discrete, const SolveOptions& options)
      : own_(mesh, discrete),
        team_(own_.part().team),
        fronts_(own_.part(), factors_for(options), options.search.progress) {
    if (team_.is_first()) {
      top_ = reduce_cells(fronts_, balanced_tree(fronts_.n_cells()), options,
                          [](Matrix values) { return values; });
      rows_ = top_->boundary_matrix().rows();
    }
    fronts_.release_cells();
    team_.broadcast(&rows_, 1);
    is_real_ = team_.any(top_ && top_->is_real());
  }

  rim::Result search(const rim::Settings& settings) const override {
    rim::Result result = top_ ? top_->search(settings) : rim::Result();
    share_result(team_, rows_, result);
    return result;
  }
  bool is_real() const override { return is_real_; }
  RealSparseMatrix boundary_matrix() const override {
    RealSparseMatrix b = own_.part().whole_b.matrix;
    b.conservativeResize(rows_, rows_);
    b.makeCompressed();
    return b;
  }
  Matrix extend(const Matrix& vectors) const override {
    Matrix values = top_ ? top_->extend(vectors) : Matrix(fronts_.n_unknowns(), vectors.cols());
    team_.broadcast(values.data(), values.size());
    return own_.to_dofs(fronts_.extend(values));
  }

 private:
  OwnPart own_;
  Team team_;
  GatheredFronts fronts_;
  /// Only the first process has it.
  std::unique_ptr<Reduction> top_;
  Index rows_ = 0;
  bool is_real_ = false;
};

}  // namespace

void share_result(const Team& team, Index rows, rim::Result& result) {
  std::size_t count = result.eigenvalues.size();
  team.broadcast(&count, 1);
  result.eigenvalues.resize(count);
  team.broadcast(&result.complete, 1);
  team.broadcast(&result.region, 1);
  for (rim::Eigenvalue& eigenvalue : result.eigenvalues) {
    team.broadcast(&eigenvalue.value, 1);
    team.broadcast(&eigenvalue.multiplicity, 1);
    for (double* figure : {&eigenvalue.error_bound, &eigenvalue.residual, &eigenvalue.condition}) {
      team.broadcast(figure, 1);
    }
    eigenvalue.vectors.resize(rows, eigenvalue.multiplicity);
    team.broadcast(eigenvalue.vectors.data(), eigenvalue.vectors.size());
  }
}

std::unique_ptr<Reduction> reduce_together(const Mesh& mesh, const DiscreteProblem& discrete,
                                           const SolveOptions& options) {
  if (options.route == Route::tree) {
    return std::make_unique<SharedTreeReduction>(mesh, discrete, options);
  }
  return std::make_unique<SharedDenseReduction>(mesh, discrete, options);
}

}  // namespace steklov
