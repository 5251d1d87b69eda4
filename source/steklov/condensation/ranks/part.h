#pragma once

#include <steklov/condensation/cell_tree.h>
#include <steklov/discretization/cell_matrices.h>

#include <optional>

#include "steklov/base/processes.h"

// Each process eliminates the unknowns that only its own cells have. The *shared* ones, on the interfaces,
// are left. An unknown has a local index within a process, and a global index that is the same on all. A
// single process has all cells, and shares nothing.
namespace steklov {

/// B, on its support.
struct BoundaryMatrix {
  /// The global indices of the rows and columns, in ascending order.
  std::vector<unsigned> global_indices;
  RealSparseMatrix matrix;
};

/// One process's share of the cells, which must outlive it. All processes make it together.
class Part {
 public:
  /// For cells that every process has in full. Each process takes a stretch of their tree.
  Part(const Communicator& communicator, const CellMatrices& all, CellTree whole_tree);
  /// For cells that are distributed already. The B of `own` has only the terms of these cells, and
  /// `global_indices` ascend.
  Part(const Communicator& communicator, const CellMatrices& own, CellTree tree,
       std::vector<unsigned> global_indices, const std::vector<bool>& is_shared);

  /// All processes call `whole_b` and `completed` together. The second completes values that each has found
  /// for its cells.
  BoundaryMatrix whole_b() const;
  Matrix completed(Matrix values) const;

  /// The entries of B that touch an unknown which this part alone has. Those between shared ones are
  /// nobody's.
  RealSparseMatrix own_entries(const BoundaryMatrix& b) const;
  std::vector<unsigned> global_indices_of(const std::vector<unsigned>& unknowns) const;
  /// Empty if no cell of this part has the unknown.
  std::optional<unsigned> local_index_of(unsigned global_index) const;
  bool is_shared(unsigned global_index) const;

  Communicator communicator;
  const CellMatrices& cells;
  /// The tree of this process's cells.
  CellTree tree;
  std::vector<unsigned> global_indices;
  std::vector<unsigned> shared;
  /// The shared unknowns that a lower rank has too. A sum over the processes must leave them out.
  std::vector<unsigned> repeated;

 private:
  void announce_shared();

  bool is_spread_;
  /// For each local index, whether only the cells of other processes have the unknown.
  std::vector<bool> is_foreign_;
  /// The global indices of the shared unknowns of all processes, in ascending order.
  std::vector<unsigned> shared_indices_;
};

/// One numbering for some unknowns of each process, in the order of their global indices. All processes make
/// it together.
struct JointNumbering {
  JointNumbering(const Communicator& communicator, const std::vector<unsigned>& own_indices);

  Index size() const { return static_cast<Index>(global_indices.size()); }
  /// The matrix in this numbering, which must have all its global indices.
  RealSparseMatrix embedded(const BoundaryMatrix& b) const;

  std::vector<unsigned> global_indices;
  std::vector<unsigned> own_places;
};

}  // namespace steklov
