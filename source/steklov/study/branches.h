#pragma once

#include <steklov/discretization/trace.h>
#include <steklov/refinement/report.h>

namespace steklov {

/// Follows eigenvalues along a sweep by their boundary traces, which stay apart where the values cross.
/// A branch that has left the region is remembered, and is known again when it returns.
struct Branches {
  /// Labels the rows. `trace` has their eigenfunctions, in order.
  void follow(const Trace& trace, unsigned components, std::vector<ReportedEigenvalue>& rows);

  /// Where the traces were last sampled, a column for each point: its position in a frame that moves and
  /// grows with the domain, then a fraction of its normal, which tells the banks of a slit apart.
  RealMatrix places;
  /// Column j is the last trace of the branch with the label j + 1, component by component.
  Matrix traces;
};

/// The steps i after which a branch passes through a pole: it runs off towards infinity and comes back from
/// the opposite side.
std::vector<std::size_t> find_poles(const std::vector<std::optional<Complex>>& values);

}  // namespace steklov
