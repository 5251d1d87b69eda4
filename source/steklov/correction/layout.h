#pragma once

#include <steklov/discretization/cell_matrices.h>

#include <limits>

#include "steklov/base/processes.h"
#include "steklov/correction/colouring.h"
#include "steklov/correction/kernels.h"

namespace steklov {

/// How the two-level route numbers the unknowns, groups them, and spreads them over the processes. It needs
/// no mesh, only the cells' lists of unknowns.
///
/// An unknown of one cell alone, which B does not see, is *interior*: it is condensed, and has no row. The
/// others fall into *supervariables*, whose unknowns lie in the same cells; on a conforming mesh those are
/// the vertices, edges and faces. A *patch* has the supervariables all of whose cells lie around one vertex.
///
/// Each process takes a stretch of the patches, and holds the cells of those. Its rows begin with those that
/// it owns. Then come the others of its patches, for which it has the matrix too, and then the rest of its
/// cells'.
class Layout {
 public:
  static constexpr unsigned none = std::numeric_limits<unsigned>::max();

  /// `order` lists the cells so that neighbours are near each other. The unknowns from `first_global` on
  /// belong to many cells, as an exterior map's do, and have a patch to themselves.
  Layout(const Communicator& communicator, const CellMatrices& cells, std::vector<unsigned> order,
         const std::vector<unsigned>& boundary, std::size_t first_global);

  Index n_rows() const { return static_cast<Index>(unknown_of_row.size()); }
  /// The first row of one of this process's supervariables, and the number of its rows.
  Index first_row(unsigned supervariable) const { return first_rows_[supervariable]; }
  Index size_of(unsigned supervariable) const { return unknowns[supervariable].size(); }
  Index size_of_patch(unsigned patch) const;

  /// Runs a change of the block, and then tells the other processes of it. They must change other rows.
  void change_together(Block& block, const std::function<void()>& change) const;

  Communicator communicator;
  /// The cell at each position. The lists below speak of cells by their positions.
  std::vector<unsigned> order;
  IndexLists supervariables_of_cell;
  IndexLists cells_of_supervariable;
  IndexLists unknowns;
  IndexLists patches;
  /// Patches of one colour share no cell.
  Colouring patch_colours;

  Colouring::Run own_patches{};
  /// The positions of this process's cells.
  std::vector<unsigned> held_cells;
  /// The supervariables of its patches, in the order of their rows. It owns the first `n_owned`.
  std::vector<unsigned> complete;
  std::size_t n_owned = 0;
  Index n_owned_rows = 0;
  Index n_complete_rows = 0;
  std::vector<unsigned> unknown_of_row;
  /// It is `none` for an interior unknown, and for one in the cells of other processes only.
  std::vector<unsigned> row_of_unknown;

 private:
  void find_supervariables(const CellMatrices& cells, const std::vector<unsigned>& boundary,
                           std::size_t first_global);
  void find_patches(std::size_t first_global);
  void number_rows();

  std::vector<unsigned> first_rows_;
  /// The supervariable at the centre of each patch.
  std::vector<unsigned> centres_;
  /// The rows that several processes have, and the place of each among those of all processes.
  std::vector<unsigned> shared_rows_;
  std::vector<unsigned> shared_places_;
  Index n_shared_ = 0;
};

}  // namespace steklov
