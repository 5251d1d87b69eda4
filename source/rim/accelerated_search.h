#pragma once

#include <functional>

#include "rim/recursion.h"

namespace rim {

/// A Krylov basis that cleared some boxes. It also tells how well conditioned their eigenvalues are.
struct Probe {
  Boxes cleared;
  ReducedModel model;
};

/// RIM with shared Krylov bases: finds and deflates eigenvalues until fresh random vectors show none left.
class AcceleratedSearch {
 public:
  explicit AcceleratedSearch(Problem& problem) : problem_(problem), found_(problem.size()) {}

  /// Finds all eigenvalues of the region, and maybe some nearby. Returns the boxes that could not be cleared.
  /// If `left_limit` is given, the search runs from right to left and drops what lies left of its value.
  Boxes clear(const Region& region, const std::function<double()>& left_limit = {});

  /// Finds up to `count` more eigenvalues around the area, nearest first, with no claim of completeness.
  void explore(const Region& area, Index count);

  const PartialSchur& found() const { return found_; }
  const std::vector<Probe>& probes() const { return probes_; }

 private:
  struct Patch {
    Boxes open;
    /// Shifts in a row that found nothing here. Each earns a longer basis.
    int failures = 0;
  };
  enum class Outcome { cleared, probe_again, needs_new_shift };

  Outcome run_round(const ShiftInvert& op, Patch& patch, Index& block_size, bool is_probe);
  Index basis_limit(Index block_size, int failures) const;
  Index first_block_size() const;
  void deflate(const KrylovBasis& basis, const ReducedModel& model, Index count);

  Problem& problem_;
  PartialSchur found_;
  std::vector<Probe> probes_;
};

}  // namespace rim
