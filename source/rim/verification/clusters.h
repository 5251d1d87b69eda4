#pragma once

#include "rim/search/accelerated_search.h"

namespace rim {

/// Found eigenvalues that the precision or rounding cannot tell apart.
struct Cluster {
  /// The members' places in the partial Schur form, ascending.
  std::vector<Index> members;
  Complex mean;
  /// The largest distance of a member from the mean.
  double spread = 0;
  /// ‖W‖ for the left vectors W with WᴴBX = I.
  double left_norm = 0;
  /// How far the mean may be off.
  double error = 0;
  /// X = Q·coordinates.
  Matrix coordinates;
};

/// Groups all that the search has found.
std::vector<Cluster> form_clusters(const Problem& problem, const AcceleratedSearch& search);

/// The error of a value with this left norm and this absolute residual, with a margin for the estimates.
double first_order_error(const Problem& problem, Complex value, double left_norm, double residual);

}  // namespace rim
