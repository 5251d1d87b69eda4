#pragma once

#include "steklov/equation/forms/cells_of_space.h"
#include "steklov/spectrum/reduction.h"

namespace steklov {

/// The number of vectors with which the block iteration starts, if so many eigenvalues are to be listed.
Index block_size_for(Index listed);

/// The two-level route. `lower` has the eigenpairs of largest real part for a lower degree on the same cells,
/// from a search by count, and `coarse` is a space within that of the cells. Its search is incomplete, and
/// has no eigenvalues, if the steps do not converge. The arguments must outlive it.
std::unique_ptr<Reduction> reduce_to_two_levels(const Communicator& communicator, const CellsOfSpace& cells,
                                                const Space& coarse, const Solution& lower,
                                                const SolveOptions& options);

}  // namespace steklov
