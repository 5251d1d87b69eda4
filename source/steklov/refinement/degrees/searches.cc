#include "steklov/refinement/degrees/searches.h"

#include "steklov/refinement/estimates/wanted.h"
#include "steklov/spectrum/batches.h"
#include "steklov/spectrum/cost.h"

namespace steklov {

Solution Searches::solve(const Mesh& mesh, bool with_eigenfunctions, const Solution* lower) {
  SolveOptions options = options_;
  rim::Settings& search = options.search;
  options.eigenfunctions = with_eigenfunctions;
  if (origin_ != 0.0) {
    search.origin = origin_;
    constexpr double finest = 1e-13;  // the precision is relative, and the cluster is far from 0
    search.precision =
        std::min(search.precision, std::max(finest, 0.1 * accuracy_.nominal() / std::abs(origin_)));
  }
  // The two-level route gains nothing by a window, and needs the spare values of a count.
  if (window_ &&
      !prefers_two_levels(ProblemSize(mesh, problem_, 0, 0), search.count, search.count, options)) {
    SolveOptions narrow = options;
    narrow.search.count = 0;
    narrow.search.region = window_->region;
    Solution solution = steklov::solve(mesh, problem_, narrow);
    if (solution.spectrum.complete && solution.spectrum.count() == window_->count) {
      return solution;
    }
    window_.reset();
  }
  options = widened(options, problem_, mesh.dimension());
  if (left_end_) {
    search.expected_left_end = left_end_;
  }
  Solution solution = solve_and_visit(mesh, problem_, options, {}, lower);
  if (const rim::Result& spectrum = solution.spectrum; search.count > 0 && spectrum.count() >= search.count) {
    origin_ = origin_ != 0.0 ? spectrum.eigenvalues[0].value : 0;
    searched_ = spectrum.region;
    constexpr double margin = 0.02;
    left_end_ = spectrum.region.re_min - margin * std::abs(spectrum.region.re_min - origin_.real());
  }
  return solution;
}

void Searches::narrow(const std::vector<Complex>& values, double step) {
  constexpr double safety = 10;  // at a strong singularity the steps to come add up to a few times the last
  for (unsigned count = options_.search.count; !window_ && count > 0 && count < values.size(); ++count) {
    const double gap = values[count - 1].real() - values[count].real();
    if (gap > safety * step + 1e3 * options_.search.resolution(values[count] - origin_)) {
      // Behind a skin the bound is tight, and the values of corners lie between it and 0.
      window_ = {searched_.joined({}), count};
      window_->region.re_min = values[count - 1].real() - gap / 2;
    }
  }
}

}  // namespace steklov
