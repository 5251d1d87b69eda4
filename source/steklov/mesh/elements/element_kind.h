#pragma once

#include <steklov/types.h>

#include <string_view>
#include <vector>

namespace steklov {

/// The shape of an element, and where its nodes lie in the reference element: the unit simplex, or [−1, 1]^d.
struct ElementKind {
  /// An element with its corners alone. Throws InputError unless it is a point, a line, a triangle, a
  /// quadrilateral, a tetrahedron, a pyramid, a prism or a hexahedron.
  static ElementKind straight(unsigned dimension, unsigned corners);
  /// An element of second order. Each word of `middles` lists the corners between which a further node lies,
  /// as in "01 12 20".
  static ElementKind quadratic(unsigned dimension, unsigned corners, std::string_view middles);

  bool is_simplex() const { return corners == dimension + 1; }
  bool is_tensor_product() const { return corners == 1U << dimension; }
  /// Throws InputError for a prism or a pyramid.
  void refuse_if_never_curved() const;
  std::size_t nodes_per_element() const { return reference_nodes.size(); }
  /// The corners of each side. In a positive cell they all turn the same way as seen from outside.
  const std::vector<std::vector<unsigned>>& sides() const;
  /// The corners that share an edge with a corner, in an order that is right-handed in a positive cell.
  std::vector<unsigned> neighbours_of_corner(unsigned corner) const;

  unsigned dimension = 0;
  /// The first nodes are the corners. A quadrilateral's go round; a hexahedron has two such layers, a prism
  /// two triangles, and a pyramid has its apex last.
  unsigned corners = 0;
  unsigned order = 1;
  std::vector<Point> reference_nodes;
};

/// The second-order element with its nodes in the order of VTK, which Abaqus and Medit share: the corners,
/// the edges, and a quadrilateral's centre. It has no nodes if there is none with so many.
ElementKind standard_quadratic_kind(unsigned dimension, std::size_t nodes);

/// Throws InputError: the mesh has elements of this kind.
[[noreturn]] void refuse_element_kind(const std::string& name);

}  // namespace steklov
