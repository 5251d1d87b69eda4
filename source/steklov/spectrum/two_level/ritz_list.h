#pragma once

#include <rim/result.h>
#include <rim/settings.h>

#include "steklov/correction/block_iteration.h"

namespace steklov {

/// Follows the Ritz values of a block iteration: which of them a search asks for, how far they may be from
/// the pencil's eigenvalues, and whether any eigenvalue may still come up from beyond them.
///
/// The first values are *wanted* to the search's precision. Its spare ones follow, and are *listed* with
/// less. The rest are *guards*, some of which have started from random vectors. An eigenfunction that belongs
/// before the wanted ones grows quicker in those than any other, and shows in their residuals.
class RitzList {
 public:
  /// So many vectors at least start at random.
  static constexpr Index least_guards = 4;
  /// The number of vectors with which the iteration starts, if so many eigenvalues are to be listed.
  static Index block_size_for(Index listed);

  /// The settings must outlive it. The iteration has just started. A vector's error is the root of its
  /// value's, so with `refines_vectors` the wanted values go on to the limit of rounding.
  RitzList(const rim::Settings& search, bool refines_vectors, double shift, const BlockIteration& iteration);

  void note_step(const BlockIteration& iteration);
  /// The pairs that need another step.
  std::vector<Index> unsettled() const;
  bool has_converged() const { return has_room_for_guards() && unsettled().empty(); }
  /// Whether the block is too small: it has too few guards, or it ends in a cluster with the wanted values.
  bool lacks_guards() const;
  bool has_room_for_guards() const { return listed_ + least_guards <= values_.size(); }

  /// The search's answer. `whole` is a region that holds the right end of the spectrum, and the columns of
  /// `vectors` go with the Ritz values.
  rim::Result result(const rim::Region& whole, const Matrix& vectors) const;

 private:
  void divide();
  /// The number of values up to the last that ties with the last of so many.
  Index with_ties(Index count) const;
  /// The error that a wanted value may keep.
  double allowance(Complex value) const;
  /// Values that are closer than this are one.
  double merging_distance(Complex value) const;
  /// The error that any value may keep, as far as rounding allows.
  double target(Index j) const;
  rim::Region searched_region(const rim::Region& whole) const;

  const rim::Settings& search_;
  bool refines_vectors_;
  double shift_;
  Vector values_;
  double rounding_ = 0;
  Eigen::VectorXd energies_;
  Eigen::VectorXd conditions_;
  /// The estimates of the iteration's errors.
  Eigen::VectorXd errors_;
  /// The factors by which the last two steps have lowered the listed values' residual energies.
  std::array<double, 2> rates_{};
  unsigned steps_ = 0;
  Index wanted_ = 0;
  Index listed_ = 0;
  /// The real part at which the wanted values end.
  double end_ = 0;
};

}  // namespace steklov
