#pragma once

#include <steklov/refinement/assessment.h>
#include <steklov/refinement/report.h>

#include "steklov/refinement/estimates/matching.h"

namespace steklov {

/// Follows each eigenvalue from cycle to cycle under a label of its own, in and around the region.
class History {
 public:
  /// Records a cycle and returns its row of the report.
  Cycle add(const Assessment& assessment);

  /// The value of a branch in each cycle that saw it.
  std::vector<std::optional<Complex>> values_of(unsigned branch) const;

 private:
  struct Sighting {
    Complex value;
    std::optional<double> error;
  };

  /// The label of each of the new copies.
  std::vector<unsigned> relabel(const Copies& copies);
  std::optional<double> order_of(const ReportedEigenvalue& row, std::size_t unknowns) const;

  std::vector<std::map<unsigned, Sighting>> cycles_;
  std::optional<Copies> last_copies_;
  std::vector<unsigned> last_labels_;
  std::size_t last_unknowns_ = 0;
  unsigned next_label_ = 1;
};

}  // namespace steklov
