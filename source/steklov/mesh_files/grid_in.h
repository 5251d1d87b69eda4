#pragma once

#include "steklov/mesh_files/exchange.h"

namespace steklov {

/// The work of the program read-with-deal-ii: deal.II's own VTU files, libMesh's and Tecplot's.
RawMesh read_with_grid_in(const ReaderRequest& request);

}  // namespace steklov
