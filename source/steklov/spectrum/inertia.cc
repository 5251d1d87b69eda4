#include "steklov/spectrum/inertia.h"

#include <Eigen/Eigenvalues>

#include "steklov/condensation/frontal/elimination.h"
#include "steklov/equation/forms/assembly.h"
#include "steklov/equation/forms/cells_of_space.h"
#include "steklov/mesh/communicators.h"

namespace steklov {
namespace {

/// Re a + t·b. An exterior map is left out, since its real part is positive semidefinite.
class RealPart : public CellMatrices {
 public:
  RealPart(const Space& space, Problem problem, double t)
      : space_(space), problem_(std::move(problem)), t_(t) {}

  std::size_t n_cells() const override { return space_.n_cells(); }
  std::size_t n_unknowns() const override { return space_.n_unknowns(); }
  IndexView unknowns(std::size_t cell) const override { return space_.table().unknowns(cell); }
  void compute(std::size_t cell, Eigen::Map<Matrix> matrix) const override {
    const CellTable& table = space_.table();
    table.family->cell_matrix(space_, problem_, cell, matrix);
    matrix.imag().setZero();
    if (const Index dofs = table.dofs(cell).size(); table.cells[cell].steklov_faces != 0) {
      matrix += t_ * constrained(table, cell,
                                 times_face_matrices(table, problem_, cell, Matrix::Identity(dofs, dofs)));
    }
  }
  RealSparseMatrix boundary_matrix() const override {
    return {static_cast<Index>(n_unknowns()), static_cast<Index>(n_unknowns())};
  }

 private:
  const Space& space_;
  Problem problem_;
  double t_;
};

}  // namespace

std::size_t negative_inertia(const Mesh& mesh, const Space& space, const Problem& problem, double t) {
  const RealPart cells(space, problem, t);
  const CellTree tree = make_cell_tree(mesh);
  const Progress silent;
  Eliminator eliminator(cells, tree, silent);
  const rim::SerialBlas serial;
  const Front rest = eliminator.reduce(eliminator.root(), nullptr);
  std::size_t count = rest.negative_pivots;
  if (!rest.keys.empty()) {  // their pivots were too small
    const Eigen::SelfAdjointEigenSolver<RealMatrix> solver(rest.matrix.full().real(), Eigen::EigenvaluesOnly);
    count += (solver.eigenvalues().array() <= 0).count();
  }
  return static_cast<std::size_t>(solve_communicator_of(mesh).max(static_cast<double>(count)));
}

}  // namespace steklov
