#pragma once

#include <steklov/mesh/mesh.h>
#include <steklov/plugin.h>

#include <optional>

namespace steklov {

struct MeshRequest {
  unsigned dimension = 2;
  /// Asks for triangles, or for tetrahedra in three dimensions. A geometry may ignore this: quadrilaterals
  /// and hexahedra are cut up afterwards.
  bool triangles = false;
  /// The degrees will be high, and the cells will be split as needed, so the fewer the better.
  bool few_cells = false;
  /// Tetrahedra will do as well as hexahedra.
  bool takes_tetrahedra = false;
  /// The names of the parts whose inner sides are to be cut open, with two banks. A geometry may ignore this.
  std::vector<std::string> slits{};
  /// A mesh that consists of triangles may keep them.
  bool takes_triangles = false;
  /// The domain is a plane tank, so a model's inner lines should be named if they are walls, and only then.
  bool names_baffles = false;

  bool keeps_simplices() const { return triangles || (dimension == 3 && takes_tetrahedra); }
};

/// A domain, chosen by Geometry/Model.
class Geometry : public Plugin {
 public:
  /// The coarse mesh, with manifolds on its curved parts. A mesh of the wrong dimension is refused
  /// afterwards.
  virtual Mesh create(const MeshRequest& request) const = 0;

  /// The radius, if the domain is a disk: its eigenvalues are then known from Bessel functions.
  virtual std::optional<double> disk_radius() const { return std::nullopt; }
  /// Whether the mesh comes from elsewhere, and may have any number of cells. An experiment then fits an
  /// `automatic` degree and refinement to its size.
  virtual bool is_imported() const { return false; }
};

}  // namespace steklov
