#pragma once

#include <steklov/types.h>

#include <type_traits>

namespace steklov {

/// Calls body(std::integral_constant<int, dimension>), to get from a run-time dimension to a template's.
template <typename Body>
auto with_dimension(unsigned dimension, const Body& body) {
  return dimension == 2 ? body(std::integral_constant<int, 2>()) : body(std::integral_constant<int, 3>());
}

/// Converts a dealii::Point.
template <typename DealPoint>
Point to_point(const DealPoint& point) {
  Point result{};
  for (unsigned d = 0; d < DealPoint::dimension; ++d) {
    result[d] = point[d];
  }
  return result;
}

template <typename DealPoint>
DealPoint from_point(const Point& point) {
  DealPoint result;
  for (unsigned d = 0; d < DealPoint::dimension; ++d) {
    result[d] = point[d];
  }
  return result;
}

}  // namespace steklov
