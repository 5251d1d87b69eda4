#pragma once

#include "reader/surfaces/triangle_tree.h"

// A surface bounds a solid if each edge has two triangles, and no two triangles cross. Its connected
// components are *shells*. The solid is what lies inside an odd number of them.
namespace steklov {

/// Closes seams that are up to `gap` wide, or as wide as rounding can make them, and removes triangles of no
/// area. Then throws InputError, with the place, unless each edge has two triangles. Returns `rounding()`.
double make_closed(double gap, Surface& surface);

class Shells {
 public:
  /// Throws InputError, with the place, if the closed surface crosses itself.
  explicit Shells(Surface closed);
  Shells(const Shells&) = delete;
  Shells& operator=(const Shells&) = delete;

  /// The surface, with each triangle also in the group that has the number of its shell, counting from 1.
  Surface labelled() const;
  /// The number of the body in which a point lies, counting from 1. It is 0 for a point in none.
  unsigned body_at(const Eigen::Vector3d& point) const;
  bool enclose(const Eigen::Vector3d& point) const { return !around(point).empty(); }
  /// For each shell, a point just inside it and one just outside.
  std::vector<Eigen::Vector3d> points_beside() const;

 private:
  struct Shell {
    std::size_t largest_triangle;
    /// The number of other shells around it. An odd one makes it a cavity.
    std::size_t depth = 0;
    unsigned body = 0;
  };

  void find_components();
  std::set<std::size_t> around(const Eigen::Vector3d& point) const;

  Surface surface_;
  TriangleTree tree_;
  std::vector<Shell> shells_;
  /// For each triangle, its place in `shells_`.
  std::vector<std::size_t> shell_of_;
};

}  // namespace steklov
