#pragma once

#include <array>
#include <complex>
#include <functional>
#include <string>

namespace steklov {

using Complex = std::complex<double>;
/// In two dimensions the last coordinate is 0.
using Point = std::array<double, 3>;
/// In two dimensions only the upper left 2 × 2 block counts.
using Tensor = std::array<Point, 3>;

/// Receives a line of text now and then, one call at a time. An exception thrown here ends the work.
using Progress = std::function<void(const std::string&)>;

}  // namespace steklov
