#pragma once

#include <functional>
#include <map>

#include "steklov/mesh/simplex/simplex.h"

// A curved simplex is the straight one plus a displacement for each edge and face that bulges. That of a part
// with the corners S is Π λᵢ times a polynomial, over i in S, and so vanishes on all sides that lack the
// part. Its terms of degree m have the size hᵐ, which keeps the elements' order (Lenoir, SIAM J. Numer. Anal.
// 23, 1986).
namespace steklov {

/// The matrix that takes a displacement at the inner nodes of a part, which has these corners of the simplex,
/// to that at its nodes.
const RealMatrix& blending(const Simplex& simplex, const std::vector<unsigned>& part);

struct Bulges {
  /// A vertex, an edge, a face or a cell, by the numbers of its corners.
  using Corners = std::vector<long>;

  /// The edges of a simplex and then its faces, as places among its corners, each in the order of their
  /// numbers.
  static std::vector<std::vector<unsigned>> parts_of(const Corners& corners);
  static Corners at_places(const Corners& corners, const std::vector<unsigned>& places);

  /// The displacement, with a row for each node of the line, triangle or tetrahedron. Empty if no part of it
  /// bulges.
  RealMatrix displacement(const Corners& corners) const;

  /// Bends an edge, or a face whose edges are bent already, onto a curved shape. `places` has a row for each
  /// of its ascending corners, and `project` takes points, as rows, onto the shape.
  void bend(const Corners& part, const RealMatrix& places,
            const std::function<RealMatrix(const RealMatrix&)>& project);

  template <typename Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& degree& parts;
  }

  unsigned degree = 1;
  /// For each part, under its ascending corners, the displacement of its inner nodes beyond what the part's
  /// own edges do to them. All x come first, then all y, then all z.
  std::map<Corners, std::vector<double>> parts;
};

}  // namespace steklov
