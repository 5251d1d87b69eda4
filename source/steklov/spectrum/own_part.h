#pragma once

#include <steklov/equation/discrete_problem.h>

#include "steklov/condensation/ranks/part.h"

namespace steklov {

/// This process's share of a discrete problem: the cells that p4est has given it, or on a replicated mesh a
/// stretch of the cell tree.
class OwnPart : private CellMatrices {
 public:
  /// All processes make it together. `discrete` must outlive it.
  OwnPart(const Mesh& mesh, const DiscreteProblem& discrete);
  OwnPart(const OwnPart&) = delete;
  OwnPart& operator=(const OwnPart&) = delete;

  const Part& part() const { return *part_; }
  /// From values of the part's unknowns to those of the space's DoFs. All processes call it together.
  Matrix to_dofs(Matrix values) const;

 private:
  std::size_t n_cells() const override { return cells_.size(); }
  std::size_t n_unknowns() const override { return part_->n_unknowns(); }
  IndexView unknowns(std::size_t cell) const override;
  void compute(std::size_t cell, Eigen::Map<Matrix> matrix) const override {
    discrete_.compute(cells_[cell], matrix);
  }
  RealSparseMatrix boundary_matrix() const override { return part_->boundary_matrix(); }

  void take_own_cells(const Team& team, CellTree tree);
  void take_stretch(const Team& team, const CellTree& tree);

  const DiscreteProblem& discrete_;
  bool is_replicated_;
  std::vector<unsigned> cells_;
  /// Of a replicated mesh: the cells' unknowns in the part's numbering.
  std::vector<std::vector<unsigned>> unknowns_;
  std::optional<Part> part_;
};

}  // namespace steklov
