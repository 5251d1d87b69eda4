#pragma once

#include <rim/region.h>

#include <vector>

namespace rim {

/// One term of (1/2πi)∮f(z)dz ≈ Σ weight·f(point).
struct Node {
  std::complex<double> point;
  std::complex<double> weight;
};

/// The circle around a box, with room to spare: its filter is within 6% of 1 all over the box.
struct Circle {
  explicit Circle(const Region& box) : center(box.center()), radius(0.6 * box.diameter()) {}
  bool contains(std::complex<double> z) const { return std::norm(z - center) <= radius * radius; }

  std::complex<double> center;
  double radius;
};

constexpr int circle_nodes = 16;

std::vector<Node> trapezoid_rule(const Circle& circle);
/// Two Gauss points on each side of the box.
std::vector<Node> gauss_rule(const Region& box);

}  // namespace rim
