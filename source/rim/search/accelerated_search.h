#pragma once

#include <functional>

#include "rim/search/recursion.h"

namespace rim {

/// A Krylov basis that cleared some boxes. It also tells how well conditioned their eigenvalues are.
struct Probe {
  Boxes cleared;
  ReducedModel model;
};

/// RIM with shared Krylov bases. The indicator δ decides which boxes are halved and whose eigenvalues are
/// extracted. The probe is the safety net: it takes over where δ has dropped a box that it cannot prove
/// empty.
class AcceleratedSearch {
 public:
  /// Without the probe, what δ drops counts as empty. That is for testing δ.
  explicit AcceleratedSearch(Problem& problem, bool with_probe = true)
      : problem_(problem), with_probe_(with_probe), found_(problem.size()) {}

  /// Finds all eigenvalues of the region, and maybe some nearby. Returns the boxes that could not be cleared.
  /// If `left_limit` is given, the search runs from right to left and drops what lies left of its value.
  /// `expected` is a guess of how many will then have been found in all.
  Boxes clear(const Region& region, const std::function<double()>& left_limit = {}, Index expected = 0);

  /// Finds up to `count` more eigenvalues around the area, nearest first, with no claim of completeness.
  void explore(const Region& area, Index count);

  const PartialSchur& found() const { return found_; }
  const std::vector<Probe>& probes() const { return probes_; }

 private:
  struct Patch {
    Boxes open;
    /// Shifts in a row that found nothing here. Each earns a longer basis.
    int failures = 0;
    /// The last round found nothing, so the probe guides the next.
    bool has_stalled = false;
    Index expected = 0;
    /// What the last round has left of its basis, if that can serve as a probe.
    std::optional<ReducedModel> rest{};
  };
  enum class Outcome { cleared, repeat, needs_new_shift };

  /// The shift was chosen for a patch of `first_diameter`.
  Outcome run_round(const ShiftInvert& op, Patch& patch, Index& block_size, double first_diameter,
                    bool is_repeat);
  /// Classifies the patch's boxes, and leaves open those that are not cleared.
  Recursion::Classification classify(const Recursion& recursion, const ReducedModel& model, Patch& patch,
                                     Guide& guide);
  /// If the model has many copies of a value in the boxes, tries once to find all of them. Success outdates
  /// the model.
  bool takes_eigenspace(const ReducedModel& model, const Recursion& recursion, const Boxes& boxes,
                        double greatest_gap);
  Index basis_limit(Index block_size, int failures) const;
  Index first_block_size() const;
  void deflate(const KrylovBasis& basis, const ReducedModel& model, Index count);

  Problem& problem_;
  bool with_probe_;
  PartialSchur found_;
  std::vector<Probe> probes_;
  std::vector<Complex> tried_eigenspaces_;
};

}  // namespace rim
