#pragma once

#include "steklov/refinement/estimates/accuracy.h"

namespace steklov {

/// The searches of one problem on ever better spaces. A search by count must bound the whole spectrum first.
/// Once the values have settled, a search of a fixed window takes its place, for as long as that holds as
/// many. The window keeps the bound, so a value that comes in anywhere to the right of its left end changes
/// the number.
class Searches {
 public:
  /// The arguments must outlive it.
  Searches(const Problem& problem, const SolveOptions& options, const Accuracy& accuracy)
      : problem_(problem), options_(options), accuracy_(accuracy) {}

  void set_origin(Complex origin) { origin_ = origin; }
  bool has_cluster() const { return origin_ != 0.0; }
  /// Solves in a region that is wider than the wanted one. `lower` is null, or the last solution on the same
  /// cells.
  Solution solve(const Mesh& mesh, bool with_eigenfunctions, const Solution* lower = nullptr);
  /// The values of the last solve, from right to left, have moved by no more than `step`.
  void narrow(const std::vector<Complex>& values, double step);

 private:
  struct Window {
    rim::Region region;
    unsigned count;
  };

  const Problem& problem_;
  const SolveOptions& options_;
  const Accuracy& accuracy_;
  Complex origin_;
  /// The left end of the last search by count. In a thin part it is a far better guess than Weyl's law gives.
  std::optional<double> left_end_;
  std::optional<Window> window_;
  /// The region of the last search by count, which reaches to the bound of the spectrum.
  rim::Region searched_{};
};

}  // namespace steklov
