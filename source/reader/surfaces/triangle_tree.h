#pragma once

#include "reader/surfaces/surface.h"
#include "steklov/mesh/elements/box_tree.h"

namespace steklov {

/// Finds the triangles of a surface by their places. The surface must outlive it, unchanged.
class TriangleTree {
 public:
  explicit TriangleTree(const Surface& surface);

  /// The triangles whose boxes the segment from `start` to `start + step` meets.
  std::vector<std::size_t> near(const Eigen::Vector3d& start, const Eigen::Vector3d& step) const;
  /// The triangles that a ray from the point crosses. Its direction is so skew that it meets no edge.
  std::vector<std::size_t> crossed_from(const Eigen::Vector3d& point) const;
  /// Two points next to a triangle, one on each side, from which nothing hides it.
  std::array<Eigen::Vector3d, 2> points_beside(std::size_t triangle) const;

 private:
  const Surface& surface_;
  double diameter_;
  BoxTree boxes_;
};

}  // namespace steklov
