#pragma once

#include "steklov/meshing/checks/connectivity.h"
#include "steklov/meshing/checks/groups.h"

namespace steklov {

/// A raw mesh that has passed the checks. Files, drawn domains and the Python module's meshes come this way.
class CheckedMesh {
 public:
  /// Throws InputError with the cause and the place.
  CheckedMesh(RawMesh raw, unsigned dimension);
  CheckedMesh(const CheckedMesh&) = delete;
  CheckedMesh& operator=(const CheckedMesh&) = delete;

  /// Cells, connected parts, extent, materials and boundary parts, on one line.
  std::string summary() const;
  /// If each cell and each side is in one numbered group, this makes that number its label.
  void label_by_numbers();

  RawMesh raw;
  unsigned dimension;
  /// The cells, each once, although some formats repeat an element for each of its groups.
  std::vector<RawElement> cells;
  Connectivity connectivity;
  /// The label of each side on the boundary, by its corners.
  ByPointSet<unsigned> side_labels;
  /// The label of each side between two cells that is in a group, by its corners.
  ByPointSet<unsigned> inner_side_labels;
  LabelsByName materials;
  LabelsByName boundary_parts;
  std::vector<std::string> warnings;

 private:
  void check_size() const;
  void collect_cells();
  void check_points() const;
  void separate_fans();
  void warn_of_common_edges();
  /// The lowest and the highest coordinates of the cells' nodes.
  std::pair<Point, Point> extent() const;
  /// The same with the curved sides of a CAD model, which bulge beyond the nodes.
  std::pair<Point, Point> extent_of_model() const;

  bool has_slit_ = false;
};

}  // namespace steklov
