#pragma once

#include <steklov/refinement/report.h>
#include <steklov/section.h>

#include "steklov/input/data_files.h"

// The Steklov eigenvalues of a disk, from the T matrix of what it holds. On its circle the incident
// coefficients a give the field Ua with U = J + HT, so the eigenvalues are those of the small pencil U′a +
// λUa = 0. Their uncertainties are the scatter over T matrices that are drawn from the fit's posterior.
namespace steklov {

/// The Detection section.
struct Detection {
  void declare(const Section& section);

  std::filesystem::path data_file;
};

struct Detected {
  /// One cycle, whose rows have uncertainties. It is not complete if the data contradict the set-up.
  Report report;
  /// Relative to the data's root mean square: the residual's, and what the uncertainties assume.
  double noise = 0;
  double effective_noise = 0;
  /// The highest order that the data decide.
  int order = 0;
  /// About how far the scatterer reaches from the centre.
  double reach = 0;
};

/// With `is_automatic` the search's count and region do not matter, and the list covers the orders that the
/// data decide.
Detected detect(const ScatteringData& data, double wavenumber, double radius, rim::Settings search,
                bool is_automatic);

}  // namespace steklov
