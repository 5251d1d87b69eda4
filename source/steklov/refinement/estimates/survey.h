#pragma once

#include "steklov/base/processes.h"
#include "steklov/refinement/estimates/accuracy.h"
#include "steklov/refinement/estimates/local_errors.h"

// What the differences between solves cannot show: the mesh's ridges, and formulas that their quadrature
// misses.
namespace steklov {

/// `cautious` is quick, and may see slight ridges between large curved cells.
enum class Ridges { none, cautious, exact };

/// This process's cells.
std::vector<CellSurvey> survey_cells(const Mesh& mesh, const Problem& problem,
                                     Ridges wanted = Ridges::cautious);

/// Of all processes' cells. Infinite if there is no ridge.
double least_exponent(const std::vector<CellSurvey>& cells, const Team& team);
bool has_rough_cells(const std::vector<CellSurvey>& cells, const Team& team);

/// Adds what all solves miss alike: the cells' distance from the model, and features in rough cells. If there
/// are any of those, it needs the eigenfunctions.
void add_unseen_errors(const std::vector<CellSurvey>& cells, const Mesh& mesh, const Problem& problem,
                       const Accuracy& accuracy, Assessment& result);

}  // namespace steklov
