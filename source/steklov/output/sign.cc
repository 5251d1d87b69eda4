#include "steklov/output/sign.h"

namespace steklov {
namespace {

/// 0 − z keeps zeros positive.
void negate(Complex& z) {
  z = Complex(0, 0) - z;
}

void negate(std::optional<Complex>& z) {
  if (z) {
    negate(*z);
  }
}

void negate(ReportedEigenvalue& eigenvalue) {
  negate(eigenvalue.value);
  for (auto& entry : eigenvalue.derivatives) {
    negate(entry.second.by_index);
    negate(entry.second.by_wavenumber);
  }
  for (auto& entry : eigenvalue.by_constants) {
    for (Complex& branch : entry.second) {
      negate(branch);
    }
  }
}

}  // namespace

rim::Region negated(const rim::Region& region) {
  return {0 - region.re_max, 0 - region.re_min, 0 - region.im_max, 0 - region.im_min};
}

Report with_classical_sign(Report report) {
  report.classical_sign = true;
  for (Cycle& cycle : report.cycles) {
    for (ReportedEigenvalue& eigenvalue : cycle.eigenvalues) {
      negate(eigenvalue);
    }
  }
  for (Series& series : report.study) {
    negate(series.limit);
    for (std::optional<Complex>& value : series.values) {
      negate(value);
    }
  }
  rim::Result& search = report.search;
  search.region = negated(search.region);
  negate(search.nearest);
  for (Complex& value : search.seen_to_the_right) {
    negate(value);
  }
  for (rim::Region& box : search.unresolved) {
    box = negated(box);
  }
  for (rim::ExploredBox& box : search.boxes) {
    box.region = negated(box.region);
  }
  return report;
}

}  // namespace steklov
