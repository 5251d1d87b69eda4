#pragma once

#include <steklov/types.h>

#include <cmath>

namespace steklov {

/// A `RawMesh::ModelEdge` is handed over as polynomials of this degree, end to end, each by its values at
/// Chebyshev points.
constexpr std::size_t edge_degree = 16;

inline double chebyshev_point(std::size_t i) {
  return (1 - std::cos(M_PI * static_cast<double>(i) / edge_degree)) / 2;
}

/// Evaluates one of those polynomials by the barycentric formula.
inline Complex interpolate_edge(const Point* values, double t) {
  const auto value = [&](std::size_t i) { return Complex(values[i][0], values[i][1]); };
  Complex sum = 0;
  double weights = 0;
  for (std::size_t i = 0; i <= edge_degree; ++i) {
    const double offset = t - chebyshev_point(i);
    if (offset == 0) {
      return value(i);
    }
    const double weight = (i % 2 == 0 ? 1 : -1) * (i % edge_degree == 0 ? 0.5 : 1) / offset;
    sum += weight * (value(i) - value(0));
    weights += weight;
  }
  return value(0) + sum / weights;
}

}  // namespace steklov
