#pragma once

#include <Eigen/Geometry>
#include <optional>

#include "steklov/mesh/elements/raw_mesh.h"

namespace steklov {

/// Triangles in space, as a file of STL, OBJ, OFF or PLY gives them. Their orientations are not used.
struct Surface {
  struct Triangle {
    std::array<unsigned, 3> corners;
    /// The number of the file's face that the triangle is, or is part of, counting from 1.
    std::size_t number;
    /// A place in `groups`.
    unsigned label;
  };

  /// The faces that follow are in the groups with these names. An empty name is none.
  void start_groups(const std::vector<std::string>& names);
  /// Cuts a polygon into triangles. Throws InputError for a corner that is not among the points so far.
  void add_face(const std::vector<long>& corners);

  Eigen::Vector3d corner(const Triangle& triangle, std::size_t i) const {
    return points[triangle.corners[i % 3]];
  }
  Eigen::Vector3d centre(const Triangle& triangle) const {
    return (corner(triangle, 0) + corner(triangle, 1) + corner(triangle, 2)) / 3;
  }
  /// The normal whose length is the triangle's area.
  Eigen::Vector3d normal(const Triangle& triangle) const;
  /// The t for which start + t·step lies in the triangle or on its rim. Empty if there is none, or if the two
  /// are parallel.
  std::optional<double> piercing(const Triangle& triangle, const Eigen::Vector3d& start,
                                 const Eigen::Vector3d& step) const;
  Eigen::AlignedBox3d box_of(const Triangle& triangle) const;
  Eigen::AlignedBox3d box() const;
  double area() const;
  /// How far four points of one plane may be from flat, after the rounding that the coordinates show.
  double rounding() const;

  std::vector<Eigen::Vector3d> points;
  std::vector<Triangle> triangles;
  std::vector<Groups> groups{Groups()};
  /// The volume between the polygons that are not flat and their mean planes.
  double warp = 0;
  /// The volume that flipping edges has added or taken away.
  double moved_volume = 0;
  std::vector<std::string> warnings;

 private:
  unsigned label_ = 0;
  std::size_t n_faces_ = 0;
};

}  // namespace steklov
