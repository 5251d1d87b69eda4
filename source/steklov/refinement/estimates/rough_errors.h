#pragma once

#include <steklov/refinement/assessment.h>

#include "steklov/refinement/estimates/cell_facts.h"
#include "steklov/refinement/estimates/eigenspaces.h"

// What the quadrature may miss of an eigenvalue, in the cells in which a formula has a jump or a narrow
// feature.
namespace steklov {

/// Fills in one cell's row of errors, at the batch's eigenvalues.
void set_rough_errors(const CellFacts& cell, const CellForms& forms, const Eigenspaces& spaces, Index row,
                      RealMatrix& errors);

/// The errors, with a row for each cell and a column for each eigenvalue.
RealMatrix rough_errors(const std::vector<CellFacts>& cells, const Problem& problem,
                        const Solution& solution);

/// Fills in `Assessment::rough`, from the wanted eigenvalues' columns of the rough errors.
void note_rough_cells(const RealMatrix& errors, const Problem& problem, const std::vector<CellFacts>& cells,
                      Assessment& assessment);

}  // namespace steklov
