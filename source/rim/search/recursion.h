#pragma once

#include "rim/search/indicator.h"

namespace rim {

using Boxes = std::vector<Region>;

Region bounding_box(const Boxes& boxes);

/// What picks the boxes that get further work.
enum class Guide {
  indicator,  ///< The boxes with δ ≥ δ0, and those whose δ has not converged.
  probe,      ///< All boxes that the probe cannot clear.
};

/// The subdivision of boxes under one Krylov basis.
class Recursion {
 public:
  Recursion(Problem& problem, const ReducedModel& model);

  struct Classification {
    /// The boxes that are proved to hold no eigenvalue beyond the deflated ones.
    Boxes cleared;
    /// The boxes that are picked for further work.
    Boxes live;
    /// The boxes that are neither picked nor cleared.
    Boxes dropped;
    /// A longer basis would not change the readings of the live boxes.
    bool resolved = true;
  };
  /// Halves the boxes that the guide picks until they fit their contents, and clears what it can of the
  /// others.
  Classification classify(Boxes boxes, Guide guide) const;

  /// Follows the indicator down until each live box isolates a cluster. Flags the Ritz values so reached.
  std::vector<bool> isolate(Boxes boxes) const;

  /// Whether Ritz value i lies in the circle of one of the boxes.
  bool is_near(const Boxes& boxes, Index i) const;
  /// Whether the shift is close enough to Ritz value i to give it to working precision.
  bool is_sharp(Index i) const;

 private:
  std::vector<Reading> read(const Boxes& boxes) const;
  std::vector<Index> ritz_values_in(const Region& box) const;
  bool can_split(const Region& box) const;

  Problem& problem_;
  const ReducedModel& model_;
  Indicator indicator_;
  std::vector<Complex> ritz_values_;
};

}  // namespace rim
