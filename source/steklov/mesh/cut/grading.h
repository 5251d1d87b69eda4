#pragma once

#include <map>

#include "steklov/mesh/cut/cut_mesh.h"

// A geometric mesh is made in three stages: vertex layers around singular corners, then edge layers around
// singular edges, then boundary layers along faces. Between two vertex layers a singular edge is as long as
// it is far from the corner, so it needs one edge layer less in each.
namespace steklov {

/// Where a base is to be graded.
struct Grading {
  /// What so many layers leave of the cells' width.
  double width(unsigned layers) const;

  /// The numbers of layers around singular vertices, and around singular edges by their ascending ends.
  std::map<Vertices, unsigned> layers;

  /// Faces from which a field fades like e^(−x/width).
  struct Skin {
    std::vector<Vertices> faces;
    double width = 0;
    /// The depth at which nothing is left of the field.
    double depth = 0;
    /// The ratio of the depths at which a layer begins and ends.
    double ratio = 0;
  } skin{};
  /// The corners hold eigenfunctions that fade exponentially, so all their layers have the ratio of the
  /// first, and are round.
  bool is_gentle = false;
};

/// Whether singular edges meet at a vertex, or turn there by more than 60°. `ways` are their unit vectors
/// from it.
bool is_sharp_junction(const std::vector<Eigen::Vector3d>& ways);

CutMesh graded(CutMesh base, const Grading& grading);

}  // namespace steklov
