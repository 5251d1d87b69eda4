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
    /// A place in `names`.
    unsigned name;
  };

  /// The faces that follow have this name, which may be empty.
  void start_group(const std::string& name);
  /// Cuts a polygon into triangles. Throws InputError for a corner that is not among the points so far.
  void add_face(const std::vector<long>& corners);

  Eigen::Vector3d corner(const Triangle& triangle, std::size_t i) const {
    return points[triangle.corners[i % 3]];
  }
  /// The normal whose length is the triangle's area.
  Eigen::Vector3d normal(const Triangle& triangle) const;
  /// The t for which start + t·step lies in the triangle or on its rim. Empty if there is none, or if the two
  /// are parallel.
  std::optional<double> piercing(const Triangle& triangle, const Eigen::Vector3d& start,
                                 const Eigen::Vector3d& step) const;
  Eigen::AlignedBox3d box_of(const Triangle& triangle) const;
  Eigen::AlignedBox3d box() const;

  std::vector<Eigen::Vector3d> points;
  std::vector<Triangle> triangles;
  std::vector<std::string> names{""};
  /// The volume between the polygons that are not flat and their mean planes.
  double warp = 0;
  std::vector<std::string> warnings;

 private:
  unsigned name_ = 0;
  std::size_t n_faces_ = 0;
};

/// These take a file's bytes. They throw InputError with the line, or in a binary file with the face.
Surface parse_stl(const std::string& bytes);
Surface parse_obj(const std::string& bytes);
Surface parse_off(const std::string& bytes);
Surface parse_ply(const std::string& bytes);

/// Fills the surface with tetrahedra, and keeps its triangles. Throws InputError unless it bounds a solid.
RawMesh solid_inside(Surface surface);

}  // namespace steklov
