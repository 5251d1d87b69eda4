#pragma once

#include <steklov/condensation/cell_tree.h>
#include <steklov/discretization/cell_matrices.h>

#include "steklov/base/processes.h"

// Several processes each eliminate the unknowns that only their own cells have. The *shared* ones, on the
// interfaces, are left. An unknown has a number within a process, and a *name* that is the same on all.
namespace steklov {

/// B, on its support.
struct NamedMatrix {
  /// Ascending.
  std::vector<unsigned> names;
  RealSparseMatrix matrix;
};

/// One process's cells. Its B has the entries that touch an unknown of its own; those between shared ones are
/// nobody's.
class Part : public CellMatrices {
 public:
  /// `cells` are this process's, and must outlive it. `names` ascend.
  Part(const Team& team, const CellMatrices& cells, CellTree tree, std::vector<unsigned> names,
       const std::vector<bool>& is_shared, NamedMatrix b);

  std::size_t n_cells() const override { return cells_.n_cells(); }
  std::size_t n_unknowns() const override { return names.size(); }
  IndexView unknowns(std::size_t cell) const override { return cells_.unknowns(cell); }
  void compute(std::size_t cell, Eigen::Map<Matrix> matrix) const override { cells_.compute(cell, matrix); }
  RealSparseMatrix boundary_matrix() const override;

  std::vector<unsigned> names_of(const std::vector<unsigned>& unknowns) const;
  bool has(unsigned name) const;
  bool is_shared(unsigned name) const;

  Team team;
  CellTree tree;
  std::vector<unsigned> names;
  std::vector<unsigned> shared;
  /// The shared ones that a lower rank has too. A sum over the processes must leave them out.
  std::vector<unsigned> repeated;
  /// Of all processes.
  NamedMatrix whole_b;

 private:
  const CellMatrices& cells_;
  /// Of all processes, ascending.
  std::vector<unsigned> shared_names_;
};

/// One numbering for some unknowns of each process, in the order of their names. All processes make it
/// together.
struct JointNumbering {
  JointNumbering(const Team& team, const std::vector<unsigned>& own_names);

  Index size() const { return static_cast<Index>(names.size()); }
  /// The matrix in this numbering, which must have all its names.
  RealSparseMatrix embedded(const NamedMatrix& b) const;

  std::vector<unsigned> names;
  std::vector<unsigned> own_places;
};

}  // namespace steklov
