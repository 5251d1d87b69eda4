#pragma once

#include "steklov/equation/forms/cell_forms.h"
#include "steklov/spectrum/batches.h"

namespace steklov {

/// The eigenspaces of a batch, as blocks of its columns.
struct Eigenspaces {
  struct Block {
    Index pairs() const { return size * (size + 1) / 2; }

    /// The eigenvalue's place in the spectrum.
    Index entry;
    /// The block's first column, and its number of columns.
    Index first;
    Index size;
    /// The place in `pairs` at which those of this block begin.
    Index first_pair;
    Complex value;
    /// The factor that turns a sum of energies over the block's columns into the eigenvalue's error.
    double weight;
  };

  Eigenspaces(const Solution& solution, const EigenfunctionBatch& batch);
  /// All the batch's functions on one cell.
  CellFunctions gather(std::size_t cell) const;

  const Space& space;
  const EigenfunctionBatch& batch;
  std::vector<Block> blocks;
  /// The pairs of columns within each block. The forms are symmetric, so each is listed in one order.
  Pairs pairs;
};

}  // namespace steklov
