#pragma once

#include <algorithm>
#include <random>

#include "rim/support/linear_algebra.h"

namespace rim::testing {

class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}
  Index between(Index low, Index high) { return std::uniform_int_distribution<Index>(low, high)(engine_); }
  bool one_in(Index n) { return between(1, n) == 1; }
  double real(double low, double high) { return std::uniform_real_distribution<double>(low, high)(engine_); }
  Complex point(double size) { return {real(-size, size), real(-size, size)}; }
  Matrix matrix(Index n) {
    Matrix result(n, n);
    std::generate_n(result.data(), result.size(), [&] { return point(1); });
    return result;
  }
  Matrix unitary(Index n) {
    Matrix result = matrix(n);
    orthonormalize(result);
    return result;
  }
  /// Singular values between 1/3 and 3.
  Matrix regular(Index n) {
    Matrix left = unitary(n);
    for (Index j = 0; j < n; ++j) {
      left.col(j) *= std::pow(3.0, real(-1, 1));
    }
    return product(left, unitary(n));
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace rim::testing
