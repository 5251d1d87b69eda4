#pragma once

#include <steklov/condensation/cell_tree.h>
#include <steklov/discretization/cell_matrices.h>

#include <optional>

#include "steklov/base/processes.h"

// Each process of a team eliminates the unknowns that only its own cells have. The *shared* ones, on the
// interfaces, are left. An unknown has a number within a process, and a *name* that is the same on all. A
// team of one has all cells, and shares nothing.
namespace steklov {

/// B, on its support.
struct NamedMatrix {
  /// Ascending.
  std::vector<unsigned> names;
  RealSparseMatrix matrix;
};

/// One process's share of the cells, which must outlive it. All processes make it together.
class Part {
 public:
  /// If every process has all cells, each takes a stretch of their tree.
  Part(const Team& team, const CellMatrices& all, CellTree whole_tree);
  /// If the cells are spread already. The B of `own` has only the terms of these cells, and `names` ascend.
  Part(const Team& team, const CellMatrices& own, CellTree tree, std::vector<unsigned> names,
       const std::vector<bool>& is_shared);

  /// All processes call these two together. The second completes values that each has found for its cells.
  NamedMatrix whole_b() const;
  Matrix completed(Matrix values) const;

  /// The entries of B that touch an unknown which this part alone has. Those between shared ones are
  /// nobody's.
  RealSparseMatrix own_entries(const NamedMatrix& b) const;
  std::vector<unsigned> names_of(const std::vector<unsigned>& unknowns) const;
  /// Empty if no cell of this part has the unknown.
  std::optional<unsigned> number_of(unsigned name) const;
  bool is_shared(unsigned name) const;

  Team team;
  const CellMatrices& cells;
  /// It lists this process's cells.
  CellTree tree;
  std::vector<unsigned> names;
  std::vector<unsigned> shared;
  /// The shared ones that a lower rank has too. A sum over the processes must leave them out.
  std::vector<unsigned> repeated;

 private:
  void announce_shared();

  bool is_spread_;
  /// By number: only the cells of other processes have the unknown.
  std::vector<bool> is_foreign_;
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
