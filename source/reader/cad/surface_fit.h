#pragma once

#include <unordered_map>

#include "reader/cad/projection.h"
#include "steklov/mesh/elements/raw_mesh.h"

// Puts the nodes of the boundary's edges, and then those of its faces, on the nearest points of Gmsh's model.
// Unlike a surface's parameters, the nearest point has no poles and no seams.
namespace steklov {

struct Misfit {
  /// The faces' mean distance from the model, on the worst surface that is not tiny.
  double distance = 0;
  /// The corners of the faces that are far from it for their size, as at a tip.
  std::vector<RealMatrix> unresolved;
};

class SurfaceFit {
 public:
  /// The mesh has the nodes of Gmsh's present one, which is straight.
  explicit SurfaceFit(const RawMesh& mesh);

  unsigned affordable_degree() const;
  Bulges bulges(unsigned degree);
  Misfit misfit(const Bulges& bulges);
  /// Takes the mesh's points anew, and Gmsh's present model, which must have the same entities as before.
  void follow(const RawMesh& moved);
  /// Projects on the ways in which a vertex, an edge or a face may move: any inside the solid, two for an
  /// edge inside a plane side, and otherwise none.
  Eigen::Matrix3d freedom(const Bulges::Corners& part) const;

 private:
  /// An entity of the model, by its dimension and its number.
  using Entity = std::pair<int, int>;

  RealMatrix places_of(const Bulges::Corners& corners) const;

  std::unordered_map<long, Point> point_of_;
  /// The edges and faces on each curved entity, with ascending corners.
  std::map<Entity, std::vector<Bulges::Corners>> edges_;
  std::map<Entity, std::vector<Bulges::Corners>> faces_;
  std::map<Entity, Projection> projections_;
  /// The vertices, edges and faces that lie in the model's curves and surfaces. An edge inside a plane has
  /// that plane's normal, and the rest have 0.
  std::map<Bulges::Corners, Eigen::Vector3d> held_;
  double area_ = 0;
};

}  // namespace steklov
