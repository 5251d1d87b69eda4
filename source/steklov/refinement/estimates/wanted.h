#pragma once

#include "steklov/refinement/estimates/accuracy.h"

// A discrete eigenvalue may lie on the wrong side of the region's edge. So the search covers more than is
// wanted, and the error estimates decide what is reported.
namespace steklov {

/// The wider region keeps away from a point at which eigenvalues accumulate.
SolveOptions widened(SolveOptions options, const Problem& problem, unsigned dimension);

/// The region that was asked for. With a count, it ends at the last eigenvalue counted. A range that is
/// unbounded is cut down to where the search has found the spectrum.
rim::Region wanted_region(const rim::Settings& settings, const rim::Result& wider_spectrum);

/// Whether the estimate of this entry of the spectrum reaches into the wanted region.
inline bool may_be_wanted(const Assessment& assessment, std::size_t entry) {
  return assessment.region.distance(assessment.solution.spectrum.eigenvalues[entry].value) <=
         assessment.errors[entry];
}

/// For each eigenvalue, what the mesh's distance from the intended shape may add to its error. By Hadamard's
/// formula a boundary that moves by V changes λ by the mean of (k²n − m² + λ² − λκ) V, for the tangential
/// wavenumber m.
Eigen::VectorXd shape_errors(const Mesh& mesh, const Problem& problem, const Solution& solution);

/// Fills in `reported` and `largest_error`, from `region` and `errors`.
void select_reported(const rim::Settings& settings, const Accuracy& accuracy, Assessment& assessment);

}  // namespace steklov
