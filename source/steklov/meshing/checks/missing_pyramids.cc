#include "steklov/meshing/checks/missing_pyramids.h"

#include <steklov/error.h>

#include <algorithm>

#include "steklov/mesh/elements/elements.h"

namespace steklov {

void refuse_missing_pyramids(const RawMesh& mesh) {
  const auto has_cells = [&](bool are_simplices) {
    return std::any_of(mesh.blocks.begin(), mesh.blocks.end(), [&](const RawMesh::Block& block) {
      return block.dimension == 3 && block.is_simplex() == are_simplices;
    });
  };
  if (!has_cells(true) || !has_cells(false)) {
    return;
  }
  const std::vector<std::pair<RawElement, unsigned>> sides = free_sides_of_solids(mesh);
  std::map<std::pair<unsigned, unsigned>, std::vector<unsigned>> apexes_over_edge;
  for (const auto& [cell, number] : sides) {
    const std::vector<unsigned> corners = cell.corners(number);
    for (std::size_t i = 0; corners.size() == 3 && i < 3; ++i) {
      apexes_over_edge[std::minmax(corners[i], corners[(i + 1) % 3])].push_back(corners[(i + 2) % 3]);
    }
  }
  for (const auto& [cell, number] : sides) {
    const std::vector<unsigned> corners = cell.corners(number);
    std::map<unsigned, int> triangles_at;
    for (std::size_t i = 0; corners.size() == 4 && i < 4; ++i) {
      for (const unsigned apex : apexes_over_edge[std::minmax(corners[i], corners[(i + 1) % 4])]) {
        if (++triangles_at[apex] == 3) {
          throw InputError("a pyramid is missing between " + describe_element(mesh, cell) + " and " +
                           describe_node(mesh, apex, 3) +
                           ", which leaves a void; save the mesh in a format that has pyramids");
        }
      }
    }
  }
}

}  // namespace steklov
