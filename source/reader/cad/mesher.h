#pragma once

#include "reader/gmsh/watchdog.h"
#include "steklov/mesh/elements/raw_mesh.h"

namespace steklov {

/// The diagonal of the box around Gmsh's model.
double model_diameter();

/// Throws InputError if cells of this size, as a share of the diameter, would not fit in memory.
void require_affordable_size(double relative_size);

/// Sets the sizes of a mesh for high degrees, whatever the script has set.
void ask_for_few_cells(double relative_size);

/// Makes straight meshes of Gmsh's solid model, and finer ones where one has proved too coarse.
class Mesher {
 public:
  Mesher();
  Mesher(const Mesher&) = delete;
  Mesher& operator=(const Mesher&) = delete;
  ~Mesher();

  /// Throws InputError, with the place, if several tries fail.
  RawMesh generate();

  /// Asks for smaller cells around these simplices, which have a row for each corner. The error that they
  /// cause is `excess` times too large. False if that would change nothing.
  bool refine_at(const std::vector<RealMatrix>& simplices, double excess);

 private:
  /// A ball, and the cell size that is wanted in it.
  struct Spot {
    Eigen::Vector3d centre;
    double radius;
    double size;
  };

  void add_spot(const RealMatrix& corners, double share);
  double size_at(const Eigen::Vector3d& point) const;
  /// Adds spots where a curved triangle would bulge far into a thin wall. False if none does.
  bool refine_thin_walls();
  void mesh_surfaces();

  std::vector<Spot> spots_;
  bool has_fine_tips_ = false;
  Watchdog watchdog_;
};

}  // namespace steklov
