#pragma once

#include "steklov/spectrum/cost.h"

namespace steklov {

/// Why the two-level route cannot answer this search. Empty if it can, for some degree.
std::optional<std::string> objection_to_two_levels(const Traits& traits, unsigned dimension,
                                                   const rim::Settings& search);
bool allows_two_levels(const ProblemSize& size, const rim::Settings& search);

/// The degree of the coarse space.
unsigned coarse_degree(const ProblemSize& size);

/// The highest degree whose search adds little to the route's time, or else 1.
unsigned starting_degree(const ProblemSize& size, double eigenvalues);
/// Whether even a search at degree 1 would add much, and aggregates can take its place.
bool starts_from_aggregates(const ProblemSize& size, double eigenvalues);

/// The route's bytes and seconds, for so many eigenvalues. They leave out the search from which it starts.
double two_level_bytes(const ProblemSize& size, double eigenvalues);
double two_level_seconds(const ProblemSize& size, double eigenvalues);

}  // namespace steklov
