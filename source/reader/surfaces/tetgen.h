#pragma once

#include "reader/surfaces/edges.h"

// TetGen (Si, ACM Trans. Math. Softw. 41, 2015) fills a polyhedron, and splits its faces as it needs to. It
// is run as a program: it may abort or stall on a hard input, and it is under the AGPL.
namespace steklov {

struct Polyhedron {
  Surface surface;
  /// For each triangle, the one that stands for its flat face. TetGen may triangulate a flat face anew.
  std::vector<unsigned> flat_faces;
  /// Edges in one plane. The polygons that they bound are faces too, with the label 0.
  std::vector<Edge> lid;
  /// Points in regions that need not be filled.
  std::vector<Eigen::Vector3d> holes;
};

struct Tetrahedra {
  struct Cell {
    std::array<unsigned, 4> corners;
    /// Cells have the same region if no face of the polyhedron parts them.
    long region;
  };

  /// All points, and the triangles that lie in the polyhedron's faces, with their labels.
  Surface surface;
  std::vector<Cell> cells;
};

/// `switches` are TetGen's own. The result is empty if it fails, or takes more than so many processor
/// seconds.
std::optional<Tetrahedra> run_tetgen(const Polyhedron& polyhedron, const std::string& switches,
                                     double seconds);

}  // namespace steklov
