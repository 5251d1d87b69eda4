#include "rim/search/quadrature.h"

#include <array>

#include "rim/support/linear_algebra.h"

namespace rim {

std::vector<Node> trapezoid_rule(const Circle& circle) {
  std::vector<Node> nodes;
  for (int j = 0; j < circle_nodes; ++j) {
    // Half a step keeps the nodes off the real axis.
    const Complex spoke = std::polar(circle.radius, 2 * pi * (j + 0.5) / circle_nodes);
    nodes.push_back({circle.center + spoke, spoke / static_cast<double>(circle_nodes)});
  }
  return nodes;
}

std::vector<Node> gauss_rule(const Region& box) {
  const std::array<Complex, 4> corners{{{box.re_min, box.im_min},
                                        {box.re_max, box.im_min},
                                        {box.re_max, box.im_max},
                                        {box.re_min, box.im_max}}};
  std::vector<Node> nodes;
  for (std::size_t side = 0; side < corners.size(); ++side) {
    const Complex half = (corners[(side + 1) % 4] - corners[side]) / 2.0;
    for (const double sign : {-1.0, 1.0}) {
      nodes.push_back({corners[side] + half * (1 + sign / std::sqrt(3.0)), half / Complex(0, 2 * pi)});
    }
  }
  return nodes;
}

}  // namespace rim
