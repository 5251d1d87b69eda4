#pragma once

#include "steklov/input/data_files.h"
#include "steklov/study/scattering/cylindrical_waves.h"

namespace steklov {

/// An entry of τ that stands for two, by reciprocity: Tₘₙ = (−1)^(m+n) T₋ₙ,₋ₘ.
struct TEntry {
  int m;
  int n;

  double sign() const { return (m + n) % 2 == 0 ? 1 : -1; }
};

/// The entries with m + n ≥ 0, up to this order. A lower order's list begins the higher one's.
std::vector<TEntry> reciprocal_entries(int order);

/// The linear system from entries to data, brought to a triangle by orthogonal transformations, so that all
/// residuals keep their norms. Sources that share their receivers are reduced together first, which is what
/// makes large files quick.
struct ReducedData {
  ReducedData(const ScatteringData& data, const OrderScales& scales);

  /// So many of the patterns that break reciprocity lie on the diagonal. They come first.
  static constexpr Index echo_patterns = 3;

  std::vector<TEntry> entries;
  /// A column for each entry.
  Matrix design;
  /// A column for each of the lowest patterns that break reciprocity. No medium makes them, so they measure
  /// errors.
  Matrix nonreciprocal;
  Vector values;
  /// The squared norm of the data that no T of this order explains.
  double unexplained = 0;
  double samples;
};

}  // namespace steklov
