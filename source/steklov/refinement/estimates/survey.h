#pragma once

#include "steklov/base/processes.h"
#include "steklov/refinement/estimates/accuracy.h"
#include "steklov/refinement/estimates/local_errors.h"

// What the differences between solves cannot show: the mesh's ridges, and formulas that their quadrature
// misses.
namespace steklov {

/// This process's cells.
std::vector<CellSurvey> survey_cells(const Mesh& mesh, const Problem& problem);

/// Of all processes' cells. Infinite if there is no ridge.
double least_exponent(const std::vector<CellSurvey>& cells, const Team& team);
bool has_rough_cells(const std::vector<CellSurvey>& cells, const Team& team);

/// Adds what all solves may have missed in the rough cells. If there are any, it needs the eigenfunctions.
void add_rough_errors(const std::vector<CellSurvey>& cells, const Problem& problem, const Team& team,
                      const Accuracy& accuracy, Assessment& result);

}  // namespace steklov
