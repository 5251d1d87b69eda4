#include "steklov/mesh/elements/element_kind.h"

#include <steklov/error.h>

#include "steklov/base/text.h"

namespace steklov {

using Corners = std::vector<unsigned>;

void refuse_element_kind(const std::string& name) {
  throw InputError(
      "it has elements of the kind " + quote(name) +
      "; only triangles, quadrilaterals, tetrahedra, hexahedra, and straight prisms and pyramids "
      "can be used");
}

ElementKind ElementKind::straight(unsigned dimension, unsigned corners) {
  if (dimension == 3 && (corners == 5 || corners == 6)) {  // they are cut up before any map is needed
    return {dimension, corners, 1, std::vector<Point>(corners)};
  }
  if (dimension > 3 || (corners != dimension + 1 && corners != 1U << dimension)) {
    refuse_element_kind(text(corners, " corners in ", dimension, "D"));
  }
  ElementKind kind{dimension, corners, 1, std::vector<Point>(corners)};
  for (unsigned i = 0; i < corners; ++i) {
    const std::array<bool, 3> is_high{i % 4 == 1 || i % 4 == 2, i % 4 >= 2, i >= 4};
    for (unsigned d = 0; d < dimension; ++d) {
      kind.reference_nodes[i][d] = kind.is_simplex() ? (i == d + 1 ? 1 : 0) : (is_high[d] ? 1 : -1);
    }
  }
  return kind;
}

ElementKind ElementKind::quadratic(unsigned dimension, unsigned corners, std::string_view middles) {
  ElementKind kind = straight(dimension, corners);
  kind.refuse_if_never_curved();
  kind.order = 2;
  for (const std::string& word : split(middles, ' ')) {
    Point middle{};
    for (const char corner : word) {
      for (unsigned d = 0; d < dimension; ++d) {
        middle[d] += kind.reference_nodes.at(corner - '0')[d] / static_cast<double>(word.size());
      }
    }
    kind.reference_nodes.push_back(middle);
  }
  return kind;
}

void ElementKind::refuse_if_never_curved() const {
  if (!is_simplex() && !is_tensor_product()) {
    refuse_element_kind(corners == 5 ? "curved pyramid" : "curved prism");
  }
}

ElementKind standard_quadratic_kind(unsigned dimension, std::size_t nodes) {
  static const std::array kinds{ElementKind::quadratic(1, 2, "01"),
                                ElementKind::quadratic(2, 3, "01 12 20"),
                                ElementKind::quadratic(2, 4, "01 12 23 30"),
                                ElementKind::quadratic(2, 4, "01 12 23 30 0123"),
                                ElementKind::quadratic(3, 4, "01 12 20 03 13 23"),
                                ElementKind::quadratic(3, 8, "01 12 23 30 45 56 67 74 04 15 26 37")};
  for (const ElementKind& kind : kinds) {
    if (kind.dimension == dimension && kind.nodes_per_element() == nodes) {
      return kind;
    }
  }
  return {};
}

const std::vector<Corners>& ElementKind::sides() const {
  // In the order in which Abaqus numbers them.
  static const std::vector<Corners> triangle{{0, 1}, {1, 2}, {2, 0}};
  static const std::vector<Corners> quadrilateral{{0, 1}, {1, 2}, {2, 3}, {3, 0}};
  static const std::vector<Corners> tetrahedron{{0, 2, 1}, {0, 1, 3}, {1, 2, 3}, {0, 3, 2}};
  static const std::vector<Corners> hexahedron{{0, 3, 2, 1}, {4, 5, 6, 7}, {0, 1, 5, 4},
                                               {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}};
  static const std::vector<Corners> pyramid{{0, 3, 2, 1}, {0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}};
  static const std::vector<Corners> prism{{0, 2, 1}, {3, 4, 5}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}};
  static const std::vector<Corners> none;
  if (dimension < 2) {
    return none;
  }
  if (dimension == 2) {
    return is_simplex() ? triangle : quadrilateral;
  }
  if (corners == 5 || corners == 6) {
    return corners == 5 ? pyramid : prism;
  }
  return is_simplex() ? tetrahedron : hexahedron;
}

Corners ElementKind::neighbours_of_corner(unsigned corner) const {
  if (dimension == 2) {
    return {(corner + 1) % corners, (corner + corners - 1) % corners};
  }
  if (is_simplex()) {
    return {corner ^ 1U, corner ^ 2U, corner ^ 3U};
  }
  const unsigned next = corner / 4 * 4 + (corner + 1) % 4;
  const unsigned previous = corner / 4 * 4 + (corner + 3) % 4;
  return corner < 4 ? Corners{next, previous, corner + 4} : Corners{previous, next, corner - 4};
}

}  // namespace steklov
