#pragma once

#include "steklov/equation/forms/cells_of_space.h"
#include "steklov/spectrum/reduction.h"

namespace steklov {

/// Whether aggregates of the vertices, on which the functions are nearly constant, can stand for the space.
bool takes_aggregates(const Space& space);

/// The two-level route. `coarse` is a space within that of the cells. `lower` has the eigenpairs of largest
/// real part for a lower degree on the same cells, from a search by count; if it is null, aggregates give
/// them. The search is incomplete, and has no eigenvalues, if the steps do not converge.
std::unique_ptr<Reduction> reduce_to_two_levels(const Communicator& communicator, const CellsOfSpace& cells,
                                                const Space& coarse, const Solution* lower,
                                                const SolveOptions& options);

}  // namespace steklov
