#include "steklov/spectrum/full_pencil.h"

#include <steklov/discretization/sparse_pencil.h>
#include <steklov/equation/discrete_problem.h>

#include "steklov/equation/preparation.h"

namespace steklov {

std::pair<rim::SparseMatrix, rim::SparseMatrix> full_pencil(const Mesh& mesh, const Problem& problem,
                                                            unsigned extra_degree) {
  if (!has_edge_elements(problem, mesh.dimension())) {
    const SparsePencil pencil(mesh, problem, extra_degree);
    return {pencil.a(), pencil.b()};
  }
  const DiscreteProblem cells(mesh, problem, extra_degree);
  std::vector<Eigen::Triplet<Complex>> entries;
  for (std::size_t cell = 0; cell < cells.n_cells(); ++cell) {
    const IndexView unknowns = cells.unknowns(cell);
    Matrix own(unknowns.size(), unknowns.size());
    cells.compute(cell, {own.data(), own.rows(), own.cols()});
    for (Index i = 0; i < own.size(); ++i) {
      if (own(i) != 0.0) {
        entries.emplace_back(unknowns[i % own.rows()], unknowns[i / own.rows()], own(i));
      }
    }
  }
  const rim::SparseMatrix b = cells.boundary_matrix().cast<Complex>();
  rim::SparseMatrix a(b.rows(), b.cols());
  a.setFromTriplets(entries.begin(), entries.end());
  return {a, b};
}

}  // namespace steklov
