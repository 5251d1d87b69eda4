#pragma once

#include <boost/container_hash/hash.hpp>
#include <unordered_map>

#include "steklov/meshing/plane/drawing.h"

namespace steklov {

/// The Delaunay triangles of a drawing's points, in a frame of four more.
class Delaunay {
 public:
  /// The corners of a triangle go counter-clockwise.
  using Triangle = std::array<unsigned, 3>;

  explicit Delaunay(const Drawing& drawing);

  const std::vector<Triangle>& triangles() const { return triangles_; }
  /// The triangle on the left of an edge, if that is one.
  std::optional<std::size_t> left_of(unsigned from, unsigned to) const;
  /// The line along an edge, in either direction.
  std::optional<std::size_t> line_along(unsigned from, unsigned to) const;

  /// The material of each triangle, which is empty outside the domain. Every line must be an edge. Throws
  /// InputError for a shape that is not inside the domain.
  std::vector<std::optional<unsigned>> materials(const Drawing& drawing) const;

 private:
  using Edge = std::pair<unsigned, unsigned>;
  using ByEdge = std::unordered_map<Edge, std::size_t, boost::hash<Edge>>;

  /// A number for each triangle, the same for those that no line parts.
  std::vector<std::size_t> regions() const;

  std::vector<Triangle> triangles_;
  ByEdge triangle_of_;
  ByEdge line_of_;
};

}  // namespace steklov
