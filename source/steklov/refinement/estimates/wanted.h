#pragma once

#include "steklov/refinement/estimates/accuracy.h"

// A discrete eigenvalue may lie on the wrong side of the region's edge. So the search covers more than is
// wanted, and the error estimates decide what is reported.
namespace steklov {

/// The options with a wider region, which keeps away from a point at which eigenvalues accumulate.
SolveOptions widened(SolveOptions options, const Problem& problem, unsigned dimension);

/// The region that was asked for. With a count, it ends at the last eigenvalue counted. A range that is
/// unbounded is cut down to where the search has found the spectrum.
rim::Region wanted_region(const rim::Settings& settings, const rim::Result& wider_spectrum);

/// Asks every search of a run with a tolerance for the neighbours of its ranges, where it can have any.
void ask_for_neighbours(const Problem& problem, unsigned dimension, rim::Settings& search);
/// Fills in `watched` and `is_empty`, if the settings have asked for neighbours.
void find_neighbours(const rim::Settings& settings, Assessment& assessment);

/// Whether a value lies in the wanted region, or between that and its neighbours.
inline bool is_watched(const Assessment& assessment, Complex value) {
  return assessment.watched.value_or(assessment.region).contains(value);
}

/// Whether this entry of the spectrum is watched, or its estimate reaches into the wanted region.
inline bool may_be_wanted(const Assessment& assessment, std::size_t entry) {
  const Complex value = assessment.solution.spectrum.eigenvalues[entry].value;
  return is_watched(assessment, value) || assessment.region.distance(value) <= assessment.errors[entry];
}

}  // namespace steklov
