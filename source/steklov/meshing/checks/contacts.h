#pragma once

#include "steklov/meshing/checks/connectivity.h"

namespace steklov {

/// Where cells meet although no common side joins them.
struct Contacts {
  /// Within one connected part, some sides lie face to face.
  bool has_slit = false;
  std::vector<std::string> warnings;
};

/// Throws InputError for cells that overlap, and for a node inside a neighbour's side where no slit can be
/// meant.
Contacts find_contacts(const RawMesh& mesh, const std::vector<RawElement>& cells,
                       const Connectivity& connectivity);

}  // namespace steklov
