#pragma once

#include <array>

#include "steklov/condensation/frontal/front.h"

namespace steklov {

/// Two fronts laid over the union of their unknowns. They must outlive it.
class Overlay {
 public:
  Overlay(const Front& first, const Front& second);

  Index size() const { return static_cast<Index>(keys.size()); }
  /// Some of the sum's columns, from the row of the first one on, with zeros above the diagonal.
  Matrix panel(Index first, Index count) const;
  /// The sum without its first rows and columns.
  LowerTriangle trailing(Index first) const;

  std::vector<Key> keys;
  std::vector<double> scales;

 private:
  /// The rows first … last − 1 of a front, which stay neighbours in the sum and move down by `offset`.
  struct Run {
    int first;
    int last;
    int offset;
  };

  /// `block` starts at the sum's row and column `corner`.
  void fill(Index corner, const LowerView& block) const;
  template <int width>
  void fill_columns(Index corner, const LowerView& block, Index first, Index last) const;

  std::array<const Front*, 2> parts_;
  std::array<std::vector<Run>, 2> runs_;
};

}  // namespace steklov
