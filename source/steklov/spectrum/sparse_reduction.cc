#include <rim/solve.h>

#include "steklov/condensation/pencils/sparse_boundary_pencil.h"
#include "steklov/discretization/cell_table.h"
#include "steklov/mesh/team.h"
#include "steklov/spectrum/reduction.h"

namespace steklov {
namespace {

class SparseReduction : public Reduction {
 public:
  SparseReduction(const Mesh& mesh, Space space, const Problem& problem, unsigned extra_degree)
      : space_(std::move(space)),
        team_(team_of(mesh)),
        system_(SparsePencil(mesh, problem, extra_degree), team_),
        service_(system_, team_) {
    for (;;) {
      std::vector<unsigned> resonant;
      service_.lead([&] {
        resonant = pencil_.emplace(system_, service_).resonant_dofs();
        if (!resonant.empty()) {
          pencil_->release();
        }
      });
      team_.broadcast(resonant);
      if (resonant.empty()) {
        return;
      }
      system_.retain(resonant, team_);
    }
  }

  rim::Result search(const rim::Settings& settings) const override {
    rim::Result result;
    service_.lead([&] { result = rim::solve(*pencil_, settings); });
    share_result(team_, system_.boundary_matrix.rows(), result);
    return result;
  }

  bool is_real() const override { return system_.is_real; }
  RealSparseMatrix boundary_matrix() const override { return system_.boundary_matrix; }

  Matrix extend(const Matrix& vectors) const override {
    const CellTable& table = space_.table();
    Matrix functions(table.n_dofs, vectors.cols());
    Matrix full(system_.size, 1);
    for (Index j = 0; j < vectors.cols(); ++j) {
      service_.lead([&] { full = pencil_->extend(vectors.col(j)); });
      team_.broadcast(full.data(), full.size());
      functions.col(j) =
          table.names.empty() && team_.size() == 1 ? full : space_.to_dofs(full(table.names, Eigen::all));
    }
    return functions;
  }

 private:
  Space space_;
  Team team_;
  SparseSystem system_;
  mutable SolverService service_;
  std::optional<SparseBoundaryPencil> pencil_;
};

}  // namespace

std::unique_ptr<Reduction> reduce_sparsely(const Mesh& mesh, const Space& space, const Problem& problem,
                                           const SolveOptions& options) {
  return std::make_unique<SparseReduction>(mesh, space, problem, options.extra_degree);
}

}  // namespace steklov
