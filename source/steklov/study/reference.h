#pragma once

#include <steklov/refinement/report.h>

namespace steklov {

/// The continuous problem's eigenvalues, to which an experiment's should converge.
struct Reference {
  struct Limit {
    Complex value;
    /// Its own estimated error.
    double doubt;
  };

  /// The limits by the labels of the experiment's branches. Some may have none.
  std::map<unsigned, Limit> limits;
  bool is_closed_form = false;
  /// A sentence on where they come from, or on why there are none.
  std::string account;
};

/// Each branch goes to the value that is nearest to its last one.
Reference closed_form_reference(const Report& experiment, const std::vector<Complex>& exact);
/// Pairs the branches with the eigenvalues of a more accurate run, which has listed more.
std::map<unsigned, Reference::Limit> limits_in(const Cycle& accurate, const Report& experiment);

/// About the largest error of the last cycle's values, from their estimates or else their last steps.
double likely_error(const Report& report);

/// Gives the rows of all cycles their errors, and an estimate to those that have none.
void measure_errors(const Reference& reference, Report& report);

}  // namespace steklov
