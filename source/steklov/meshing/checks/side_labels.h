#pragma once

#include "steklov/meshing/checks/connectivity.h"
#include "steklov/meshing/checks/groups.h"

namespace steklov {

/// Which groups the cells' sides are in. A side joins one as an element of its own, or by a set of nodes.
struct SideLabels {
  SideLabels(const RawMesh& mesh, const std::vector<RawElement>& cells, const Connectivity& connectivity,
             std::vector<std::string>& warnings);

  /// The label of each side in `Connectivity::boundary`.
  std::vector<unsigned> on_boundary;
  /// The sides between two cells that are in a group other than 0. No side on the boundary has their labels.
  std::vector<std::pair<Side, unsigned>> inside;
  LabelsByName names;
};

}  // namespace steklov
