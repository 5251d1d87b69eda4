#pragma once

#include <steklov/spectrum/solve.h>

namespace steklov {

/// The forms a and b of a(u, v) + λ b(u, v) = 0, on the columns of one eigenspace.
struct ProjectedPencil {
  Matrix a;
  Matrix b;
};

/// Tells how near to an eigenvalue others are given as one with it.
using MergingDistance = std::function<double(const rim::Eigenvalue&)>;

/// Each group holds the values within `resolution` of its first.
std::vector<std::vector<Index>> groups_of(const Vector& values,
                                          const std::function<double(Complex)>& resolution);

struct RitzOrigin {
  /// The eigenvalue's former place in the list.
  Index entry;
  /// How far its Ritz values lie from their mean.
  double spread;
};

/// Gives each eigenvalue the mean of its pencil's Ritz values. Those that lie more than `resolution` apart
/// become eigenvalues of their own. The list stays sorted.
std::vector<RitzOrigin> adopt_ritz_pairs(const std::vector<ProjectedPencil>& pencils,
                                         const MergingDistance& resolution, Solution& solution);

/// Gives one value for those that the mesh has parted by less than their errors, and by less than
/// `resolution`. There is an error for each eigenvalue, and it grows by the spread.
void join_close_eigenvalues(const MergingDistance& resolution, Solution& solution,
                            std::vector<double>& errors);

}  // namespace steklov
