#include "steklov/refinement/estimates/reference_edges.h"

#include "steklov/mesh/simplex/simplex.h"

namespace steklov {

std::vector<ReferenceEdge> edges_of_tensor_cell(unsigned dimension) {
  std::vector<ReferenceEdge> edges;
  const unsigned all = (1U << dimension) - 1;
  for (const std::pair<unsigned, unsigned>& across : {std::pair(0U, 1U), {0U, 2U}, {1U, 2U}}) {
    const unsigned first = across.first;
    const unsigned second = across.second;
    const unsigned mask = (1U << first) | (1U << second);
    for (unsigned bits = 0; mask <= all && bits <= mask; ++bits) {
      const auto point_at = [=](double s, double t, double height) {
        Point reference{};
        reference[first] = (bits >> first) % 2 == 1 ? 1 - s : s;
        reference[second] = (bits >> second) % 2 == 1 ? 1 - t : t;
        reference[3 - first - second] = height;
        return reference;
      };
      if ((bits & mask) == bits) {
        edges.push_back({{bits, bits | (all & ~mask)},
                         {2 * second + (bits >> second) % 2, 2 * first + (bits >> first) % 2},
                         point_at,
                         {mask, bits, 0}});
      }
    }
  }
  return edges;
}

std::vector<ReferenceEdge> edges_of_simplex(unsigned dimension) {
  // The edge's ends, and the corners towards which s and t run.
  using Corners = std::array<unsigned, 4>;
  const std::vector<Corners> of_triangle{{0, 0, 1, 2}, {1, 1, 2, 0}, {2, 2, 0, 1}};
  const std::vector<Corners> of_tetrahedron{{0, 1, 2, 3}, {0, 2, 1, 3}, {0, 3, 1, 2},
                                            {1, 2, 0, 3}, {1, 3, 0, 2}, {2, 3, 0, 1}};
  std::vector<ReferenceEdge> edges;
  for (const Corners& corners : dimension == 2 ? of_triangle : of_tetrahedron) {
    const auto point_at = [corners](double s, double t, double height) {
      std::array<double, 4> weights{};
      weights[corners[0]] = (1 - s - t) * (1 - height);
      weights[corners[1]] += (1 - s - t) * height;
      weights[corners[2]] = s;
      weights[corners[3]] = t;
      return expanded({weights[1], weights[2], weights[3]});
    };
    edges.push_back({{(1U << corners[0]) / 2, (1U << corners[1]) / 2},
                     {cube_side_opposite(corners[3]), cube_side_opposite(corners[2])},
                     point_at});
  }
  return edges;
}

}  // namespace steklov
